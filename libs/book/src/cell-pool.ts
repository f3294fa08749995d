const PAGE_BITS = 16;
const PAGE_CELLS = 1 << PAGE_BITS;
const FIRST_PAGE_CELLS = 256;

const NO_CELLS = new Int32Array(0);

/** Part of a typed array. Whoever holds it gives it back before taking another. */
export class Block {
  cells = NO_CELLS;
  base = 0;
  capacity = 0;
  /** Its page's place in the pool. */
  page = -1;

  constructor(readonly pool: CellPool) {}
}

/**
 * Lends blocks of a few large arrays. A typed array of its own would cost a small book 400 bytes, and one more wait for
 * memory at each change. A pool never shrinks, so it should live just as long as its books.
 */
export class CellPool {
  private readonly pages: Int32Array<ArrayBuffer>[] = [];
  /** By capacity, the free blocks' addresses. */
  private readonly free = new Map<number, number[]>();
  private used = 0;

  /** A block above `longestPooled` is an array of its own, and goes back to the garbage collector. */
  constructor(private readonly longestPooled = PAGE_CELLS / 16) {}

  get bytes(): number {
    return this.pages.reduce((sum, page) => sum + page.byteLength, 0);
  }

  /** Gives back what the block held, which stays readable until the next call, and lends it cells of no set value. */
  resize(block: Block, capacity: number): void {
    const { page, base, capacity: held } = block;
    if (capacity === 0 || capacity > this.longestPooled) {
      block.cells = capacity === 0 ? NO_CELLS : new Int32Array(capacity);
      block.page = -1;
      block.base = 0;
    } else {
      const address = this.free.get(capacity)?.pop() ?? this.carve(capacity);
      block.page = Math.floor(address / PAGE_CELLS);
      block.cells = this.pages[block.page];
      block.base = address & (PAGE_CELLS - 1);
    }
    block.capacity = capacity;
    if (page < 0) return;
    if (!this.free.has(held)) this.free.set(held, []);
    this.free.get(held)?.push(page * PAGE_CELLS + base);
  }

  private carve(capacity: number): number {
    const { pages } = this;
    const last = pages.at(-1)?.length ?? 0;
    if (this.used + capacity > last) {
      pages.push(new Int32Array(Math.min(Math.max(2 * last, FIRST_PAGE_CELLS, capacity), PAGE_CELLS)));
      this.used = 0;
    }
    this.used += capacity;
    return (pages.length - 1) * PAGE_CELLS + this.used - capacity;
  }
}

/** For books that may be dropped without being cleared. */
export const UNPOOLED = new CellPool(0);
