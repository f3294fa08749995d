import { heldJson, ValueWriter } from '../fold/json';
import type { LatestState } from '../fold/latest-state';
import { type FoldedBook, type Listing, PART } from '../fold/listing';
import { type Keys, memberOf } from './keys';
import { readStored } from './stored-values';
import type { Write } from './write-script';

export const TOP_LEVELS = 10;
/** A book with more levels than this rests after each write, for longer the deeper it is. */
export const DEEP_BOOK_LEVELS = 100;
export const DEEP_BOOK_REST_MILLIS = 1000;
const REST_MILLIS_PER_LEVEL = 0.5;

/** A chunk is sent once it has this many values, or bytes. */
export const CHUNK_VALUES = 200;
export const CHUNK_BYTES = 1024 * 1024;

const LATEST_TOPICS = [
  ['bbo', 'bbo'],
  ['trade', 'trades'],
  ['status', 'status'],
] as const;

interface PendingInstrument {
  readonly instrumentId: string;
  readonly recalled: boolean;
  readonly write: Write;
}

/** What goes to Redis together. The publisher's own sets go first, so that no value is ever missing from them. */
export class Chunk {
  readonly sets: Write[] = [];
  readonly values: Write[] = [];
  /** Standing data, whose writes depend on what Redis held before. */
  readonly instruments: PendingInstrument[] = [];
  private bytes = 0;

  constructor(private readonly action: 'set' | 'advance' = 'set') {}

  get full(): boolean {
    return this.values.length + this.instruments.length >= CHUNK_VALUES || this.bytes >= CHUNK_BYTES;
  }

  set(channel: number, key: string, value: Buffer): void {
    this.values.push({ channel, key, action: this.action, value });
    this.bytes += value.length;
  }
}

/** Turns changed listings into writes, for one pass. */
export class ListingWrites {
  /** The channel under which each book has been entered in the sets. */
  private readonly entered = new WeakMap<FoldedBook, number>();
  private readonly restingUntil = new WeakMap<Listing, number>();
  /** The last day under which each listing has been indexed. */
  private readonly scored = new WeakMap<Listing, number>();
  /** It holds the values of the chunk that was last added to. */
  private readonly writer: ValueWriter;
  private chunk: Chunk | null = null;

  constructor(
    private readonly state: LatestState,
    private readonly keys: Keys,
    private readonly latestDayWins = false,
  ) {
    this.writer = new ValueWriter(keys.prefix);
  }

  /** Adds a taken listing's changes, and gives back to the state what can wait. Books of `urgent` channels cannot. */
  add(chunk: Chunk, listing: Listing, now: number, urgent: (channel: number) => boolean): void {
    const { keys } = this;
    const { instrumentId, emm, changed, instrument } = listing;
    if (chunk !== this.chunk) this.writer.take();
    this.chunk = chunk;
    this.score(chunk, listing);
    const waiting = this.addBook(chunk, listing, now, urgent);
    for (const [kind, topic] of LATEST_TOPICS) {
      const held = listing[kind];
      if (held === null || (changed & PART[kind]) === 0) continue;
      chunk.set(held.channel, keys.listing(kind, instrumentId, emm), this.writer.held(held, topic));
    }
    if (instrument !== null && changed & PART.instrument) {
      const value = heldJson(instrument, keys.prefix, 'instruments');
      const { channel, recalled } = instrument;
      const key = keys.instrument('instrument', instrumentId);
      chunk.instruments.push({ instrumentId, recalled, write: { channel, key, action: 'set', value } });
    }
    this.state.requeue(listing, waiting);
  }

  /** Whether this pass has written the listing's book. */
  hasWritten(listing: Listing): boolean {
    return listing.book !== null && this.entered.has(listing.book);
  }

  /** Replaces the `previous` standing data, and moves the instrument from the sets that it named to the new ones. */
  replace(chunk: Chunk, { instrumentId, recalled, write }: PendingInstrument, previous: string | null): void {
    const { channel } = write;
    const [before, after] = [readStored(previous, this.keys), readStored(String(write.value), this.keys)];
    if (after === null) return;
    if (this.latestDayWins && before !== null && before.tradingDay > after.tradingDay) return;
    // What was read back from Kafka may have been overtaken by what another publisher has just written.
    if (recalled && before !== null && (before.tradingDay - after.tradingDay || before.offset - after.offset) > 0)
      return;
    for (const key of before?.nameKeys ?? []) {
      if (!after.nameKeys.includes(key)) chunk.sets.push({ channel, key, action: 'remove', value: instrumentId });
    }
    chunk.values.push(write);
    for (const key of after.nameKeys) chunk.values.push({ channel, key, action: 'add', value: instrumentId });
  }

  private score(chunk: Chunk, listing: Listing): void {
    const { lastDay, channel } = listing;
    if (channel === null || this.scored.get(listing) === lastDay) return;
    this.scored.set(listing, lastDay);
    const value = memberOf(listing.instrumentId, listing.emm);
    chunk.sets.push({ channel, key: this.keys.lastDays, action: 'score', value, extra: lastDay });
  }

  private addBook(chunk: Chunk, listing: Listing, now: number, urgent: (channel: number) => boolean): number {
    const { keys } = this;
    const { instrumentId, emm, changed, book } = listing;
    if (book === null || (changed & (PART.book | PART.top)) === 0) return 0;
    const { channel, levels } = book;
    if (this.entered.get(book) !== channel) {
      this.entered.set(book, channel);
      chunk.sets.push({
        channel,
        key: keys.channel('books', channel),
        action: 'add',
        value: memberOf(instrumentId, emm),
      });
      chunk.values.push({ channel, key: keys.instrument('emms', instrumentId), action: 'add', value: `${emm}` });
    }
    const closed = this.state.isClosed(channel);
    let top: Buffer | undefined;
    if (changed & PART.top) {
      top = this.writer.book(listing, book, closed, TOP_LEVELS);
      chunk.set(channel, keys.listing('top', instrumentId, emm), top);
    }
    if (levels.size > DEEP_BOOK_LEVELS && book.trusted) {
      if (now < (this.restingUntil.get(listing) ?? 0) && !urgent(channel)) return PART.book;
      this.restingUntil.set(listing, now + Math.min(levels.size * REST_MILLIS_PER_LEVEL, DEEP_BOOK_REST_MILLIS));
    }
    const shallow = levels.count(0) <= TOP_LEVELS && levels.count(1) <= TOP_LEVELS;
    const whole = (shallow ? top : undefined) ?? this.writer.book(listing, book, closed);
    chunk.set(channel, keys.listing('book', instrumentId, emm), whole);
    return 0;
  }
}
