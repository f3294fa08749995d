import { PRIVATE_TOPICS, type Sink, TOPICS } from '@tickbridge/events';
import { ConfigError, openServerSink, type Servers } from '@tickbridge/ingest';
import { TopicAdmin } from '@tickbridge/kafka';
import { FileSink } from '@tickbridge/sinks';
import type { OrderTapOptions } from './options';
import type { Parts } from './public-feed';

/** A live capture cannot be made again, so the tap keeps its queue through any outage within a day. */
const LIVE_GIVE_UP_MILLIS = 24 * 3_600_000;
/** Half of what the sink's queue holds. Until then a live capture is read on, since tcpdump drops what must wait. */
const LIVE_QUEUE_BYTES = 128 * 1024 * 1024;
const CLOSE_MILLIS = 20_000;

export interface PrivateSink {
  sink: Sink;
  marks?: ReadonlyMap<string, string>;
  /** Rejects if the sink fails for good. */
  failed?: Promise<never>;
  mustWait(): boolean;
  isReady(): boolean;
}

export async function openPrivateSink(options: OrderTapOptions, live: boolean, parts: Parts): Promise<PrivateSink> {
  const { sink: target, config, onWarning } = options;
  if ('directory' in target) {
    const sink = await FileSink.open({ ...target, topics: PRIVATE_TOPICS });
    return { sink, mustWait: () => sink.congested, isReady: () => true };
  }
  await refusePublicPrefix(target, parts);
  const sink = await openServerSink({
    ...target,
    redis: undefined,
    group: config?.orderTap?.group ?? 'order-tap',
    live: false,
    durable: true,
    topics: PRIVATE_TOPICS,
    giveUpMillis: live ? LIVE_GIVE_UP_MILLIS : undefined,
    onLog: (level, text) => (level === 'warn' || level === 'error' ? onWarning(text) : undefined),
  });
  const { kafka } = sink;
  return {
    sink,
    marks: sink.marks,
    failed: kafka.failed,
    mustWait: () => sink.congested && (!live || kafka.stats().queuedBytes > LIVE_QUEUE_BYTES),
    isReady: () => kafka.ready,
  };
}

/** Rejects once `signal` has been aborted for the time allowed. */
export function overdueAfterStop(signal: AbortSignal, millis = CLOSE_MILLIS): Promise<never> {
  return new Promise((_, reject) => {
    const fail = (): void =>
      reject(new Error(`the last events were not delivered within ${millis / 1000} s of the stop`));
    signal.addEventListener('abort', () => setTimeout(fail, millis).unref(), { once: true });
  });
}

/** Readers of the market's topics are allowed by prefix, and would be allowed these too. */
async function refusePublicPrefix({ kafka, prefix }: Servers, parts: Parts): Promise<void> {
  const admin = await TopicAdmin.connect(parts.kafkaSettingsOf(kafka));
  const found = await admin.describe([`${prefix}.${TOPICS[0].topic}`]).finally(() => admin.close());
  if (found.length > 0) {
    throw new ConfigError(`the prefix ${prefix} has public topics: give private data a --prefix of its own`);
  }
}
