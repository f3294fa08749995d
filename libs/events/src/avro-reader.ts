import type { Int64 } from './int64';

/** Avro's binary primitives, for reading back what this process wrote without making objects. It trusts its input. */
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
    return this.boolean();
  }

  int(): number {
    let value = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = this.bytes[this.position++];
      value |= (byte & 0x7f) << shift;
    }
    return (value >>> 1) ^ -(value & 1);
  }

  long(into: Int64): Int64 {
    let high = 0;
    let low = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = this.bytes[this.position++];
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift === 28) high = bits >>> 4;
      else if (shift > 28) high |= bits << (shift - 32);
    }
    const sign = -(low & 1);
    return into.set((high >>> 1) ^ sign, ((low >>> 1) | (high << 31)) ^ sign);
  }

  optionalInt(): number | null {
    return this.branch() ? this.int() : null;
  }

  optionalLong(into: Int64): Int64 {
    return this.branch() ? this.long(into) : into.setNull();
  }

  string(): string {
    const length = this.int();
    this.position += length;
    return this.bytes.toString('utf8', this.position - length, this.position);
  }

  skipString(): void {
    const length = this.int();
    this.position += length;
  }

  /** Skips an int or a long. */
  skipNumber(): void {
    while (this.bytes[this.position++] & 0x80);
  }
}
