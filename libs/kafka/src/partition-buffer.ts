import { BATCH } from './batch-format';

/** Places in a buffer of a record's key and value. */
export interface RecordSource {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly keyStart: number;
  readonly keyEnd: number;
  readonly valueStart: number;
  readonly valueEnd: number;
}

/** In place of a schema id: the value is sent as it is, without the Confluent header. */
export const NO_SCHEMA = -1;
/** In place of a schema id, with an empty value: the value is null, which deletes the key from a compacted topic. */
export const TOMBSTONE = -2;
const CONFLUENT_HEADER_BYTES = 5;
/** The most that a record adds to its key and value: five varints, two bytes and the Confluent header. */
export const RECORD_OVERHEAD_BYTES = 4 * 5 + 8 + 2 + CONFLUENT_HEADER_BYTES;

/** -1, zigzagged. */
const NULL_LENGTH = 1;
/** A buffer up to this size is kept for the next transaction, however little of it was used. */
const KEPT_BYTES = 16 * 1024;
/** A larger one is kept through this many that use little of it. Each that is let go brings a full garbage collection nearer. */
const KEPT_TRANSACTIONS = 64;
/** Below this, a loop is quicker than a call into Node. */
const NATIVE_COPY_BYTES = 256;

/** One partition's record batches in one transaction, end to end, with room left for each one's header. */
export class PartitionBuffer {
  bytes = Buffer.alloc(0);
  position = 0;
  private underused = 0;
  private view = new DataView(this.bytes.buffer);

  reset(): void {
    // A burst must not pin its memory for the rest of the day.
    const isUnderused = this.bytes.length > KEPT_BYTES && this.bytes.length > 4 * this.position;
    this.underused = isUnderused ? this.underused + 1 : 0;
    if (this.underused > KEPT_TRANSACTIONS) this.resize(0, 0);
    this.position = 0;
  }

  skipHeader(): void {
    this.reserve(BATCH.records);
    this.position += BATCH.records;
  }

  writeRecord(source: RecordSource, schemaId: number, timestampDelta: number, offsetDelta: number): void {
    const keyLength = source.keyEnd - source.keyStart;
    const valueLength = source.valueEnd - source.valueStart + (schemaId < 0 ? 0 : CONFLUENT_HEADER_BYTES);
    this.reserve(keyLength + valueLength + RECORD_OVERHEAD_BYTES);
    const { bytes, view } = this;
    const time = timestampDelta < 0 ? -2 * timestampDelta - 1 : 2 * timestampDelta;
    const varints = sizeOf(time) + sizeOf(2 * offsetDelta) + sizeOf(2 * keyLength) + sizeOf(2 * valueLength);
    let at = writeVarint(bytes, this.position, 2 * (2 + varints + keyLength + valueLength));
    bytes[at++] = 0; // attributes
    at = writeVarint(bytes, at, time);
    at = writeVarint(bytes, at, 2 * offsetDelta);
    at = writeVarint(bytes, at, 2 * keyLength);
    at = this.copy(source, source.keyStart, source.keyEnd, at);
    at = writeVarint(bytes, at, schemaId === TOMBSTONE ? NULL_LENGTH : 2 * valueLength);
    if (schemaId >= 0) {
      bytes[at] = 0;
      view.setInt32(at + 1, schemaId);
      at += CONFLUENT_HEADER_BYTES;
    }
    at = this.copy(source, source.valueStart, source.valueEnd, at);
    bytes[at++] = 0; // headers
    this.position = at;
  }

  private copy(source: RecordSource, start: number, end: number, to: number): number {
    if (end - start >= NATIVE_COPY_BYTES) return to + source.bytes.copy(this.bytes, to, start, end);
    const { bytes, view } = this;
    const { bytes: fromBytes, view: fromView } = source;
    let from = start;
    let at = to;
    for (; from + 16 <= end; from += 16, at += 16) {
      view.setInt32(at, fromView.getInt32(from, true), true);
      view.setInt32(at + 4, fromView.getInt32(from + 4, true), true);
      view.setInt32(at + 8, fromView.getInt32(from + 8, true), true);
      view.setInt32(at + 12, fromView.getInt32(from + 12, true), true);
    }
    for (; from + 4 <= end; from += 4, at += 4) view.setInt32(at, fromView.getInt32(from, true), true);
    while (from < end) bytes[at++] = fromBytes[from++];
    return at;
  }

  private reserve(length: number): void {
    const needed = this.position + length;
    if (needed > this.bytes.length) this.resize(Math.max(needed, 2 * this.bytes.length, 1024), this.position);
  }

  private resize(length: number, keep: number): void {
    const bytes = Buffer.allocUnsafeSlow(length);
    this.bytes.copy(bytes, 0, 0, keep);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, length);
  }
}

function sizeOf(zigzag: number): number {
  if (zigzag < 0x80) return 1;
  let size = 2;
  for (let limit = 0x4000; zigzag >= limit; limit *= 0x80) size++;
  return size;
}

function writeVarint(bytes: Buffer, start: number, zigzag: number): number {
  let at = start;
  let rest = zigzag;
  // Timestamps that are weeks apart pass what a shift can hold.
  for (; rest > 0x7fff_ffff; rest = Math.floor(rest / 0x80)) bytes[at++] = (rest % 0x80) | 0x80;
  for (; rest >= 0x80; rest >>= 7) bytes[at++] = rest | 0x80;
  bytes[at++] = rest;
  return at;
}
