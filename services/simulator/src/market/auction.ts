import { accepts, type OrderBook, type Side } from './order-book';

export interface Indication {
  price: bigint;
  quantity: bigint;
  /** What would be left at that price: positive to buy, negative to sell. */
  surplus: bigint;
}

const size = (value: bigint): bigint => (value < 0n ? -value : value);

/** The price that trades most, then leaves least, then lies nearest the reference. Null if nothing would trade. */
export function indicate(book: OrderBook, reference: bigint): Indication | null {
  const [bids, asks] = [book.queues('BID'), book.queues('ASK')];
  if (bids.length === 0 || asks.length === 0) return null;
  const wanted = (side: Side, price: bigint): bigint => {
    let sum = 0n;
    for (const queue of book.queues(side)) {
      if (!accepts(side, queue.price, price)) break;
      sum += queue.quantity;
    }
    return sum;
  };
  let best: Indication | null = null;
  for (const price of [reference, ...bids.map((queue) => queue.price), ...asks.map((queue) => queue.price)]) {
    if (price === null || !accepts('BID', bids[0].price, price) || !accepts('ASK', asks[0].price, price)) continue;
    const [buy, sell] = [wanted('BID', price), wanted('ASK', price)];
    const candidate = { price, quantity: buy < sell ? buy : sell, surplus: buy - sell };
    if (best === null || beats(candidate, best, reference)) best = candidate;
  }
  return best;
}

function beats(a: Indication, b: Indication, reference: bigint): boolean {
  if (a.quantity !== b.quantity) return a.quantity > b.quantity;
  if (size(a.surplus) !== size(b.surplus)) return size(a.surplus) < size(b.surplus);
  return size(a.price - reference) < size(b.price - reference);
}
