import { decodeEvent, type Events, type Topic } from '@tickbridge/events';
import { KafkaReader } from '@tickbridge/kafka';
import { upTo } from '../../libs/outbox/src/testing/counting-feed';
import { CONFLUENT_HEADER_BYTES } from '../kafka/kafka-rig';
import { BOOKS } from './counting-exchange';
import type { FedIngest } from './fed-ingest';

export interface Place {
  partition: number;
  offset: bigint;
  bytes: number;
}

/** Reads as `read_committed`, to the end of every transaction that has begun, without holding the whole topic. */
export async function forEachEvent<T extends Topic>(
  { prefix, settings }: FedIngest,
  topic: T,
  take: (event: Events[T], place: Place) => void,
): Promise<void> {
  const reader = await KafkaReader.connect({ brokers: settings.brokers });
  const name = `${prefix}.${topic}`;
  try {
    for (const { partition, earliest } of await reader.offsets(name)) {
      for (let offset = earliest, end: bigint | null = null; end === null || offset < end;) {
        const [fetched] = await reader.fetch(name, [{ partition, offset }], end === null ? 0 : 100);
        for (const record of fetched.records) {
          const value = (record.value as Buffer).subarray(CONFLUENT_HEADER_BYTES);
          take(decodeEvent(topic, value), { partition, offset: record.offset, bytes: value.length });
        }
        offset = fetched.nextOffset;
        end ??= fetched.highWatermark;
      }
    }
  } finally {
    await reader.close();
  }
}

/** What a consumer makes of a counting exchange. It throws at a trade out of order, or a change that skips one. */
export async function consume(ingest: FedIngest) {
  const trades: number[] = [];
  const latest = new Map<number, number>();
  await forEachEvent(ingest, 'trades', ({ price }, { partition }) => {
    const before = latest.get(partition) ?? 0;
    if (Number(price) <= before) throw new Error(`Trade ${price} comes after trade ${before}`);
    latest.set(partition, Number(price));
    trades.push(Number(price));
  });
  const versions: (number | null)[] = new Array(BOOKS).fill(null);
  const staleReasons: (string | null)[] = [];
  let updates = 0;
  await forEachEvent(ingest, 'depth', ({ instrumentId, action, reason, levels }) => {
    const book = Number(instrumentId.split(':')[1]) - 1;
    const [held, version] = [versions[book], Number(levels[0]?.quantity ?? 0)];
    if (action === 'UPDATE' && (held === null || version !== held + 1)) {
      throw new Error(`${instrumentId} goes from version ${held} to ${version}`);
    }
    if (action === 'UPDATE') updates++;
    if (action === 'STALE') staleReasons.push(reason);
    versions[book] = action === 'STALE' ? null : version;
  });
  const dropped: Events['feed'][] = [];
  await forEachEvent(ingest, 'feed', (event) => void (event.action === 'DROPPED' && dropped.push(event)));
  return { trades: trades.sort((a, b) => a - b), versions, updates, staleReasons, dropped };
}

export async function expectNothingLost(ingest: FedIngest): Promise<void> {
  const { trades, versions } = ingest.exchange;
  const updates = versions.reduce((sum, version) => sum + version);
  expect(await consume(ingest)).toEqual({ trades: upTo(trades), versions, updates, staleReasons: [], dropped: [] });
}
