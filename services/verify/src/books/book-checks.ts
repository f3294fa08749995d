import { ASK, BID, Level, NULL_PRICE_HIGH, type Side, UNKNOWN_ORDERS } from '@tickbridge/book';
import {
  type BatchCursor,
  BboView,
  DepthView,
  Envelope,
  type FeedEvent,
  type Int64,
  OrderView,
  tickAt,
} from '@tickbridge/events';
import { entryOf, type Evidence, TRAIT } from '../evidence';
import { type Instruments, MAIN_EMM } from '../instruments';
import { ChannelPair, type Part } from './channel-pair';
import { levelsOf, levelText, priceOf, quantityOf, SIDES, sidesText, TOP_LEVELS } from './level-text';
import { type ChannelClock, PublishedBook } from './published-book';

/** Between the messages of one change, any BBO may seem to hold implied volume. */
const AT_REST_MILLIS = 100;
/** In a fault's text, it may be a quantity. */
const FIGURE = /\b\d+\b(?!-bit)/g;
const EMPTY = new Level();

/** Folds each channel's books as a consumer would, and sets them against its BBOs, the ticks and other channels. */
export class BookChecks {
  private readonly clocks = new Map<number, ChannelClock>();
  private readonly all: PublishedBook[] = [];
  private readonly waiting = { count: 0 };
  private readonly envelope = new Envelope();
  private readonly depth = new DepthView();
  private readonly bbo = new BboView();
  private readonly order = new OrderView();
  private readonly level = new Level();

  constructor(
    private readonly instruments: Instruments,
    private readonly evidence: Evidence,
  ) {}

  onDepth(event: BatchCursor): void {
    const { envelope, evidence } = this;
    if (event.book === 'RETAIL') this.instruments.get(event.key()).hasRetailBook = true;
    if (event.book !== 'MAIN') return;
    const book = this.begin(event);
    const { action, reason, levels } = this.depth.read(event.bytes, event.bodyStart);
    const now = this.timeOf(book, event);
    if (reason === 'NEW_DAY') book.traits = 0;
    if (reason === 'RETRANSMISSION') book.traits |= TRAIT.retransmitted;
    if (reason === 'RECOVERY') book.traits |= TRAIT.recovered;
    if (event.epoch > 0) book.traits |= TRAIT.restarted;
    book.depth.begin(action, envelope);
    while (levels.next()) {
      const { side, price, quantity, orders } = levels;
      const count = orders ?? UNKNOWN_ORDERS;
      book.depth.set(side === 'BID' ? BID : ASK, price.high, price.low, quantity.high, quantity.low, count);
      if (book.emm === MAIN_EMM && book.instrument.ticks.length > 0 && !price.isNull && !quantity.isZero)
        this.checkTick(book, price.toBigInt() as bigint);
    }
    book.mark(TRAIT.marketOrder, this.hasMarketOrders(book, BID) || this.hasMarketOrders(book, ASK));
    if (action === 'UPDATE' && (book.traits & TRAIT.byOrder) === 0) book.traits |= TRAIT.byLevel;
    else if (action === 'UPDATE') evidence.agree('changes', event.channel, book.traits);
    this.end(book, 'depth', now);
  }

  onBbo(event: BatchCursor): void {
    const book = this.begin(event);
    const { bidPrice, bidQuantity, bidOrders, askPrice, askQuantity, askOrders } = this.bbo.read(
      event.bytes,
      event.bodyStart,
    );
    const now = this.timeOf(book, event);
    book.quote[BID] = levelOf(bidPrice, bidQuantity, bidOrders);
    book.quote[ASK] = levelOf(askPrice, askQuantity, askOrders);
    this.end(book, 'BBO', now);
  }

  onOrder(event: BatchCursor): void {
    const { action, orderId, previousOrderId, price, orderType } = this.order.read(event.bytes, event.bodyStart);
    const book = this.bookOf(event.key(), event.emm, event.channel);
    book.traits = (book.traits | TRAIT.byOrder) & ~TRAIT.byLevel;
    if (action === 'MODIFY') book.traits |= TRAIT.modified;
    if (action === 'CLEAR' || action === 'STALE') book.pegs = null;
    book.pegs?.delete((previousOrderId.isNull ? orderId : previousOrderId).toBigInt());
    if (action !== 'DELETE' && price.isNull && orderType?.endsWith('PEG'))
      (book.pegs ??= new Set()).add(orderId.toBigInt());
    book.mark(TRAIT.peg, (book.pegs?.size ?? 0) > 0);
  }

  onFeed({ action, channel, subjectId, eventTime, detail }: FeedEvent): void {
    const clock = this.clockOf(channel);
    if (action === 'END_OF_DAY') clock.millis = Math.max(clock.millis, Number(eventTime) / 1e6);
    if (action !== 'INCONSISTENT') return;
    const traits = this.traitsOf(subjectId ?? '', MAIN_EMM, channel) | TRAIT.byOrder;
    this.evidence.differ('changes', traits, {
      ...{ instrumentId: subjectId, emm: null, channel, time: eventTime },
      what: detail?.replace(FIGURE, '…') ?? 'a message contradicts the book',
      values: detail?.match(FIGURE)?.join('; '),
    });
  }

  traitsOf(instrumentId: string, emm: number, channel: number): number {
    return this.find(instrumentId, emm, channel)?.traits ?? 0;
  }

  finish(): void {
    for (const book of this.all) {
      this.reportQuote(book);
      for (const pair of book.pairs) pair.advance();
    }
  }

  private begin(event: BatchCursor): PublishedBook {
    this.envelope.read(event.bytes, event.valueStart);
    return this.bookOf(event.key(), event.emm, event.channel);
  }

  /** Moves the channel's clock on. What ends a book's trust holds from the last that was heard. */
  private timeOf(book: PublishedBook, event: BatchCursor): number {
    const { clock } = book;
    const now = event.closesBook ? clock.millis : Math.max(clock.millis, this.envelope.eventTime.approximate() / 1e6);
    if (event.isFromFeed) clock.millis = now;
    this.reportQuote(book);
    return now;
  }

  private end(book: PublishedBook, part: Part, now: number): void {
    const fit = this.quoteFit(book);
    book.quoteAndDepth.update(fit === 'different', now);
    if (now - book.impliedSince > AT_REST_MILLIS) this.evidence.agree('bbo', book.clock.id, TRAIT.implied);
    book.impliedSince = fit === 'implied' ? now : NaN;
    if (fit === 'same' && book.depth.size > 0) this.evidence.agree('bbo', book.clock.id, book.traits);
    for (const pair of book.pairs) if (pair.part === part) pair.take(book, now, textOf(book, part));
  }

  /** Null where there is nothing to compare. UTP's BBO is made from its depth. */
  private quoteFit(book: PublishedBook): 'same' | 'implied' | 'different' | null {
    const { depth, quote, instrument } = book;
    if (!depth.trusted || quote.includes(null) || instrument.hidesDepth || instrument.id.startsWith('utp:'))
      return null;
    let fit: 'same' | 'implied' = 'same';
    for (const side of SIDES) {
      const [best, quoted] = [this.best(book, side), quote[side] as Level];
      if (quoted.orders === UNKNOWN_ORDERS || best.orders === UNKNOWN_ORDERS) {
        if (levelText(best) !== levelText(quoted)) return 'different';
      } else if (!best.equals(quoted) && !(quantityOf(best) === 0n && quantityOf(quoted) === 0n)) {
        if (instrument.isCash || !addsImpliedVolume(side, quoted, best)) return 'different';
        fit = 'implied';
      }
    }
    return fit;
  }

  private reportQuote(book: PublishedBook): void {
    const time = book.quoteAndDepth.overdue(book.clock.millis);
    // A snapshot may give the status after the book.
    if (time === null || book.instrument.hidesDepth) return;
    const quoted = sidesText((side) => levelText(book.quote[side] ?? EMPTY, true));
    const values = `BBO ${quoted}; depth ${sidesText((side) => levelText(this.best(book, side), true))}`;
    const traits = book.traits | (book.instrument.traits & TRAIT.derivative ? TRAIT.implied : 0);
    this.evidence.differ('bbo', traits, { ...book.place, time, what: 'its best level is not its BBO', values });
  }

  private best({ depth }: PublishedBook, side: Side): Level {
    return depth.count(side) === 0 ? EMPTY : depth.read(side, 0, this.level);
  }

  private hasMarketOrders(book: PublishedBook, side: Side): boolean {
    return this.best(book, side).priceHigh === NULL_PRICE_HIGH;
  }

  private checkTick(book: PublishedBook, price: bigint): void {
    const { instrument, clock } = book;
    const tick = tickAt(instrument, price);
    if (tick === null) return;
    if (price % tick === 0n) return this.evidence.agree('ticks', clock.id, instrument.traits);
    this.evidence.differ('ticks', instrument.traits, {
      ...book.place,
      time: this.envelope.eventTime.toBigInt(),
      what: 'a level lies between two ticks',
      values: `price ${price}; tick ${tick}`,
    });
  }

  private clockOf(id: number): ChannelClock {
    return entryOf(this.clocks, id, () => ({ id, millis: 0 }));
  }

  private find(instrumentId: string, emm: number, channel: number): PublishedBook | undefined {
    return this.instruments.get(instrumentId).books.find((book) => book.emm === emm && book.clock.id === channel);
  }

  private bookOf(instrumentId: string, emm: number, channel: number): PublishedBook {
    const known = this.find(instrumentId, emm, channel);
    if (known !== undefined) return known;
    const instrument = this.instruments.get(instrumentId);
    const book = new PublishedBook(instrument, emm, this.clockOf(channel));
    for (const other of instrument.books.filter((each) => each.emm === emm)) {
      for (const part of ['depth', 'BBO'] as const) {
        const pair = new ChannelPair(part, [other, book], this.evidence, this.waiting);
        pair.take(other, other.clock.millis, textOf(other, part));
        for (const { pairs } of [other, book]) pairs.push(pair);
      }
    }
    instrument.books = [...instrument.books, book];
    this.all.push(book);
    return book;
  }
}

function levelOf(price: Int64, quantity: Int64, orders: number | null): Level | null {
  if (quantity.isNull) return null;
  const level = new Level();
  [level.priceHigh, level.priceLow] = [price.high, price.low];
  [level.quantityHigh, level.quantityLow] = [quantity.high, quantity.low];
  level.orders = orders ?? UNKNOWN_ORDERS;
  return level;
}

/** Implied volume adds no order: it swells the best level, or makes a better one of its own (§6.12). */
function addsImpliedVolume(side: Side, quoted: Level, best: Level): boolean {
  const [price, bestPrice] = [priceOf(quoted), priceOf(best)];
  const [quantity, bestQuantity] = [quantityOf(quoted) ?? 0n, quantityOf(best) ?? 0n];
  if (price === null) return false;
  if (bestQuantity === 0n) return quoted.orders === 0;
  if (price === bestPrice) return quoted.orders === best.orders && quantity > bestQuantity;
  return quoted.orders === 0 && bestPrice !== null && price > bestPrice === (side === BID);
}

/** Without counts of orders, which some channels lack. */
function textOf({ depth, quote }: PublishedBook, part: Part): string | null {
  if (part === 'depth') return depth.trusted ? sidesText((side) => levelsOf(depth, side, TOP_LEVELS).join(' ')) : null;
  return quote.includes(null) ? null : sidesText((side) => levelText(quote[side] as Level));
}
