import type { LevelBook } from '@tickbridge/book';
import { Int64 } from '@tickbridge/events';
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
  readonly marketSequence = new Int64();
  readonly eventTime = new Int64();
  partition = 0;
  offset = -1;
  /** The publisher's term when its last event was committed. */
  term = 0;

  constructor(readonly levels: LevelBook) {}
}

/** Values differ by a few bytes from one event to the next; the slack saves allocating for each. */
const SLACK_BYTES = 32;
const NOTHING = Buffer.alloc(0);

/** The last event of one topic, still encoded. */
export class HeldEvent implements Placed {
  partition = 0;
  offset = -1;
  channel = 0;
  term = 0;
  /** The last day on which it is kept. */
  lastDay = 0;
  /** It was read back from Kafka, or committed before another publisher's term, so it may not be the latest. */
  recalled = false;
  /** Where the value lies in the batch being folded; `start` is -1 between batches. */
  start = -1;
  end = 0;
  private bytes = NOTHING;
  private length = 0;

  get value(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  /** Copies the value out of its batch. Node's pooled buffers would each keep a whole slab alive. */
  detach(batch: Buffer): void {
    this.length = this.end - this.start;
    if (this.bytes.length < this.length) this.bytes = Buffer.allocUnsafeSlow(this.length + SLACK_BYTES);
    const { bytes, start, length } = this;
    // For the hundred bytes of a BBO, a loop is quicker than a call into Node.
    for (let at = 0; at < length; at++) bytes[at] = batch[start + at];
    this.start = -1;
  }
}

/** The latest state of one instrument on one EMM. */
export class Listing {
  book: FoldedBook | null = null;
  bbo: HeldEvent | null = null;
  trade: HeldEvent | null = null;
  status: HeldEvent | null = null;
  instrument: HeldEvent | null = null;
  /** The `PART`s that changed since they were last taken for writing. */
  changed = 0;

  constructor(
    readonly instrumentId: string,
    readonly emm: number,
  ) {}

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
