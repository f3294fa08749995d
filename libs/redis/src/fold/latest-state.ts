import { CellPool, LevelBook } from '@tickbridge/book';
import {
  AvroReader,
  avroTypeOf,
  BatchCursor,
  decodeEvent,
  Envelope,
  type EventBatch,
  type FeedEvent,
  type InstrumentEvent,
  Int64,
  parseDay,
  spanOf,
  TOPIC_NAMES,
} from '@tickbridge/events';
import { lastDayOf, lastDayOfInstrument } from './last-day';
import { FoldedBook, HeldEvent, type Listing, NO_EMM, PART, type Placed } from './listing';
import { ListingTable } from './listing-table';
import { Lookahead } from './lookahead';

/** One entry an event of a batch; offset -1 for an event that was not sent. */
export interface BatchPositions {
  readonly partitions: Int32Array;
  readonly offsets: Float64Array;
}

export interface LatestStateOptions {
  /** Keeps no BBO, trade, status or standing data. */
  readonly booksOnly?: boolean;
  /** An event of an earlier trading day than the one that is held changes nothing. */
  readonly latestDayWins?: boolean;
  /** Called in order, once the state has taken the event in. */
  readonly onFeed?: (event: FeedEvent, place: Placed) => void;
}

const DEPTH = TOPIC_NAMES.indexOf('depth');
const BBO = TOPIC_NAMES.indexOf('bbo');
const TRADES = TOPIC_NAMES.indexOf('trades');
const STATUS = TOPIC_NAMES.indexOf('status');
const INSTRUMENTS = TOPIC_NAMES.indexOf('instruments');
const FEED = TOPIC_NAMES.indexOf('feed');

// Within each of the depth event's enumerations, the values that matter here differ in their first letter.
const MAIN = 'M'.charCodeAt(0);
const IMAGE = 'I'.charCodeAt(0);
const STALE = 'S'.charCodeAt(0);
const BID = 'B'.charCodeAt(0);

const BOOK_PARTS = PART.book | PART.top;
const HELD_PARTS = ['bbo', 'trade', 'status', 'instrument'] as const;

/**
 * What a consumer would know after reading every event so far. It is folded from the events themselves, so it is
 * never ahead of them and never holds half a message. Its size follows the number of books, not of events.
 */
export class LatestState {
  /** Stamped on all that is folded from now on. */
  term = 0;
  private readonly table = new ListingTable();
  private readonly pool = new CellPool();
  private readonly ahead = new Lookahead(this.table);
  private changed: Listing[] = [];
  private readonly closedChannels = new Set<number>();
  /** Events that still point into the batch. Only the last of each in a batch is worth copying. */
  private readonly attached: HeldEvent[] = [];
  private readonly reader = new AvroReader();
  private readonly envelope = new Envelope();
  private readonly price = new Int64();
  private readonly quantity = new Int64();

  constructor(private readonly options: LatestStateOptions = {}) {}

  get listings(): readonly Listing[] {
    return this.table.all;
  }

  get closed(): ReadonlySet<number> {
    return this.closedChannels;
  }

  get changedCount(): number {
    return this.changed.length;
  }

  find(instrumentId: string, emm: number): Listing | undefined {
    return this.table.find(instrumentId, emm);
  }

  isClosed(channel: number): boolean {
    return this.closedChannels.has(channel);
  }

  setClosed(channel: number, closed: boolean): void {
    if (closed === this.isClosed(channel)) return;
    if (closed) this.closedChannels.add(channel);
    else this.closedChannels.delete(channel);
    for (const listing of this.table.all) if (listing.book?.channel === channel) this.touch(listing, BOOK_PARTS);
  }

  fold(batch: EventBatch, positions: BatchPositions | null): void {
    const cursor = new BatchCursor(batch);
    const holds = this.options.booksOnly !== true;
    const { ahead } = this;
    ahead.begin(batch);
    while (cursor.next()) {
      const likely = ahead.likelyOf(cursor.index);
      const offset = positions === null ? -1 : positions.offsets[cursor.index];
      if (positions !== null && offset < 0) continue;
      const partition = positions === null ? 0 : positions.partitions[cursor.index];
      const { topic } = cursor;
      if (topic === DEPTH) this.foldDepth(cursor, likely, partition, offset);
      else if (topic === FEED) this.foldFeed(decodeEvent('feed', cursor.value()), { partition, offset });
      else if (holds && (topic === BBO || topic === TRADES || topic === STATUS || topic === INSTRUMENTS)) {
        this.hold(cursor, likely, partition, offset);
      }
    }
    for (const held of this.attached) held.detach(cursor.view);
    this.attached.length = 0;
  }

  /** Each listing comes once, however often it changed. The taker clears its `changed` or hands it back to `requeue`. */
  takeChanged(): Listing[] {
    const taken = this.changed;
    this.changed = [];
    return taken;
  }

  /** Clears a taken listing's changes, all but `remaining`. */
  requeue(listing: Listing, remaining: number): void {
    listing.changed = 0;
    if (remaining !== 0) this.touch(listing, remaining);
  }

  /** Marks everything as changed, whatever has been taken. */
  touchAll(): void {
    this.changed = [];
    for (const listing of this.table.all) {
      let parts = listing.book === null ? 0 : BOOK_PARTS;
      for (const name of HELD_PARTS) if (listing[name] !== null) parts |= PART[name];
      this.requeue(listing, parts);
    }
  }

  /** Drops what a channel said before `term`: another publisher has carried on from there. */
  forgetBefore(channel: number, term: number): void {
    this.forget((part) => part.channel === channel && part.term < term);
  }

  /** Drops all that a successor restates. */
  forgetAll(): void {
    this.forget(() => true);
    this.closedChannels.clear();
    this.drop(({ channel }) => channel === null);
  }

  /** Drops what is no longer kept on that day, but for the standing data of an instrument that still has a book here. */
  retire(today: number): void {
    const living = this.table.all.filter(({ book, lastDay }) => book !== null && lastDay >= today);
    const withBooks = new Set(living.map(({ instrumentId }) => instrumentId));
    this.drop(({ lastDay, instrument, instrumentId }) => {
      if (lastDay >= today) return false;
      if (instrument === null || !withBooks.has(instrumentId)) return true;
      const { expiry } = decodeEvent('instruments', instrument.value);
      return expiry !== null && parseDay(expiry) < today;
    });
  }

  /** Takes standing data that was read back from Kafka, unless it has been overtaken here. It is `wanted`, or drops ours. */
  recall(event: InstrumentEvent, { partition, offset }: Placed, wanted: boolean): void {
    const known = this.find(event.instrumentId, NO_EMM);
    if (known?.instrument?.recalled === false && known.instrument.offset >= offset) return;
    if (!wanted) return known?.clear();
    const listing = this.table.obtain(spanOf(event.instrumentId), NO_EMM);
    const value = avroTypeOf('instruments').toBuffer(event);
    const held = (listing.instrument ??= new HeldEvent());
    const { channel } = event;
    Object.assign(held, { partition, offset, channel, recalled: true, start: 0, end: value.length });
    held.lastDay = lastDayOfInstrument(event);
    held.detach(new DataView(value.buffer, value.byteOffset, value.length));
    this.touch(listing, PART.instrument);
  }

  /** Nobody restates standing data, so that is only demoted. */
  private forget(chosen: (part: FoldedBook | HeldEvent) => boolean): void {
    for (const listing of this.table.all) {
      if (listing.book !== null && chosen(listing.book)) listing.dropBook();
      for (const name of ['bbo', 'trade', 'status'] as const) {
        const part = listing[name];
        if (part !== null && chosen(part)) listing[name] = null;
      }
      if (listing.instrument !== null && chosen(listing.instrument)) listing.instrument.recalled = true;
    }
  }

  /** A listing is emptied too, since it may have been taken for writing. */
  private drop(chosen: (listing: Listing) => boolean): void {
    for (const listing of this.table.all) if (chosen(listing)) listing.clear();
    const holdsAnything = ({ channel }: Listing): boolean => channel !== null;
    this.table.retain(holdsAnything);
    this.changed = this.changed.filter(holdsAnything);
  }

  private touch(listing: Listing, parts: number): void {
    if (listing.changed === 0) this.changed.push(listing);
    listing.changed |= parts;
  }

  private foldDepth(cursor: BatchCursor, likely: Listing | null, partition: number, offset: number): void {
    const reader = this.reader.reset(cursor.bytes, cursor.keyEnd);
    const envelope = this.envelope.readAfterKey(reader);
    if (this.initial() !== MAIN) return;
    const action = this.initial();
    if (reader.branch()) reader.skipString();

    const listing = this.table.obtain(cursor, envelope.emm, likely);
    const book = (listing.book ??= new FoldedBook(new LevelBook(this.pool)));
    if (envelope.tradingDay < book.tradingDay && this.options.latestDayWins) return;
    if (action === IMAGE) {
      book.levels.clear();
      book.trusted = true;
    } else if (action === STALE) book.trusted = false;
    // An untrusted book keeps its last levels, and so the scale that they are in.
    if (book.trusted || book.levels.size === 0) {
      book.priceDecimals = envelope.priceDecimals;
      book.quantityDecimals = envelope.quantityDecimals;
    }
    if (book.trusted) this.foldLevels(book);
    book.tradingDay = envelope.tradingDay;
    book.channel = envelope.channel;
    book.epoch = envelope.epoch;
    book.sequenceHigh = envelope.marketSequence.high;
    book.sequenceLow = envelope.marketSequence.low;
    book.timeHigh = envelope.eventTime.high;
    book.timeLow = envelope.eventTime.low;
    book.partition = partition;
    book.offset = offset;
    book.term = this.term;
    this.touch(listing, BOOK_PARTS);
  }

  private foldLevels({ levels }: FoldedBook): void {
    const { reader, price, quantity } = this;
    for (let left = reader.int(); left > 0; left = left === 1 ? reader.int() : left - 1) {
      const side = this.initial() === BID ? 0 : 1;
      reader.optionalLong(price);
      reader.long(quantity);
      levels.set(side, price.high, price.low, quantity.high, quantity.low, reader.branch() ? reader.int() : -1);
    }
  }

  /** Skips a string, and gives its first byte. */
  private initial(): number {
    const { reader } = this;
    const length = reader.int();
    reader.position += length;
    return reader.bytes[reader.position - length];
  }

  private hold(cursor: BatchCursor, likely: Listing | null, partition: number, offset: number): void {
    const { topic } = cursor;
    const reader = this.reader.reset(cursor.bytes, cursor.keyEnd);
    const emm = reader.int();
    const tradingDay = reader.int();
    const listing = this.table.obtain(cursor, topic === INSTRUMENTS ? NO_EMM : emm, likely);
    let held: HeldEvent;
    if (topic === BBO) {
      held = listing.bbo ??= new HeldEvent();
      this.touch(listing, PART.bbo);
    } else if (topic === TRADES) {
      held = listing.trade ??= new HeldEvent();
      this.touch(listing, PART.trade);
    } else if (topic === STATUS) {
      held = listing.status ??= new HeldEvent();
      this.touch(listing, PART.status);
    } else {
      held = listing.instrument ??= new HeldEvent();
      this.touch(listing, PART.instrument);
    }
    if (tradingDay < held.tradingDay && this.options.latestDayWins) return;
    held.tradingDay = tradingDay;
    if (held.start < 0) this.attached.push(held);
    held.start = cursor.valueStart;
    held.end = cursor.valueEnd;
    held.channel = reader.int();
    held.partition = partition;
    held.offset = offset;
    held.term = this.term;
    held.recalled = false;
    held.lastDay =
      topic === INSTRUMENTS ? lastDayOfInstrument(decodeEvent('instruments', cursor.value())) : lastDayOf(tradingDay);
  }

  private foldFeed(event: FeedEvent, place: Placed): void {
    this.setClosed(event.channel, event.state === 'CLOSED');
    this.options.onFeed?.(event, place);
  }
}
