import type { KafkaReader } from '@tickbridge/kafka';
import type { Book, BookOptions } from '../book';
import { defaultEmm } from '../cached-book';
import { outlast, type Watching, withReader } from '../kafka-session';
import { withRedis } from '../redis-session';
import { prefixOf, type Servers } from '../servers';
import { BookFollower } from './book-follower';

/** How often a follower that is waiting for Kafka looks whether its book has gone STALE meanwhile. */
const TICK_MILLIS = 250;

export interface FollowOptions extends BookOptions, Watching {}

/**
 * The book now, and again whenever it or its state changes. Each is a whole copy. Changes that arrive together give
 * one book, so a slow consumer skips to the latest.
 */
export function followBook(
  servers: Servers,
  instrumentId: string,
  options: FollowOptions = {},
): AsyncGenerator<Book, void> {
  return withReader(servers, options, (reader) => follow(servers, reader, instrumentId, options));
}

async function* follow(
  servers: Servers,
  reader: KafkaReader,
  instrumentId: string,
  options: FollowOptions,
): AsyncGenerator<Book, void> {
  const emm =
    options.emm ?? (await withRedis(servers.redis, (redis) => defaultEmm(redis, prefixOf(servers), instrumentId)));
  const follower = new BookFollower(servers, reader, instrumentId, emm);
  await follower.join();
  let ended = false;
  const step = (): Promise<void> => follower.step().catch((error) => (ended ? undefined : outlast(error, options)));
  try {
    for (let stepping: Patience | null = null; !options.signal?.aborted;) {
      const book = follower.news();
      if (book !== null) yield book;
      stepping ??= new Patience(step());
      if (await stepping.settles(TICK_MILLIS)) stepping = null;
    }
  } finally {
    ended = true;
  }
}

/** Waits for one promise a little at a time. `Promise.race` would keep a reaction for each wait. */
class Patience {
  private outcome: { failed: boolean; error?: unknown } | null = null;
  private wake: (() => void) | null = null;

  constructor(work: Promise<void>) {
    void work
      .then(
        () => (this.outcome = { failed: false }),
        (error: unknown) => (this.outcome = { failed: true, error }),
      )
      .then(() => this.wake?.());
  }

  /** False if the time ran out first. Throws what the promise rejects with. */
  async settles(millis: number): Promise<boolean> {
    if (this.outcome === null) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, millis);
        this.wake = () => resolve(clearTimeout(timer));
      });
    }
    if (this.outcome?.failed) throw this.outcome.error;
    return this.outcome !== null;
  }
}
