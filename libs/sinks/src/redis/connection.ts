import { Cluster, Redis, type RedisOptions } from 'ioredis';

export interface RedisSettings {
  /**
   * `redis[s]://[user:password@]host[:port][/db]`. With `?sentinel=host:port`, once for each sentinel, the host is the
   * master's name. With `?cluster`, it is a node of a cluster, and each `cluster=host:port` is another.
   */
  readonly url: string;
}

/** A server that says nothing for this long, with a command unanswered, counts as down. */
export const REDIS_TIMEOUT_MILLIS = 5000;
const LONGEST_RETRY_MILLIS = 500;

function retryDelay(attempt: number): number {
  return Math.min(50 * attempt, LONGEST_RETRY_MILLIS);
}

/** The URL without its credentials, for messages. */
export function describeRedis({ url }: RedisSettings): string {
  return `Redis at ${parse(url).host}`;
}

/** Reconnects for ever, and neither queues nor repeats a command: the writer itself knows what is owed. */
export function connectRedis(settings: RedisSettings): Redis | Cluster {
  const url = parse(settings.url);
  const tls = url.protocol === 'rediss:' ? {} : undefined;
  const options = {
    username: decodeURIComponent(url.username) || undefined,
    password: decodeURIComponent(url.password) || undefined,
    tls,
    protocol: 2,
    connectTimeout: REDIS_TIMEOUT_MILLIS,
    socketTimeout: REDIS_TIMEOUT_MILLIS,
    commandTimeout: 2 * REDIS_TIMEOUT_MILLIS,
    disconnectTimeout: 0,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
  } satisfies RedisOptions;
  if (url.searchParams.has('cluster')) {
    const nodes = [url.host, ...url.searchParams.getAll('cluster').filter(Boolean)].map((node) => address(node, 6379));
    return new Cluster(nodes, { redisOptions: options, enableOfflineQueue: false, clusterRetryStrategy: retryDelay });
  }
  const sentinels = url.searchParams.getAll('sentinel').map((node) => address(node, 26379));
  return new Redis({
    ...options,
    ...(sentinels.length === 0
      ? address(url.host, 6379)
      : {
          sentinels,
          name: url.hostname,
          sentinelPassword: url.searchParams.get('sentinelPassword') ?? undefined,
          sentinelTLS: tls,
          enableTLSForSentinelMode: tls !== undefined,
          sentinelRetryStrategy: retryDelay,
          sentinelCommandTimeout: REDIS_TIMEOUT_MILLIS,
          failoverDetector: true,
        }),
    db: Number(url.pathname.slice(1)),
    enableOfflineQueue: false,
    retryStrategy: retryDelay,
    // A master that was demoted refuses writes, and the new one is found only by connecting again.
    reconnectOnError: ({ message }) => message.includes('READONLY'),
  });
}

function parse(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : null;
  if (url === null || !/^rediss?:$/.test(url.protocol) || url.host === '' || !/^\/?\d*$/.test(url.pathname)) {
    throw new Error('the Redis URL must have the form redis[s]://[user:password@]host[:port][/db]');
  }
  return url;
}

function address(node: string, defaultPort: number): { host: string; port: number } {
  const { hostname, port } = parse(`redis://${node}`);
  return { host: hostname.replace(/^\[|\]$/g, ''), port: Number(port || defaultPort) };
}
