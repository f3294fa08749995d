import type { Book, BookOptions } from './book';
import { defaultEmm, readCachedBook, readEmms } from './cached-book';
import { withRedis } from './redis-session';
import { prefixOf, type RedisServers } from './servers';

/** The current book from Redis, or null if there is none. It is STALE unless its publisher is alive or it is closed. */
export function getBook(servers: RedisServers, instrumentId: string, options: BookOptions = {}): Promise<Book | null> {
  const prefix = prefixOf(servers);
  return withRedis(servers.redis, async (redis) => {
    const emm = options.emm ?? (await defaultEmm(redis, prefix, instrumentId));
    const cached = await readCachedBook(redis, prefix, 'book', { instrumentId, emm });
    if (cached === null) return null;
    return cached.alive !== null || cached.book.closed ? cached.book : { ...cached.book, state: 'STALE' };
  });
}

/** The EMMs on which an instrument has a book, lowest first. */
export function listEmms(servers: RedisServers, instrumentId: string): Promise<number[]> {
  return withRedis(servers.redis, (redis) => readEmms(redis, prefixOf(servers), instrumentId));
}
