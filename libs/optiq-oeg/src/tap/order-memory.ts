import type { Side } from './drafts';
import type { Session } from './link';

/** With more, the order that has been quiet longest in the same book goes. */
export const MAX_ORDERS = 1_000_000;

/** The message that is being taken in. */
export interface Turn {
  session: Session;
  number: number;
  repeat: boolean;
}

/** What the tap has seen of a live order. Null is not known. */
export class RememberedOrder {
  clientOrderId: bigint | null = null;
  publicOrderId: bigint | null = null;
  side: Side | null = null;
  price: bigint | null = null;
  total: bigint | null = null;
  leaves: bigint | null = null;
  /** The message that last spoke of it, and its session's count of gaps then. */
  session: Session | null = null;
  number = 0;
  gaps = 0;
  /** A later message that had spoken of it before that one did. */
  rewoundFrom: { session: Session; number: number } | null = null;

  /** Keeps only what never changes. */
  doubt(): void {
    this.publicOrderId = this.price = this.total = this.leaves = null;
  }
}

/** The live orders of all sessions, since one session may cancel or take over another's. */
export class OrderMemory {
  private readonly books = new Map<string, Map<bigint, RememberedOrder>>();
  size = 0;

  /** Removes the order, to be changed and `put` back. */
  take(book: string, orderId: bigint | null, turn: Turn): RememberedOrder | undefined {
    const orders = this.books.get(book);
    const order = orderId === null ? undefined : orders?.get(orderId);
    if (orders === undefined || orderId === null || order === undefined) return undefined;
    this.remove(book, orders, orderId);
    if (order.gaps !== order.session?.gaps) order.doubt();
    checkHandover(order, turn);
    return order;
  }

  /** An order with nothing left is forgotten. */
  put(book: string, orderId: bigint | null, order: RememberedOrder, { session, number }: Turn): void {
    if (orderId === null || order.leaves === 0n) return;
    if (this.size >= MAX_ORDERS) this.makeRoom(book);
    order.session = session;
    order.number = number;
    if (order.rewoundFrom !== null && number >= order.rewoundFrom.number) order.rewoundFrom = null;
    order.gaps = session.gaps;
    this.books.set(book, (this.books.get(book) ?? new Map<bigint, RememberedOrder>()).set(orderId, order));
    this.size++;
  }

  doubt(book: string): void {
    for (const order of this.books.get(book)?.values() ?? []) order.doubt();
  }

  private makeRoom(wanted: string): void {
    const [first] = this.books;
    const own = this.books.get(wanted);
    const [book, orders] = own === undefined ? first : [wanted, own];
    const [oldest] = orders.keys();
    this.remove(book, orders, oldest);
  }

  private remove(book: string, orders: Map<bigint, RememberedOrder>, orderId: bigint): void {
    orders.delete(orderId);
    this.size--;
    if (orders.size === 0) this.books.delete(book);
  }
}

/**
 * A connection whose Logon was missed may be the very session that last spoke of the order, with messages unseen
 * between the two, or behind it. What is remembered then holds only if their numbers join up.
 */
function checkHandover(order: RememberedOrder, { session, number, repeat }: Turn): void {
  const holder = order.session;
  if (holder === null || holder === session || !(holder.anonymous || session.anonymous)) return;
  const rewinds = number <= order.number;
  const joinsUp = order.rewoundFrom === null && session.unbrokenFrom <= holder.applied + 1;
  // A run of repeats ends where the memory stood, and its events are not published.
  if (rewinds ? !repeat : !joinsUp) order.doubt();
  if (rewinds) order.rewoundFrom ??= { session: holder, number: order.number };
}
