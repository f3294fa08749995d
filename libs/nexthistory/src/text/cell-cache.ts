import type { RowCells } from './row-cells';

/** A key's length, then its characters. A longer cell is no word or id, so is not worth remembering. */
const KEY_BYTES = 32;

/** What a function made of the cells seen lately. A file repeats a few words, dates and ids on every row. */
export class CellCache<T> {
  private readonly keys: Uint8Array;
  private readonly values: (T | null)[] = [];
  /** By slot, its entry plus one. Entries lie end to end, so that a few thousand stay in the processor's cache. */
  private readonly entries: Int32Array;

  /** `slots` is a power of two. What `make` returns must not hold on to its text. */
  constructor(
    private readonly slots: number,
    private readonly make: (text: string) => T,
  ) {
    this.keys = new Uint8Array(slots * KEY_BYTES);
    this.entries = new Int32Array(slots);
  }

  /** The cell is not blank. */
  get(cells: RowCells, cell: number): T {
    const { bytes } = cells;
    const start = cells.start(cell);
    const length = cells.end(cell) - start;
    const slot = (Math.imul(cells.hash(cell), 0x9e37_79b1) >>> 12) & (this.slots - 1);
    const { keys } = this;
    const entry = (this.entries[slot] ||= this.values.push(null)) - 1;
    const key = entry * KEY_BYTES;
    let same = 0;
    if (keys[key] === length) while (same < length && keys[key + 1 + same] === bytes[start + same]) same++;
    return same === length ? (this.values[entry] as T) : this.learn(cells, cell, entry);
  }

  private learn(cells: RowCells, cell: number, entry: number): T {
    const text = cells.text(cell);
    const value = this.make(text);
    if (text.length < KEY_BYTES && /^[ -~]+$/.test(text)) {
      this.values[entry] = value;
      this.keys[entry * KEY_BYTES] = text.length;
      this.keys.set(cells.bytes.subarray(cells.start(cell), cells.end(cell)), entry * KEY_BYTES + 1);
    }
    return value;
  }
}
