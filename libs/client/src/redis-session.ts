import { createRedis, describeRedis, type RedisSettings } from '@tickbridge/redis';
import type { Cluster, Redis } from 'ioredis';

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
export async function withRedis<T>(settings: RedisSettings, work: (redis: RedisReader) => Promise<T>): Promise<T> {
  const key = JSON.stringify(settings);
  let session = sessions.get(key);
  if (session === undefined || session.redis.status === 'end') sessions.set(key, (session = open(settings)));
  const lent = session;
  lent.users++;
  try {
    await lent.connected;
    return await work(lent.redis);
  } catch (cause) {
    if (sessions.get(key) === lent) sessions.delete(key);
    const reason = lent.fault?.message || lent.fault?.code || (cause as Error).message;
    // eslint-disable-next-line preserve-caught-error -- ioredis puts a failed AUTH, with its password, on the error.
    throw new Error(`cannot read ${describeRedis(settings)}: ${reason}`);
  } finally {
    lent.users--;
    setImmediate(() => {
      if (lent.users !== 0) return;
      lent.users = -1;
      if (sessions.get(key) === lent) sessions.delete(key);
      lent.redis.disconnect();
    });
  }
}

/** It never reconnects: the next call opens another. */
function open(settings: RedisSettings): Session {
  const redis = createRedis(settings, { reconnects: false });
  const connected = new Promise((resolve, reject) => {
    redis.connect().then(resolve, reject);
    // ioredis never settles a connection to a cluster that answers but is down, as during a failover.
    redis.once('end', () => reject(new Error('it is not ready')));
  });
  const session: Session = { redis, connected, users: 0 };
  redis.on('error', (error: Error) => (session.fault = error));
  return session;
}
