import { Cluster, Redis, type RedisOptions } from 'ioredis';

/** A server that leaves a command unanswered for this long counts as down. */
export const REDIS_TIMEOUT_MILLIS = 5000;

export type RedisReader = Pick<Redis, 'get' | 'smembers'>;

interface Session {
  readonly redis: Redis | Cluster;
  readonly connected: Promise<unknown>;
  users: number;
  /** ioredis rejects with "Connection is closed", and gives the reason only as an event. */
  fault?: Error & { code?: string };
}

const sessions = new Map<string, Session>();

/**
 * Lends a connection. Calls that overlap or follow at once share it, and it closes as soon as none does, so callers
 * have nothing to close.
 */
export async function withRedis<T>(url: string, work: (redis: RedisReader) => Promise<T>): Promise<T> {
  let session = sessions.get(url);
  if (session === undefined || session.redis.status === 'end') sessions.set(url, (session = open(parse(url))));
  const lent = session;
  lent.users++;
  try {
    await lent.connected;
    return await work(lent.redis);
  } catch (cause) {
    if (sessions.get(url) === lent) sessions.delete(url);
    const reason = lent.fault?.message || lent.fault?.code || (cause as Error).message;
    throw new Error(`cannot read Redis at ${parse(url).host}: ${reason}`, { cause });
  } finally {
    lent.users--;
    setImmediate(() => {
      if (lent.users !== 0) return;
      lent.users = -1;
      if (sessions.get(url) === lent) sessions.delete(url);
      lent.redis.disconnect();
    });
  }
}

function open(url: URL): Session {
  const redis = create(url);
  const session: Session = { redis, connected: redis.connect(), users: 0 };
  redis.on('error', (error: Error) => (session.fault = error));
  return session;
}

/** It never reconnects: the next call opens another. */
function create(url: URL): Redis | Cluster {
  const tls = url.protocol === 'rediss:' ? {} : undefined;
  const options = {
    username: decodeURIComponent(url.username) || undefined,
    password: decodeURIComponent(url.password) || undefined,
    tls,
    protocol: 2,
    connectTimeout: REDIS_TIMEOUT_MILLIS,
    socketTimeout: REDIS_TIMEOUT_MILLIS,
    disconnectTimeout: 0,
  } satisfies RedisOptions;
  const once = { lazyConnect: true, enableOfflineQueue: false };
  if (url.searchParams.has('cluster')) {
    const nodes = [url.host, ...url.searchParams.getAll('cluster').filter(Boolean)].map((node) => address(node, 6379));
    return new Cluster(nodes, { ...once, redisOptions: options, clusterRetryStrategy: () => null });
  }
  const sentinels = url.searchParams.getAll('sentinel').map((node) => address(node, 26379));
  return new Redis({
    ...options,
    ...once,
    ...(sentinels.length === 0
      ? address(url.host, 6379)
      : {
          sentinels,
          name: url.hostname,
          sentinelPassword: url.searchParams.get('sentinelPassword') ?? undefined,
          sentinelTLS: tls,
          enableTLSForSentinelMode: tls !== undefined,
          sentinelRetryStrategy: () => null,
          sentinelCommandTimeout: REDIS_TIMEOUT_MILLIS,
        }),
    db: Number(url.pathname.slice(1)),
    retryStrategy: () => null,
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
