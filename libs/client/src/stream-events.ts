import { ALL_TOPICS, type Events, type Topic, TOPIC_NAMES } from '@tickbridge/events';
import type { FetchResult, KafkaReader } from '@tickbridge/kafka';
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

interface Cursor {
  partition: number;
  offset: bigint;
  end: bigint;
  /** Until its first fetch, a start at the beginning may be overtaken by retention with nothing lost. */
  movable: boolean;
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
  const { signal, stopAtEnd = false } = options;
  let cursors = await startCursors(reader, topic, options);
  let fetched = false;
  let delivered = false;
  while (!signal?.aborted) {
    // A start past the end is still fetched once, to learn whether it is in the log at all.
    if (stopAtEnd) cursors = cursors.filter(({ offset, end }) => (fetched ? offset < end : offset !== end));
    if (cursors.length === 0) return;
    let results: FetchResult[] = [];
    try {
      results = await reader.fetch(topic, cursors, WAIT_MILLIS);
      for (const { records } of results) await decoder.prepare(records);
    } catch (error) {
      // A registry that has never answered is more likely a wrong URL than an outage.
      if (!delivered && results.length > 0) throw error;
      await outlast(error, options);
      continue;
    }
    fetched = true;
    for (const [at, { partition, records, nextOffset, outOfRange }] of results.entries()) {
      const cursor = cursors[at];
      cursor.offset = outOfRange ? await moveIntoRange(reader, topic, cursor) : nextOffset;
      cursor.movable = false;
      for (const record of records) {
        if (signal?.aborted) return;
        // A compacted topic's tombstone is no event.
        if (record.value === null || (stopAtEnd && record.offset >= cursor.end)) continue;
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

async function startCursors(reader: KafkaReader, topic: string, options: StreamOptions): Promise<Cursor[]> {
  const fromBeginning = (options.from ?? (options.after === undefined ? 'end' : 'beginning')) === 'beginning';
  const cursors = (await reader.offsets(topic)).map(({ partition, earliest, latest }) => ({
    partition,
    offset: fromBeginning ? earliest : latest,
    end: latest,
    movable: fromBeginning,
  }));
  for (const { partition, offset } of options.after ?? []) {
    const cursor = cursors.find((each) => each.partition === partition);
    if (cursor === undefined) throw new RangeError(`${topic} has no partition ${partition}`);
    cursor.offset = offset + 1n;
    cursor.movable = false;
  }
  return cursors;
}

/** Skipping what retention took would lose events in silence. */
async function moveIntoRange(reader: KafkaReader, topic: string, cursor: Cursor): Promise<bigint> {
  const { earliest, latest } = (await reader.offsets(topic))[cursor.partition];
  if (cursor.movable) return earliest;
  throw new RangeError(
    `${topic}, partition ${cursor.partition}, has no offset ${cursor.offset}: it holds ${earliest} to ${latest}. ` +
      'The events have expired, or the topic was made anew.',
  );
}
