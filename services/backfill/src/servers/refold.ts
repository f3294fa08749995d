import { setTimeout as sleep } from 'node:timers/promises';
import { type EventBatch, FRAME, WRITERS } from '@tickbridge/events';
import type { FetchResult, KafkaReader } from '@tickbridge/kafka';

/** The topics that Redis is made from. */
const FOLDED = [WRITERS.instruments, WRITERS.feed, WRITERS.status, WRITERS.depth, WRITERS.bbo, WRITERS.trades];
const CONFLUENT_HEADER_BYTES = 5;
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

/** Hands over every committed event from the offsets on, as the Kafka sink did when it committed them. */
export async function refold(reader: KafkaReader, prefix: string, from: Offsets, fold: Fold): Promise<void> {
  for (const { topic, number } of FOLDED) {
    const name = `${prefix}.${topic}`;
    for (const { partition, earliest } of await reader.offsets(name)) {
      const first = BigInt(from[topic]?.[partition] ?? 0);
      let offset = first > earliest ? first : earliest;
      // The high watermark, since the stable offset may not yet have passed the last run's last transaction.
      for (let movedAt = performance.now(); ;) {
        const [result] = await reader.fetch(name, [{ partition, offset }], 0);
        if (result.outOfRange) break;
        fold(...batchOf(number, result));
        if (result.nextOffset >= result.highWatermark) break;
        if (result.nextOffset > offset) movedAt = performance.now();
        else await sleep(FETCH_WAIT_MILLIS);
        if (performance.now() - movedAt > STALL_MILLIS) throw new Error(`an open transaction holds up ${name}`);
        offset = result.nextOffset;
      }
    }
  }
}

function batchOf(topic: number, { partition, records }: FetchResult): Parameters<Fold> {
  const events = records.flatMap(({ offset, value }) => (value === null ? [] : { offset, value }));
  const frames = events.flatMap(({ value }) => {
    const head = Buffer.alloc(FRAME.value);
    head.writeInt32LE(value.length - CONFLUENT_HEADER_BYTES, FRAME.length);
    head[FRAME.topic] = topic;
    return [head, value.subarray(CONFLUENT_HEADER_BYTES)];
  });
  return [
    { bytes: Buffer.concat(frames), count: events.length, packets: [] },
    {
      partitions: new Int32Array(events.length).fill(partition),
      offsets: Float64Array.from(events, ({ offset }) => Number(offset)),
    },
  ];
}
