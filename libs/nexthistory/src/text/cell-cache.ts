import { own } from './own';
import type { RowCells } from './row-cells';

/** A key's length, then its characters. A longer cell is no word or id, so is not worth remembering. */
const KEY_BYTES = 32;

/** What a function made of the cells seen lately. A file repeats a few words and ids on every row. */
export class CellCache {
  private readonly keys: Uint8Array;
  private readonly values: string[] = [];
  /** By slot, its entry plus one. Entries lie end to end, so that a few thousand stay in the processor's cache. */
  private readonly entries: Int32Array;

  /** `slots` is a power of two. */
  constructor(
    private readonly slots: number,
    private readonly make: (text: string) => string,
  ) {
    this.keys = new Uint8Array(slots * KEY_BYTES);
    this.entries = new Int32Array(slots);
  }

  /** The cell is not blank. */
  get(cells: RowCells, cell: number): string {
    const { bytes } = cells;
    const start = cells.start(cell);
    const length = cells.end(cell) - start;
    let hash = 0;
    let bits = 0;
    for (let at = start; at < start + length; at++) {
      hash = (Math.imul(hash, 31) + bytes[at]) | 0;
      bits |= bytes[at];
    }
    if (bits > 0x7f || length >= KEY_BYTES) return this.make(cells.text(cell));
    const slot = (Math.imul(hash, 0x9e37_79b1) >>> 12) & (this.slots - 1);
    const { keys } = this;
    const entry = (this.entries[slot] ||= this.values.push('')) - 1;
    const key = entry * KEY_BYTES;
    let same = 0;
    while (same < length && keys[key + 1 + same] === bytes[start + same]) same++;
    if (same < length || keys[key] !== length) {
      this.values[entry] = own(this.make(cells.text(cell)));
      keys[key] = length;
      keys.set(bytes.subarray(start, start + length), key + 1);
    }
    return this.values[entry];
  }
}
