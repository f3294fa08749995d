import { Level, type Side } from './level';
import { LevelBook } from './level-book';
import { Order, OrderTable } from './order-table';

/** Told of each level that an order changed, as the level now is. */
export interface LevelListener {
  levelChanged(side: Side, level: Level): void;
}

const level = new Level();
const other = new Order();

/** A book by order, with the levels that its orders add up to. Every order has a quantity above 0. */
export class OrderBook {
  private table: OrderTable;
  private notes: Map<unknown, unknown> | null = null;

  /** `levels` must be empty. Its pool holds the orders too. */
  constructor(readonly levels = new LevelBook()) {
    this.table = new OrderTable(levels.pool);
  }

  get size(): number {
    return this.table.size;
  }

  get hasAnnex(): boolean {
    return this.notes !== null;
  }

  has(idHigh: number, idLow: number): boolean {
    return this.table.has(idHigh, idLow);
  }

  /** Adds the order, or replaces the one with its id. True if it replaced one. */
  put(order: Order, listener: LevelListener | null): boolean {
    const replaced = this.table.put(order, other);
    // Adding first keeps a level in place when its only order changes size.
    if (!order.pegged) {
      this.levels.add(order.side, order.priceHigh, order.priceLow, order.quantityHigh, order.quantityLow, 1, level);
      listener?.levelChanged(order.side, level);
    }
    if (replaced) this.subtract(other, listener);
    return replaced;
  }

  /** Removes the order, if there is one, and leaves it in `removed`. */
  remove(idHigh: number, idLow: number, removed: Order, listener: LevelListener | null): boolean {
    if (!this.table.remove(idHigh, idLow, removed)) return false;
    this.subtract(removed, listener);
    return true;
  }

  /** As `LevelPage.prefetch`, for the place of one order. */
  prefetch(idHigh: number, idLow: number): number {
    return this.table.prefetch(idHigh, idLow);
  }

  /** For what a protocol knows of the orders beyond their attributes. It is cleared with them, and shared by a copy. */
  annex<Key, Value>(): Map<Key, Value> {
    return (this.notes ??= new Map()) as Map<Key, Value>;
  }

  clear(): void {
    this.notes = null;
    this.table.clear();
    this.levels.clear();
  }

  copy(book: OrderBook): void {
    this.notes = book.notes;
    this.table.copy(book.table);
    this.levels.copy(book.levels);
  }

  clearSide(side: Side): void {
    const kept = new OrderTable(this.levels.pool);
    this.forEachById((order) => void (order.side === side || kept.put(order, other)));
    this.table.clear();
    this.table = kept;
    this.levels.clear(side);
  }

  /** Shows each order through one reused object, by rising id. */
  forEachById(visit: (order: Order) => void): void {
    this.table.forEachById(new Order(), visit);
  }

  equals(book: OrderBook): boolean {
    return this.table.equals(book.table);
  }

  private subtract(order: Order, listener: LevelListener | null): void {
    if (order.pegged) return;
    const negatedHigh = (~order.quantityHigh + (order.quantityLow === 0 ? 1 : 0)) | 0;
    this.levels.add(order.side, order.priceHigh, order.priceLow, negatedHigh, (0 - order.quantityLow) | 0, -1, level);
    listener?.levelChanged(order.side, level);
  }
}
