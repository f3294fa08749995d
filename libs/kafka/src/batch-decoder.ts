import { gunzipSync } from 'node:zlib';
import { crc32c } from '@node-rs/crc32';
import { decompressFrameSync } from 'lz4-napi';
import { ATTRIBUTE, BATCH, CODEC, MAGIC } from './batch-format';
import { KafkaError } from './kafka-error';

export interface KafkaRecord {
  offset: bigint;
  key: Buffer | null;
  value: Buffer | null;
  /** Milliseconds since 1970. */
  timestamp: number;
  /** The producer's id and epoch, which change with every claim of a group. */
  writer: string;
}

/** Sees each committed record as it is read. One that it takes is left out of the result, and so is soon garbage. */
export type RecordTaker = (record: KafkaRecord) => boolean;

export interface AbortedTransaction {
  producerId: bigint;
  firstOffset: bigint;
}

export interface StoredBatch {
  bytes: Buffer;
  baseOffset: bigint;
  lastOffset: bigint;
  producerId: bigint;
  /** Compaction empties a marker once its transaction's records have gone. */
  kind: 'plain' | 'transactional' | 'commit' | 'abort' | 'emptied marker';
}

const ABORT_MARKER = 0;
/** A gzipped batch that unpacks to more is refused. Our own largest holds one 16 MiB IMAGE. */
export const MAX_BATCH_BYTES = 64 * 1024 * 1024;

/**
 * The committed records at or after `from` in one partition's fetched bytes, and the offset to fetch next.
 * `place` names the partition in errors.
 */
export function readCommitted(
  bytes: Buffer,
  from: bigint,
  aborted: readonly AbortedTransaction[],
  place: string,
  takes?: RecordTaker,
): { records: KafkaRecord[]; nextOffset: bigint } {
  // The broker lists them in the order in which they ended, which is not the order in which they began.
  const ahead = [...aborted].sort((a, b) => Number(a.firstOffset - b.firstOffset));
  const aborting = new Set<bigint>();
  const records: KafkaRecord[] = [];
  let nextOffset = from;
  let begun = 0;
  for (const batch of batchesIn(bytes, place)) {
    const { producerId, lastOffset } = batch;
    while (begun < ahead.length && ahead[begun].firstOffset <= lastOffset) aborting.add(ahead[begun++].producerId);
    if (batch.kind === 'abort') aborting.delete(producerId);
    else if (batch.kind === 'plain' || (batch.kind === 'transactional' && !aborting.has(producerId))) {
      readRecords(batch.bytes, from, records, place, takes);
    }
    if (lastOffset >= nextOffset) nextOffset = lastOffset + 1n;
  }
  return { records, nextOffset };
}

/** The whole batches in one partition's fetched bytes. */
export function* batchesIn(fetched: Buffer, place: string): Iterable<StoredBatch> {
  for (let start = 0; start + BATCH.records <= fetched.length;) {
    const end = start + BATCH.leaderEpoch + fetched.readUInt32BE(start + BATCH.length);
    // A fetch's size limit may cut the last batch short.
    if (end > fetched.length) return;
    const bytes = fetched.subarray(start, end);
    start = end;
    checkBatch(bytes, place);
    const baseOffset = bytes.readBigInt64BE(BATCH.baseOffset);
    const lastOffset = baseOffset + BigInt(bytes.readInt32BE(BATCH.lastOffsetDelta));
    const producerId = bytes.readBigInt64BE(BATCH.producerId);
    yield { bytes, baseOffset, lastOffset, producerId, kind: kindOf(bytes, place) };
  }
}

/** All the records of these batches, whatever became of their transactions. */
export function recordsOf(batches: readonly StoredBatch[], place: string): KafkaRecord[] {
  return batches.flatMap(({ bytes }) => readRecords(bytes, 0n, [], place));
}

function kindOf(batch: Buffer, place: string): StoredBatch['kind'] {
  const attributes = batch.readInt16BE(BATCH.attributes);
  if (!(attributes & ATTRIBUTE.control)) return attributes & ATTRIBUTE.transactional ? 'transactional' : 'plain';
  const key = readRecords(batch, 0n, [], place)[0]?.key;
  if (key == null || key.length < 4) return 'emptied marker';
  return key.readInt16BE(2) === ABORT_MARKER ? 'abort' : 'commit';
}

function checkBatch(batch: Buffer, place: string): void {
  const offset = batch.readBigInt64BE(BATCH.baseOffset);
  if (batch.length < BATCH.records || batch[BATCH.magic] !== MAGIC) {
    throw new KafkaError(`${place}, offset ${offset}: not a record batch of format ${MAGIC}`, { permanent: true });
  }
  if (crc32c(batch.subarray(BATCH.attributes)) !== batch.readUInt32BE(BATCH.crc)) {
    throw new KafkaError(`${place}, offset ${offset}: the record batch fails its checksum`);
  }
}

function readRecords(
  batch: Buffer,
  from: bigint,
  into: KafkaRecord[],
  place: string,
  takes?: RecordTaker,
): KafkaRecord[] {
  const attributes = batch.readInt16BE(BATCH.attributes);
  const baseOffset = batch.readBigInt64BE(BATCH.baseOffset);
  const stampedByBroker = (attributes & ATTRIBUTE.logAppendTime) !== 0;
  const baseTimestamp = Number(batch.readBigInt64BE(stampedByBroker ? BATCH.maxTimestamp : BATCH.baseTimestamp));
  const count = batch.readInt32BE(BATCH.count);
  if (count === 0) return into;
  const writer = `${batch.readBigInt64BE(BATCH.producerId)}/${batch.readInt16BE(BATCH.producerEpoch)}`;
  const malformed = (why: string): KafkaError =>
    new KafkaError(`${place}, offset ${baseOffset}: the record batch is malformed: ${why}`, { permanent: true });
  const bytes = decompress(batch.subarray(BATCH.records), attributes & ATTRIBUTE.codecMask, place, malformed);
  const cursor = new RecordCursor(bytes);
  for (let left = count; left > 0; left--) {
    const length = cursor.varint();
    const end = cursor.position + length;
    cursor.position++;
    const timestampDelta = cursor.varint();
    const offsetDelta = cursor.varint();
    if (!Number.isSafeInteger(offsetDelta) || !(cursor.position <= end && end <= bytes.length))
      throw malformed('its records do not add up to it');
    const offset = baseOffset + BigInt(offsetDelta);
    if (offset >= from) {
      const timestamp = stampedByBroker ? baseTimestamp : baseTimestamp + timestampDelta;
      const record = { offset, key: cursor.field(), value: cursor.field(), timestamp, writer };
      if (!(cursor.position <= end)) throw malformed('a key or a value overruns its record');
      if (takes?.(record) !== true) into.push(record);
    }
    cursor.position = end;
  }
  return into;
}

function decompress(bytes: Buffer, codec: number, place: string, malformed: (why: string) => KafkaError): Buffer {
  if (codec === CODEC.none) return bytes;
  try {
    // LZ4 takes no limit, but cannot unpack to more than 255 times its size.
    if (codec === CODEC.lz4) return decompressFrameSync(bytes);
    if (codec === CODEC.gzip) return gunzipSync(bytes, { maxOutputLength: MAX_BATCH_BYTES });
  } catch (error) {
    throw malformed(`it cannot be unpacked: ${(error as Error).message}`);
  }
  const name = Object.entries(CODEC).find(([, number]) => number === codec)?.[0] ?? `codec ${codec}`;
  throw new KafkaError(`${place} is compressed with ${name}; only lz4 and gzip can be read`, { permanent: true });
}

class RecordCursor {
  position = 0;

  constructor(private readonly bytes: Buffer) {}

  /** In doubles, since a timestamp's delta may pass 32 bits. */
  varint(): number {
    let value = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 0x80) {
      byte = this.bytes[this.position++];
      value += (byte & 0x7f) * scale;
    }
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  field(): Buffer | null {
    const length = this.varint();
    if (length < 0) return null;
    this.position += length;
    return this.bytes.subarray(this.position - length, this.position);
  }
}
