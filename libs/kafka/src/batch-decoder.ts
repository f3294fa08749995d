import { crc32c } from '@node-rs/crc32';
import { ATTRIBUTE, BATCH, CODEC, MAGIC } from './batch-format';
import { unpack } from './codecs';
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

/** The committed records of one partition's fetched bytes. They are unpacked only when they are asked for. */
export class CommittedRecords {
  constructor(
    private readonly batches: readonly StoredBatch[],
    private readonly from: bigint,
    private readonly place: string,
  ) {}

  /** A whole fetch's records at once would live long enough to cost more in garbage collection than in decoding. */
  *slices(length: number): Generator<KafkaRecord[], void> {
    const slice: KafkaRecord[] = [];
    for (const { bytes } of this.batches) {
      for (const records = new BatchRecords(bytes, this.place); records.left > 0;) {
        records.read(this.from, slice, length);
        if (slice.length === length) yield slice.splice(0);
      }
    }
    if (slice.length > 0) yield slice;
  }

  all(): KafkaRecord[] {
    const [records = []] = this.slices(Infinity);
    return records;
  }
}

/** What is committed at or after `from`, and the offset to fetch next. `place` names the partition in errors. */
export function readCommitted(
  bytes: Buffer,
  from: bigint,
  aborted: readonly AbortedTransaction[],
  place: string,
): { committed: CommittedRecords; nextOffset: bigint } {
  // The broker lists them in the order in which they ended, which is not the order in which they began.
  const ahead = [...aborted].sort((a, b) => Number(a.firstOffset - b.firstOffset));
  const aborting = new Set<bigint>();
  const batches: StoredBatch[] = [];
  let nextOffset = from;
  let begun = 0;
  for (const batch of batchesIn(bytes, place)) {
    const { producerId, lastOffset } = batch;
    while (begun < ahead.length && ahead[begun].firstOffset <= lastOffset) aborting.add(ahead[begun++].producerId);
    if (batch.kind === 'abort') aborting.delete(producerId);
    else if (batch.kind === 'plain' || (batch.kind === 'transactional' && !aborting.has(producerId))) {
      batches.push(batch);
    }
    if (lastOffset >= nextOffset) nextOffset = lastOffset + 1n;
  }
  return { committed: new CommittedRecords(batches, from, place), nextOffset };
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
  return new CommittedRecords(batches, 0n, place).all();
}

function kindOf(batch: Buffer, place: string): StoredBatch['kind'] {
  const attributes = batch.readInt16BE(BATCH.attributes);
  if (!(attributes & ATTRIBUTE.control)) return attributes & ATTRIBUTE.transactional ? 'transactional' : 'plain';
  const key = new BatchRecords(batch, place).read(0n, [], 1)[0]?.key;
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

/** Goes through one batch's records. */
class BatchRecords {
  left: number;
  private position = 0;
  private readonly bytes: Buffer;
  private readonly baseOffset: bigint;
  private readonly baseTimestamp: number;
  private readonly isStampedByBroker: boolean;
  private readonly writer: string;

  constructor(
    batch: Buffer,
    private readonly place: string,
  ) {
    const attributes = batch.readInt16BE(BATCH.attributes);
    this.baseOffset = batch.readBigInt64BE(BATCH.baseOffset);
    this.isStampedByBroker = (attributes & ATTRIBUTE.logAppendTime) !== 0;
    this.baseTimestamp = Number(
      batch.readBigInt64BE(this.isStampedByBroker ? BATCH.maxTimestamp : BATCH.baseTimestamp),
    );
    this.writer = `${batch.readBigInt64BE(BATCH.producerId)}/${batch.readInt16BE(BATCH.producerEpoch)}`;
    this.left = batch.readInt32BE(BATCH.count);
    const codec = this.left === 0 ? CODEC.none : attributes & ATTRIBUTE.codecMask;
    try {
      this.bytes = unpack(batch.subarray(BATCH.records), codec);
    } catch (error) {
      throw this.malformed(`it cannot be unpacked: ${(error as Error).message}`);
    }
  }

  /** Adds the next of those at or after `from`, until there are `length`. */
  read(from: bigint, into: KafkaRecord[], length: number): KafkaRecord[] {
    for (; this.left > 0 && into.length < length; this.left--) {
      const end = this.varint() + this.position++;
      const timestampDelta = this.varint();
      const offsetDelta = this.varint();
      if (!Number.isSafeInteger(offsetDelta) || !(this.position <= end && end <= this.bytes.length)) {
        throw this.malformed('its records do not add up to it');
      }
      const offset = this.baseOffset + BigInt(offsetDelta);
      if (offset >= from) {
        const timestamp = this.isStampedByBroker ? this.baseTimestamp : this.baseTimestamp + timestampDelta;
        into.push({ offset, key: this.field(), value: this.field(), timestamp, writer: this.writer });
        if (!(this.position <= end)) throw this.malformed('a key or a value overruns its record');
      }
      this.position = end;
    }
    return into;
  }

  /** In doubles, since a timestamp's delta may pass 32 bits. */
  private varint(): number {
    let value = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 0x80) {
      byte = this.bytes[this.position++];
      value += (byte & 0x7f) * scale;
    }
    return value & 1 ? -(value + 1) / 2 : value / 2;
  }

  private field(): Buffer | null {
    const length = this.varint();
    if (length < 0) return null;
    this.position += length;
    return this.bytes.subarray(this.position - length, this.position);
  }

  private malformed(why: string): KafkaError {
    const message = `${this.place}, offset ${this.baseOffset}: the record batch is malformed: ${why}`;
    return new KafkaError(message, { permanent: true });
  }
}
