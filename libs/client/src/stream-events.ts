import { ALL_TOPICS, type Events, type Topic, TOPIC_NAMES } from '@tickbridge/events';
import type { Position } from './book';
import { EventDecoder } from './event-decoder';
import type { KafkaServers } from './servers';
import { type PageOptions, streamPages } from './stream-pages';

/** Every market topic, without its prefix. */
export const TOPICS: readonly Topic[] = TOPIC_NAMES;

export type Positioned<Event> = Event & { position: Position };

export interface StreamOptions extends PageOptions {
  /** Told of each record that cannot be read, which is then passed over. Without it, the stream throws. */
  onUnreadable?: (error: Error, position: Position) => void;
}

/**
 * A topic's committed events, each partition's in order, with exact BigInts. It starts at the first `next`, and
 * fetches more only when the last fetch has been consumed, so a slow consumer costs no memory.
 */
export function streamEvents<T extends Topic>(
  servers: KafkaServers,
  topic: T,
  options: StreamOptions = {},
): AsyncGenerator<Positioned<Events[T]>, void> {
  const known = ALL_TOPICS.map((each) => each.topic);
  if (!known.includes(topic)) throw new RangeError(`"${topic}" is not a topic: choose from ${known.join(', ')}`);
  return read(servers, new EventDecoder(servers, topic), options);
}

async function* read<T extends Topic>(
  servers: KafkaServers,
  decoder: EventDecoder<T>,
  options: StreamOptions,
): AsyncGenerator<Positioned<Events[T]>, void> {
  const { topic } = decoder;
  for await (const { partition, records } of streamPages(servers, decoder, options)) {
    for (const record of records) {
      if (options.signal?.aborted) return;
      // A compacted topic's tombstone is no event.
      if (record.value === null) continue;
      const position = { topic, partition, offset: record.offset };
      let event: Positioned<Events[T]>;
      try {
        event = decoder.decode(record, partition) as typeof event;
      } catch (error) {
        if (options.onUnreadable === undefined) throw error;
        options.onUnreadable(error as Error, position);
        continue;
      }
      event.position = position;
      yield event;
    }
  }
}
