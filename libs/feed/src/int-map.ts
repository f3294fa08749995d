const FIRST_SLOT_BITS = 4;

/**
 * A map from signed 32-bit integers. A key lies beside its value, so a look-up waits for memory once,
 * where a `Map`'s waits two or three times and cannot be inlined. Open addressing, at most two thirds full.
 */
export class IntMap<Value extends object | number> {
  size = 0;
  /** Key, value, key, value and so on. A free slot's key is null. */
  private cells = emptyCells<Value>(FIRST_SLOT_BITS);
  private shift = 32 - FIRST_SLOT_BITS;

  get(key: number): Value | null {
    return this.cells[this.probe(key) + 1] as Value | null;
  }

  set(key: number, value: Value): Value {
    if (3 * this.size >= this.cells.length) this.rebuild(33 - this.shift, () => true);
    const at = this.probe(key);
    if (this.cells[at] === null) this.size++;
    this.cells[at] = key;
    this.cells[at + 1] = value;
    return value;
  }

  /** Reads where the key most likely is, and decides nothing by it, so that the processor need not wait. */
  prefetch(key: number): number {
    return +(this.cells[this.home(key)] === null);
  }

  *values(): Iterable<Value> {
    const { cells } = this;
    for (let at = 0; at < cells.length; at += 2) if (cells[at] !== null) yield cells[at + 1] as Value;
  }

  /** The only way to remove entries. It takes as long as setting them all. */
  keepOnly(isKept: (value: Value, key: number) => boolean): void {
    this.rebuild(32 - this.shift, isKept);
  }

  private home(key: number): number {
    return (Math.imul(key, 0x9e37_79b1) >>> this.shift) << 1;
  }

  private probe(key: number): number {
    const { cells } = this;
    let at = this.home(key);
    while (cells[at] !== key && cells[at] !== null) at = (at + 2) & (cells.length - 1);
    return at;
  }

  private rebuild(slotBits: number, isKept: (value: Value, key: number) => boolean): void {
    const old = this.cells;
    this.cells = emptyCells(slotBits);
    this.shift = 32 - slotBits;
    this.size = 0;
    for (let at = 0; at < old.length; at += 2) {
      const [key, value] = [old[at] as number | null, old[at + 1] as Value];
      if (key !== null && isKept(value, key)) this.set(key, value);
    }
  }
}

function emptyCells<Value>(slotBits: number): (Value | number | null)[] {
  return new Array<null>(2 << slotBits).fill(null);
}
