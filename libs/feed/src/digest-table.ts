/** A slot is three words of digest, the first never 0, and the value. */
const WIDTH = 4;
const VALUE = 3;
const FIRST_SLOTS = 1024;

const digest = new Int32Array(VALUE);
let digested: string | null = null;

/** 95 bits, so that even among a million keys no two can be expected ever to share them. */
function digestOf(key: string): Int32Array {
  if (key === digested) return digest;
  let [a, b, c] = [key.length, 0x243f_6a88, 0x1319_8a2e];
  for (let at = 0; at < key.length; at++) {
    const code = key.charCodeAt(at);
    a = stir(a + code, 0x85eb_ca6b);
    b = stir(b + a, 0xc2b2_ae35);
    c = stir(c + b + code, 0x27d4_eb2f);
  }
  digest[0] = stir(c, 0x9e37_79b1) | 1;
  digest[1] = b;
  digest[2] = a;
  digested = key;
  return digest;
}

function stir(word: number, factor: number): number {
  const product = Math.imul(word, factor);
  return product ^ (product >>> 15);
}

/**
 * 32-bit values by string, keeping only a digest of each key. A day's keys in a `Map` take a hundred megabytes, which
 * every garbage collection must walk.
 */
export class DigestTable {
  size = 0;
  private cells: Int32Array;

  /** It holds `expected` keys without growing. */
  constructor(expected = 0) {
    let slots = FIRST_SLOTS;
    while (slots < 2 * expected) slots *= 2;
    this.cells = new Int32Array(slots * WIDTH);
  }

  get(key: string): number | undefined {
    const at = this.probe(digestOf(key), 0);
    return this.cells[at] === 0 ? undefined : this.cells[at + VALUE];
  }

  set(key: string, value: number): void {
    if (2 * this.size * WIDTH >= this.cells.length) this.grow();
    const at = this.place(digestOf(key), 0);
    this.cells[at + VALUE] = value;
  }

  /** The slot of the digest at `from` in `words`, or the free one where it would go. */
  private probe(words: Int32Array, from: number): number {
    const { cells } = this;
    let at = (words[from] << 1) & (cells.length - WIDTH);
    while (
      cells[at] !== 0 &&
      (cells[at] !== words[from] || cells[at + 1] !== words[from + 1] || cells[at + 2] !== words[from + 2])
    )
      at = (at + WIDTH) & (cells.length - 1);
    return at;
  }

  private place(words: Int32Array, from: number): number {
    const at = this.probe(words, from);
    if (this.cells[at] === 0) this.size++;
    for (let word = 0; word < VALUE; word++) this.cells[at + word] = words[from + word];
    return at;
  }

  private grow(): void {
    const old = this.cells;
    this.cells = new Int32Array(old.length * 2);
    this.size = 0;
    for (let from = 0; from < old.length; from += WIDTH)
      if (old[from] !== 0) this.cells[this.place(old, from) + VALUE] = old[from + VALUE];
  }
}
