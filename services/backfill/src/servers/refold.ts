import { EventDecoder } from '@tickbridge/client';
import { avroTypeOf, batchFrom, type EventBatch, type Events, type Topic, WRITERS } from '@tickbridge/events';
import { type KafkaReader, type Page, type RegistrySettings, TopicCursor } from '@tickbridge/kafka';

/** The topics that Redis is made from. */
const FOLDED = [WRITERS.instruments, WRITERS.feed, WRITERS.status, WRITERS.depth, WRITERS.bbo, WRITERS.trades];

/** By topic and partition, in decimal. */
export type Offsets = Record<string, string[]>;

type Servers = { registry: RegistrySettings; prefix: string };
type Fold = (batch: EventBatch, positions: { partitions: Int32Array; offsets: Float64Array }) => void;

export async function endOffsets(reader: KafkaReader, prefix: string): Promise<Offsets> {
  const offsets: Offsets = {};
  for (const { topic } of [...FOLDED, WRITERS['trade-reports']]) {
    offsets[topic] = (await reader.offsets(`${prefix}.${topic}`)).map(({ latest }) => String(latest));
  }
  return offsets;
}

/** A topic's committed events from the offsets on. */
export async function* eventsSince<T extends Topic>(
  reader: KafkaReader,
  servers: Servers,
  topic: T,
  from: Offsets,
): AsyncGenerator<Events[T], void> {
  const decoder = new EventDecoder(servers, topic);
  for await (const { partition, records } of pagesSince(reader, decoder, from[topic])) {
    for (const record of records) yield decoder.decode(record, partition);
  }
}

/** Hands over every committed event from the offsets on, in this release's schema, whichever wrote it. */
export async function refold(reader: KafkaReader, servers: Servers, from: Offsets, fold: Fold): Promise<void> {
  for (const { topic, number } of FOLDED) {
    const decoder = new EventDecoder(servers, topic as Topic);
    const type = avroTypeOf(topic as Topic);
    for await (const page of pagesSince(reader, decoder, from[topic])) {
      const values = page.records.map((record) => type.toBuffer(decoder.decode(record, page.partition)));
      fold(...batchOf(number, page, values));
    }
  }
}

async function* pagesSince(
  reader: KafkaReader,
  decoder: EventDecoder<Topic>,
  offsets: string[] = [],
): AsyncGenerator<Page> {
  const cursor = await TopicCursor.open(reader, decoder.topic, {
    from: ({ partition }) => BigInt(offsets[partition] ?? 0),
  });
  // The readable part may not yet have passed the last run's last transaction.
  for await (const page of (await cursor.endAtLastWrite()).pages()) {
    const records = page.records.filter(({ value }) => value !== null);
    await decoder.prepare(records);
    if (records.length > 0) yield { ...page, records };
  }
}

function batchOf(topic: number, { partition, records }: Page, values: readonly Buffer[]): Parameters<Fold> {
  return [
    batchFrom((log) => values.forEach((value) => log.appendEncoded(topic, value))),
    {
      partitions: new Int32Array(records.length).fill(partition),
      offsets: Float64Array.from(records, ({ offset }) => Number(offset)),
    },
  ];
}
