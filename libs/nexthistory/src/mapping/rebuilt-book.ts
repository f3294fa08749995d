import type { CellPool } from '@tickbridge/book';
import { type DepthBody, type Envelope, Int64, type OrderBody, WRITERS } from '@tickbridge/events';
import { decimalText, scaled } from '../text/scale';
import type { RestingBooks } from './lapse';
import type { OrderRow, RowStamp } from './order-row';
import { CENTRAL_ORDER_BOOK, type RowEmitter, setMoment, subjectOf, USUAL_PRICE_DECIMALS } from './row-emitter';
import { type RestingOrder, ScaledBook } from './scaled-book';

/** So many levels always fit the 16 MiB of an IMAGE. A deeper book is STALE. */
export const MAX_LEVELS = 500_000;
/** With more orders than this in doubt, the book stays STALE for the day. */
export const MAX_DOUBTS = 10_000;

const NO_ROWS: readonly OrderRow[] = [];

type Reason = NonNullable<DepthBody['reason']>;

/**
 * One book of one day, rebuilt from its rows. A row that cannot be read makes it STALE. Since a row gives its order
 * whole, the next row of that order mends it.
 */
export class RebuiltBook {
  private readonly book: ScaledBook;
  /** What consumers were last told of it today. */
  private shown: 'nothing' | 'live' | 'stale' = 'nothing';
  /** Null for none, as nearly always. */
  private doubts: Set<bigint> | null = null;
  /** The message in hand. Between messages nothing of a row is kept, since its texts hold on to their whole chunk. */
  private rows: readonly OrderRow[] = NO_ROWS;
  /** The orders that its first `indexed` rows have entered (true) or ended (false). */
  private entered: Map<bigint, boolean> | null = null;
  private indexed = 0;
  private doubted = false;
  /** Its last row. */
  private stamp: RowStamp | null = null;
  /** The last row of the message before. Its number is 0 until there is one. */
  private readonly published = { number: 0, marketSequence: new Int64(), eventTime: new Int64() };

  constructor(
    private readonly emitter: RowEmitter,
    readonly id: string,
    private readonly name: OrderRow['book'],
    /** No later row can mend it. */
    private lost: boolean,
    pool: CellPool,
  ) {
    this.book = new ScaledBook(id, pool);
  }

  /** It has no row of the message in hand. */
  get isIdle(): boolean {
    return this.stamp === null;
  }

  /** Itself, if consumers trust it and it has orders. */
  resting(): RestingBooks['books'] {
    const { id, name, book } = this;
    return this.shown === 'live' && book.levelCount > 0 ? [[id, name, book.priceDecimals, book.quantityDecimals]] : [];
  }

  holds(orderId: bigint): boolean {
    if (this.lost || this.doubts?.has(orderId)) return false;
    for (; this.indexed < this.rows.length; this.indexed++) {
      const row = this.rows[this.indexed];
      if (rests(row)) (this.entered ??= new Map()).set(row.orderId, row.quantity.value !== 0n);
    }
    return this.entered?.get(orderId) ?? this.book.holds(orderId);
  }

  take(row: OrderRow): void {
    if (this.rows === NO_ROWS) this.rows = [row];
    else (this.rows as OrderRow[]).push(row);
    this.stamp = row;
    if (this.doubts?.delete(row.orderId) && this.doubts.size === 0) this.doubts = null;
  }

  /** A row of this order, or of one that is not known, could not be read. */
  miss(orderId: bigint | null, stamp: RowStamp): void {
    this.stamp = stamp;
    this.doubted = true;
    if (orderId === null || this.doubts?.size === MAX_DOUBTS) this.lost = true;
    else (this.doubts ??= new Set()).add(orderId);
  }

  endMessage(): void {
    const { rows, book, published } = this;
    const { number, marketSequence, time } = this.stamp as RowStamp;
    this.refineScale();
    const changes = rows.map((row) => (rests(row) && !this.lost ? this.apply(row) : null));
    const levels = book.takeChanged();
    if (book.overflowed || book.levelCount > MAX_LEVELS) this.lost = true;
    const trusted = !this.lost && this.doubts === null;
    const follows = trusted && this.shown !== 'stale' && !this.doubted;
    this.publishRows(follows && this.name === 'MAIN' ? changes : []);
    published.number = number;
    published.marketSequence.setBigInt(marketSequence);
    setMoment(published.eventTime, time);
    if (!trusted) {
      if (this.shown === 'live') this.withdraw();
    } else if (!follows) this.restate(this.shown === 'nothing' ? 'INITIAL' : 'RECOVERY');
    else if (this.shown === 'nothing') this.showImage(this.envelope(), 'INITIAL');
    else if (levels.length > 0) this.emitDepth(this.envelope(), { action: 'UPDATE', levels });
    this.rows = NO_ROWS;
    this.stamp = this.entered = null;
    this.indexed = 0;
    this.doubted = false;
  }

  /** Publishes the book whole, as of the last message that was published. */
  restate(reason: Reason): void {
    if (this.published.number === 0) return;
    if (reason === 'REPUBLISHED' && this.shown !== 'live') return this.withdraw();
    const envelope = this.ownEnvelope();
    const orders = this.book.allOrders();
    this.showImage(envelope, reason);
    this.emitOrder(envelope, { action: 'CLEAR', last: orders.length === 0 });
    orders.forEach((order, at) => this.emitOrder(envelope, bodyOf('ADD', order, at === orders.length - 1)));
  }

  private refineScale(): void {
    const { book } = this;
    let { priceDecimals, quantityDecimals } = book;
    for (const row of this.rows) {
      if (!rests(row)) continue;
      priceDecimals = Math.max(priceDecimals, row.price?.decimals ?? 0);
      quantityDecimals = Math.max(quantityDecimals, row.quantity.decimals);
    }
    if (priceDecimals === book.priceDecimals && quantityDecimals === book.quantityDecimals) return;
    book.refine(priceDecimals, quantityDecimals);
    if (this.shown === 'live' && !book.overflowed) this.restate('SCALE');
  }

  /** Null for the end of an order that never rested. */
  private apply(row: OrderRow & Pick<RestingOrder, 'side'>): OrderBody | null {
    const { book } = this;
    const { orderId, side, extras } = row;
    const price = scaled(row.price, book.priceDecimals);
    if (row.quantity.value !== 0n) {
      const order = { orderId, side, price, quantity: scaled(row.quantity, book.quantityDecimals) };
      return bodyOf(book.put(order) ? 'MODIFY' : 'ADD', order, false, extras);
    }
    const removed = book.remove(orderId);
    if (removed === null) return null;
    if (row.price !== null && price !== removed.price)
      extras.push({ name: 'OrderPrice', value: decimalText(row.price) });
    return bodyOf('DELETE', { orderId, side: removed.side, price: removed.price, quantity: 0n }, false, extras);
  }

  /** Each row gives its change of the orders or, so that none is dropped, a notice. */
  private publishRows(changes: readonly (OrderBody | null)[]): void {
    const last = changes.findLastIndex((change) => change !== null);
    this.rows.forEach((row, at) => {
      const envelope = this.emitter.beginRow(row.number, row.marketSequence, row.time);
      // Day orders lapse without a row, so a day starts from nothing.
      if (at === 0 && this.shown === 'nothing' && changes.length > 0) {
        this.emitOrder(envelope, { action: 'CLEAR', last: last < 0 });
      }
      const change = changes[at] ?? null;
      if (change === null) return this.announce(envelope, row);
      change.last = at === last;
      this.emitOrder(envelope, change);
    });
  }

  private announce(envelope: Envelope, { side, price, quantity, orderId, extras }: OrderRow): void {
    const decimals = Math.max(USUAL_PRICE_DECIMALS, price?.decimals ?? 0);
    this.emitter.emit(WRITERS.notices, envelope, subjectOf(this.id, decimals, quantity.decimals), CENTRAL_ORDER_BOOK, {
      noticeType: 'ORDER',
      side: side === 'CROSS' ? null : side,
      price: scaled(price, decimals),
      quantity: quantity.value,
      orderId,
      extras,
    });
  }

  private withdraw(): void {
    const envelope = this.ownEnvelope();
    this.shown = 'stale';
    this.emitDepth(envelope, {
      action: 'STALE',
      reason: this.book.levelCount > MAX_LEVELS ? 'TOO_LARGE' : 'INCONSISTENT',
    });
    this.emitOrder(envelope, { action: 'STALE', last: true });
  }

  private showImage(envelope: Envelope, reason: Reason): void {
    this.shown = 'live';
    this.emitDepth(envelope, { action: 'IMAGE', reason, levels: this.book.allLevels() });
  }

  private envelope(): Envelope {
    const { number, marketSequence, eventTime } = this.published;
    const envelope = this.emitter.beginRow(number);
    envelope.marketSequence.copy(marketSequence);
    envelope.eventTime.copy(eventTime);
    return envelope;
  }

  private ownEnvelope(): Envelope {
    const { marketSequence, eventTime } = this.envelope();
    return this.emitter.handlerEnvelope(marketSequence, eventTime);
  }

  private emitDepth(envelope: Envelope, { action, reason, levels }: Omit<DepthBody, 'book'>): void {
    this.emitter.emit(WRITERS.depth, envelope, this.book, CENTRAL_ORDER_BOOK, {
      book: this.name,
      action,
      reason,
      levels,
    });
  }

  private emitOrder(envelope: Envelope, body: OrderBody): void {
    if (this.name === 'MAIN') this.emitter.emit(WRITERS.orders, envelope, this.book, CENTRAL_ORDER_BOOK, body);
  }
}

/** An implied order is another book's order over again, and a cross is on neither side. */
function rests(row: OrderRow): row is OrderRow & Pick<RestingOrder, 'side'> {
  return row.type !== 'IMPLIED' && row.side !== 'CROSS';
}

function bodyOf(
  action: OrderBody['action'],
  { orderId, side, price, quantity }: RestingOrder,
  last: boolean,
  extras?: OrderBody['extras'],
): OrderBody {
  const orderType = price === null ? 'MARKET' : 'LIMIT';
  return {
    action,
    orderId: Int64.of(orderId),
    side,
    price: Int64.of(price),
    quantity: Int64.of(quantity),
    last,
    orderType,
    extras,
  };
}
