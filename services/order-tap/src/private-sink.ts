import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigError } from '@tickbridge/config';
import { PRIVATE_TOPICS, type Sink, TOPICS } from '@tickbridge/events';
import { isPermanent, messageOf, TopicAdmin } from '@tickbridge/kafka';
import { kafkaSettingsOf, openDirectory, type Servers, ServerSink } from '@tickbridge/pipeline';
import type { OrderTapOptions } from './options';

/** A live capture cannot be made again, so the tap keeps its queue through any outage within a day. */
const LIVE_GIVE_UP_MILLIS = 24 * 3_600_000;
/** Half of what the sink's queue holds. Until then a live capture is read on, since tcpdump drops what must wait. */
const LIVE_QUEUE_BYTES = 128 * 1024 * 1024;
const CLOSE_MILLIS = 20_000;
const RETRY_MILLIS = 1000;

export interface PrivateSink {
  sink: Sink;
  marks?: ReadonlyMap<string, string>;
  /** Rejects if the sink fails for good. */
  failed?: Promise<never>;
  mustWait(): boolean;
  isReady(): boolean;
  /** Whether all that was written has been delivered. */
  isIdle(): boolean;
}

export const groupOf = ({ config }: OrderTapOptions): string => config?.orderTap?.group ?? 'order-tap';

export async function openPrivateSink(options: OrderTapOptions, live: boolean): Promise<PrivateSink> {
  const { sink: target, signal, onWarning } = options;
  if ('directory' in target) {
    const sink = await openDirectory(target, { topics: PRIVATE_TOPICS, live, signal, onWarning });
    return { sink, marks: sink.marks, mustWait: () => sink.congested, isReady: () => true, isIdle: () => false };
  }
  await refusePublicPrefix(target);
  const sink = await ServerSink.open({
    ...target,
    redis: undefined,
    group: groupOf(options),
    live: false,
    durable: true,
    isPrivate: true,
    giveUpMillis: live ? LIVE_GIVE_UP_MILLIS : undefined,
    onLog: (level, text) => (level === 'warn' || level === 'error' ? onWarning(text) : undefined),
  });
  return {
    sink,
    marks: sink.marks,
    failed: sink.failed,
    mustWait: () => sink.congested && (!live || sink.backlogBytes > LIVE_QUEUE_BYTES),
    isReady: () => sink.kafka.ready,
    isIdle: () => sink.backlogBytes === 0 && sink.kafka.queuedBatches === 0,
  };
}

/** For a tap whose capture goes to a spool meanwhile: it tries for as long as the fault may pass. */
export async function awaitPrivateSink(options: OrderTapOptions): Promise<PrivateSink> {
  for (let told = ''; ; await sleep(RETRY_MILLIS)) {
    try {
      return await openPrivateSink(options, true);
    } catch (error) {
      if (error instanceof ConfigError || isPermanent(error) || options.signal.aborted) throw error;
      if (told !== messageOf(error)) options.onWarning(`spooling until this passes: ${(told = messageOf(error))}`);
    }
  }
}

/** Rejects once `signal` has been aborted for the time allowed. */
export function overdueAfterStop(signal: AbortSignal, isSpooled: boolean, millis = CLOSE_MILLIS): Promise<never> {
  const fate = isSpooled ? '. The spool keeps them for the next start' : '';
  return new Promise((_, reject) => {
    const fail = (): void =>
      reject(new Error(`the last events were not delivered within ${millis / 1000} s of the stop${fate}`));
    const begin = (): unknown => setTimeout(fail, millis).unref();
    if (signal.aborted) begin();
    else signal.addEventListener('abort', begin, { once: true });
  });
}

/** Readers of the market's topics are allowed by prefix, and would be allowed these too. */
async function refusePublicPrefix({ kafka, prefix }: Servers): Promise<void> {
  const admin = await TopicAdmin.connect(kafkaSettingsOf(kafka));
  const found = await admin.describe([`${prefix}.${TOPICS[0].topic}`]).finally(() => admin.close());
  if (found.length > 0) {
    throw new ConfigError(`the prefix ${prefix} has public topics: give private data a --prefix of its own`);
  }
}
