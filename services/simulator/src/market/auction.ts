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
  const [bid, ask] = [bids[0].price, asks[0].price];
  let best: Indication | null = null;
  const consider = (price: bigint): void => {
    if (!accepts('BID', bid, price) || !accepts('ASK', ask, price)) return;
    const [buy, sell] = [wanted(book, 'BID', price), wanted(book, 'ASK', price)];
    const candidate = { price, quantity: buy < sell ? buy : sell, surplus: buy - sell };
    if (best === null || beats(candidate, best, reference)) best = candidate;
  };
  consider(reference);
  for (const { price } of bids) {
    if (price !== null && !accepts('ASK', ask, price)) break;
    if (price !== null) consider(price);
  }
  for (const { price } of asks) {
    if (price !== null && !accepts('BID', bid, price)) break;
    if (price !== null) consider(price);
  }
  return best;
}

function wanted(book: OrderBook, side: Side, price: bigint): bigint {
  let sum = 0n;
  for (const queue of book.queues(side)) {
    if (!accepts(side, queue.price, price)) break;
    sum += queue.quantity;
  }
  return sum;
}

function beats(a: Indication, b: Indication, reference: bigint): boolean {
  if (a.quantity !== b.quantity) return a.quantity > b.quantity;
  if (size(a.surplus) !== size(b.surplus)) return size(a.surplus) < size(b.surplus);
  return size(a.price - reference) < size(b.price - reference);
}
