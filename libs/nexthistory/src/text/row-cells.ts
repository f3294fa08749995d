import { splitCells } from './cells';

const [SPACE, TAB, LF, CR, QUOTE, ZERO, POINT, COMMA, MINUS] = Buffer.from(' \t\n\r"0.,-');
const FNV_PRIME = 0x0100_0193;

/** A text with one byte for each of its characters. Any that is not ASCII, or a space, is above 0x7f. */
export function bytesOf(text: string): Buffer {
  const narrow = (wide: string): string =>
    wide.trim() ? String.fromCharCode(0x80 | (wide.charCodeAt(0) & 0x7f)) : ' ';
  return Buffer.from(
    Buffer.byteLength(text) === text.length ? text : text.replace(/[\u0080-\uffff]/g, narrow),
    'latin1',
  );
}

/** One row's trimmed cells, found in place, so that a known word is read with no string cut for it. */
export class RowCells {
  count = 0;
  /** Some cell is not blank. */
  filled = false;
  /** `bytesOf` the text, where `start` and `end` point. */
  bytes: Uint8Array = Buffer.alloc(0);
  private source = '';
  private bounds: number[] = [];

  /** The row lies between `from` and `to`. */
  read(text: string, bytes: Uint8Array, from: number, to: number, separator: string): this {
    if (this.scan(text, bytes, from, to, separator.charCodeAt(0), QUOTE)) return this;
    // No line holds a line feed, so that can part the cells.
    return this.readParted(splitCells(text.slice(from, to).trimEnd(), separator).join('\n'));
  }

  /** A copy that the next `read` leaves alone, and that holds on to no chunk. */
  copy(): RowCells {
    return new RowCells().readParted(Array.from({ length: this.count }, (_, cell) => this.text(cell)).join('\n'));
  }

  /** True also of a cell that the row does not have. */
  isBlank(cell: number): boolean {
    return cell < 0 || cell >= this.count || this.bounds[2 * cell] === this.bounds[2 * cell + 1];
  }

  start(cell: number): number {
    return this.bounds[2 * cell];
  }

  end(cell: number): number {
    return this.bounds[2 * cell + 1];
  }

  text(cell: number): string {
    return this.source.slice(this.start(cell), this.end(cell));
  }

  /**
   * A hash of the row's number and cells. It leaves out what re-saving changes: leading zeros, those that end a
   * fraction, which decimal mark it is, and the dashes of a date. Marks hold it, so it must never change.
   */
  digest(row: number): number {
    const { bytes } = this;
    let hash = Math.imul(row, 0x9e37_79b1);
    for (let cell = 0; cell < this.count; cell++) {
      const [start, end] = [this.start(cell), this.end(cell)];
      if (start === end) continue;
      let at = start;
      while (at < end && bytes[at] === ZERO) at++;
      let last = end;
      while (last > at && bytes[last - 1] === ZERO) last--;
      let fraction = false;
      for (hash = Math.imul(hash ^ (hash >>> 15) ^ (cell << 8), FNV_PRIME); at < (fraction ? last : end); at++) {
        const byte = bytes[at];
        if (byte === POINT || byte === COMMA) {
          fraction = true;
          if (at < last - 1) hash = Math.imul(hash ^ POINT, FNV_PRIME);
        } else if (byte !== MINUS || at === start) hash = Math.imul(hash ^ byte, FNV_PRIME);
      }
    }
    return hash ^ (hash >>> 15);
  }

  /** What the first release's marks hold instead: a hash of the digits from 1 to 9 alone. */
  digitDigest(row: number): number {
    let hash = Math.imul(row, 0x9e37_79b1);
    for (const byte of this.bytes.subarray(this.start(0), this.end(this.count - 1))) {
      if (byte > ZERO && byte <= ZERO + 9) hash = Math.imul(hash ^ byte, FNV_PRIME) ^ (hash >>> 15);
    }
    return hash;
  }

  private readParted(text: string): this {
    this.scan(text, bytesOf(text), 0, text.length, LF, -1);
    return this;
  }

  /** False if it meets a quote. */
  private scan(text: string, bytes: Uint8Array, from: number, to: number, separator: number, quote: number): boolean {
    const { bounds } = this;
    let end = to;
    while (end > from && bytes[end - 1] !== separator && isSpace(bytes[end - 1])) end--;
    let count = 0;
    let filled = false;
    for (let at = from; at <= end; at++) {
      let first = at;
      for (; at < end; at++) {
        const byte = bytes[at];
        if (byte === separator) break;
        if (byte === quote) return false;
      }
      let last = at;
      while (first < last && isSpace(bytes[first])) first++;
      while (first < last && isSpace(bytes[last - 1])) last--;
      filled ||= first < last;
      bounds[2 * count] = first;
      bounds[2 * count++ + 1] = last;
    }
    this.source = text;
    this.bytes = bytes;
    this.count = count;
    this.filled = filled;
    return true;
  }
}

function isSpace(byte: number): boolean {
  return byte <= SPACE && (byte === SPACE || (byte >= TAB && byte <= CR));
}
