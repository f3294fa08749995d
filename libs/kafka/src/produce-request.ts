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

/** A Produce request's body. A topic's batches must be next to each other, and a partition may have only one. */
export function encodeProduce(transactionalId: string, timeoutMillis: number, batches: readonly SealedBatch[]): Buffer {
  const topics = new Map<string, number>();
  let size = 2 + Buffer.byteLength(transactionalId) + 2 + 4 + 4;
  for (const { topic, bytes } of batches) {
    const count = topics.get(topic) ?? 0;
    topics.set(topic, count + 1);
    size += (count === 0 ? 2 + Buffer.byteLength(topic) + 4 : 0) + 4 + 4 + bytes.length;
  }
  const body = Buffer.allocUnsafe(size);
  const writeString = (text: string, at: number): number => {
    const length = body.write(text, at + 2);
    return body.writeInt16BE(length, at) + length;
  };
  let at = writeString(transactionalId, 0);
  at = body.writeInt16BE(ALL_REPLICAS, at);
  at = body.writeInt32BE(timeoutMillis, at);
  at = body.writeInt32BE(topics.size, at);
  let current = '';
  for (const { topic, partition, bytes } of batches) {
    if (topic !== current) at = body.writeInt32BE(topics.get(topic) ?? 0, writeString(topic, at));
    current = topic;
    at = body.writeInt32BE(partition, at);
    at = body.writeInt32BE(bytes.length, at);
    body.set(bytes, at);
    at += bytes.length;
  }
  return body;
}
