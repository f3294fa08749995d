import { Order, type OrderBook } from '@tickbridge/book';

/** In 2017 an order's id is its reference number, which says nothing of its place in the queue. */
export class RankedOrder extends Order {
  priority: bigint | null = null;
}

function idOf({ idHigh, idLow }: Order): bigint {
  return (BigInt(idHigh) << 32n) | BigInt(idLow >>> 0);
}

/** By reference number, and beside the book, so that today's orders pay nothing for it. */
export function prioritiesIn(orders: OrderBook): Map<bigint, bigint> {
  return orders.annex();
}

/** Forgets the orders that have left the book without being named. */
export function prunePriorities(orders: OrderBook): void {
  const [priorities, left] = [prioritiesIn(orders), ranked(orders)];
  priorities.clear();
  for (const order of left) if (order.priority !== null) priorities.set(idOf(order), order.priority);
}

/** Shows a book's orders in priority order, in either layouts. */
export function inPriority(orders: OrderBook, visit: (order: Order) => void): void {
  if (!orders.hasAnnex) return orders.forEachById(visit);
  const rank = ({ priority }: RankedOrder): bigint => priority ?? 1n << 64n;
  for (const order of ranked(orders).sort((a, b) => Number(rank(a) - rank(b)))) visit(order);
}

function ranked(orders: OrderBook): RankedOrder[] {
  const priorities = prioritiesIn(orders);
  const all: RankedOrder[] = [];
  orders.forEachById((order) =>
    all.push(Object.assign(new RankedOrder(), order, { priority: priorities.get(idOf(order)) ?? null })),
  );
  return all;
}
