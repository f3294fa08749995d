import { ALL_TOPICS, type Events, type Topic, TOPIC_NAMES } from '@tickbridge/events';
import { type KafkaReader, TopicCursor } from '@tickbridge/kafka';
import type { Position } from './book';
import { EventDecoder } from './event-decoder';
import { outlast, type Watching, withReader } from './kafka-session';
import type { KafkaServers } from './servers';

const WAIT_MILLIS = 500;

/** Every market topic, without its prefix. */
export const TOPICS: readonly Topic[] = TOPIC_NAMES;

export type Positioned<Event> = Event & { position: Position };

export interface StreamOptions extends Watching {
  /** Where to start in a partition that `after` does not name: by default the end, or with `after` the beginning. */
  from?: 'beginning' | 'end';
  /** Resumes after these events. Of several in one partition, the last counts. */
  after?: Iterable<Pick<Position, 'partition' | 'offset'>>;
  /** Ends at what was the topic's end when the stream started, rather than waiting for more. */
  stopAtEnd?: boolean;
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
  const decoder = new EventDecoder(servers, topic);
  return withReader(servers, options, (reader) => read(reader, decoder, options));
}

async function* read<T extends Topic>(
  reader: KafkaReader,
  decoder: EventDecoder<T>,
  options: StreamOptions,
): AsyncGenerator<Positioned<Events[T]>, void> {
  const { topic } = decoder;
  const { signal, after } = options;
  const fromEnd = (options.from ?? (after === undefined ? 'end' : 'beginning')) === 'end';
  const cursor = await TopicCursor.open(reader, topic, {
    from: ({ earliest, latest }) => (fromEnd ? latest : earliest),
    at: Array.from(after ?? [], ({ partition, offset }) => ({ partition, offset: offset + 1n })),
  });
  if (!options.stopAtEnd) cursor.endNowhere();
  let delivered = false;
  while (!signal?.aborted && !cursor.isAtEnd) {
    for (const { partition, records } of await outlast(() => cursor.read(WAIT_MILLIS), options)) {
      // A registry that has never answered is more likely a wrong URL than an outage.
      await (delivered ? outlast(() => decoder.prepare(records), options) : decoder.prepare(records));
      for (const record of records) {
        if (signal?.aborted) return;
        // A compacted topic's tombstone is no event.
        if (record.value === null) continue;
        const position = { topic, partition, offset: record.offset };
        let event: Events[T];
        try {
          event = decoder.decode(record, partition);
        } catch (error) {
          if (options.onUnreadable === undefined) throw error;
          options.onUnreadable(error as Error, position);
          continue;
        }
        delivered = true;
        yield Object.assign(event, { position });
      }
    }
  }
}
