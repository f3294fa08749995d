import { decodeEvent, type Topic } from '@tickbridge/events';
import { KafkaReader } from '@tickbridge/kafka';
import { servers } from '../support/servers';

/** Every committed event of a topic, a partition at a time. */
export async function eventsIn<T extends Topic>(prefix: string, topic: T, broker = servers().kafka) {
  const reader = await KafkaReader.connect({ brokers: [broker] });
  const name = `${prefix}.${topic}`;
  const values: Buffer[] = [];
  try {
    for (const { partition, earliest, latest } of await reader.offsets(name)) {
      for (let offset = earliest; offset < latest;) {
        const [{ records, nextOffset }] = await reader.fetch(name, [{ partition, offset }], 100);
        values.push(...records.flatMap(({ value }) => value ?? []));
        offset = nextOffset;
      }
    }
  } finally {
    await reader.close();
  }
  return values.map((value) => decodeEvent(topic, value.subarray(5)));
}
