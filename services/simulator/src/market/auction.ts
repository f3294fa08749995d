import { accepts, type OrderBook, type Side, SIDES } from './order-book';

export interface Indication {
  price: bigint;
  quantity: bigint;
  /** What would be left at that price: positive to buy, negative to sell. */
  surplus: bigint;
}

const size = (value: bigint): bigint => (value < 0n ? -value : value);

/** The price that trades most, then leaves least, then lies nearest the reference. Null if nothing would trade. */
export function indicate(book: OrderBook, reference: bigint): Indication | null {
  const wanted = (side: Side, price: bigint): bigint =>
    book.queues(side).reduce((sum, queue) => (accepts(side, queue.price, price) ? sum + queue.quantity : sum), 0n);
  let best: Indication | null = null;
  for (const price of [reference, ...SIDES.flatMap((side) => book.queues(side).map((queue) => queue.price))]) {
    if (price === null) continue;
    const [buy, sell] = [wanted('BID', price), wanted('ASK', price)];
    const candidate = { price, quantity: buy < sell ? buy : sell, surplus: buy - sell };
    if (candidate.quantity > 0n && (best === null || beats(candidate, best, reference))) best = candidate;
  }
  return best;
}

function beats(a: Indication, b: Indication, reference: bigint): boolean {
  if (a.quantity !== b.quantity) return a.quantity > b.quantity;
  if (size(a.surplus) !== size(b.surplus)) return size(a.surplus) < size(b.surplus);
  return size(a.price - reference) < size(b.price - reference);
}
