import type { Book, BookOptions } from '../book';
import { defaultEmm } from '../cached-book';
import { findInstrumentId } from '../find-instruments';
import type { Watching } from '../stream-pages';
import { withRedis } from '../redis-session';
import { prefixOf, type Servers } from '../servers';
import { BookFollower } from './book-follower';
import { SharedKafka } from './shared-kafka';

/** How often a follower that hears nothing looks whether its book has gone STALE meanwhile. */
const TICK_MILLIS = 250;

export interface FollowOptions extends BookOptions, Watching {}

/**
 * The book now, and again whenever it or its state changes. Each is a whole copy. Changes that arrive together give
 * one book, so a slow consumer skips to the latest. Calls with one `servers` object share their connections.
 */
export async function* followBook(
  servers: Servers,
  name: string,
  options: FollowOptions = {},
): AsyncGenerator<Book, void> {
  const { signal } = options;
  if (signal?.aborted) return;
  let wake = (): void => undefined;
  const onChange = (): void => wake();
  const onRetry = (error: Error): void => options.onRetry?.(error);
  const unlessAborted = <T>(work: Promise<T>): Promise<T> =>
    new Promise((resolve, reject) => {
      wake = () => void (signal?.aborted && reject(signal.reason));
      work.then(resolve, reject);
      wake();
    });

  const loan = SharedKafka.borrow(servers);
  const ticker = setInterval(onChange, TICK_MILLIS);
  signal?.addEventListener('abort', onChange);
  let follower: BookFollower | undefined;
  try {
    const kafka = await unlessAborted(loan.opening);
    const instrumentId = await unlessAborted(findInstrumentId(servers, name));
    if (instrumentId === null) throw new Error(`no instrument has the ISIN or mnemonic "${name}"`);
    const emm = options.emm ?? (await unlessAborted(usualEmm(servers, instrumentId)));
    follower = new BookFollower(servers, kafka, { instrumentId, emm }, { onChange, onRetry });
    await unlessAborted(follower.join());
    while (!signal?.aborted) {
      follower.tend();
      const book = follower.news();
      if (book !== null) yield book;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
  } catch (error) {
    if (!signal?.aborted) throw error;
  } finally {
    clearInterval(ticker);
    signal?.removeEventListener('abort', onChange);
    follower?.close();
    loan.release();
  }
}

function usualEmm(servers: Servers, instrumentId: string): Promise<number> {
  return withRedis(servers.redis, (redis) => defaultEmm(redis, prefixOf(servers), instrumentId));
}
