import { ASK, BID, CellPool, DepthBook, UNKNOWN_ORDERS } from '@tickbridge/book';
import {
  type BatchCursor,
  DepthView,
  Envelope,
  EventKey,
  hashOfKey,
  type KeySpan,
  NULL_HIGH,
} from '@tickbridge/events';
import { IntMap } from '@tickbridge/feed';
import type { Origin, Placed } from './origin';

/** A book's two values, as bits of `FoldedBook.changed`. */
export const PART = { book: 1, top: 2, both: 3 } as const;

/** An instrument's main book on one EMM, with the origin of its last depth event. */
export class FoldedBook extends EventKey implements Origin, Placed {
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
  term = 0;
  /** The `PART`s that Redis lacks. */
  changed = 0;
  /** The channel and the day under which this pass has entered it in Redis's indexes; -1 until it has. With only the day, it was found there. */
  indexedChannel = -1;
  indexedDay = -1;
  /** A deep book is not written whole again before this time. */
  restsUntil = 0;
  sameHash: FoldedBook | null = null;

  constructor(
    instrumentId: string,
    readonly emm: number,
    readonly hash: number,
    readonly levels: DepthBook,
  ) {
    super(instrumentId);
  }
}

/** The main books, found by the bytes of their keys so that no event costs a string. */
export class BookTable {
  all: FoldedBook[] = [];
  /** Each book comes once, however often it changed. */
  changed: FoldedBook[] = [];
  private byHash = new IntMap<FoldedBook>();
  private readonly pool = new CellPool();
  private readonly envelope = new Envelope();
  private readonly depth = new DepthView();

  constructor(private readonly latestDayWins = false) {}

  find(key: KeySpan, emm: number): FoldedBook | null {
    let book = this.byHash.get(hashOfKey(key, emm));
    while (book !== null && !(book.emm === emm && book.isAt(key))) book = book.sameHash;
    return book;
  }

  /** Takes a depth event. */
  fold(event: BatchCursor, partition: number, offset: number, term: number): void {
    if (event.book !== 'MAIN') return;
    const { envelope, depth } = this;
    const { emm, tradingDay } = event;
    const book =
      this.find(event, emm) ??
      this.add(new FoldedBook(event.key(), emm, hashOfKey(event, emm), new DepthBook(this.pool)));
    if (tradingDay < book.tradingDay && this.latestDayWins) return;
    const { action, levels: level } = depth.read(event.bytes, envelope.read(event.bytes, event.valueStart));
    if (book.levels.begin(action, envelope)) {
      for (const { price, quantity } = level; level.next();) {
        const side = level.side === 'BID' ? BID : ASK;
        book.levels.set(side, price.high, price.low, quantity.high, quantity.low, level.orders ?? UNKNOWN_ORDERS);
      }
    }
    book.tradingDay = tradingDay;
    book.channel = envelope.channel;
    book.epoch = envelope.epoch;
    book.sequenceHigh = envelope.marketSequence.high;
    book.sequenceLow = envelope.marketSequence.low;
    book.timeHigh = envelope.eventTime.high;
    book.timeLow = envelope.eventTime.low;
    book.partition = partition;
    book.offset = offset;
    book.term = term;
    this.touch(book, PART.both);
  }

  touch(book: FoldedBook, parts: number): void {
    if (book.changed === 0) this.changed.push(book);
    book.changed |= parts;
  }

  /** The taker clears each one's `changed`, and touches again what it leaves for later. */
  takeChanged(): FoldedBook[] {
    return this.changed.splice(0);
  }

  /** Takes it that Redis has none of them, whatever has been taken. */
  touchAll(): void {
    this.changed = [...this.all];
    for (const book of this.all) {
      book.changed = PART.both;
      book.indexedChannel = book.indexedDay = -1;
      book.restsUntil = 0;
    }
  }

  /** One that has been taken for writing is left with nothing to write. */
  remove(chosen: (book: FoldedBook) => boolean): void {
    const { all } = this;
    if (!all.some(chosen)) return;
    this.all = [];
    this.byHash = new IntMap();
    for (const book of all) {
      if (!chosen(book)) this.add(book);
      else {
        book.levels.clear();
        book.changed = 0;
      }
    }
    this.changed = this.changed.filter(({ changed }) => changed !== 0);
  }

  private add(book: FoldedBook): FoldedBook {
    book.sameHash = this.byHash.get(book.hash);
    this.all.push(book);
    return this.byHash.set(book.hash, book);
  }
}
