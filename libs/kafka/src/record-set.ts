import { crc32c } from '@node-rs/crc32';
import { compressFrameSync } from 'lz4-napi';
import { ATTRIBUTE, BATCH, CODEC, MAGIC } from './batch-format';
import { PartitionBuffer, RECORD_OVERHEAD_BYTES, type RecordSource } from './partition-buffer';

export type Compression = 'none' | 'lz4';

/** A record batch is closed at this size, or at its topic's limit if that is lower. A larger record goes alone. */
export const RECORD_BATCH_BYTES = 1024 * 1024;
/** More than a batch can hold, since a record takes at least 7 bytes. */
const TICKETS_PER_BATCH = 0x4_0000;
/** Below this, LZ4's frame costs more than it saves. */
const MIN_COMPRESSED_BYTES = 512;

export interface TopicShape {
  readonly name: string;
  readonly partitions: number;
  /** Its `max.message.bytes`. */
  readonly maxBatchBytes: number;
}

export interface ProducerIdentity {
  readonly producerId: bigint;
  readonly producerEpoch: number;
}

export class RecordBatch {
  end = 0;
  count = 0;
  maxTimestamp: number;
  /** Set by the producer, from the broker's answer. */
  baseOffset = -1;

  constructor(
    readonly number: number,
    private readonly buffer: PartitionBuffer,
    readonly start: number,
    readonly baseTimestamp: number,
  ) {
    this.maxTimestamp = baseTimestamp;
  }

  /** The batch as it goes on the wire. It may lie in the set's own memory, until the set is reset. Null is for no transaction. */
  seal(producer: ProducerIdentity | null, sequence: number, compression: Compression): Buffer {
    const { producerId = -1n, producerEpoch = -1 } = producer ?? {};
    let bytes: Buffer = this.buffer.bytes.subarray(this.start, this.end);
    let codec: number = CODEC.none;
    if (compression === 'lz4' && bytes.length >= MIN_COMPRESSED_BYTES) {
      const frame = compressFrameSync(bytes.subarray(BATCH.records));
      // Bytes that do not compress grow a little, and could pass the topic's limit.
      if (BATCH.records + frame.length < bytes.length) {
        bytes = Buffer.concat([bytes.subarray(0, BATCH.records), frame]);
        codec = CODEC.lz4;
      }
    }
    const view = new DataView(bytes.buffer, bytes.byteOffset, BATCH.records);
    view.setBigInt64(BATCH.baseOffset, 0n);
    view.setInt32(BATCH.length, bytes.length - BATCH.leaderEpoch);
    view.setInt32(BATCH.leaderEpoch, -1);
    view.setInt8(BATCH.magic, MAGIC);
    view.setInt16(BATCH.attributes, producer === null ? codec : codec | ATTRIBUTE.transactional);
    view.setInt32(BATCH.lastOffsetDelta, this.count - 1);
    view.setBigInt64(BATCH.baseTimestamp, BigInt(this.baseTimestamp));
    view.setBigInt64(BATCH.maxTimestamp, BigInt(this.maxTimestamp));
    view.setBigInt64(BATCH.producerId, producerId);
    view.setInt16(BATCH.producerEpoch, producerEpoch);
    view.setInt32(BATCH.baseSequence, sequence);
    view.setInt32(BATCH.count, this.count);
    view.setUint32(BATCH.crc, crc32c(bytes.subarray(BATCH.attributes)));
    return bytes;
  }
}

export class PartitionRecords {
  readonly buffer = new PartitionBuffer();
  batches: RecordBatch[] = [];
  open: RecordBatch | null = null;

  constructor(
    readonly topic: string,
    readonly partition: number,
    readonly batchBytes: number,
  ) {}
}

/** The most that a record's key and value may hold together, in a topic with this `max.message.bytes`. */
export function largestRecord(maxBatchBytes: number): number {
  return maxBatchBytes - BATCH.records - RECORD_OVERHEAD_BYTES;
}

/** The records of one transaction, encoded as they are added. It is reset and used again, to keep its buffers. */
export class RecordSet {
  private readonly partitions: PartitionRecords[][];
  private batches: RecordBatch[] = [];

  constructor(topics: readonly TopicShape[]) {
    this.partitions = topics.map(({ name, partitions, maxBatchBytes }) =>
      Array.from(
        { length: partitions },
        (_, partition) => new PartitionRecords(name, partition, Math.min(maxBatchBytes, RECORD_BATCH_BYTES)),
      ),
    );
  }

  reset(): void {
    this.batches = [];
    for (const topic of this.partitions) {
      for (const records of topic) {
        records.buffer.reset();
        if (records.open !== null) records.batches = [];
        records.open = null;
      }
    }
  }

  /**
   * Copies a record in. `topic` is a place in the constructor's list, and `timestamp` is in whole milliseconds.
   * Returns a ticket for `offsetOf`.
   */
  add(topic: number, partition: number, source: RecordSource, schemaId: number, timestamp: number): number {
    const records = this.partitions[topic][partition];
    const { buffer } = records;
    const size = source.keyEnd - source.keyStart + source.valueEnd - source.valueStart + RECORD_OVERHEAD_BYTES;
    let batch = records.open;
    if (batch === null || buffer.position - batch.start + size > records.batchBytes) {
      batch = records.open = new RecordBatch(this.batches.length, buffer, buffer.position, timestamp);
      records.batches.push(batch);
      this.batches.push(batch);
      buffer.skipHeader();
    }
    buffer.writeRecord(source, schemaId, timestamp - batch.baseTimestamp, batch.count);
    batch.end = buffer.position;
    if (timestamp > batch.maxTimestamp) batch.maxTimestamp = timestamp;
    return batch.number * TICKETS_PER_BATCH + batch.count++;
  }

  /** The offset that the broker gave a record, once the set has been sent. */
  offsetOf(ticket: number): number {
    const batch = Math.floor(ticket / TICKETS_PER_BATCH);
    return this.batches[batch].baseOffset + (ticket - batch * TICKETS_PER_BATCH);
  }

  /** The partitions that have records, topic by topic. */
  filled(): PartitionRecords[] {
    return this.partitions.flatMap((topic) => topic.filter(({ open }) => open !== null));
  }
}

/** A source for a record that does not already lie in one buffer. */
export function recordOf(key: string | Buffer, value: Buffer): RecordSource {
  const bytes = Buffer.concat([Buffer.from(key), value]);
  const keyEnd = bytes.length - value.length;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return { bytes, view, keyStart: 0, keyEnd, valueStart: keyEnd, valueEnd: bytes.length };
}
