import type { Book, BookOptions } from './book';
import { type Alive, defaultEmm, isDayOver, readAlive, readCachedBook, readEmms } from './cached-book';
import { findInstrumentId } from './find-instruments';
import { withRedis } from './redis-session';
import { prefixOf, type RedisServers } from './servers';

/** The current book from Redis, or null if there is none. It is STALE unless its publisher is alive or it closed today. */
export async function getBook(servers: RedisServers, name: string, options: BookOptions = {}): Promise<Book | null> {
  const instrumentId = (await findInstrumentId(servers, name)) ?? name;
  const prefix = prefixOf(servers);
  return withRedis(servers.redis, async (redis) => {
    const emm = options.emm ?? (await defaultEmm(redis, prefix, instrumentId));
    const cached = await readCachedBook(redis, prefix, 'book', { instrumentId, emm });
    if (cached === null) return null;
    const { book, alive, askedAt } = cached;
    return alive !== null || (book.closed && !isDayOver(book.tradingDay, askedAt)) ? book : { ...book, state: 'STALE' };
  });
}

/** The EMMs on which an instrument has a book, lowest first. */
export async function listEmms(servers: RedisServers, name: string): Promise<number[]> {
  const instrumentId = (await findInstrumentId(servers, name)) ?? name;
  return withRedis(servers.redis, (redis) => readEmms(redis, prefixOf(servers), instrumentId));
}

/** The heartbeat up to which Redis is current for a channel. Null if its publisher has not shown one in 5 s. */
export function getAlive(servers: RedisServers, channel: number): Promise<Alive | null> {
  return withRedis(servers.redis, (redis) => readAlive(redis, prefixOf(servers), channel));
}
