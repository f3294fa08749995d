import { splitCells } from './cells';

const [SPACE, TAB, CR, QUOTE] = Buffer.from(' \t\r"');
/** Stands in `bytes` for any character that is not ASCII. */
const WIDE = 0xff;

/** One row's trimmed cells, found in place, so that a number or a known word is read with no string cut for it. */
export class RowCells {
  count = 0;
  /** Some cell is not blank. */
  filled = false;
  /** A hash of the row's number and its digits from 1 to 9, which saving a file in another form leaves alone. */
  digest = 0;
  /** The characters, where `start` and `end` point. */
  bytes: Uint8Array = Buffer.alloc(0);
  private line = '';
  /** Where `line` starts in `bytes`. */
  private base = 0;
  private bounds: number[] = [];

  /** `ascii` holds the line from `base` on. It is null unless the line is all ASCII. */
  read(line: string, ascii: Uint8Array | null, base: number, separator: string, row: number): this {
    if (ascii !== null && this.scan(line, ascii, base, separator.charCodeAt(0), row)) return this;
    // No line holds a line feed, so that can part the cells.
    const joined = splitCells(line.trimEnd(), separator)
      .map((cell) => cell.trim())
      .join('\n');
    const bytes = Buffer.alloc(joined.length);
    for (let at = 0; at < bytes.length; at++) {
      const code = joined.charCodeAt(at);
      bytes[at] = code > 0x7f || code === QUOTE ? WIDE : code;
    }
    this.scan(joined, bytes, 0, 0x0a, row);
    return this;
  }

  /** A copy that the next `read` leaves alone, and that holds on to no chunk. */
  copy(): RowCells {
    const { base, line, count } = this;
    return Object.assign(new RowCells(), this, {
      line: Buffer.from(line, 'utf16le').toString('utf16le'),
      bytes: Buffer.from(this.bytes.subarray(base, base + line.length)),
      base: 0,
      bounds: this.bounds.slice(0, 2 * count).map((at) => at - base),
    });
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
    return this.line.slice(this.start(cell) - this.base, this.end(cell) - this.base);
  }

  /** False if it meets a quote. */
  private scan(line: string, bytes: Uint8Array, base: number, separator: number, row: number): boolean {
    const { bounds } = this;
    let end = base + line.length;
    while (end > base && bytes[end - 1] !== separator && isSpace(bytes[end - 1])) end--;
    let hash = Math.imul(row, 0x9e37_79b1);
    let count = 0;
    let filled = false;
    for (let at = base; at <= end; at++) {
      let first = at;
      for (; at < end; at++) {
        const byte = bytes[at];
        if (byte > 0x30 && byte <= 0x39) hash = Math.imul(hash ^ byte, 0x0100_0193) ^ (hash >>> 15);
        else if (byte === separator) break;
        else if (byte === QUOTE) return false;
      }
      let last = at;
      while (first < last && isSpace(bytes[first])) first++;
      while (first < last && isSpace(bytes[last - 1])) last--;
      filled ||= first < last;
      bounds[2 * count] = first;
      bounds[2 * count++ + 1] = last;
    }
    this.line = line;
    this.bytes = bytes;
    this.base = base;
    this.count = count;
    this.filled = filled;
    this.digest = hash;
    return true;
  }
}

function isSpace(byte: number): boolean {
  return byte <= SPACE && (byte === SPACE || (byte >= TAB && byte <= CR));
}
