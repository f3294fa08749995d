import { Level } from './level';
import { LevelPage } from './level-page';

/** The most levels that one change can move. */
export const MAX_PAGE_LEVELS = 128;

const ours = new Level();
const theirs = new Level();

/** The levels below the top page, which most books do not have. */
class LowerPages {
  /** By rising key. None is empty. */
  readonly pages: LevelPage[] = [];
  count = 0;
  /** The page last read, and the rank of its highest level, so that reading in order takes no search. */
  private place = -1;
  private rank = 0;

  placeOf(keyHigh: number, keyLow: number): number {
    let [from, to] = [0, this.pages.length - 1];
    while (from < to) {
      const middle = (from + to + 1) >> 1;
      if (this.pages[middle].reaches(keyHigh, keyLow)) from = middle;
      else to = middle - 1;
    }
    return from;
  }

  /** A page has gained or lost levels. */
  resized(place: number, by: number): void {
    const page = this.pages[place];
    this.count += by;
    this.place = -1;
    if (page.length === 0) this.pages.splice(place, 1)[0].clear();
    else if (page.length > MAX_PAGE_LEVELS) this.pages.splice(place, 0, page.splitOff());
  }

  push(page: LevelPage): void {
    this.resized(this.pages.push(page) - 1, page.length);
  }

  pop(): LevelPage {
    const [page] = this.pages.splice(-1);
    this.count -= page.length;
    this.place = -1;
    return page;
  }

  read(rank: number, into: Level): void {
    const { pages } = this;
    if (this.place < 0) [this.place, this.rank] = [pages.length - 1, 0];
    while (rank < this.rank) this.rank -= pages[++this.place].length;
    while (rank >= this.rank + pages[this.place].length) this.rank += pages[this.place--].length;
    pages[this.place].read(rank - this.rank, into);
  }
}

/**
 * One side of a book, sorted by a signed 64-bit key. It is itself the page with the highest keys, where nearly every
 * change falls. A deep book keeps the rest in further pages, so that a change costs the same at any depth.
 */
export class Ladder extends LevelPage {
  private lower: LowerPages | null = null;

  get count(): number {
    return this.length + (this.lower?.count ?? 0);
  }

  override clear(): void {
    super.clear();
    for (const page of this.lower?.pages ?? []) page.clear();
    this.lower = null;
  }

  override set(keyHigh: number, keyLow: number, quantityHigh: number, quantityLow: number, orders: number): void {
    const { lower } = this;
    if (lower === null || this.reaches(keyHigh, keyLow)) {
      super.set(keyHigh, keyLow, quantityHigh, quantityLow, orders);
    } else {
      const place = lower.placeOf(keyHigh, keyLow);
      const page = lower.pages[place];
      const before = page.length;
      page.set(keyHigh, keyLow, quantityHigh, quantityLow, orders);
      lower.resized(place, page.length - before);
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
    const { lower } = this;
    if (lower === null || this.reaches(keyHigh, keyLow)) {
      super.add(keyHigh, keyLow, quantityHigh, quantityLow, orders, into);
    } else {
      const place = lower.placeOf(keyHigh, keyLow);
      const page = lower.pages[place];
      const before = page.length;
      page.add(keyHigh, keyLow, quantityHigh, quantityLow, orders, into);
      lower.resized(place, page.length - before);
    }
    this.balance();
  }

  override read(rank: number, into: Level): void {
    if (this.lower === null || rank < this.length) super.read(rank, into);
    else this.lower.read(rank - this.length, into);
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
    if (this.length > MAX_PAGE_LEVELS) (this.lower ??= new LowerPages()).push(this.splitOff());
    const { lower } = this;
    if (lower === null) return;
    if (this.length === 0) this.become(lower.pop());
    if (lower.count === 0) this.lower = null;
  }
}
