import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { KafkaSink } from '@tickbridge/publisher';
import type { Servers } from '../../support/servers';

const QUEUED_BYTES = 32 * 2 ** 20;

/** It stamps each record with its `receiveTime`, and leaves a prefix that `ingest` will take. */
export function openLiveSink({ kafka, registry }: Servers, prefix: string): Promise<KafkaSink> {
  return KafkaSink.open({
    kafka: { brokers: [kafka] },
    registry: { url: registry },
    prefix,
    group: 'past',
    live: true,
  });
}

/** A live sink would shed what it cannot hold. */
export async function roomIn(sink: KafkaSink): Promise<void> {
  await setImmediate();
  while (sink.stats().queuedBytes > QUEUED_BYTES) await sleep(5);
}
