import { millisOf } from '@tickbridge/feed';
import { SYSTEM_CLOCK } from '@tickbridge/outbox';
import { GroupLoan } from '@tickbridge/publisher';
import { kafkaSettingsOf } from '../kafka-settings';
import { checkStandingData, type FeedConfig } from '../pipeline';
import { replayInto, type ReplayOptions, type ReplayResult } from '../replay/replay';
import type { Servers } from '../stages/protocol';
import { Fill, type Filled } from './fill';
import { KafkaTopics } from './published-topics';

export interface FillOptions extends Omit<ReplayOptions, 'sink' | 'speed' | 'imageIntervalMillis'> {
  servers: Omit<Servers, 'redis'>;
  group: string;
}

/** Publishes the facts of the recordings that a live group lacks. If it is stopped while it reads, it publishes nothing. */
export async function fillHoles(options: FillOptions): Promise<ReplayResult & Filled> {
  const { servers, group, signal, onWarning } = options;
  await checkStandingData(options.standingData ?? []);
  const kafka = kafkaSettingsOf(servers.kafka);
  const loan = await GroupLoan.open({ ...servers, kafka, group, compression: servers.kafka.compression });
  let topics: KafkaTopics | undefined;
  try {
    topics = await KafkaTopics.connect({ ...servers, kafka });
    const fill = new Fill({ loan, topics, clock: SYSTEM_CLOCK, onWarning });
    let mixture: string | undefined;
    const result = await replayInto(fill, {
      ...options,
      config: onAnyLines(options.config ?? {}),
      decoding: fill.decoding,
      beforeFirstPacket: (pipeline, time) => fill.prepare(pipeline, millisOf(time)),
      onWarning(text) {
        if (/the lines .* disagree/.test(text)) mixture ??= text.split('. ')[0];
        else onWarning?.(text);
      },
    });
    if (mixture !== undefined) throw new Error(`Nothing was filled, as the recordings mix two feeds: ${mixture}.`);
    signal?.throwIfAborted();
    return { ...result, ...(await fill.publish(signal)) };
  } finally {
    loan.close();
    await topics?.close();
  }
}

/** Another site's lines may have other addresses, and the ledger knows what each channel publishes. */
function onAnyLines(config: FeedConfig): FeedConfig {
  const channels = config.channels?.map((channel) => ({
    ...channel,
    lines: [],
    publish: undefined,
    snapshot: channel.snapshot && { ...channel.snapshot, lines: [] },
  }));
  return { ...config, channels };
}
