import type { CellPool } from '@tickbridge/book';
import { type DepthBody, type Envelope, Int64, type OrderBody, scaled, WRITERS } from '@tickbridge/events';
import { decimalText } from '../text/scale';
import type { BookMessage } from './book-message';
import type { RestingBooks } from './lapse';
import { type OrderRow, rests } from './order-row';
import { CENTRAL_ORDER_BOOK, type RowEmitter, subjectOf, USUAL_PRICE_DECIMALS } from './row-emitter';
import { type RestingOrder, ScaledBook } from './scaled-book';

/** So many levels always fit the 16 MiB of an IMAGE. A deeper book is STALE. */
export const MAX_LEVELS = 500_000;
/** With more orders than this in doubt, the book stays STALE for the day. */
export const MAX_DOUBTS = 10_000;

type Reason = NonNullable<DepthBody['reason']>;

/**
 * One book of one day, rebuilt from its rows. A row that cannot be read makes it STALE. Since a row gives its order
 * whole, the next row of that order mends it.
 */
export class RebuiltBook extends ScaledBook {
  /** Where its part lies in the message in hand, if it has one. */
  place = 0;
  /** What consumers were last told of it today. */
  private shown: 'nothing' | 'live' | 'stale' = 'nothing';
  /** Null for none, as nearly always. */
  private doubts: Set<bigint | null> | null = null;
  /** The last row that was published; 0 until there is one. Objects for its halves would each be a wait for memory. */
  private row = 0;
  private sequenceHigh = 0;
  private sequenceLow = 0;
  private timeHigh = 0;
  private timeLow = 0;

  constructor(
    private readonly emitter: RowEmitter,
    id: string,
    private readonly name: OrderRow['book'],
    /** Its place among the day's books. */
    readonly number: number,
    /** No later row can mend it. */
    private lost: boolean,
    pool: CellPool,
  ) {
    super(id, pool);
  }

  /** Itself, if consumers trust it and it has orders. */
  resting(): RestingBooks['books'] {
    const { id, name, priceDecimals, quantityDecimals } = this;
    return this.shown === 'live' && this.orders.size > 0 ? [[id, name, priceDecimals, quantityDecimals]] : [];
  }

  holds(orderId: Int64, message: BookMessage): boolean {
    if (this.lost || this.doubts?.has(orderId.toBigInt())) return false;
    return message.leaves(orderId) ?? this.orders.has(orderId.high, orderId.low);
  }

  addRow(row: OrderRow, message: BookMessage): void {
    message.add(row);
    if (this.doubts?.delete(row.orderId.toBigInt()) && this.doubts.size === 0) this.doubts = null;
  }

  /** A row of this order, or of one that is not known, could not be read. */
  miss(orderId: bigint | null, message: BookMessage): void {
    message.doubted = true;
    if (orderId === null || this.doubts?.size === MAX_DOUBTS) this.lost = true;
    else (this.doubts ??= new Set()).add(orderId);
  }

  endMessage(message: BookMessage): void {
    const { rows, stamp } = message;
    this.refineScale(rows);
    const changes = rows.map((row) => (rests(row) && !this.lost ? this.apply(row, message) : null));
    if (this.overflowed || message.overflowed || this.orders.levels.size > MAX_LEVELS) this.lost = true;
    const trusted = !this.lost && this.doubts === null;
    const follows = trusted && this.shown !== 'stale' && !message.doubted;
    this.publishRows(rows, follows && this.name === 'MAIN' ? changes : null);
    const { emitter } = this;
    const envelope = message.doubted
      ? emitter.beginRow(stamp.number, stamp.marketSequence, stamp.time)
      : emitter.message;
    this.row = stamp.number;
    ({ high: this.sequenceHigh, low: this.sequenceLow } = envelope.marketSequence);
    ({ high: this.timeHigh, low: this.timeLow } = envelope.eventTime);
    const { levels } = message;
    if (!trusted) {
      if (this.shown === 'live') this.withdraw();
    } else if (!follows) this.restate(this.shown === 'nothing' ? 'INITIAL' : 'RECOVERY');
    else if (this.shown === 'nothing') this.showImage(envelope, 'INITIAL');
    else if (levels.length > 0) this.emitDepth(envelope, 'UPDATE', null, levels);
  }

  /** Publishes the book whole, as of the last message that was published. */
  restate(reason: Reason): void {
    if (this.row === 0) return;
    if (reason === 'REPUBLISHED' && this.shown !== 'live') return this.withdraw();
    const envelope = this.ownEnvelope();
    const orders = this.allOrders();
    this.showImage(envelope, reason);
    this.emitOrder(envelope, { action: 'CLEAR', last: orders.length === 0 });
    orders.forEach((order, at) => this.emitOrder(envelope, bodyOf('ADD', order, at === orders.length - 1)));
  }

  private refineScale(rows: readonly OrderRow[]): void {
    let { priceDecimals, quantityDecimals } = this;
    for (const row of rows) {
      if (!rests(row)) continue;
      priceDecimals = Math.max(priceDecimals, row.price?.decimals ?? 0);
      quantityDecimals = Math.max(quantityDecimals, row.quantity.decimals);
    }
    if (priceDecimals === this.priceDecimals && quantityDecimals === this.quantityDecimals) return;
    this.refine(priceDecimals, quantityDecimals);
    if (this.shown === 'live' && !this.overflowed) this.restate('SCALE');
  }

  /** Null for the end of an order that never rested. */
  private apply(row: OrderRow & Pick<RestingOrder, 'side'>, message: BookMessage): OrderBody | null {
    const { orderId, side, extras } = row;
    const price = this.halvesOf(scaled(row.price, this.priceDecimals));
    const quantity = this.halvesOf(scaled(row.quantity, this.quantityDecimals));
    if (!quantity.isZero) {
      const order = { orderId, side, price, quantity };
      return bodyOf(this.enter(order, message) ? 'MODIFY' : 'ADD', order, false, extras);
    }
    const removed = this.remove(orderId, message);
    if (removed === null) return null;
    if (row.price !== null && !price.equals(removed.price))
      extras.push({ name: 'OrderPrice', value: decimalText(row.price) });
    return bodyOf('DELETE', { orderId, side: removed.side, price: removed.price, quantity }, false, extras);
  }

  /** Each row gives its change of the orders or, so that none is dropped, a notice. */
  private publishRows(rows: readonly OrderRow[], changes: readonly (OrderBody | null)[] | null): void {
    let last = changes === null ? -1 : rows.length - 1;
    while (last >= 0 && changes?.[last] === null) last--;
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at];
      const envelope = this.emitter.beginRow(row.number, row.marketSequence, row.time);
      // Day orders lapse without a row, so a day starts from nothing.
      if (at === 0 && this.shown === 'nothing' && changes !== null) {
        this.emitOrder(envelope, { action: 'CLEAR', last: last < 0 });
      }
      const change = changes?.[at] ?? null;
      if (change === null) this.announce(envelope, row);
      else {
        change.last = at === last;
        this.emitOrder(envelope, change);
      }
    }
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
    this.emitDepth(envelope, 'STALE', this.orders.levels.size > MAX_LEVELS ? 'TOO_LARGE' : 'INCONSISTENT', []);
    this.emitOrder(envelope, { action: 'STALE', last: true });
  }

  private showImage(envelope: Envelope, reason: Reason): void {
    this.shown = 'live';
    this.emitDepth(envelope, 'IMAGE', reason, this.allLevels());
  }

  private ownEnvelope(): Envelope {
    this.emitter.beginRow(this.row);
    const marketSequence = new Int64().set(this.sequenceHigh, this.sequenceLow);
    return this.emitter.handlerEnvelope(marketSequence, new Int64().set(this.timeHigh, this.timeLow));
  }

  private emitDepth(
    envelope: Envelope,
    action: DepthBody['action'],
    reason: Reason | null,
    levels: DepthBody['levels'],
  ): void {
    this.emitter.emit(WRITERS.depth, envelope, this, CENTRAL_ORDER_BOOK, { book: this.name, action, reason, levels });
  }

  private emitOrder(envelope: Envelope, body: OrderBody): void {
    if (this.name === 'MAIN') this.emitter.emit(WRITERS.orders, envelope, this, CENTRAL_ORDER_BOOK, body);
  }
}

function bodyOf(
  action: OrderBody['action'],
  { orderId, side, price, quantity }: RestingOrder,
  last: boolean,
  extras?: OrderBody['extras'],
): OrderBody {
  return { action, orderId, side, price, quantity, last, orderType: price.isNull ? 'MARKET' : 'LIMIT', extras };
}
