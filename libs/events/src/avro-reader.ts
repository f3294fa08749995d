import { formatDay } from './days';
import { Int64 } from './int64';

/** The second branch of a union, zigzagged. */
const PRESENT = 2;
/** Text up to this length, such as an instrument's id, is nearly always a repeat, and is looked for before it is made. */
const SHORT_TEXT = 20;
const recentTexts = new Array<string>(16_384).fill('');
const lastDay = { day: 0, text: formatDay(0) };
const wide = new Int64();

/**
 * Avro's binary primitives. The generated views and readers are made of these calls. Numbers past the end read as 0,
 * so whoever reads foreign bytes checks `position` afterwards.
 */
export class AvroReader {
  bytes: Buffer = Buffer.alloc(0);
  position = 0;

  reset(bytes: Buffer, position: number): this {
    this.bytes = bytes;
    this.position = position;
    return this;
  }

  boolean(): boolean {
    return this.bytes[this.position++] !== 0;
  }

  /** The branch of a `["null", T]` union: true if a value follows. */
  branch(): boolean {
    const branch = this.bytes[this.position++];
    return branch !== 0 && (branch === PRESENT || refuse('a union has no such branch'));
  }

  int(): number {
    const { bytes } = this;
    let at = this.position;
    let byte = bytes[at++];
    let value = byte & 0x7f;
    for (let shift = 7; byte >= 0x80; shift += 7) value |= ((byte = bytes[at++]) & 0x7f) << shift;
    this.position = at;
    return (value >>> 1) ^ ((value << 31) >> 31);
  }

  long(into: Int64): Int64 {
    const { bytes } = this;
    let at = this.position;
    let byte = bytes[at++];
    let low = byte & 0x7f;
    let high = 0;
    for (let shift = 7; byte >= 0x80 && shift < 32; shift += 7) {
      low |= ((byte = bytes[at++]) & 0x7f) << shift;
      // Only the fifth byte has bits of both halves.
      if (shift === 28) high = (byte & 0x7f) >> 4;
    }
    for (let shift = 3; byte >= 0x80; shift += 7) high |= ((byte = bytes[at++]) & 0x7f) << shift;
    this.position = at;
    const sign = (low << 31) >> 31;
    return into.set((high >>> 1) ^ sign, ((low >>> 1) | (high << 31)) ^ sign);
  }

  optionalLong(into: Int64): Int64 {
    return this.branch() ? this.long(into) : into.setNull();
  }

  bigint(): bigint {
    return this.long(wide).toBigInt() ?? -(2n ** 63n);
  }

  /** As YYYY-MM-DD. */
  date(): string {
    const day = this.int();
    if (day !== lastDay.day) Object.assign(lastDay, { day, text: formatDay(day) });
    return lastDay.text;
  }

  /** How many items an array's next block has. 0 ends the array. */
  count(): number {
    const count = this.int();
    // Such a block also gives its size.
    if (count < 0) this.int();
    return this.within(Math.abs(count));
  }

  string(): string {
    const length = this.within(this.int());
    const { bytes, position: start } = this;
    const end = (this.position = start + length);
    if (length > SHORT_TEXT) return bytes.toString('utf8', start, end);
    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + bytes[at]) | 0;
    const slot = hash & (recentTexts.length - 1);
    const recent = recentTexts[slot];
    let same = 0;
    if (recent.length === length) while (same < length && recent.charCodeAt(same) === bytes[start + same]) same++;
    if (same === length && recent.length === length) return recent;
    const text = bytes.toString('utf8', start, end);
    if (text.length === length) recentTexts[slot] = text;
    return text;
  }

  /** Returns where it starts. */
  skipString(): number {
    const start = this.position;
    const length = this.within(this.int());
    this.position += length;
    return start;
  }

  /** Returns where the array starts. */
  skipStrings(): number {
    const start = this.position;
    for (let left = this.count(); left > 0; left = left - 1 || this.count()) this.skipString();
    return start;
  }

  /** The text that `skipString` passed over. */
  stringAt(start: number): string {
    return lookUp.reset(this.bytes, start).string();
  }

  stringsAt(start: number): string[] {
    return lookUp.reset(this.bytes, start).strings();
  }

  strings(): string[] {
    const items = [];
    for (let left = this.count(); left > 0; left = left - 1 || this.count()) items.push(this.string());
    return items;
  }

  private within(length: number): number {
    return length >= 0 && length <= this.bytes.length - this.position ? length : refuse('it ends too soon');
  }
}

const lookUp = new AvroReader();

function refuse(why: string): never {
  throw new RangeError(why);
}
