import type { Level, LevelListener, Side } from '@tickbridge/book';
import type { DepthLevelBody, Int64 } from '@tickbridge/events';
import { type OrderRow, rests, type RowStamp } from './order-row';
import { type ExactLevel, levelOf } from './scaled-book';

/** Up to this many changes, a search for the same level is quicker than a map. */
const FEW_LEVELS = 8;

/** One book's part of one message. A book keeps nothing of it, since its texts hold on to their whole chunk. */
export class BookMessage implements LevelListener {
  rows: OrderRow[] = [];
  /** One of its rows could not be read. */
  doubted = false;
  /** Some level's total has outgrown 64 bits. */
  overflowed = false;
  private changed: ExactLevel[] | null = null;
  /** The orders that its first `indexed` rows have entered (true) or ended (false). */
  private entered: Map<bigint | null, boolean> | null = null;
  private indexed = 0;

  constructor(
    readonly book: number,
    /** Its last row. */
    public stamp: RowStamp,
  ) {}

  add(row: OrderRow): void {
    if (this.rows.length === 0) this.rows = [row];
    else this.rows.push(row);
  }

  /** Whether its rows leave the order in the book. Undefined if none is of that order. */
  leaves(orderId: Int64): boolean | undefined {
    for (; this.indexed < this.rows.length; this.indexed++) {
      const row = this.rows[this.indexed];
      if (rests(row)) (this.entered ??= new Map()).set(row.orderId.toBigInt(), row.quantity.value !== 0n);
    }
    return this.entered?.get(orderId.toBigInt());
  }

  levelChanged(side: Side, level: Level): void {
    const now = levelOf(side, level);
    if (level.quantityHigh < 0) this.overflowed = true;
    if (this.changed === null) return void (this.changed = [now]);
    const at =
      this.changed.length > FEW_LEVELS
        ? -1
        : this.changed.findIndex((each) => each.side === now.side && each.price.equals(now.price));
    if (at < 0) this.changed.push(now);
    else this.changed[at] = now;
  }

  /** The levels that it changed, each once and as it now is. */
  get levels(): DepthLevelBody[] {
    const levels = this.changed ?? [];
    if (levels.length <= FEW_LEVELS) return levels;
    return [...new Map(levels.map((level) => [`${level.side} ${level.price.toBigInt()}`, level])).values()];
  }
}
