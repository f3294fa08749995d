import { setTimeout as sleep } from 'node:timers/promises';
import { spanOf, type Topic } from '@tickbridge/events';
import { isPermanent, KafkaReader, type KafkaSettings, OffsetLost, type Page, TopicCursor } from '@tickbridge/kafka';
import type { Position } from './book';
import type { EventDecoder } from './event-decoder';
import type { KafkaServers } from './servers';

export const RETRY_MILLIS = 250;
const WAIT_MILLIS = 500;

export interface Watching {
  /** Ends the stream quietly, even while it waits. */
  signal?: AbortSignal;
  /** Told of each failure that the stream will try to outlast, such as a broker's restart. */
  onRetry?: (error: Error) => void;
}

export interface PageOptions extends Watching {
  /** Where to start in a partition that `after` does not name: by default the end, or with `after` the beginning. */
  from?: 'beginning' | 'end';
  /** Resumes after these events. Of several in one partition, the last counts. */
  after?: Iterable<Pick<Position, 'partition' | 'offset'>>;
  /** Ends at what was the topic's end when the stream started, rather than waiting for more. */
  stopAtEnd?: boolean;
}

/** Ways to read less. Other records may still come, so the reader filters them too. */
export interface Shortcuts {
  /** Only these keys are wanted. */
  keys?: Iterable<string>;
  /** Records whose timestamps are older are not. */
  sinceMillis?: number;
  /** Once our clock has passed this, it ends after what has been written. */
  stopAtMillis?: number;
}

/** The decoder's topic, a page at a time and ready to decode, on a connection that is closed however it ends. */
export async function* streamPages(
  servers: KafkaServers,
  decoder: EventDecoder<Topic>,
  options: PageOptions & Shortcuts,
): AsyncGenerator<Page, void> {
  const { signal, after, keys, stopAtMillis = Infinity } = options;
  if (signal?.aborted) return;
  const reader = await KafkaReader.connect(servers.kafka as KafkaSettings);
  const interrupt = (): void => void reader.close();
  signal?.addEventListener('abort', interrupt);
  try {
    const fromEnd = (options.from ?? (after === undefined ? 'end' : 'beginning')) === 'end';
    const count = keys === undefined ? 0 : await reader.partitionCount(decoder.topic);
    const wanted = keys && new Set(Array.from(keys, (key) => spanOf(key).keyHash % count));
    const cursor = await TopicCursor.open(reader, decoder.topic, {
      since: options.sinceMillis,
      from: ({ partition, earliest, latest }) => (fromEnd || wanted?.has(partition) === false ? latest : earliest),
      at: Array.from(after ?? [], ({ partition, offset }) => ({ partition, offset: offset + 1n })),
    });
    if (!options.stopAtEnd) cursor.endNowhere();
    // A registry that has never answered is more likely a wrong URL than an outage.
    for (let hasAnswered = false; !signal?.aborted && !cursor.isAtEnd;) {
      for (const page of await outlast(() => cursor.read(WAIT_MILLIS), options)) {
        await (hasAnswered ? outlast(() => decoder.prepare(page.records), options) : decoder.prepare(page.records));
        hasAnswered = true;
        yield page;
      }
      if (cursor.isEndless && Date.now() >= stopAtMillis) await outlast(() => cursor.endAtLastWrite(), options);
    }
  } catch (error) {
    if (!signal?.aborted) throw error;
  } finally {
    signal?.removeEventListener('abort', interrupt);
    await reader.close();
  }
}

/** Tries the work until it succeeds, or fails in a way that no other try can help. */
async function outlast<T>(work: () => Promise<T>, { signal, onRetry }: Watching): Promise<T> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (signal?.aborted || isPermanent(error) || error instanceof OffsetLost) throw error;
      onRetry?.(error as Error);
      await sleep(RETRY_MILLIS, undefined, { signal });
    }
  }
}
