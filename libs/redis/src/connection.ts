import { isIP } from 'node:net';
import { Cluster, Redis, type RedisOptions } from 'ioredis';
import { addressOf, parseUrl, type RedisSettings } from './settings';

/** A server that says nothing for this long, with a command unanswered, counts as down. */
export const REDIS_TIMEOUT_MILLIS = 5000;
const LONGEST_RETRY_MILLIS = 500;
const REDIS_PORT = 6379;
const SENTINEL_PORT = 26379;

/**
 * A connection that neither queues nor repeats a command. One that `reconnects` connects at once, and again for ever;
 * any other waits for `connect()`, and ends at its first failure.
 */
export function createRedis(settings: RedisSettings, { reconnects }: { reconnects: boolean }): Redis | Cluster {
  const url = parseUrl(settings.url);
  const retry = (attempt: number): number | null => (reconnects ? Math.min(50 * attempt, LONGEST_RETRY_MILLIS) : null);
  const tls = settings.ssl ?? (url.protocol === 'rediss:' ? {} : undefined);
  const queueing = { lazyConnect: !reconnects, enableOfflineQueue: false };
  const options = {
    username: settings.username ?? (decodeURIComponent(url.username) || undefined),
    password: settings.password ?? (decodeURIComponent(url.password) || undefined),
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
    const seeds = [url.host, ...url.searchParams.getAll('cluster').filter(Boolean)];
    return new Cluster(
      seeds.map((node) => addressOf(node, REDIS_PORT)),
      {
        ...queueing,
        redisOptions: options,
        clusterRetryStrategy: retry,
        // ioredis would put each name's address in its place, which no certificate has.
        ...(tls && { dnsLookup: (host, found) => found(null, host) }),
      },
    );
  }

  const single = {
    ...options,
    ...queueing,
    db: Number(url.pathname.slice(1)),
    retryStrategy: retry,
    // A master that was demoted refuses writes, and the new one is found only by connecting again.
    reconnectOnError: ({ message }) => message.includes('READONLY'),
  } satisfies RedisOptions;
  const sentinels = url.searchParams.getAll('sentinel').map((node) => addressOf(node, SENTINEL_PORT));
  if (sentinels.length === 0) {
    const { host, port } = addressOf(url.host, REDIS_PORT);
    // Node sends no server name unless told, and hosted Redis routes by it.
    return new Redis({ ...single, host, port, tls: tls && { ...(isIP(host) === 0 && { servername: host }), ...tls } });
  }
  return new Redis({
    ...single,
    sentinels,
    name: url.hostname,
    sentinelPassword: url.searchParams.get('sentinelPassword') ?? undefined,
    sentinelTLS: tls,
    enableTLSForSentinelMode: tls !== undefined,
    sentinelRetryStrategy: retry,
    sentinelCommandTimeout: REDIS_TIMEOUT_MILLIS,
    failoverDetector: reconnects,
  });
}
