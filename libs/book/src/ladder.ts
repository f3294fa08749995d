import { Level } from './level';
import { Rungs } from './rungs';

/** The most levels that one change can move. */
export const MAX_RUNGS = 128;

const ours = new Level();
const theirs = new Level();

/** The levels below the top rungs, which most books do not have. */
class Depths {
  /** By rising key. None is empty. */
  readonly runs: Rungs[] = [];
  count = 0;
  /** The run last read, and the rank of its highest level, so that reading in order takes no search. */
  private place = -1;
  private rank = 0;

  placeOf(keyHigh: number, keyLow: number): number {
    let [from, to] = [0, this.runs.length - 1];
    while (from < to) {
      const middle = (from + to + 1) >> 1;
      if (this.runs[middle].reaches(keyHigh, keyLow)) from = middle;
      else to = middle - 1;
    }
    return from;
  }

  /** A run has gained or lost levels. */
  resized(place: number, by: number): void {
    const run = this.runs[place];
    this.count += by;
    this.place = -1;
    if (run.length === 0) this.runs.splice(place, 1)[0].clear();
    else if (run.length > MAX_RUNGS) this.runs.splice(place, 0, run.splitOff());
  }

  push(run: Rungs): void {
    this.resized(this.runs.push(run) - 1, run.length);
  }

  pop(): Rungs {
    const [run] = this.runs.splice(-1);
    this.count -= run.length;
    this.place = -1;
    return run;
  }

  read(rank: number, into: Level): void {
    const { runs } = this;
    if (this.place < 0) [this.place, this.rank] = [runs.length - 1, 0];
    while (rank < this.rank) this.rank -= runs[++this.place].length;
    while (rank >= this.rank + runs[this.place].length) this.rank += runs[this.place--].length;
    runs[this.place].read(rank - this.rank, into);
  }
}

/**
 * One side of a book, sorted by a signed 64-bit key. It is itself the rungs with the highest keys, where nearly every
 * change falls. A deep book keeps the rest in further runs, so that a change costs the same at any depth.
 */
export class Ladder extends Rungs {
  private depths: Depths | null = null;

  get count(): number {
    return this.length + (this.depths?.count ?? 0);
  }

  override clear(): void {
    super.clear();
    for (const run of this.depths?.runs ?? []) run.clear();
    this.depths = null;
  }

  override set(keyHigh: number, keyLow: number, quantityHigh: number, quantityLow: number, orders: number): void {
    const { depths } = this;
    if (depths === null || this.reaches(keyHigh, keyLow)) {
      super.set(keyHigh, keyLow, quantityHigh, quantityLow, orders);
    } else {
      const place = depths.placeOf(keyHigh, keyLow);
      const run = depths.runs[place];
      const before = run.length;
      run.set(keyHigh, keyLow, quantityHigh, quantityLow, orders);
      depths.resized(place, run.length - before);
    }
    this.balance();
  }

  override add(
    keyHigh: number,
    keyLow: number,
    quantityHigh: number,
    quantityLow: number,
    orders: number,
    into: Level,
  ): void {
    const { depths } = this;
    if (depths === null || this.reaches(keyHigh, keyLow)) {
      super.add(keyHigh, keyLow, quantityHigh, quantityLow, orders, into);
    } else {
      const place = depths.placeOf(keyHigh, keyLow);
      const run = depths.runs[place];
      const before = run.length;
      run.add(keyHigh, keyLow, quantityHigh, quantityLow, orders, into);
      depths.resized(place, run.length - before);
    }
    this.balance();
  }

  override read(rank: number, into: Level): void {
    if (this.depths === null || rank < this.length) super.read(rank, into);
    else this.depths.read(rank - this.length, into);
  }

  copy(other: Ladder): void {
    this.clear();
    for (let rank = other.count - 1; rank >= 0; rank--) {
      other.read(rank, theirs);
      this.set(theirs.priceHigh, theirs.priceLow, theirs.quantityHigh, theirs.quantityLow, theirs.orders);
    }
  }

  equals(other: Ladder): boolean {
    if (this.count !== other.count) return false;
    for (let rank = 0; rank < this.count; rank++) {
      this.read(rank, ours);
      other.read(rank, theirs);
      if (!ours.equals(theirs)) return false;
    }
    return true;
  }

  private balance(): void {
    if (this.length > MAX_RUNGS) (this.depths ??= new Depths()).push(this.splitOff());
    const { depths } = this;
    if (depths === null) return;
    if (this.length === 0) this.become(depths.pop());
    if (depths.count === 0) this.depths = null;
  }
}
