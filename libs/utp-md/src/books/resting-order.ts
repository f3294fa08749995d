import { BID, Order, type OrderBook } from '@tickbridge/book';
import { Int64 } from '@tickbridge/events';
import type { OrderEvent } from '@tickbridge/market';

const ORDER_TYPES: Readonly<Record<string, OrderEvent['orderType']>> = {
  1: 'MARKET',
  X: 'MARKET',
  2: 'LIMIT',
  L: 'LIMIT',
  K: 'MARKET_TO_LIMIT',
  O: 'MARKET_TO_LIMIT',
  P: 'PRIMARY_PEG',
};
const TYPES_BY_CODE = Array.from({ length: 256 }, (_, code) => ORDER_TYPES[String.fromCharCode(code)] ?? 'OTHER');

const PRICED = 2;

/** Market orders trade first, then those that take the first price that there is, then those with a price. */
function rankOfType(code: number): number {
  return TYPES_BY_CODE[code] === 'MARKET' ? 0 : TYPES_BY_CODE[code] === 'MARKET_TO_LIMIT' ? 1 : PRICED;
}

export function isKnownType(code: number): boolean {
  return code === 0 || TYPES_BY_CODE[code] !== 'OTHER';
}

export function isMarketType(code: number): boolean {
  return rankOfType(code) < PRICED;
}

/** Negative where `a` is in a queue that trades before `b`'s. Both are on one side. */
export function compareQueues(a: Order, b: Order): number {
  const rising = a.priceHigh - b.priceHigh || (a.priceLow >>> 0) - (b.priceLow >>> 0);
  return rankOfType(a.attributes) - rankOfType(b.attributes) || (a.side === BID ? -rising : rising);
}

/** An order whose id says nothing of its place in the queue. Its attributes are its type's code. */
export class RestingOrder extends Order {
  /** Since 1970. Of two orders with one stamp, the first to be given it is ahead. */
  priorityMicros = 0;
  /** Whether the exchange gave that stamp, or it is only when we saw the order join its queue. */
  stamped = false;
  origin = 0;

  /** Ids that share a key have dates 90 years apart. */
  get key(): number {
    return (this.idHigh & 0x1f_ffff) * 0x1_0000_0000 + (this.idLow >>> 0);
  }
}

export function restingIn(book: OrderBook): Map<number, RestingOrder> {
  return book.annex();
}

export function inPriority(book: OrderBook, visit: (order: Order) => void): void {
  const orders = [...restingIn(book).values()].sort(
    (a, b) => rankOfType(a.attributes) - rankOfType(b.attributes) || a.priorityMicros - b.priorityMicros,
  );
  for (const order of orders) visit(order);
}

export function describeOrder(code: number, into: OrderEvent, order: Order): void {
  const details = order instanceof RestingOrder ? order : null;
  into.orderTypeCode = code === 0 ? null : code;
  into.orderType = code === 0 ? null : TYPES_BY_CODE[code];
  into.originCode = details?.origin ? String.fromCharCode(details.origin) : null;
  into.priorityTime = details?.stamped
    ? (into.priorityTime ?? new Int64()).setTime(
        Math.floor(details.priorityMicros / 1e6),
        (details.priorityMicros % 1e6) * 1000,
      )
    : null;
}
