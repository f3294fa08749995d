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
const NATIVE_COPY_BYTES = 512;
/** A varint below this takes at most two bytes. */
const SHORT_VARINT = 0x4000;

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
    const { view } = this;
    const time = timestampDelta < 0 ? -2 * timestampDelta - 1 : 2 * timestampDelta;
    const varints = sizeOf(time) + sizeOf(2 * offsetDelta) + sizeOf(2 * keyLength) + sizeOf(2 * valueLength);
    let at = writeVarint(view, this.position, 2 * (2 + varints + keyLength + valueLength));
    view.setUint8(at, 0); // attributes
    at = writeVarint(view, at + 1, time);
    at = writeVarint(view, at, 2 * offsetDelta);
    at = writeVarint(view, at, 2 * keyLength);
    at = this.copy(source, source.keyStart, source.keyEnd, at);
    at = writeVarint(view, at, schemaId === TOMBSTONE ? NULL_LENGTH : 2 * valueLength);
    if (schemaId >= 0) {
      view.setUint8(at, 0);
      view.setInt32(at + 1, schemaId);
      at += CONFLUENT_HEADER_BYTES;
    }
    at = this.copy(source, source.valueStart, source.valueEnd, at);
    view.setUint8(at, 0); // headers
    this.position = at + 1;
  }

  /** The last words overlap those before them, which spares a loop over the bytes that are left. */
  private copy(source: RecordSource, start: number, end: number, to: number): number {
    const length = end - start;
    if (length < 4 || length >= NATIVE_COPY_BYTES) return to + source.bytes.copy(this.bytes, to, start, end);
    const { view } = this;
    const { view: from } = source;
    let at = 0;
    for (; at + 16 < length; at += 16) {
      view.setInt32(to + at, from.getInt32(start + at, true), true);
      view.setInt32(to + at + 4, from.getInt32(start + at + 4, true), true);
      view.setInt32(to + at + 8, from.getInt32(start + at + 8, true), true);
      view.setInt32(to + at + 12, from.getInt32(start + at + 12, true), true);
    }
    const last = length - 4;
    const first = Math.max(last - 12, 0);
    const second = Math.max(last - 8, 0);
    const third = Math.max(last - 4, 0);
    view.setInt32(to + first, from.getInt32(start + first, true), true);
    view.setInt32(to + second, from.getInt32(start + second, true), true);
    view.setInt32(to + third, from.getInt32(start + third, true), true);
    view.setInt32(to + last, from.getInt32(start + last, true), true);
    return to + length;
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
  return zigzag < SHORT_VARINT ? 1 + ((0x7f - zigzag) >>> 31) : sizeOfLong(zigzag);
}

function sizeOfLong(zigzag: number): number {
  let size = 3;
  for (let limit = SHORT_VARINT * 0x80; zigzag >= limit; limit *= 0x80) size++;
  return size;
}

/** It may scribble on the byte after its end. Whether a length takes one byte or two is too hard to predict for a branch. */
function writeVarint(view: DataView, at: number, zigzag: number): number {
  if (zigzag >= SHORT_VARINT) return writeLongVarint(view, at, zigzag);
  const more = (0x7f - zigzag) >>> 31;
  view.setUint16(at, (zigzag & 0x7f) | (more << 7) | ((zigzag << 1) & 0x7f00), true);
  return at + 1 + more;
}

/** Timestamps that are weeks apart pass what a shift can hold. */
function writeLongVarint(view: DataView, start: number, zigzag: number): number {
  let at = start;
  let rest = zigzag;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) view.setUint8(at++, (rest % 0x80) | 0x80);
  view.setUint8(at, rest);
  return at + 1;
}
