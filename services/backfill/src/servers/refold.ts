import { BatchCursor, decodeEvent, type EventBatch, type Events, type Topic } from '@tickbridge/events';
import type { KafkaReader, RegistrySettings } from '@tickbridge/kafka';
import { committedBatches } from '@tickbridge/pipeline/committed-batches';

/** The topics that Redis is made from. */
const FOLDED = ['instruments', 'feed', 'status', 'depth', 'bbo', 'trades'] as const;

/** By topic and partition, in decimal. */
export type Offsets = Record<string, string[]>;

type Servers = { registry: RegistrySettings; prefix: string };
type Fold = (batch: EventBatch, positions: { partitions: Int32Array; offsets: Float64Array }) => Promise<void>;

export async function endOffsets(reader: KafkaReader, prefix: string): Promise<Offsets> {
  const offsets: Offsets = {};
  for (const topic of [...FOLDED, 'trade-reports']) {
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
  for await (const { batch } of committedBatches(reader, servers, topic, from[topic])) {
    for (const event = new BatchCursor(batch); event.next();) yield decodeEvent(topic, event.value());
  }
}

/** Hands over every committed event from the offsets on, in this release's schema, whichever wrote it. */
export async function refold(reader: KafkaReader, servers: Servers, from: Offsets, fold: Fold): Promise<void> {
  for (const topic of FOLDED) {
    for await (const { batch, positions } of committedBatches(reader, servers, topic, from[topic]))
      await fold(batch, positions);
  }
}
