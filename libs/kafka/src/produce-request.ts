import type { ProducerIdentity } from './record-set';

/** The layout is the same from this version to 7, the last that kafkajs knows. */
export const PRODUCE_VERSION = 3;
const ALL_REPLICAS = -1;

export interface SealedBatch {
  readonly topic: string;
  readonly partition: number;
  readonly bytes: Buffer;
}

export interface ProduceAnswer {
  topics: { topicName: string; partitions: { partition: number; errorCode: number; baseOffset: string }[] }[];
}

/**
 * A Produce request's body, in pieces, so that the batches reach the socket without a copy.
 * A topic's batches must be next to each other, and a partition may have only one.
 */
export function encodeProduce(
  transactionalId: string | null,
  timeoutMillis: number,
  batches: readonly SealedBatch[],
): Buffer[] {
  const topics = new Map<string, number>();
  let size = 2 + Buffer.byteLength(transactionalId ?? '') + 2 + 4 + 4;
  for (const { topic } of batches) {
    const count = topics.get(topic) ?? 0;
    topics.set(topic, count + 1);
    size += (count === 0 ? 2 + Buffer.byteLength(topic) + 4 : 0) + 4 + 4;
  }
  const fields = Buffer.allocUnsafe(size);
  let at = transactionalId === null ? fields.writeInt16BE(-1, 0) : writeString(fields, transactionalId, 0);
  at = fields.writeInt16BE(ALL_REPLICAS, at);
  at = fields.writeInt32BE(timeoutMillis, at);
  at = fields.writeInt32BE(topics.size, at);
  const pieces: Buffer[] = [];
  let pieceStart = 0;
  let current = '';
  for (const { topic, partition, bytes } of batches) {
    if (topic !== current) at = fields.writeInt32BE(topics.get(topic) ?? 0, writeString(fields, topic, at));
    current = topic;
    at = fields.writeInt32BE(partition, at);
    at = fields.writeInt32BE(bytes.length, at);
    pieces.push(fields.subarray(pieceStart, at), bytes);
    pieceStart = at;
  }
  return pieces;
}

/** An AddPartitionsToTxn request's body. kafkajs would allocate a buffer for each partition of each transaction. */
export function encodeAddPartitions(
  transactionalId: string,
  { producerId, producerEpoch }: ProducerIdentity,
  topics: readonly (readonly { topic: string; partition: number }[])[],
): Buffer {
  let size = 2 + Buffer.byteLength(transactionalId) + 8 + 2 + 4;
  for (const partitions of topics) size += 2 + Buffer.byteLength(partitions[0].topic) + 4 + 4 * partitions.length;
  const body = Buffer.allocUnsafe(size);
  let at = body.writeBigInt64BE(producerId, writeString(body, transactionalId, 0));
  at = body.writeInt32BE(topics.length, body.writeInt16BE(producerEpoch, at));
  for (const partitions of topics) {
    at = body.writeInt32BE(partitions.length, writeString(body, partitions[0].topic, at));
    for (const { partition } of partitions) at = body.writeInt32BE(partition, at);
  }
  return body;
}

function writeString(into: Buffer, text: string, at: number): number {
  const length = into.write(text, at + 2);
  return into.writeInt16BE(length, at) + length;
}
