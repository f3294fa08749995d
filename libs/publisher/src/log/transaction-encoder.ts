import { BatchCursor, type EventBatch } from '@tickbridge/events';
import { KafkaError, type RecordSet } from '@tickbridge/kafka';
import type { Positions } from './group-log';

/** Kafka refuses a timestamp that is an hour ahead, and a refused record would block all behind it. */
export const MAX_AHEAD_MILLIS = 10 * 60_000;

export interface Encoding {
  readonly records: RecordSet;
  readonly partitions: number;
  /** By a topic's number, its place in the set and its schema. */
  readonly routes: readonly ({ place: number; schemaId: number } | undefined)[];
  readonly live: boolean;
}

/** Copies a batch's events into the set. Until `resolveOffsets`, the offsets hold the set's tickets. */
export function encodeBatch(
  { records, partitions: partitionCount, routes, live }: Encoding,
  batch: EventBatch,
  now: number,
): Positions {
  const partitions = new Int32Array(batch.count);
  const offsets = new Float64Array(batch.count);
  for (const event = new BatchCursor(batch); event.next();) {
    const partition = event.keyHash % partitionCount;
    partitions[event.index] = partition;
    const route = routes[event.topic];
    if (route === undefined) {
      throw new KafkaError(
        `An event of ${event.key()} is for topic number ${event.topic}, which this sink does not publish`,
        { permanent: true },
      );
    }
    const received = live ? event.receiveMillis : 0;
    const timestamp = received > 0 && received <= now + MAX_AHEAD_MILLIS ? received : now;
    offsets[event.index] = records.add(route.place, partition, event, route.schemaId, timestamp);
  }
  return { partitions, offsets };
}

export function resolveOffsets(records: RecordSet, { offsets }: Positions): void {
  for (let at = 0; at < offsets.length; at++) offsets[at] = records.offsetOf(offsets[at]);
}
