import { ASK, BID, Level, type Side, UNKNOWN_ORDERS } from '@tickbridge/book';
import { type BboBody, Int64, NULL_HIGH } from '@tickbridge/events';
import type { Book } from './book';
import { Restated } from './stamp';

const EMPTY = new Level();

/** The exchange's best bid and offer. A side whose quantity is null is not known. */
export class Quote extends Restated {
  /** Changed by the message in hand. */
  touched = false;
  /** It is being retransmitted: a side that has not come by the end is as the book has it. */
  awaited = false;
  private readonly bid = unknown(new Level());
  private readonly ask = unknown(new Level());

  get whole(): boolean {
    return this.knows(BID) && this.knows(ASK);
  }

  get blank(): boolean {
    return !this.knows(BID) && !this.knows(ASK);
  }

  get isEmpty(): boolean {
    return this.bid.equals(this.ask) && (this.bid.quantityHigh | this.bid.quantityLow) === 0;
  }

  side(side: Side): Readonly<Level> {
    return side === BID ? this.bid : this.ask;
  }

  knows(side: Side): boolean {
    return this.side(side).quantityHigh >= 0;
  }

  /** Quantity 0 is an empty side, whatever the price. One that no signed 64-bit integer holds is not known. */
  set(side: Side, { priceHigh, priceLow, quantityHigh, quantityLow, orders }: Readonly<Level>): void {
    const level = side === BID ? this.bid : this.ask;
    if (quantityHigh < 0) return void unknown(level);
    const isEmpty = (quantityHigh | quantityLow) === 0;
    level.priceHigh = isEmpty ? NULL_HIGH : priceHigh;
    level.priceLow = isEmpty ? 0 : priceLow;
    level.quantityHigh = quantityHigh;
    level.quantityLow = quantityLow;
    level.orders = isEmpty ? 0 : orders;
  }

  empty(side: Side): void {
    this.set(side, EMPTY);
  }

  forget(): void {
    unknown(this.bid);
    unknown(this.ask);
    this.awaited = false;
  }

  /** Without implied volume, a book's best level is its BBO. A listing with no book has nothing to quote. */
  takeBest(side: Side, book: Book | null): void {
    if (book?.trust === 'stale') return;
    if (book === null || book.levels.count(side) === 0) this.empty(side);
    else this.set(side, book.levels.read(side, 0, new Level()));
  }

  /** Nothing more is to come of its retransmission. True if a side had not come, and so is the book's. */
  endRetransmission(book: Book | null): boolean {
    const missing = this.awaited ? ([BID, ASK] as const).filter((side) => !this.knows(side)) : [];
    for (const side of missing) this.takeBest(side, book);
    this.awaited = false;
    return missing.some((side) => this.knows(side));
  }

  /** Its first word is a live change. A side that has levels must have been quoted unheard, and stays unknown. */
  beginLive(book: Book | null): void {
    for (const side of [BID, ASK] as const) if (this.awaited && !book?.levels.count(side)) this.empty(side);
    this.awaited = false;
  }

  /** A side that was empty before the book was resent with levels on it has yet to be resent itself. */
  awaitRefilled(book: Book): void {
    if (book.marketSequence.compare(this.marketSequence) <= 0) return;
    for (const side of [BID, ASK] as const) {
      const level = side === BID ? this.bid : this.ask;
      if ((level.quantityHigh | level.quantityLow) !== 0 || book.levels.count(side) === 0) continue;
      unknown(level);
      this.awaited = true;
    }
  }

  /** Takes the sides that the other knows. True if that changed anything. */
  merge(other: Quote): boolean {
    const news = ([BID, ASK] as const).filter((side) => other.knows(side) && !other.side(side).equals(this.side(side)));
    for (const side of news) this.set(side, other.side(side));
    return news.length > 0;
  }
}

/** One event of the BBO topic, changed in place. */
export class QuoteEvent implements BboBody {
  readonly bidPrice = new Int64();
  readonly bidQuantity = new Int64();
  bidOrders: number | null = null;
  readonly askPrice = new Int64();
  readonly askQuantity = new Int64();
  askOrders: number | null = null;

  show(quote: Quote): this {
    const bid = quote.side(BID);
    const ask = quote.side(ASK);
    this.bidPrice.set(bid.priceHigh, bid.priceLow);
    this.bidQuantity.set(bid.quantityHigh, bid.quantityLow);
    this.bidOrders = bid.orders === UNKNOWN_ORDERS ? null : bid.orders;
    this.askPrice.set(ask.priceHigh, ask.priceLow);
    this.askQuantity.set(ask.quantityHigh, ask.quantityLow);
    this.askOrders = ask.orders === UNKNOWN_ORDERS ? null : ask.orders;
    return this;
  }
}

function unknown(level: Level): Level {
  level.priceHigh = level.quantityHigh = NULL_HIGH;
  level.priceLow = level.quantityLow = 0;
  level.orders = UNKNOWN_ORDERS;
  return level;
}
