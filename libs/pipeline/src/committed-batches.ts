import { EventDecoder, type KafkaServers } from '@tickbridge/client';
import { batchFrom, type Topic, WRITERS } from '@tickbridge/events';
import { KafkaReader, type KafkaSettings, TopicCursor } from '@tickbridge/kafka';
import type { CommittedBatch, StandingDataSource } from '@tickbridge/redis';

/** Few enough for Redis to take between two rounds of books. */
const BATCH_EVENTS = 2000;

/**
 * What a topic has from the offsets on, as the publisher would have reported it, and in this release's schema whichever
 * wrote it. Without `onUnreadable`, a record that cannot be read ends it.
 */
export async function* committedBatches(
  reader: KafkaReader,
  servers: Pick<KafkaServers, 'registry' | 'prefix'>,
  topic: Topic,
  offsets: readonly (number | string)[] = [],
  { wants, onUnreadable }: { wants?: Parameters<StandingDataSource>[1]; onUnreadable?(error: Error): void } = {},
): AsyncGenerator<CommittedBatch, void> {
  const decoder = new EventDecoder(servers, topic);
  const cursor = await TopicCursor.open(reader, decoder.topic, {
    pageRecords: BATCH_EVENTS,
    // An offset past the end was in a topic that has been made anew.
    from: ({ partition, latest }) => (BigInt(offsets[partition] ?? 0) > latest ? 0n : BigInt(offsets[partition] ?? 0)),
  });
  // The readable part may not yet have passed the last run's last transaction.
  for await (const { partition, records } of (await cursor.endAtLastWrite()).pages()) {
    await decoder.prepare(records);
    const taken: number[] = [];
    const batch = batchFrom((log) => {
      for (const { value, offset } of records) {
        if (wants?.(partition, Number(offset)) === false || value === null) continue;
        try {
          log.appendEncoded(WRITERS[topic].number, decoder.currentAvro({ value, offset }, partition));
          taken.push(Number(offset));
        } catch (error) {
          if (onUnreadable === undefined) throw error;
          onUnreadable(error as Error);
        }
      }
    });
    if (taken.length === 0) continue;
    yield {
      batch,
      positions: { partitions: new Int32Array(taken.length).fill(partition), offsets: Float64Array.from(taken) },
    };
  }
}

/** It passes over what it cannot read, of which the decoder's own read-back warns. */
export async function* committedStandingData(
  servers: Pick<KafkaServers, 'registry' | 'prefix'> & { kafka: KafkaSettings },
  ...[from, wants]: Parameters<StandingDataSource>
): AsyncGenerator<CommittedBatch, void> {
  const reader = await KafkaReader.connect(servers.kafka);
  try {
    yield* committedBatches(reader, servers, 'instruments', from, { wants, onUnreadable: () => undefined });
  } finally {
    await reader.close();
  }
}
