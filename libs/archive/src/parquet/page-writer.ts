/** Parquet's encodings, from typed arrays. A 64-bit value is two words, the low one first, so none is ever a bigint. */

const BLOCK = 128;
const MINIBLOCK = 32;
/** A shorter run costs more than its bits. */
const SHORTEST_RUN = 24;
const [lows, highs] = [new Int32Array(BLOCK), new Int32Array(BLOCK)];

export const bitsFor = (value: number): number => 32 - Math.clz32(value);

export class PageWriter {
  private bytes = Buffer.allocUnsafeSlow(1 << 16);
  private view = new DataView(this.bytes.buffer);
  private at = 0;
  /** Bits that do not yet fill a word. */
  private word = 0;
  private bitCount = 0;

  /** What has been written. It is good until the next write. */
  take(): Buffer {
    const page = this.bytes.subarray(0, this.at);
    this.at = 0;
    return page;
  }

  levels(levels: Uint8Array, count: number, highest: number): void {
    this.reserve(4);
    const start = (this.at += 4);
    this.runs(levels, count, bitsFor(highest));
    this.view.setInt32(start - 4, this.at - start, true);
  }

  /** Places in a dictionary. Whole bytes are what gzip can find repeats in. */
  indexes(indexes: Int32Array, count: number, entries: number): void {
    const bits = bitsFor(Math.max(entries - 1, 1));
    const width = bits <= 2 ? bits : bits <= 4 ? 4 : (bits + 7) & ~7;
    this.reserve(1);
    this.bytes[this.at++] = width;
    this.runs(indexes, count, width);
  }

  booleans(values: Int32Array, count: number): void {
    this.reserve(count + 8);
    for (let at = 0; at < count; at++) this.bits(values[at], 1);
    this.endBits();
  }

  /** DELTA_BINARY_PACKED. Differences wrap at 64 bits, as readers expect. */
  deltas(words: Int32Array, count: number): void {
    this.reserve(9 * count + 10 * BLOCK);
    for (const number of [BLOCK, BLOCK / MINIBLOCK, count]) this.varint(0, number);
    this.zigzag(count > 0 ? words[1] : 0, count > 0 ? words[0] : 0);
    for (let first = 1; first < count; first += BLOCK) this.deltaBlock(words, first, Math.min(BLOCK, count - first));
  }

  private deltaBlock(words: Int32Array, first: number, count: number): void {
    let [leastHigh, leastLow] = [0x7fff_ffff, -1];
    for (let n = 0, at = 2 * first; n < count; n++, at += 2) {
      const low = (lows[n] = (words[at] - words[at - 2]) | 0);
      const high = (highs[n] = (words[at + 1] - words[at - 1] - +(words[at] >>> 0 < words[at - 2] >>> 0)) | 0);
      if (high < leastHigh || (high === leastHigh && low >>> 0 < leastLow >>> 0)) {
        leastHigh = high;
        leastLow = low;
      }
    }
    this.zigzag(leastHigh, leastLow);
    let widthAt = this.at;
    this.view.setInt32(widthAt, 0);
    this.at += BLOCK / MINIBLOCK;
    for (let start = 0; start < count; start += MINIBLOCK) {
      let [anyHigh, anyLow] = [0, 0];
      for (let n = start; n < start + MINIBLOCK; n++) {
        anyHigh |= highs[n] = n < count ? (highs[n] - leastHigh - +(lows[n] >>> 0 < leastLow >>> 0)) | 0 : 0;
        anyLow |= lows[n] = n < count ? (lows[n] - leastLow) | 0 : 0;
      }
      const highBits = bitsFor(anyHigh);
      const lowBits = highBits > 0 ? 32 : bitsFor(anyLow);
      this.bytes[widthAt++] = highBits + lowBits;
      for (let n = start; lowBits > 0 && n < start + MINIBLOCK; n++) {
        this.bits(lows[n], lowBits);
        if (highBits > 0) this.bits(highs[n], highBits);
      }
    }
  }

  /** The hybrid of runs and packed groups of eight. */
  private runs(values: Uint8Array | Int32Array, count: number, width: number): void {
    this.reserve(5 * count + 64);
    let packedFrom = 0;
    for (let at = 0; at < count;) {
      const value = values[at];
      let end = at + 1;
      while (end < count && values[end] === value) end++;
      if (end - at < SHORTEST_RUN) {
        at += 8;
        continue;
      }
      this.packed(values, packedFrom, at, width);
      this.varint(0, (end - at) << 1);
      this.view.setInt32(this.at, value, true);
      this.at += (width + 7) >> 3;
      packedFrom = at = end;
    }
    this.packed(values, packedFrom, count, width);
  }

  private packed(values: Uint8Array | Int32Array, start: number, end: number, width: number): void {
    if (start === end) return;
    const groups = (end - start + 7) >> 3;
    this.varint(0, (groups << 1) | 1);
    for (let at = start; at < start + 8 * groups; at++) this.bits(at < end ? values[at] : 0, width);
    this.endBits();
  }

  /** `value` has no more than `width` bits, which is 1 to 32. */
  private bits(value: number, width: number): void {
    const { bitCount } = this;
    const word = this.word | (value << bitCount);
    this.bitCount = (bitCount + width) & 31;
    if (bitCount + width < 32) return void (this.word = word);
    this.view.setInt32(this.at, word, true);
    this.at += 4;
    this.word = (value >>> 1) >>> (31 - bitCount);
  }

  private endBits(): void {
    this.view.setInt32(this.at, this.word, true);
    this.at += (this.bitCount + 7) >> 3;
    this.word = this.bitCount = 0;
  }

  private zigzag(high: number, low: number): void {
    const sign = high >> 31;
    this.varint(((high << 1) | (low >>> 31)) ^ sign, (low << 1) ^ sign);
  }

  private varint(high: number, low: number): void {
    for (; high !== 0 || low >>> 7 !== 0; high >>>= 7) {
      this.bytes[this.at++] = low | 0x80;
      low = (low >>> 7) | (high << 25);
    }
    this.bytes[this.at++] = low;
  }

  private reserve(room: number): void {
    if (this.at + room <= this.bytes.length) return;
    const bytes = Buffer.allocUnsafeSlow(2 * (this.at + room));
    this.bytes.copy(bytes, 0, 0, this.at);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}
