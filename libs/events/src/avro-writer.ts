import { Int64, type Long } from './int64';

const LONGEST_VARINT = 10;
const LONG_MIN = -(2n ** 63n);
const LONG_MAX = 2n ** 63n - 1n;
/** The longest text whose length fits one zigzag byte. */
const SHORT_TEXT = 63;

const scratch = new Int64();

/** Avro's binary primitives onto a growing buffer. The generated topic writers are made of these calls. */
export class AvroWriter {
  bytes: Buffer;
  position = 0;

  constructor(capacity = 4096) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
  }

  reserve(length: number): void {
    if (this.position + length > this.bytes.length) this.grow(length);
  }

  boolean(value: boolean): void {
    this.reserve(1);
    this.bytes[this.position++] = value ? 1 : 0;
  }

  int(value: number): void {
    if ((value | 0) !== value) throw new RangeError(`${value} is not a 32-bit integer`);
    this.reserve(LONGEST_VARINT);
    this.varint(0, (value << 1) ^ (value >> 31));
  }

  long(value: Long): void {
    const { high, low } = typeof value === 'bigint' ? halvesOf(value) : value;
    const sign = high >> 31;
    this.reserve(LONGEST_VARINT);
    this.varint(((high << 1) | (low >>> 31)) ^ sign, (low << 1) ^ sign);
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
    this.bytes[this.position++] = present ? 2 : 0;
    return present;
  }

  optionalBoolean(value: boolean | null | undefined): void {
    if (this.branch(value != null)) this.boolean(value as boolean);
  }

  optionalInt(value: number | null | undefined): void {
    if (this.branch(value != null)) this.int(value as number);
  }

  optionalLong(value: Long | null | undefined): void {
    if (this.branch(value != null && (typeof value === 'bigint' || !value.isNull))) this.long(value as Long);
  }

  optionalString(value: string | null | undefined): void {
    if (this.branch(value != null)) this.string(value as string);
  }

  private varint(high: number, low: number): void {
    const bytes = this.bytes;
    let position = this.position;
    while (high !== 0) {
      bytes[position++] = low | 0x80;
      low = (low >>> 7) | (high << 25);
      high = (high >>> 7) | 0;
    }
    while ((low & ~0x7f) !== 0) {
      bytes[position++] = low | 0x80;
      low = (low >>> 7) | 0;
    }
    bytes[position++] = low;
    this.position = position;
  }

  private grow(length: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.max(this.bytes.length * 2, this.position + length));
    this.bytes.copy(larger, 0, 0, this.position);
    this.bytes = larger;
  }
}

function halvesOf(value: bigint): Int64 {
  if (value < LONG_MIN || value > LONG_MAX) throw new RangeError(`${value} does not fit a signed 64-bit integer`);
  return scratch.setBigInt(value);
}
