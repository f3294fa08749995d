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
