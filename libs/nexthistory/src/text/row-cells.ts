import { splitCells } from '@tickbridge/files/csv';

const [SPACE, TAB, LF, CR, QUOTE, ZERO, POINT, COMMA, MINUS, SLASH] = Buffer.from(' \t\n\r"0.,-/');
const GOLDEN = 0x9e37_79b1;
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
  /** For each cell its start, its end and its `hash`. */
  private found = new Int32Array(3 * 32);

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
    return cell < 0 || cell >= this.count || this.found[3 * cell] === this.found[3 * cell + 1];
  }

  start(cell: number): number {
    return this.found[3 * cell];
  }

  end(cell: number): number {
    return this.found[3 * cell + 1];
  }

  text(cell: number): string {
    return this.source.slice(this.start(cell), this.end(cell));
  }

  /** The same for any form in which a spreadsheet saves the cell. */
  hash(cell: number): number {
    return this.found[3 * cell + 2];
  }

  /** A hash of the row's number and cells. Marks hold it, so it must never change. */
  digest(row: number): number {
    let digest = Math.imul(row, GOLDEN);
    for (let cell = 0; cell < this.count; cell++) {
      if (this.isBlank(cell)) continue;
      digest = Math.imul(Math.imul(digest ^ cell, FNV_PRIME) ^ this.hash(cell), GOLDEN);
      digest ^= digest >>> 15;
    }
    return digest;
  }

  /** What the first release's marks hold instead: a hash of the digits from 1 to 9 alone. */
  digitDigest(row: number): number {
    let hash = Math.imul(row, GOLDEN);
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
    let { found } = this;
    let end = to;
    while (end > from && bytes[end - 1] !== separator && isSpace(bytes[end - 1])) end--;
    let count = 0;
    let filled = false;
    for (let at = from; at <= end; at++) {
      let first = at;
      let hash = 0;
      let plain = true;
      for (; at < end; at++) {
        const byte = bytes[at];
        if (byte === separator) break;
        if (byte < SLASH) {
          if (byte === quote) return false;
          plain = false;
        }
        hash = hashed(hash, byte);
      }
      let last = at;
      if (!plain) {
        while (first < last && isSpace(bytes[first])) first++;
        while (first < last && isSpace(bytes[last - 1])) last--;
        hash = hashOfMarked(bytes, first, last);
      }
      if (3 * count === found.length) found = this.found = doubled(found);
      filled ||= first < last;
      found[3 * count] = first;
      found[3 * count + 1] = last;
      found[3 * count++ + 2] = hash;
    }
    this.source = text;
    this.bytes = bytes;
    this.count = count;
    this.filled = filled;
    return true;
  }
}

function doubled(numbers: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(2 * numbers.length);
  larger.set(numbers);
  return larger;
}

/** Leading zeros leave it 0. */
function hashed(hash: number, byte: number): number {
  return ((hash << 8) + hash + byte - ZERO) | 0;
}

/** It leaves out the zeros that end a fraction, which decimal mark it is, and the dashes of a date. */
function hashOfMarked(bytes: Uint8Array, start: number, end: number): number {
  let last = end;
  while (last > start && bytes[last - 1] === ZERO) last--;
  let hash = 0;
  for (let at = start, until = end; at < until; at++) {
    const byte = bytes[at];
    if (byte === POINT || byte === COMMA) {
      until = last;
      if (at < last - 1) hash = hashed(hash, POINT);
    } else if (byte !== MINUS || at === start) hash = hashed(hash, byte);
  }
  return hash;
}

function isSpace(byte: number): boolean {
  return byte <= SPACE && (byte === SPACE || (byte >= TAB && byte <= CR));
}
