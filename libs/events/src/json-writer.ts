import { formatDay } from './days';

/** Text to be copied four bytes at a time. */
export interface Literal {
  readonly length: number;
  readonly words: Int32Array;
}

const [QUOTE, MINUS, ZERO] = Buffer.from('"-0');
const FIRST_BYTES = 64 * 1024;
const TWO_32 = 2 ** 32;

export function literalOf(text: string): Literal {
  const padded = Buffer.from(`${text}   `);
  const words = Int32Array.from({ length: padded.length >> 2 }, (_, word) => padded.readInt32LE(4 * word));
  return { length: Buffer.byteLength(text), words };
}

/** JSON's pieces, straight into bytes. But for `json`, each needs its room to have been reserved. */
export class JsonWriter {
  protected bytes = Buffer.alloc(0);
  protected at = 0;
  private view = new DataView(this.bytes.buffer);
  private lastDay = { day: NaN, text: literalOf('') };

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
    if (day !== this.lastDay.day) this.lastDay = { day, text: literalOf(`"${formatDay(day)}"`) };
    this.literal(this.lastDay.text);
  }

  protected int(value: number): void {
    if (value < 0) this.bytes[this.at++] = MINUS;
    this.digits(Math.abs(value), 1);
  }

  /** In quotes, as the contract has every 64-bit integer. */
  protected long(signedHigh: number, signedLow: number): void {
    let high = signedHigh;
    let low = signedLow;
    this.bytes[this.at++] = QUOTE;
    if (high < 0) {
      this.bytes[this.at++] = MINUS;
      high = (low === 0 ? -high : ~high) >>> 0;
      low = -low;
    }
    if (high === 0) this.digits(low >>> 0, 1);
    else {
      // Long division by a million, in which no step passes 2^53.
      const carried = Math.floor(high / 1e6);
      const rest = (high - carried * 1e6) * TWO_32 + (low >>> 0);
      const lowMillions = Math.floor(rest / 1e6);
      const millions = carried * TWO_32 + lowMillions;
      const top = Math.floor(millions / 1e9);
      if (top > 0) this.digits(top, 1);
      this.digits(millions - top * 1e9, top > 0 ? 9 : 1);
      this.digits(rest - lowMillions * 1e6, 6);
    }
    this.bytes[this.at++] = QUOTE;
  }

  /** A value below 2^32, with leading zeros up to `width`. */
  private digits(value: number, width: number): void {
    const { bytes, at } = this;
    let count = 1;
    for (let power = 10; power <= value; power *= 10) count++;
    this.at += Math.max(count, width);
    for (let to = this.at - 1, left = value >>> 0; to >= at; to--) {
      const next = (left / 10) >>> 0;
      bytes[to] = ZERO + left - next * 10;
      left = next;
    }
  }

  protected literal({ length, words }: Literal): void {
    const { view, at } = this;
    for (let word = 0; word < words.length; word++) view.setInt32(at + 4 * word, words[word], true);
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
