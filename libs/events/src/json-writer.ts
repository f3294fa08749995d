import { formatDay } from './days';

/** Text to be copied eight bytes at a time. No eight bytes of UTF-8 are a NaN, whose bits a copy might change. */
export interface Literal {
  readonly length: number;
  readonly words: Float64Array;
}

const [QUOTE, MINUS] = Buffer.from('"-');
const FIRST_BYTES = 64 * 1024;
const DAYS_KEPT = 1024;
const TWO_32 = 2 ** 32;
/** The four digits of each number below 10,000, the first in the lowest byte. */
const QUADS = Int32Array.from({ length: 10_000 }, (_, n) =>
  [1000, 100, 10, 1].reduce((quad, power, at) => quad | ((0x30 + (Math.floor(n / power) % 10)) << (8 * at)), 0),
);

export function literalOf(text: string): Literal {
  const padded = Buffer.from(`${text}       `);
  const words = Float64Array.from({ length: padded.length >> 3 }, (_, word) => padded.readDoubleLE(8 * word));
  return { length: Buffer.byteLength(text), words };
}

/** A value below 10,000. Like the two below, it returns the end, and may write up to three bytes past it. */
function writeShort(view: DataView, at: number, value: number): number {
  const zeros = value >= 100 ? (value >= 1000 ? 0 : 1) : value >= 10 ? 2 : 3;
  view.setInt32(at, QUADS[value] >> (8 * zeros), true);
  return at + 4 - zeros;
}

/** A value below 10^12. */
function writeDigits(view: DataView, at: number, value: number): number {
  if (value < 1e4) return writeShort(view, at, value | 0);
  if (value >= 1e8) {
    const top = (value / 1e8) | 0;
    return writeEight(view, writeShort(view, at, top), (value - top * 1e8) | 0);
  }
  const top = ((value | 0) / 1e4) | 0;
  const end = writeShort(view, at, top);
  view.setInt32(end, QUADS[(value | 0) - top * 1e4], true);
  return end + 4;
}

/** A value below 10^8, with its leading zeros. */
function writeEight(view: DataView, at: number, value: number): number {
  const top = (value / 1e4) | 0;
  view.setInt32(at, QUADS[top], true);
  view.setInt32(at + 4, QUADS[value - top * 1e4], true);
  return at + 8;
}

/** JSON's pieces, straight into bytes. But for `json`, each needs its room to have been reserved. */
export class JsonWriter {
  protected bytes = Buffer.alloc(0);
  protected at = 0;
  protected view = new DataView(this.bytes.buffer);
  /** Lately written days, by their lowest bits. Standing data has several in one record. */
  private readonly days = new Array(DAYS_KEPT).fill({ day: NaN, text: literalOf('') }) as {
    day: number;
    text: Literal;
  }[];

  /** What has been written since the last call. The next writing overwrites it. */
  take(): Buffer {
    const written = this.bytes.subarray(0, this.at);
    this.at = 0;
    return written;
  }

  /** Text that is JSON already. It leaves `room` reserved. */
  protected json(text: string, room: number): void {
    this.reserve(3 * text.length + room);
    this.at += this.bytes.write(text, this.at);
  }

  protected date(day: number): void {
    const slot = day & (DAYS_KEPT - 1);
    if (this.days[slot].day !== day) this.days[slot] = { day, text: literalOf(`"${formatDay(day)}"`) };
    this.literal(this.days[slot].text);
  }

  protected int(value: number): void {
    if (value < 0) this.bytes[this.at++] = MINUS;
    this.at = writeDigits(this.view, this.at, Math.abs(value));
  }

  /** In quotes, as the contract has every 64-bit integer. */
  protected long(high: number, low: number): void {
    const { view, at } = this;
    view.setUint8(at, QUOTE);
    const end = high === 0 ? writeDigits(view, at + 1, low >>> 0) : this.wideDigits(at + 1, high, low);
    view.setUint8(end, QUOTE);
    this.at = end + 1;
  }

  private wideDigits(start: number, signedHigh: number, signedLow: number): number {
    const { view } = this;
    let at = start;
    let high = signedHigh;
    let low = signedLow;
    if (high < 0) {
      view.setUint8(at++, MINUS);
      high = (low === 0 ? -high : ~high) >>> 0;
      low = -low;
    }
    if (high === 0) return writeDigits(view, at, low >>> 0);
    // Long division by 10,000 and again, in which no step passes 2^53.
    const carried = Math.floor(high / 1e4);
    const rest = (high - carried * 1e4) * TWO_32 + (low >>> 0);
    const lowMyriads = Math.floor(rest / 1e4);
    const myriads = carried * TWO_32 + lowMyriads;
    const top = Math.floor(myriads / 1e4);
    return writeEight(view, writeDigits(view, at, top), ((myriads - top * 1e4) * 1e4 + (rest - lowMyriads * 1e4)) | 0);
  }

  protected literal({ length, words }: Literal): void {
    const { view, at } = this;
    for (let word = 0; word < words.length; word++) view.setFloat64(at + 8 * word, words[word], true);
    this.at = at + length;
  }

  protected reserve(length: number): void {
    if (this.at + length <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(FIRST_BYTES, 2 * this.bytes.length, this.at + length));
    this.bytes.copy(larger, 0, 0, this.at);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}
