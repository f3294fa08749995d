import { isPermanent } from '@tickbridge/kafka';
import type { Book } from '../book';
import { type Alive, type CachedBook, readCachedBook } from '../cached-book';
import { withRedis } from '../redis-session';
import { prefixOf, type Servers } from '../servers';
import { ChannelTap } from './channel-tap';
import { DepthTap } from './depth-tap';
import { FollowedBook } from './followed-book';
import type { SharedKafka } from './shared-kafka';

/** Thousands in doubt that each asked Redis twice a second would leave no time to hear the heartbeats that end it. */
const CACHE_INTERVAL = { leastMillis: 500, millisAFollower: 1, mostMillis: 2000 };

export interface FollowerEvents {
  /** There may be news, or work for `tend`. */
  onChange(): void;
  onRetry(error: Error): void;
}

type Verdict = Pick<Book, 'state' | 'closed'> & { version: number };

/** Joins a book in Redis to its depth events and its channel's heartbeats in Kafka. */
export class BookFollower {
  private readonly book: FollowedBook;
  private readonly depth: DepthTap;
  private feed: ChannelTap | null = null;
  private readonly cache = { asking: false, askedAt: 0 };
  private answer: { whole: boolean; value: CachedBook } | null = null;
  private shown: Verdict | null = null;
  private tending = false;
  private failure: { error: unknown } | null = null;
  private closed = false;

  constructor(
    private readonly servers: Servers,
    private readonly kafka: SharedKafka,
    { instrumentId, emm }: Pick<Book, 'instrumentId' | 'emm'>,
    private readonly events: FollowerEvents,
  ) {
    this.book = new FollowedBook(instrumentId, emm);
    this.depth = new DepthTap(this.book, kafka, this);
    kafka.followers++;
  }

  async join(): Promise<void> {
    await this.depth.resume();
    const value = await this.readCache('book');
    this.cache.askedAt = performance.now();
    if (value !== null) await this.takeCache(true, value);
  }

  /** Starts, in the background, whatever the shared fetches cannot do for it. */
  tend(): void {
    this.askCache();
    if (this.tending || !this.hasWork) return;
    this.tending = true;
    // A failure is tried again at the next call, which its owner's timer brings.
    this.work().then(
      () => {
        this.tending = false;
        this.changed();
      },
      (error: unknown) => {
        this.tending = false;
        this.failed(error);
      },
    );
  }

  /** The book, if it has changed since it was last given. Throws a failure that no retry can mend. */
  news(): Book | null {
    if (this.failure !== null) throw this.failure.error;
    const verdict = this.newVerdict();
    if (verdict === null) return null;
    this.shown = verdict;
    return this.book.snapshot(verdict.state, verdict.closed);
  }

  close(): void {
    this.closed = true;
    this.kafka.followers--;
    this.depth.close();
    if (this.feed !== null) this.kafka.feed.remove(this.feed);
  }

  changed(): void {
    if (this.newVerdict() !== null || (this.hasWork && !this.tending)) this.events.onChange();
  }

  failed(error: unknown): void {
    if (this.closed) return;
    try {
      if (isPermanent(error)) throw error;
      this.events.onRetry(error as Error);
    } catch (fatal) {
      this.failure ??= { error: fatal };
      this.events.onChange();
    }
  }

  /** A backlog is not shown on its way. */
  private newVerdict(): Verdict | null {
    const { book, shown, feed } = this;
    const { progress, lastEvent } = this.depth;
    if (lastEvent !== null) feed?.trust.prove(lastEvent);
    const stalled = progress.stalled(performance.now());
    const isHeard = feed !== null && this.watchesChannel && feed.caughtUp;
    const vouched = isHeard && feed.trust.vouches(book.heading.tradingDay, Date.now());
    const state = book.levels.trusted && !stalled && vouched ? 'LIVE' : 'STALE';
    if (!progress.current && !stalled && (state === 'LIVE' || shown === null)) return null;
    if (shown === null && feed?.opening) return null;
    const closed = feed?.trust.closed ?? false;
    if (shown?.version === book.version && shown.state === state && shown.closed === closed) return null;
    return { version: book.version, state, closed };
  }

  private get watchesChannel(): boolean {
    return this.book.heading.channel === (this.feed?.channel ?? null) && this.feed?.isLost !== true;
  }

  private get hasWork(): boolean {
    return this.depth.halted || this.answer !== null || !this.watchesChannel;
  }

  private async work(): Promise<void> {
    await this.depth.resume();
    const { answer } = this;
    this.answer = null;
    if (answer !== null) await this.takeCache(answer.whole, answer.value);
    await this.watchChannel(null, () => undefined);
  }

  private async takeCache(whole: boolean, value: CachedBook): Promise<void> {
    if (whole && !this.depth.anchored) await this.depth.anchorAt(value.book);
    const same = this.depth.compare(value.book);
    await this.watchChannel(value.alive, (feed) => {
      if (same && feed.channel === value.book.channel) feed.trust.seeCache(value);
    });
  }

  /** It starts at the heartbeat that `alive` stands for, since the publisher may have changed since. */
  private async watchChannel(alive: Alive | null, beforeReading: (feed: ChannelTap) => void): Promise<void> {
    const { channel } = this.book.heading;
    if (channel === null) return;
    if (this.feed !== null && this.watchesChannel) return beforeReading(this.feed);
    const topic = this.kafka.feed;
    const feed = new ChannelTap(channel, topic.decoder, this);
    const end = await this.kafka.endOf(topic.decoder.topic, feed.key);
    if (this.closed) return;
    if (this.feed !== null) topic.remove(this.feed);
    this.feed = feed;
    beforeReading(feed);
    const vouched = alive?.position?.partition === end.partition ? BigInt(alive.position.offset) : end.offset;
    topic.place(feed, { partition: end.partition, offset: vouched < end.offset ? vouched : end.offset });
  }

  /** Once it has joined, a follower does not wait for Redis, and outlasts it. */
  private askCache(): void {
    const { cache, book } = this;
    const { leastMillis, millisAFollower, mostMillis } = CACHE_INTERVAL;
    const interval = Math.min(Math.max(this.kafka.followers * millisAFollower, leastMillis), mostMillis);
    if (cache.asking || performance.now() - cache.askedAt < interval) return;
    const whole = !this.depth.anchored;
    if (!whole && !(book.levels.trusted && this.feed?.trust.wantsCache(book.heading.tradingDay, Date.now()))) return;
    cache.asking = true;
    cache.askedAt = performance.now();
    void this.readCache(whole ? 'book' : 'top')
      .catch(() => null)
      .then((value) => {
        cache.asking = false;
        this.answer = value && { whole, value };
        this.changed();
      });
  }

  private readCache(kind: 'book' | 'top'): Promise<CachedBook | null> {
    const { servers, book } = this;
    return withRedis(servers.redis, (redis) => readCachedBook(redis, prefixOf(servers), kind, book.heading));
  }
}
