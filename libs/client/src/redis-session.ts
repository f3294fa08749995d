import { describeRedis, RedisConnection, type RedisSettings } from '@tickbridge/redis';
import type { Redis } from 'ioredis';

export type RedisReader = Pick<Redis, 'get' | 'smembers' | 'zrangebylex'>;

interface Session {
  readonly opening: Promise<RedisConnection>;
  connection?: RedisConnection;
  users: number;
}

const sessions = new Map<string, Session>();

/**
 * Lends a connection. Calls that overlap or follow at once share it, and it closes as soon as none does, so callers
 * have nothing to close.
 */
export async function withRedis<T>(settings: RedisSettings, work: (redis: RedisReader) => Promise<T>): Promise<T> {
  const key = JSON.stringify(settings);
  let session = sessions.get(key);
  if (session === undefined || session.connection?.isOpen === false) {
    sessions.set(key, (session = { opening: RedisConnection.open(settings), users: 0 }));
  }
  const lent = session;
  lent.users++;
  try {
    lent.connection = await lent.opening;
    return await work(lent.connection.redis);
  } catch (error) {
    if (sessions.get(key) === lent) sessions.delete(key);
    const reason = lent.connection?.reasonFor(error) ?? (error as Error).message;
    // eslint-disable-next-line preserve-caught-error -- ioredis puts a failed AUTH, with its password, on the error.
    throw new Error(`cannot read ${describeRedis(settings)}: ${reason}`);
  } finally {
    lent.users--;
    setImmediate(() => {
      if (lent.users !== 0) return;
      lent.users = -1;
      if (sessions.get(key) === lent) sessions.delete(key);
      lent.connection?.close();
    });
  }
}
