import type { OrderEvent } from '@tickbridge/events';
import { bookOf, type Side } from './drafts';

/** With more public orders, the book that gets one more is given up until its next CLEAR. */
export const MAX_PUBLIC_ORDERS = 5_000_000;
/** The places of at least this many of the latest changes are kept, and of at most twice as many. */
export const KEPT_PLACES = 250_000;
/** A public change further than this from the private one is another order's that had the same id. */
const SAME_CHANGE_NANOS = 10_000_000_000n;

/** A change to one of the firm's orders, which the public feed should show too. */
export interface PlaceQuery {
  book: string;
  orderId: bigint;
  /** It entered the queue under this id, or was cut to `leaves` and kept its place, or the tap cannot tell. */
  change: 'entry' | 'cut' | 'either';
  side: Side | null;
  price: bigint | null;
  leaves: bigint | null;
  /** When the request reached the matching engine. */
  time: bigint;
}

export interface Place {
  ordersAhead: number;
  quantityAhead: bigint;
}

interface Sighting extends Place {
  side: Side;
  price: bigint | null;
  time: bigint;
}

interface Queue {
  key: string;
  side: Side;
  price: bigint | null;
  /** By id, which on Optiq is the priority. */
  orders: PublicOrder[];
  quantity: bigint;
}

interface PublicOrder {
  id: bigint;
  quantity: bigint;
  queue: Queue;
}

interface Book {
  orders: Map<bigint, PublicOrder>;
  queues: Map<string, Queue>;
  /** Changed by the message that is not yet whole. */
  changed: { order: PublicOrder; key: string }[];
}

/**
 * Follows the public orders topic, and notes where each order stood in its queue when it entered or was cut. Either
 * feed may be ahead of the other, so a place is always that at the public change itself, never that of now.
 */
export class PublicBooks {
  /** Whether any event has come, so that a place is worth waiting for. */
  heard = false;
  /** Only those that are trusted. */
  private readonly books = new Map<string, Book>();
  private size = 0;
  private sightings = new Map<string, Sighting>();
  private olderSightings = new Map<string, Sighting>();

  apply(event: OrderEvent): void {
    const key = bookOf(event.instrumentId, event.emm);
    this.heard = true;
    if (!event.instrumentId.startsWith('optiq:')) return;
    if (event.action === 'CLEAR' && event.side === null) {
      this.distrust(key);
      this.books.set(key, { orders: new Map(), queues: new Map(), changed: [] });
    }
    const book = this.books.get(key);
    if (book === undefined) return;
    if (!this.change(book, key, event)) this.distrust(key);
    else if (event.last) this.noteChanges(book, event.eventTime);
  }

  /** Events were lost. */
  distrustAll(): void {
    this.books.clear();
    this.size = 0;
  }

  placeOf({ book, orderId, change, side, price, leaves, time }: PlaceQuery): Place | null {
    const key = change === 'cut' ? `${book}/${orderId}/${leaves}` : `${book}/${orderId}`;
    const seen = this.sightings.get(key) ?? this.olderSightings.get(key);
    if (seen === undefined || (side !== null && seen.side !== side) || (price !== null && seen.price !== price))
      return null;
    const earliest = change === 'either' ? time : time - SAME_CHANGE_NANOS;
    if (seen.time < earliest || seen.time > time + SAME_CHANGE_NANOS) return null;
    return { ordersAhead: seen.ordersAhead, quantityAhead: seen.quantityAhead };
  }

  /** False if the book can no longer be trusted. */
  private change(book: Book, key: string, event: OrderEvent): boolean {
    const { action, orderId: id, previousOrderId, side, price, quantity } = event;
    if (action === 'CLEAR') {
      for (const order of book.orders.values()) if (order.queue.side === side) this.remove(book, order);
      return true;
    }
    if (action === 'STALE' || id === null) return false;
    const before = book.orders.get(previousOrderId ?? id);
    if (before !== undefined) this.remove(book, before);
    else if (action !== 'ADD') return false;
    if (action === 'DELETE') return true;
    if (side === null || quantity === null || book.orders.has(id) || this.size >= MAX_PUBLIC_ORDERS) return false;
    const order = this.add(book, id, side, price, quantity);
    // A recovery or a retransmission shows where an order stands some time after it came.
    if (event.origin === 'FEED' && !event.rebroadcast) {
      book.changed.push({ order, key: before?.id === id ? `${key}/${id}/${quantity}` : `${key}/${id}` });
    }
    return true;
  }

  private add({ orders, queues }: Book, id: bigint, side: Side, price: bigint | null, quantity: bigint): PublicOrder {
    const key = `${side}${price}`;
    const queue = queues.get(key) ?? { key, side, price, orders: [], quantity: 0n };
    const order = { id, quantity, queue };
    queues.set(key, queue);
    queue.orders.splice(countAhead(order), 0, order);
    queue.quantity += quantity;
    orders.set(id, order);
    this.size++;
    return order;
  }

  private remove({ orders, queues }: Book, order: PublicOrder): void {
    const { queue } = order;
    queue.orders.splice(countAhead(order), 1);
    queue.quantity -= order.quantity;
    if (queue.orders.length === 0) queues.delete(queue.key);
    orders.delete(order.id);
    this.size--;
  }

  private noteChanges(book: Book, time: bigint): void {
    for (const { order, key } of book.changed.splice(0)) {
      if (book.orders.get(order.id) !== order) continue;
      const { side, price, orders, quantity } = order.queue;
      const ordersAhead = countAhead(order);
      // Nearly every change is at one end of its queue, so the shorter part is summed.
      const quantityAhead =
        2 * ordersAhead < orders.length ? sum(orders.slice(0, ordersAhead)) : quantity - sum(orders.slice(ordersAhead));
      if (BigInt.asIntN(64, quantityAhead) !== quantityAhead) continue;
      if (this.sightings.size >= KEPT_PLACES)
        [this.olderSightings, this.sightings] = [this.sightings, new Map<string, Sighting>()];
      this.sightings.set(key, { ordersAhead, quantityAhead, side, price, time });
    }
  }

  private distrust(key: string): void {
    this.size -= this.books.get(key)?.orders.size ?? 0;
    this.books.delete(key);
  }
}

function sum(orders: readonly PublicOrder[]): bigint {
  return orders.reduce((total, { quantity }) => total + quantity, 0n);
}

function countAhead({ id, queue: { orders } }: PublicOrder): number {
  let [low, high] = [0, orders.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (orders[middle].id < id) low = middle + 1;
    else high = middle;
  }
  return low;
}
