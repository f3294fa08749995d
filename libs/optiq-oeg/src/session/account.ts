import type { Book } from './reports';
import type { Progress } from './requests';
import { type NewOrderRequest, outlivesDay } from './terms';

/** A failover can take back this many of the latest changes. */
export const MAX_UNDO = 20_000;
/** With more trades in a day, the oldest count only towards the position, and a bust of one is not followed. */
export const MAX_TRADES = 500_000;

/** An order as it is now. `clientOrderId` is that of the request that made it. */
export type LiveOrder = Omit<NewOrderRequest, 'quantity'> &
  Progress & { emm: number; orderId: bigint; quantity?: bigint };

/** The session's side of a trade that stands: an outright's, or one leg of a strategy's. */
export interface Trade {
  symbolIndex: number;
  /** Negative for a sale. */
  bought: bigint;
  /** Of its order, and only under the order's own instrument. */
  clientOrderId?: bigint;
  /** While it has only a provisional price, what it will share with the fill that gives the final one. Then, that fill. */
  pairing?: string;
}

/** Puts an order or a trade under its key, or with null removes it. The book and time are its message's. */
export interface Change extends Book {
  time: bigint | null;
  key: string;
  value: LiveOrder | Trade | null;
}

export type AccountEntry = ({ type: 'held' } & Pick<Change, 'key' | 'value'>) | ({ type: 'undo' } & Change);

export const orderKey = ({ symbolIndex, emm }: Book, orderId: bigint): string => `${symbolIndex}/${emm}/${orderId}`;
const isOrder = (value: LiveOrder | Trade): value is LiveOrder => 'orderId' in value;

/** The session's live orders and the day's trades, with the means to take back what a failover voids. */
export class Account {
  readonly orders = new Map<string, LiveOrder>();
  readonly trades = new Map<string, Trade>();
  /** Bought less sold today, by symbol index. */
  readonly positions = new Map<number, bigint>();
  /** The keys under each id that something is looked up by. */
  private readonly index = new Map<string, Set<string>>();
  /** What each of the latest changes replaced, oldest first. */
  private undo: Change[] = [];

  find(by: 'orderId' | 'clientOrderId' | 'pairing', id: bigint | string): string[] {
    return [...(this.index.get(`${by} ${id}`) ?? [])];
  }

  get(key: string): LiveOrder | Trade | undefined {
    return this.orders.get(key) ?? this.trades.get(key);
  }

  change(change: Change): void {
    if (this.undo.length >= 2 * MAX_UNDO) this.undo = this.undo.slice(-MAX_UNDO);
    this.undo.push({ ...change, value: this.get(change.key) ?? null });
    this.set(change.key, change.value);
    if (this.trades.size > MAX_TRADES) this.foldOldestTrades();
  }

  /** The latest such order as it was before it ended, while that is among the changes that are kept. */
  lastSeen(wanted: (order: LiveOrder) => boolean): LiveOrder | undefined {
    return this.undo.findLast(({ value }) => value !== null && isOrder(value) && wanted(value))?.value as
      LiveOrder | undefined;
  }

  /** Whether a fill gives a provisional trade its final price, or did so when it was first heard. */
  isFinalPrice(pairing: string, executionId: number | null): boolean {
    return this.find('pairing', pairing).length > 0 || this.find('pairing', `${pairing} ${executionId}`).length > 0;
  }

  hasChangedSince(time: bigint): boolean {
    return this.undo.some((change) => (change.time ?? 0n) > time);
  }

  /** Whether every change after that time can still be taken back. */
  remembers(time: bigint): boolean {
    return this.undo.length < MAX_UNDO || (this.undo[0].time ?? 0n) <= time;
  }

  /** §5.4.26.1: takes back what was said of these books after that time. */
  rewind(books: readonly Book[], validUntil: bigint): void {
    const names = new Set(books.map((book) => orderKey(book, 0n)));
    const isVoid = (change: Change): boolean => (change.time ?? 0n) > validUntil && names.has(orderKey(change, 0n));
    for (const { key, value } of this.undo.filter(isVoid).reverse()) this.set(key, value);
    this.undo = this.undo.filter((change) => !isVoid(change));
  }

  /** Keeps only the orders that last until `today`. The Kill of one that has expired may have come on a day with no run. */
  passNight(today: string): void {
    for (const [key, order] of this.orders) {
      const hasExpired = order.timeInForce === 'GTD' && (order.expiryDate ?? today) < today;
      if (hasExpired || !outlivesDay(order)) this.set(key, null);
    }
    for (const key of this.trades.keys()) this.set(key, null);
    this.undo = [];
  }

  restore({ type, ...entry }: AccountEntry): void {
    if (type === 'held') this.set(entry.key, entry.value);
    else this.undo.push(entry as Change);
  }

  entries(): AccountEntry[] {
    return [
      ...[...this.orders, ...this.trades].map(([key, value]) => ({ type: 'held' as const, key, value })),
      ...this.undo.slice(-MAX_UNDO).map((change) => ({ type: 'undo' as const, ...change })),
    ];
  }

  private foldOldestTrades(): void {
    for (const [key, { symbolIndex, bought }] of [...this.trades].slice(0, MAX_TRADES / 10)) {
      const sum = `${symbolIndex}/earlier`;
      if (key === sum) continue;
      this.set(key, null);
      this.set(sum, { symbolIndex, bought: bought + (this.trades.get(sum)?.bought ?? 0n) });
    }
  }

  private set(key: string, value: Change['value']): void {
    const old = this.get(key);
    if (old !== undefined) this.count(key, old, false);
    if (value === null) {
      this.orders.delete(key);
      this.trades.delete(key);
      return;
    }
    this.count(key, value, true);
    if (isOrder(value)) this.orders.set(key, value);
    else this.trades.set(key, value);
  }

  private count(key: string, value: LiveOrder | Trade, isAdded: boolean): void {
    const { index, positions } = this;
    const { orderId, clientOrderId, pairing, bought = 0n } = value as Partial<LiveOrder & Trade>;
    for (const [by, id] of Object.entries({ orderId, clientOrderId, pairing })) {
      if (id === undefined) continue;
      const keys = index.get(`${by} ${id}`) ?? new Set();
      if (isAdded) index.set(`${by} ${id}`, keys.add(key));
      else if (keys.delete(key) && keys.size === 0) index.delete(`${by} ${id}`);
    }
    const position = (positions.get(value.symbolIndex) ?? 0n) + (isAdded ? bought : -bought);
    if (position === 0n) positions.delete(value.symbolIndex);
    else positions.set(value.symbolIndex, position);
  }
}
