import type { LevelBook } from '@tickbridge/book';
import { EventKey, NULL_HIGH } from '@tickbridge/events';
import { lastDayOf } from './last-day';

/** The parts of a listing, as bits of `Listing.changed`. */
export const PART = { book: 1, top: 2, bbo: 4, trade: 8, status: 16, instrument: 32 } as const;

/** Standing data belongs to an instrument as a whole, so it is filed under an EMM that no market has. */
export const NO_EMM = -1;

/** Where an event lies in Kafka. The offset is -1 for one that went elsewhere. */
export interface Placed {
  partition: number;
  offset: number;
}

/** A main book as its depth events leave it. */
export class FoldedBook implements Placed {
  trusted = false;
  priceDecimals: number | null = null;
  quantityDecimals: number | null = null;
  tradingDay = 0;
  channel = 0;
  epoch = 0;
  /** The halves of `marketSequence` and `eventTime`. Objects of their own would each be a wait for memory. */
  sequenceHigh = NULL_HIGH;
  sequenceLow = 0;
  timeHigh = NULL_HIGH;
  timeLow = 0;
  partition = 0;
  offset = -1;
  /** The publisher's term when its last event was committed. */
  term = 0;

  constructor(readonly levels: LevelBook) {}
}

/** Values differ by a few bytes from one event to the next; the slack saves allocating for each. */
const SLACK_BYTES = 32;
const NOTHING = new DataView(new ArrayBuffer(0));

/** The last event of one topic, still encoded. */
export class HeldEvent implements Placed {
  partition = 0;
  offset = -1;
  channel = 0;
  tradingDay = 0;
  term = 0;
  /** The last day on which it is kept. */
  lastDay = 0;
  /** It was read back from Kafka, or committed before another publisher's term, so it may not be the latest. */
  recalled = false;
  /** Where the value lies in the batch being folded; `start` is -1 between batches. */
  start = -1;
  end = 0;
  private view = NOTHING;
  private capacity = 0;
  private length = 0;

  get value(): Buffer {
    return Buffer.from(this.view.buffer, 0, this.length);
  }

  /** Copies the value out of its batch. Node's pooled buffers would each keep a whole slab alive. */
  detach(batch: DataView): void {
    const { start } = this;
    const length = (this.length = this.end - start);
    if (this.capacity < length) this.view = new DataView(new ArrayBuffer((this.capacity = length + SLACK_BYTES)));
    const { view } = this;
    // For the hundred bytes of a BBO, a loop is quicker than a call into Node. An event has more than four.
    for (let at = 0; at < length - 4; at += 4) view.setInt32(at, batch.getInt32(start + at, true), true);
    view.setInt32(length - 4, batch.getInt32(start + length - 4, true), true);
    this.start = -1;
  }

  /** As `Rungs.prefetch`. */
  prefetch(): number {
    return this.length === 0 ? 0 : this.view.getUint8(0) | this.view.getUint8(this.length - 1);
  }
}

/** The latest state of one instrument on one EMM. */
export class Listing extends EventKey {
  book: FoldedBook | null = null;
  bbo: HeldEvent | null = null;
  trade: HeldEvent | null = null;
  status: HeldEvent | null = null;
  instrument: HeldEvent | null = null;
  /** The `PART`s that changed since they were last taken for writing. */
  changed = 0;
  /** Kept by `ListingTable`. */
  sameHash: Listing | null = null;

  constructor(
    instrumentId: string,
    readonly emm: number,
  ) {
    super(instrumentId);
  }

  get instrumentId(): string {
    return this.id;
  }

  /** Null if it holds nothing. */
  get channel(): number | null {
    return (this.book ?? this.bbo ?? this.trade ?? this.status ?? this.instrument)?.channel ?? null;
  }

  /** The last day on which any of it is kept. */
  get lastDay(): number {
    const { book, bbo, trade, status, instrument } = this;
    const held = Math.max(bbo?.lastDay ?? 0, trade?.lastDay ?? 0, status?.lastDay ?? 0, instrument?.lastDay ?? 0);
    return Math.max(book === null ? 0 : lastDayOf(book.tradingDay), held);
  }

  /** Gives its levels' memory back to their pool. */
  dropBook(): void {
    this.book?.levels.clear();
    this.book = null;
  }

  clear(): void {
    this.dropBook();
    this.bbo = this.trade = this.status = this.instrument = null;
  }
}
