import { setTimeout as sleep } from 'node:timers/promises';
import { EventDecoder } from '@tickbridge/client';
import { avroTypeOf, type EventBatch, FRAME, type Topic, WRITERS } from '@tickbridge/events';
import type { FetchResult, KafkaReader, RegistrySettings } from '@tickbridge/kafka';

/** The topics that Redis is made from. */
const FOLDED = [WRITERS.instruments, WRITERS.feed, WRITERS.status, WRITERS.depth, WRITERS.bbo, WRITERS.trades];
const FETCH_WAIT_MILLIS = 100;
/** How long a partition may stay held up by a transaction that is being settled. */
const STALL_MILLIS = 60_000;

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
    const name = decoder.topic;
    const type = avroTypeOf(topic as Topic);
    for (const { partition, earliest } of await reader.offsets(name)) {
      const first = BigInt(from[topic]?.[partition] ?? 0);
      let offset = first > earliest ? first : earliest;
      // The high watermark, since the stable offset may not yet have passed the last run's last transaction.
      for (let movedAt = performance.now(); ;) {
        const [result] = await reader.fetch(name, [{ partition, offset }], 0);
        if (result.outOfRange) break;
        const records = result.records.filter(({ value }) => value !== null);
        await decoder.prepare(records);
        const values = records.map((record) => type.toBuffer(decoder.decode(record, partition)));
        fold(...batchOf(number, { partition, records }, values));
        if (result.nextOffset >= result.highWatermark) break;
        if (result.nextOffset > offset) movedAt = performance.now();
        else await sleep(FETCH_WAIT_MILLIS);
        if (performance.now() - movedAt > STALL_MILLIS) throw new Error(`an open transaction holds up ${name}`);
        offset = result.nextOffset;
      }
    }
  }
}

function batchOf(
  topic: number,
  { partition, records }: Pick<FetchResult, 'partition' | 'records'>,
  values: readonly Buffer[],
): Parameters<Fold> {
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
