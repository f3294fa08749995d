import { EventDecoder } from '@tickbridge/client';
import { avroTypeOf, type EventBatch, FRAME, type Topic, WRITERS } from '@tickbridge/events';
import { type KafkaReader, type Page, type RegistrySettings, TopicCursor } from '@tickbridge/kafka';

/** The topics that Redis is made from. */
const FOLDED = [WRITERS.instruments, WRITERS.feed, WRITERS.status, WRITERS.depth, WRITERS.bbo, WRITERS.trades];

/** By topic and partition, in decimal. */
export type Offsets = Record<string, string[]>;

type Fold = (batch: EventBatch, positions: { partitions: Int32Array; offsets: Float64Array }) => void;

export async function endOffsets(reader: KafkaReader, prefix: string): Promise<Offsets> {
  const offsets: Offsets = {};
  for (const { topic } of FOLDED) {
    offsets[topic] = (await reader.offsets(`${prefix}.${topic}`)).map(({ latest }) => String(latest));
  }
  return offsets;
}

/** Hands over every committed event from the offsets on, in this release's schema, whichever wrote it. */
export async function refold(
  reader: KafkaReader,
  servers: { registry: RegistrySettings; prefix: string },
  from: Offsets,
  fold: Fold,
): Promise<void> {
  for (const { topic, number } of FOLDED) {
    const decoder = new EventDecoder(servers, topic as Topic);
    const type = avroTypeOf(topic as Topic);
    const start = ({ partition }: { partition: number }): bigint => BigInt(from[topic]?.[partition] ?? 0);
    const cursor = await TopicCursor.open(reader, decoder.topic, { from: start });
    // The readable part may not yet have passed the last run's last transaction.
    for await (const { partition, records: all } of (await cursor.endAtLastWrite()).pages()) {
      const records = all.filter(({ value }) => value !== null);
      await decoder.prepare(records);
      const values = records.map((record) => type.toBuffer(decoder.decode(record, partition)));
      if (values.length > 0) fold(...batchOf(number, { partition, records }, values));
    }
  }
}

function batchOf(topic: number, { partition, records }: Page, values: readonly Buffer[]): Parameters<Fold> {
  const frames = values.flatMap((value) => {
    const head = Buffer.alloc(FRAME.value);
    head.writeInt32LE(value.length, FRAME.length);
    head[FRAME.topic] = topic;
    return [head, value];
  });
  return [
    { bytes: Buffer.concat(frames), count: records.length, packets: [] },
    {
      partitions: new Int32Array(records.length).fill(partition),
      offsets: Float64Array.from(records, ({ offset }) => Number(offset)),
    },
  ];
}
