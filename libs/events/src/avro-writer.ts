import { Int64, type Long, NULL_HIGH } from './int64';

/** The longest text whose length fits one zigzag byte. */
const SHORT_TEXT = 63;

/** The second branch of a union, zigzagged. */
const PRESENT = 2;

const scratch = new Int64();

/**
 * Avro's binary primitives onto a growing buffer. The generated topic writers are made of these calls. Each takes a
 * place and returns the next, and but for `string` needs its room to have been made.
 *
 * V8 does not inline a `DataView` call that has a condition among its arguments, so none here has.
 */
export class AvroWriter {
  bytes: Buffer;
  position = 0;
  view: DataView;
  private capacity: number;

  constructor(capacity = 4096) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.view = new DataView(this.bytes.buffer);
    this.capacity = capacity;
  }

  roomAt(at: number, length: number): number {
    if (at + length > this.capacity) this.grow(at, length);
    return at;
  }

  /** The null branch of a `["null", T]` union, or the end of an array. */
  zero(at: number): number {
    this.view.setUint8(at, 0);
    return at + 1;
  }

  /** The other branch. */
  present(at: number): number {
    this.view.setUint8(at, PRESENT);
    return at + 1;
  }

  boolean(at: number, value: boolean): number {
    const byte = value ? 1 : 0;
    this.view.setUint8(at, byte);
    return at + 1;
  }

  int(at: number, value: number): number {
    return putInt(this.view, at, value);
  }

  long(at: number, value: Long): number {
    const { high, low } = typeof value === 'bigint' ? halvesOf(value) : value;
    return putLong(this.view, at, high, low);
  }

  /** With its branch, since an `Int64` may itself be null. */
  optionalLong(at: number, value: Long): number {
    const { view } = this;
    const { high, low } = typeof value === 'bigint' ? halvesOf(value) : value;
    const isNull = high === NULL_HIGH && low === 0 && typeof value !== 'bigint';
    return isNull ? this.zero(at) : putLong(view, this.present(at), high, low);
  }

  /** Up to twelve bytes that the generator has encoded already, as little-endian words. */
  encoded(at: number, length: number, first: number, second: number, third: number): number {
    const { view } = this;
    view.setInt32(at, first, true);
    view.setInt32(at + 4, second, true);
    view.setInt32(at + 8, third, true);
    return at + length;
  }

  /** Leaves `room` after it. */
  string(at: number, value: string, room: number): number {
    const { length } = value;
    if (length <= SHORT_TEXT) {
      // Nearly all text is short ASCII, for which this loop beats a call into the runtime.
      this.roomAt(at, 1 + length + room);
      const { view } = this;
      let bits = 0;
      for (let i = 0; i < length; i++) {
        const code = value.charCodeAt(i);
        bits |= code;
        view.setUint8(at + 1 + i, code);
      }
      view.setUint8(at, length << 1);
      if (bits < 0x80) return at + 1 + length;
    }
    const size = Buffer.byteLength(value);
    const start = this.roomAt(this.int(at, size), size + room);
    return start + this.bytes.write(value, start);
  }

  private grow(at: number, length: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.max(this.bytes.length * 2, at + length));
    this.bytes.copy(larger, 0, 0, at);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
    this.capacity = larger.length;
  }
}

export function putInt(view: DataView, at: number, value: number): number {
  if ((value & 0x3f) !== value) return putWideInt(view, at, value);
  view.setUint8(at, value << 1);
  return at + 1;
}

function putWideInt(view: DataView, at: number, value: number): number {
  if ((value | 0) !== value) throw new RangeError(`${value} is not a 32-bit integer`);
  return putLong(view, at, value >> 31, value);
}

function halvesOf(value: bigint): Int64 {
  if (BigInt.asIntN(64, value) !== value) throw new RangeError(`${value} does not fit a signed 64-bit integer`);
  return scratch.setBigInt(value);
}

/**
 * Zigzags, and writes 28 bits at a time with no loop. It may scribble on up to three bytes past the end, which it
 * returns. It calls nothing, since V8 would inline it and then have no budget left for what it called.
 */
export function putLong(view: DataView, start: number, signedHigh: number, signedLow: number): number {
  const sign = signedHigh >> 31;
  const high = ((signedHigh << 1) | (signedLow >>> 31)) ^ sign;
  let bits = (signedLow << 1) ^ sign;
  const middle = (bits >>> 28) | (high << 4);
  const top = high >>> 24;
  let at = start;
  let word = (bits & 0x7f) | ((bits << 1) & 0x7f00) | ((bits << 2) & 0x7f_0000) | ((bits << 3) & 0x7f00_0000);
  if ((middle | top) !== 0) {
    view.setInt32(at, word | 0x8080_8080, true);
    at += 4;
    bits = middle;
    word = (bits & 0x7f) | ((bits << 1) & 0x7f00) | ((bits << 2) & 0x7f_0000) | ((bits << 3) & 0x7f00_0000);
  }
  if (top !== 0) {
    view.setInt32(at, word | 0x8080_8080, true);
    view.setUint16(at + 4, top | 0x100, true);
    return at + 5 + (top >> 7);
  }
  const following = (31 - Math.clz32(word | 1)) >> 3;
  view.setInt32(at, word | (0x80_8080 >> (24 - 8 * following)), true);
  return at + following + 1;
}
