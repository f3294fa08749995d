import { Int64, type Long } from './int64';

/** A union's branch and the longest varint, rounded up to the words in which they are written. */
const NUMBER_ROOM = 13;
const LONG_MIN = -(2n ** 63n);
const LONG_MAX = 2n ** 63n - 1n;
/** The longest text whose length fits one zigzag byte. */
const SHORT_TEXT = 63;

/** The second branch of a union, zigzagged. */
const PRESENT = 2;

const scratch = new Int64();

/** Avro's binary primitives onto a growing buffer. The generated topic writers are made of these calls. */
export class AvroWriter {
  bytes: Buffer;
  position = 0;
  private view: DataView;
  private capacity: number;

  constructor(capacity = 4096) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.view = new DataView(this.bytes.buffer);
    this.capacity = capacity;
  }

  reserve(length: number): void {
    if (this.position + length > this.capacity) this.grow(length);
  }

  boolean(value: boolean): void {
    this.reserve(1);
    this.bytes[this.position++] = value ? 1 : 0;
  }

  int(value: number): void {
    if ((value | 0) !== value) throw new RangeError(`${value} is not a 32-bit integer`);
    this.reserve(NUMBER_ROOM);
    const zigzag = (value << 1) ^ (value >> 31);
    if ((zigzag & ~0x7f) === 0) this.view.setUint8(this.position++, zigzag);
    else this.position = putVarint(this.view, this.position, 0, zigzag);
  }

  long(value: Long): void {
    const { high, low } = typeof value === 'bigint' ? halvesOf(value) : value;
    this.reserve(NUMBER_ROOM);
    this.position = putLong(this.view, this.position, high, low);
  }

  /** Up to twelve bytes that the generator has encoded already, as little-endian words. */
  encoded(length: number, first: number, second: number, third: number): void {
    this.reserve(NUMBER_ROOM);
    const { view, position } = this;
    view.setInt32(position, first, true);
    view.setInt32(position + 4, second, true);
    view.setInt32(position + 8, third, true);
    this.position = position + length;
  }

  string(value: string): void {
    const length = value.length;
    if (length <= SHORT_TEXT) {
      // Nearly all text is short ASCII, for which this loop beats a call into the runtime.
      this.reserve(length + 1);
      const { bytes, position } = this;
      let bits = 0;
      for (let i = 0; i < length; i++) {
        const code = value.charCodeAt(i);
        bits |= code;
        bytes[position + 1 + i] = code;
      }
      if (bits < 0x80) {
        bytes[position] = length << 1;
        this.position = position + 1 + length;
        return;
      }
    }
    const size = Buffer.byteLength(value);
    this.int(size);
    this.reserve(size);
    this.position += this.bytes.write(value, this.position);
  }

  /** The branch of a `["null", T]` union. Returns `present`, so that the value may follow. */
  branch(present: boolean): boolean {
    this.reserve(1);
    this.bytes[this.position++] = present ? PRESENT : 0;
    return present;
  }

  optionalBoolean(value: boolean | null | undefined): void {
    if (this.branch(value != null)) this.boolean(value as boolean);
  }

  optionalInt(value: number | null | undefined): void {
    if (value == null || (value & 0x3f) !== value) {
      if (this.branch(value != null)) this.int(value as number);
    } else {
      this.reserve(2);
      this.view.setUint16(this.position, PRESENT | (value << 9), true);
      this.position += 2;
    }
  }

  optionalLong(value: Long | null | undefined): void {
    if (value == null || typeof value === 'bigint') {
      if (this.branch(value != null)) this.long(value as bigint);
      return;
    }
    this.reserve(NUMBER_ROOM);
    const { view, position } = this;
    view.setUint8(position, value.isNull ? 0 : PRESENT);
    this.position = value.isNull ? position + 1 : putLong(view, position + 1, value.high, value.low);
  }

  optionalString(value: string | null | undefined): void {
    if (this.branch(value != null)) this.string(value as string);
  }

  private grow(length: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.max(this.bytes.length * 2, this.position + length));
    this.bytes.copy(larger, 0, 0, this.position);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
    this.capacity = larger.length;
  }
}

function halvesOf(value: bigint): Int64 {
  if (value < LONG_MIN || value > LONG_MAX) throw new RangeError(`${value} does not fit a signed 64-bit integer`);
  return scratch.setBigInt(value);
}

function putLong(view: DataView, at: number, high: number, low: number): number {
  const sign = high >> 31;
  return putVarint(view, at, ((high << 1) | (low >>> 31)) ^ sign, (low << 1) ^ sign);
}

/** Writes 28 bits at a time, with no loop. It may scribble on up to three bytes past the end, which it returns. */
function putVarint(view: DataView, at: number, high: number, low: number): number {
  const middle = (low >>> 28) | (high << 4);
  const top = high >>> 24;
  if ((middle | top) === 0) return putLastGroup(view, at, low);
  view.setInt32(at, spread(low) | 0x8080_8080, true);
  if (top === 0) return putLastGroup(view, at + 4, middle);
  view.setInt32(at + 4, spread(middle) | 0x8080_8080, true);
  view.setUint16(at + 8, top | 0x100, true);
  return at + 9 + (top >> 7);
}

function putLastGroup(view: DataView, at: number, bits: number): number {
  const following = ((31 - Math.clz32(bits | 1)) / 7) | 0;
  view.setInt32(at, spread(bits) | (0x80_8080 >> (24 - 8 * following)), true);
  return at + following + 1;
}

/** The low 28 bits, seven to a byte. */
function spread(bits: number): number {
  return (bits & 0x7f) | ((bits << 1) & 0x7f00) | ((bits << 2) & 0x7f_0000) | ((bits << 3) & 0x7f00_0000);
}
