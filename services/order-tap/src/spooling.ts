import { createHash } from 'node:crypto';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type CaptureReport, readCaptures } from '@tickbridge/capture';
import type { Datagram } from '@tickbridge/feed';
import { alignmentOf, type Servers } from '@tickbridge/pipeline';
import { CaptureSpool } from './capture-spool';
import type { OrderTapOptions } from './options';
import { groupOf } from './private-sink';

/** The public feed is not spooled. It holds up the capture for this long while the tap starts, and is then passed over. */
const START_MILLIS = 10_000;

/** A live capture that is going to a spool, from before there is a sink. */
export interface Spooled {
  spool: CaptureSpool;
  reports: Promise<CaptureReport[]>;
  onDatagram?(datagram: Datagram): void;
  stop(): void;
}

export async function startSpooling(options: OrderTapOptions): Promise<Spooled | null> {
  const { files, sink, config = {}, onWarning } = options;
  const spool = 'directory' in sink ? null : await openSpool(options, sink);
  if (spool === null) return null;
  const stopping = new AbortController();
  const signal = AbortSignal.any([options.signal, stopping.signal]);
  const patience = sleep(START_MILLIS, undefined, { signal }).catch(() => undefined);
  let starting: Promise<unknown> | null = Promise.race([spool.catchingUp, patience]).then(() => (starting = null));
  const reports = readCaptures(files, {
    onDatagram: (datagram) =>
      starting === null ? spooled.onDatagram?.(datagram) : starting.then(() => spooled.onDatagram?.(datagram)),
    onSegment: (segment) => spool.append(segment),
    alignment: alignmentOf(config, onWarning),
    // The host's clock may be set back, and a live capture cannot be sorted and read again.
    anyOrder: true,
    signal,
  });
  const spooled: Spooled = { spool, reports, stop: () => stopping.abort() };
  return spooled;
}

/** A directory that the config names must work. Where the default does not, publishing is better than stopping. */
async function openSpool(options: OrderTapOptions, { kafka, prefix }: Servers): Promise<CaptureSpool | null> {
  const { config, onWarning } = options;
  const name = `order-tap.${prefix}.${groupOf(options)}`;
  if (config?.spool !== undefined) {
    return CaptureSpool.open({ ...config.spool, directory: join(config.spool.directory, name), onWarning });
  }
  try {
    // One cluster's orders must never be published to another.
    const cluster = createHash('sha256').update(kafka.brokers.toSorted().join()).digest('hex').slice(0, 12);
    const state = process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state');
    return await CaptureSpool.open({ directory: join(state, 'tickbridge', cluster, name), onWarning });
  } catch (error) {
    onWarning(`${(error as Error).message}. Set spool.directory, or a crash while Kafka is away loses fills`);
    return null;
  }
}
