import { type KafkaReader, type KafkaRecord, partitionOf } from '@tickbridge/kafka';
import type { Book } from '../book';
import { type CachedBook, readCachedBook } from '../cached-book';
import { EventDecoder } from '../event-decoder';
import { withRedis } from '../redis-session';
import { prefixOf, type Servers } from '../servers';
import { FollowedBook } from './followed-book';
import { PartitionProgress } from './partition-progress';
import { PublisherTrust } from './publisher-trust';

const DEPTH_WAIT_MILLIS = 200;
const FEED_INTERVAL_MILLIS = 100;
const CACHE_INTERVAL_MILLIS = 500;
/** Kafka answers a commit a moment before it shows the records, so Redis may name one that is not yet readable. */
const VERIFY_WAIT_MILLIS = 1000;

interface Cursor {
  readonly partition: number;
  offset: bigint;
}

/** Joins a book in Redis to its depth events and its channel's heartbeats in Kafka. */
export class BookFollower {
  private readonly book: FollowedBook;
  private readonly key: Buffer;
  private readonly depth: EventDecoder<'depth'>;
  private readonly feed: EventDecoder<'feed'>;
  private readonly progress = new PartitionProgress();
  private trust = new PublisherTrust();
  private cursor: Cursor = { partition: 0, offset: 0n };
  /** False until a verified value, an IMAGE or a STALE ties the book to the cursor. */
  private anchored = false;
  /** The cached offset that was last found not to be the book's. */
  private refutedOffset: bigint | null = null;
  private lastEventAt = 0;
  private channel: { id: number; cursor: Cursor; readAt: number } | null = null;
  private cache: { asking: boolean; askedAt: number; answer: { whole: boolean; value: CachedBook } | null } = {
    asking: false,
    askedAt: 0,
    answer: null,
  };
  private shown: { version: number; state: Book['state']; closed: boolean } | null = null;

  constructor(
    private readonly servers: Servers,
    private readonly reader: KafkaReader,
    instrumentId: string,
    emm: number,
  ) {
    this.book = new FollowedBook(instrumentId, emm);
    this.key = Buffer.from(instrumentId);
    this.depth = new EventDecoder(servers, 'depth');
    this.feed = new EventDecoder(servers, 'feed');
  }

  async join(): Promise<void> {
    this.cursor = await this.endOf(this.depth.topic, this.book.heading.instrumentId);
    const value = await this.readCache('book');
    this.cache.askedAt = performance.now();
    if (value !== null) await this.takeCache(true, value);
    await this.readDepth(0);
  }

  /** The feed is read first, so that the book is never older than the heartbeat that vouches for it. */
  async step(): Promise<void> {
    this.progress.asked(performance.now());
    const { answer } = this.cache;
    this.cache.answer = null;
    if (answer !== null) await this.takeCache(answer.whole, answer.value);
    await this.readFeed();
    this.askCache();
    await this.readDepth(this.progress.current ? DEPTH_WAIT_MILLIS : 0);
  }

  /** The book, if it has changed since it was last given. A backlog is not shown on its way. */
  news(): Book | null {
    const { book, shown, trust, progress } = this;
    const stalled = progress.stalled(performance.now());
    const state = book.trusted && !stalled && trust.vouches(Date.now()) ? 'LIVE' : 'STALE';
    if (!progress.current && !stalled && (state === 'LIVE' || shown === null)) return null;
    if (shown?.version === book.version && shown.state === state && shown.closed === trust.closed) return null;
    this.shown = { version: book.version, state, closed: trust.closed };
    return book.snapshot(state, trust.closed);
  }

  private async readDepth(waitMillis: number): Promise<void> {
    const { topic } = this.depth;
    const { partition } = this.cursor;
    const [result] = await this.reader.fetch(topic, [this.cursor], waitMillis);
    if (result.outOfRange) {
      this.book.trusted = this.anchored = false;
      this.cursor = await this.endOf(topic, this.book.heading.instrumentId);
      return;
    }
    const records = result.records.filter((record) => this.hasKey(record));
    await this.depth.prepare(records);
    for (const record of records) {
      const event = this.depth.decode(record, partition);
      if (!this.book.owns(event)) continue;
      this.book.apply(event, { topic, partition, offset: record.offset });
      this.anchored ||= event.action !== 'UPDATE';
      this.lastEventAt = record.timestamp;
    }
    this.cursor.offset = result.nextOffset;
    this.trust.prove(this.lastEventAt);
    this.progress.answered(result, performance.now());
  }

  private async readFeed(): Promise<void> {
    await this.watchChannel();
    const { channel } = this;
    if (channel === null || performance.now() - channel.readAt < FEED_INTERVAL_MILLIS) return;
    const [result] = await this.reader.fetch(this.feed.topic, [channel.cursor], 0);
    if (result.outOfRange) {
      this.channel = null;
      return this.watchChannel();
    }
    const key = Buffer.from(`channel:${channel.id}`);
    const records = result.records.filter((record) => record.key?.equals(key));
    await this.feed.prepare(records);
    for (const record of records) this.trust.hear(this.feed.decode(record, result.partition), record.timestamp);
    channel.cursor.offset = result.nextOffset;
    channel.readAt = performance.now();
  }

  private async watchChannel(): Promise<void> {
    const id = this.book.heading.channel;
    if (id === null || id === this.channel?.id) return;
    this.channel = { id, cursor: await this.endOf(this.feed.topic, `channel:${id}`), readAt: 0 };
    this.trust = new PublisherTrust();
  }

  /** Asks in the background: once it has joined, a follower does not wait for Redis, and outlasts it. */
  private askCache(): void {
    const { cache } = this;
    if (cache.asking || performance.now() - cache.askedAt < CACHE_INTERVAL_MILLIS) return;
    const whole = !this.anchored;
    if (!whole && !(this.book.trusted && this.trust.wantsCache(Date.now()))) return;
    cache.asking = true;
    cache.askedAt = performance.now();
    void this.readCache(whole ? 'book' : 'top')
      .catch(() => null)
      .then((value) => {
        cache.asking = false;
        cache.answer = value && { whole, value };
      });
  }

  private readCache(kind: 'book' | 'top'): Promise<CachedBook | null> {
    const { servers, book } = this;
    return withRedis(servers.redis, (redis) => readCachedBook(redis, prefixOf(servers), kind, book.heading));
  }

  private async takeCache(whole: boolean, value: CachedBook): Promise<void> {
    if (whole && !this.anchored) await this.anchorAt(value.book);
    await this.watchChannel();
    const { position, channel } = value.book;
    if (position !== null && position.offset < this.cursor.offset && channel === this.channel?.id) {
      this.trust.seeCache(value, Date.now());
    }
  }

  /** Offsets start again in a topic that was made anew, so the record at a position must prove to be the book's. */
  private async anchorAt(cached: Book): Promise<void> {
    const { position } = cached;
    const { topic } = this.depth;
    if (this.book.version === 0) this.book.load(cached, false);
    if (position?.topic !== topic || position.partition !== this.cursor.partition) return;
    if (position.offset === this.refutedOffset) return;
    const [{ records, outOfRange, nextOffset }] = await this.reader.fetch(topic, [position], VERIFY_WAIT_MILLIS);
    if (!outOfRange && nextOffset <= position.offset) return;
    const record = records.at(0);
    if (record?.offset !== position.offset || !(await this.isLastEventOf(cached, record))) {
      this.refutedOffset = position.offset;
      return;
    }
    this.book.load(cached, cached.state === 'LIVE');
    this.cursor.offset = position.offset + 1n;
    this.lastEventAt = record.timestamp;
    this.progress.current = false;
    this.anchored = true;
  }

  private async isLastEventOf(cached: Book, record: KafkaRecord): Promise<boolean> {
    if (!this.hasKey(record)) return false;
    await this.depth.prepare([record]);
    const event = this.depth.decode(record, this.cursor.partition);
    const fields = ['tradingDay', 'channel', 'epoch', 'marketSequence', 'eventTime'] as const;
    return this.book.owns(event) && fields.every((field) => event[field] === cached[field]);
  }

  private hasKey({ key, value }: KafkaRecord): boolean {
    return value !== null && key !== null && key.equals(this.key);
  }

  private async endOf(topic: string, key: string): Promise<Cursor> {
    const offsets = await this.reader.offsets(topic);
    const { partition, latest } = offsets[partitionOf(key, offsets.length)];
    return { partition, offset: latest };
  }
}
