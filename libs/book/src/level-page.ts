import { Block } from './cell-pool';
import type { Level } from './level';

const KEY_HIGH = 0;
const KEY_LOW = 1;
const QUANTITY_HIGH = 2;
const QUANTITY_LOW = 3;
const ORDERS = 4;
const WIDTH = 5;
const LEAST_LEVELS = 4;
/** Up to this many cells, a loop beats a call to `copyWithin`. */
const SHORT_MOVE = 60;

/**
 * Neighbouring levels in one block, sorted by a signed 64-bit key. It keeps room at both ends and moves
 * the shorter part, so a change at the best or the worst price moves nothing.
 */
export class LevelPage extends Block {
  private start = 0;
  private end = 0;

  get length(): number {
    return ((this.end - this.start) / WIDTH) | 0;
  }

  clear(): void {
    this.pool.resize(this, 0);
    this.start = this.end = 0;
  }

  /** Quantity 0 removes the level. */
  set(keyHigh: number, keyLow: number, quantityHigh: number, quantityLow: number, orders: number): void {
    const found = this.search(keyHigh, keyLow);
    if ((quantityHigh | quantityLow) === 0) {
      if (found >= 0) this.remove(found);
      return;
    }
    const at = found >= 0 ? found : this.insert(~found, keyHigh, keyLow);
    this.cells[at + QUANTITY_HIGH] = quantityHigh;
    this.cells[at + QUANTITY_LOW] = quantityLow;
    this.cells[at + ORDERS] = orders;
  }

  /** Adds signed amounts to a level, and leaves its new quantity and count in `into`. */
  add(keyHigh: number, keyLow: number, quantityHigh: number, quantityLow: number, orders: number, into: Level): void {
    const found = this.search(keyHigh, keyLow);
    const at = found >= 0 ? found : this.insert(~found, keyHigh, keyLow);
    const cells = this.cells;
    const low = (cells[at + QUANTITY_LOW] >>> 0) + (quantityLow >>> 0);
    into.quantityLow = cells[at + QUANTITY_LOW] = low | 0;
    into.quantityHigh = cells[at + QUANTITY_HIGH] =
      (cells[at + QUANTITY_HIGH] + quantityHigh + (low > 0xffff_ffff ? 1 : 0)) | 0;
    into.orders = cells[at + ORDERS] += orders;
    if ((into.quantityHigh | into.quantityLow) === 0) this.remove(at);
  }

  /** Rank 0 has the highest key. The key is left in the level's price. */
  read(rank: number, into: Level): void {
    const cells = this.cells;
    const at = this.end - (rank + 1) * WIDTH;
    into.priceHigh = cells[at + KEY_HIGH];
    into.priceLow = cells[at + KEY_LOW];
    into.quantityHigh = cells[at + QUANTITY_HIGH];
    into.quantityLow = cells[at + QUANTITY_LOW];
    into.orders = cells[at + ORDERS];
  }

  /**
   * Reads the memory that a change will need, and returns some of it so that the reading is not optimised away. With
   * thousands of books, waiting for memory is most of a change's cost, and many such reads in a row wait together.
   */
  prefetch(): number {
    const { cells, start, end } = this;
    return start === end
      ? 0
      : cells[start] | cells[(start + end) >> 1] | cells[(start + 3 * end) >> 2] | cells[end - 1];
  }

  /** Whether a key is at or above the lowest here. There must be a level. */
  reaches(keyHigh: number, keyLow: number): boolean {
    const high = this.cells[this.start + KEY_HIGH];
    return keyHigh === high ? keyLow >>> 0 >= this.cells[this.start + KEY_LOW] >>> 0 : keyHigh > high;
  }

  /** Gives up the lower half of the levels. */
  splitOff(): LevelPage {
    const lower = new LevelPage(this.pool);
    lower.fill(this.cells, this.start, (this.start += (this.length >> 1) * WIDTH));
    return lower;
  }

  /** Takes the levels of another, which is left empty. */
  protected become(other: LevelPage): void {
    this.fill(other.cells, other.start, other.end);
    other.clear();
  }

  /** The level's first cell, or the complement of where it would go. */
  private search(keyHigh: number, keyLow: number): number {
    const { cells, start } = this;
    let from = 0;
    let to = this.length;
    while (from < to) {
      const middle = (from + to) >> 1;
      const at = start + middle * WIDTH;
      const high = cells[at + KEY_HIGH];
      const low = cells[at + KEY_LOW];
      if (high === keyHigh && low === keyLow) return at;
      if (high < keyHigh || (high === keyHigh && low >>> 0 < keyLow >>> 0)) from = middle + 1;
      else to = middle;
    }
    return ~(start + from * WIDTH);
  }

  private insert(place: number, keyHigh: number, keyLow: number): number {
    const below = place - this.start;
    const downwards = below < this.end - place;
    if (downwards ? this.start === this.base : this.end === this.base + this.capacity)
      this.fill(this.cells, this.start, this.end);
    let at = this.start + below;
    if (downwards) {
      this.move(this.start, at, -WIDTH);
      this.start -= WIDTH;
      at -= WIDTH;
    } else {
      this.move(at, this.end, WIDTH);
      this.end += WIDTH;
    }
    const cells = this.cells;
    cells[at + KEY_HIGH] = keyHigh;
    cells[at + KEY_LOW] = keyLow;
    cells[at + QUANTITY_HIGH] = cells[at + QUANTITY_LOW] = cells[at + ORDERS] = 0;
    return at;
  }

  private remove(at: number): void {
    if (at - this.start < this.end - at - WIDTH) {
      this.move(this.start, at, WIDTH);
      this.start += WIDTH;
    } else {
      this.move(at + WIDTH, this.end, -WIDTH);
      this.end -= WIDTH;
    }
  }

  private move(from: number, to: number, by: number): void {
    const cells = this.cells;
    if (to - from > SHORT_MOVE) cells.copyWithin(from + by, from, to);
    else if (by < 0) for (let at = from; at < to; at++) cells[at + by] = cells[at];
    else for (let at = to - 1; at >= from; at--) cells[at + by] = cells[at];
  }

  /** Holds just these levels, which may be its own, with room for an eighth as many again at each end. */
  private fill(source: Int32Array, from: number, to: number): void {
    const count = ((to - from) / WIDTH) | 0;
    let room = Math.max((this.capacity / WIDTH) | 0, LEAST_LEVELS);
    while (room < count + (count >> 2) + 2) room *= 2;
    if (room * WIDTH !== this.capacity) this.pool.resize(this, room * WIDTH);
    this.start = this.base + ((room - count) >> 1) * WIDTH;
    this.end = this.start + to - from;
    if (source === this.cells) this.move(from, to, this.start - from);
    else for (let at = from; at < to; at++) this.cells[this.start + at - from] = source[at];
  }
}
