import { Block } from './cell-pool';
import { BID, type Side } from './level';

/** One resting order. 64-bit values are two signed 32-bit halves. */
export class Order {
  idHigh = 0;
  idLow = 0;
  side: Side = BID;
  priceHigh = 0;
  priceLow = 0;
  quantityHigh = 0;
  quantityLow = 0;
  /** It has no price of its own, and so is on no level: not even that of market orders. */
  pegged = false;
  /** 32 bits that the book keeps for the protocol, such as the order's type. */
  attributes = 0;
}

/** 0 for a free slot, else the side plus one, and `PEGGED` where the order is. */
const MARK = 0;
const PEGGED = 4;
const ID_HIGH = 1;
const ID_LOW = 2;
const PRICE_HIGH = 3;
const PRICE_LOW = 4;
const QUANTITY_HIGH = 5;
const QUANTITY_LOW = 6;
const ATTRIBUTES = 7;
const WIDTH = 8;
const FIRST_SLOTS = 4;

/** Orders by 64-bit id: open addressing in one block, at most three quarters full, with no tombstones. */
export class OrderTable extends Block {
  size = 0;

  clear(): void {
    this.pool.resize(this, 0);
    this.size = 0;
  }

  copy({ cells, base, capacity, size }: OrderTable): void {
    this.pool.resize(this, capacity);
    this.cells.set(cells.subarray(base, base + capacity), this.base);
    this.size = size;
  }

  /** Stores the order. If it replaces one, that one is left in `replaced`. */
  put(order: Order, replaced: Order): boolean {
    if ((this.size + 1) * WIDTH * 4 > this.capacity * 3) this.grow();
    const cells = this.cells;
    const at = this.probe(order.idHigh, order.idLow);
    const existed = cells[at + MARK] !== 0;
    if (existed) this.read(at, replaced);
    else this.size++;
    cells[at + MARK] = order.side + 1 + (order.pegged ? PEGGED : 0);
    cells[at + ID_HIGH] = order.idHigh;
    cells[at + ID_LOW] = order.idLow;
    cells[at + PRICE_HIGH] = order.priceHigh;
    cells[at + PRICE_LOW] = order.priceLow;
    cells[at + QUANTITY_HIGH] = order.quantityHigh;
    cells[at + QUANTITY_LOW] = order.quantityLow;
    cells[at + ATTRIBUTES] = order.attributes;
    return existed;
  }

  has(idHigh: number, idLow: number): boolean {
    return this.size > 0 && this.cells[this.probe(idHigh, idLow) + MARK] !== 0;
  }

  /** Removes the order, if there is one, and leaves it in `removed`. */
  remove(idHigh: number, idLow: number, removed: Order): boolean {
    if (this.size === 0) return false;
    const cells = this.cells;
    const mask = this.capacity - 1;
    let hole = this.probe(idHigh, idLow);
    if (cells[hole + MARK] === 0) return false;
    this.read(hole, removed);
    // Each later order of the run moves back into the hole, unless that would put it before its home slot.
    for (let at = this.after(hole); cells[at + MARK] !== 0; at = this.after(at)) {
      const home = this.home(cells[at + ID_HIGH], cells[at + ID_LOW]);
      if (((at - home) & mask) < ((at - hole) & mask)) continue;
      for (let cell = 0; cell < WIDTH; cell++) cells[hole + cell] = cells[at + cell];
      hole = at;
    }
    cells[hole + MARK] = 0;
    this.size--;
    return true;
  }

  prefetch(idHigh: number, idLow: number): number {
    return this.size === 0 ? 0 : this.cells[this.home(idHigh, idLow)];
  }

  /** Shows each order through `into`, by rising id. The table must not change meanwhile. */
  forEachById(into: Order, visit: (order: Order) => void): void {
    const cells = this.cells;
    const slots: number[] = [];
    for (let at = this.base; at < this.base + this.capacity; at += WIDTH) if (cells[at + MARK] !== 0) slots.push(at);
    slots.sort(
      (a, b) =>
        (cells[a + ID_HIGH] >>> 0) - (cells[b + ID_HIGH] >>> 0) ||
        (cells[a + ID_LOW] >>> 0) - (cells[b + ID_LOW] >>> 0),
    );
    for (const at of slots) visit(this.read(at, into));
  }

  equals(other: OrderTable): boolean {
    if (this.size !== other.size) return false;
    const cells = this.cells;
    for (let at = this.base; at < this.base + this.capacity; at += WIDTH) {
      if (cells[at + MARK] === 0) continue;
      const there = other.probe(cells[at + ID_HIGH], cells[at + ID_LOW]);
      for (let cell = MARK; cell < ATTRIBUTES; cell++) if (cells[at + cell] !== other.cells[there + cell]) return false;
    }
    return true;
  }

  private home(idHigh: number, idLow: number): number {
    let hash = Math.imul(idLow ^ Math.imul(idHigh, 0x9e37_79b1), 0x85eb_ca6b);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2_ae35);
    return this.base + (((hash ^ (hash >>> 16)) << 3) & (this.capacity - 1));
  }

  private after(at: number): number {
    return this.base + ((at - this.base + WIDTH) & (this.capacity - 1));
  }

  /** The order's slot, or the free one where it would go. */
  private probe(idHigh: number, idLow: number): number {
    const cells = this.cells;
    let at = this.home(idHigh, idLow);
    while (cells[at + MARK] !== 0 && (cells[at + ID_LOW] !== idLow || cells[at + ID_HIGH] !== idHigh)) {
      at = this.after(at);
    }
    return at;
  }

  private read(at: number, into: Order): Order {
    const cells = this.cells;
    into.side = ((cells[at + MARK] & ~PEGGED) - 1) as Side;
    into.pegged = cells[at + MARK] > PEGGED;
    into.idHigh = cells[at + ID_HIGH];
    into.idLow = cells[at + ID_LOW];
    into.priceHigh = cells[at + PRICE_HIGH];
    into.priceLow = cells[at + PRICE_LOW];
    into.quantityHigh = cells[at + QUANTITY_HIGH];
    into.quantityLow = cells[at + QUANTITY_LOW];
    into.attributes = cells[at + ATTRIBUTES];
    return into;
  }

  private grow(): void {
    const { cells: old, base, capacity } = this;
    this.pool.resize(this, Math.max(2 * capacity, FIRST_SLOTS * WIDTH));
    this.cells.fill(0, this.base, this.base + this.capacity);
    for (let from = base; from < base + capacity; from += WIDTH) {
      if (old[from + MARK] === 0) continue;
      const to = this.probe(old[from + ID_HIGH], old[from + ID_LOW]);
      for (let cell = 0; cell < WIDTH; cell++) this.cells[to + cell] = old[from + cell];
    }
  }
}
