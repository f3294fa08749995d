import { setTimeout as sleep } from 'node:timers/promises';
import { isPermanent, KafkaReader, type KafkaSettings, OffsetLost } from '@tickbridge/kafka';
import type { KafkaServers } from './servers';

export const RETRY_MILLIS = 250;

export interface Watching {
  /** Ends the stream quietly, even while it waits. */
  signal?: AbortSignal;
  /** Told of each failure that the stream will try to outlast, such as a broker's restart. */
  onRetry?: (error: Error) => void;
}

/** Runs a stream with a reader of its own, which is closed however the stream ends. */
export async function* withReader<T>(
  servers: KafkaServers,
  { signal }: Watching,
  stream: (reader: KafkaReader) => AsyncGenerator<T, void>,
): AsyncGenerator<T, void> {
  if (signal?.aborted) return;
  const reader = await KafkaReader.connect(servers.kafka as KafkaSettings);
  const interrupt = (): void => void reader.close();
  signal?.addEventListener('abort', interrupt);
  try {
    if (!signal?.aborted) yield* stream(reader);
  } catch (error) {
    if (!signal?.aborted) throw error;
  } finally {
    signal?.removeEventListener('abort', interrupt);
    await reader.close();
  }
}

/** Tries the work until it succeeds, or fails in a way that no other try can help. */
export async function outlast<T>(work: () => Promise<T>, { signal, onRetry }: Watching): Promise<T> {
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
