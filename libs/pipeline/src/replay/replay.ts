import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type CaptureProgress, type CaptureReport, readCaptures, TcpPackets } from '@tickbridge/capture';
import type { Sink } from '@tickbridge/events';
import type { ChannelStatus, Datagram, Instant } from '@tickbridge/feed';
import type { Examiner, HeardChannel } from '@tickbridge/market';
import { VENUES } from '@tickbridge/venues';
import { type Directory, openDirectory } from '../files/directory';
import { checkStandingData, type FeedConfig, Pipeline, type PipelineOptions } from '../pipeline';
import type { Servers } from '../stages/protocol';
import { ServerSink } from '../stages/server-sink';
import { alignmentOf, LineDelays } from './line-clocks';
import { Pacer } from './pacer';

/** Timers are no finer than this. */
const SHORTEST_SLEEP_MILLIS = 1;
const LONGEST_SLEEP_MILLIS = 1000;

export interface ReplayOptions {
  files: readonly string[];
  /** Files in a directory, or servers. */
  sink: Directory | Servers;
  config?: FeedConfig;
  /** The only protocol to follow. Each is recognised from its payload, if left out. */
  protocol?: string;
  standingData?: readonly string[];
  /** A multiple of the captured pace. As fast as the sink allows, if left out. */
  speed?: number;
  /** No periodic IMAGEs, if left out. */
  imageIntervalMillis?: number;
  examiner?: Examiner;
  /** Stops reading. What was read is still delivered. */
  signal?: AbortSignal;
  onProgress?(progress: CaptureProgress, events: number): void;
  onWarning?(text: string): void;
}

export interface ReplayResult {
  /** One for each file. A file that could not be read is reported here, not thrown. */
  reports: CaptureReport[];
  /** For each file, the datagrams that belong to a feed. */
  feedPackets: number[];
  events: number;
  channels: ChannelStatus[];
  heard: HeardChannel[];
}

export interface ReplayIntoOptions extends Omit<ReplayOptions, 'sink'> {
  /** Is handed, at the start, what the sink's `onStateLost` should call: it publishes every book afresh. */
  onStart?(republish: () => void): void;
  decoding?: Partial<PipelineOptions>;
  /** Reading waits for it. */
  beforeFirstPacket?(pipeline: Pipeline, time: Instant): Promise<void>;
}

export async function replay(options: ReplayOptions): Promise<ReplayResult> {
  await checkStandingData(options.standingData ?? []);
  let republish: (() => void) | undefined;
  const sink = await openSink(options, () => republish?.());
  let result: ReplayResult;
  try {
    result = await replayInto(sink, { ...options, onStart: (call) => (republish = call) });
  } catch (error) {
    // The first error is the cause; one from closing would hide it.
    await Promise.allSettled([sink.close()]);
    throw error;
  }
  await sink.close();
  return result;
}

/** Resolves once the sink has been handed every event. The sink stays open. */
export async function replayInto(sink: Sink, options: ReplayIntoOptions): Promise<ReplayResult> {
  const run = new Replay(sink, options);
  let reading = true;
  options.onStart?.(() => (reading ? run.republish() : undefined));
  try {
    return await run.read();
  } finally {
    reading = false;
  }
}

function openSink({ sink, signal, onWarning }: ReplayOptions, onStateLost: () => void): Promise<Sink> {
  if ('directory' in sink) return openDirectory(sink, { signal, onWarning });
  return ServerSink.open({
    ...sink,
    // In another run's group, its checkpoint would mark these packets as published.
    group: `replay-${randomUUID()}`,
    live: false,
    onStateLost,
    onLog: (level, text) => (level === 'warn' || level === 'error' ? onWarning?.(text) : undefined),
  });
}

/** Time comes from the packets alone, so the events are the same at any speed. */
class Replay {
  private readonly pipeline: Pipeline;
  private readonly pacer: Pacer | null;
  private readonly feedPackets: number[] = [];
  private readonly delays = new LineDelays();
  private started = false;

  constructor(
    private readonly sink: Sink,
    private readonly options: ReplayIntoOptions,
  ) {
    const { config = {}, examiner, imageIntervalMillis, onWarning, protocol, speed } = options;
    const { onHeard } = this.delays;
    this.pipeline = new Pipeline(sink, {
      config,
      discover: true,
      protocol,
      examiner,
      imageIntervalMillis,
      onHeard,
      onWarning,
      ...options.decoding,
    });
    this.pacer = speed === undefined ? null : new Pacer(speed);
  }

  async read(): Promise<ReplayResult> {
    const { pipeline, options } = this;
    const alignment = alignmentOf(options.config ?? {}, options.onWarning);
    const fromServers = pipeline.feed.all.flatMap((feed) => {
      const { tcpFraming } = feed.venue;
      return tcpFraming ? { feed, packets: new TcpPackets(tcpFraming, (each) => feed.receiveFromServer?.(each)) } : [];
    });
    const reports = await readCaptures(options.files, {
      wantsTcp: () => this.started && fromServers.some(({ feed }) => feed.active),
      onSegment: (segment) => {
        for (const { packets } of fromServers) packets.take(segment);
        return this.sink.congested ? this.sink.drained() : undefined;
      },
      onDatagram: (datagram, file) => (this.started ? this.take(datagram, file) : this.start(datagram, file)),
      onProgress: (progress) => options.onProgress?.(progress, pipeline.events),
      signal: options.signal,
      alignment,
    });
    for (const { packets } of fromServers) packets.finish();
    pipeline.feed.finish();
    pipeline.log.flush();
    const channels = pipeline.feed.status();
    for (const { id, gaps } of channels) {
      const warning = gaps > 0 ? this.delays.warning(id, alignment.toleranceMillis) : null;
      if (warning !== null) options.onWarning?.(warning);
    }
    const feedPackets = reports.map((_, file) => this.feedPackets[file] ?? 0);
    const heard = pipeline.feed.all.flatMap((feed) => feed.heard());
    return { reports, feedPackets, events: pipeline.events, channels, heard };
  }

  republish(): void {
    this.pipeline.market.republish();
  }

  /** Standing data takes the time of the feed's first packet, so that every replay gives the same events. */
  private async start(datagram: Datagram, file: number): Promise<void> {
    const { bytes, start, end } = datagram;
    if (!VENUES.some((venue) => venue.recognises(bytes, start, end))) return;
    this.started = true;
    const { standingData = [], signal } = this.options;
    await this.options.beforeFirstPacket?.(this.pipeline, datagram);
    await this.pipeline.loadStandingData(standingData, datagram, signal);
    await this.take(datagram, file);
  }

  private take(datagram: Datagram, file: number): void | Promise<void> {
    const { pacer } = this;
    if (pacer === null || pacer.millisUntil(datagram) < SHORTEST_SLEEP_MILLIS) return this.deliver(datagram, file);
    return this.sleepUntil(datagram, pacer).then(() => this.deliver(datagram, file));
  }

  private deliver(datagram: Datagram, file: number): void | Promise<void> {
    if (this.pipeline.feed.receive(datagram)) this.feedPackets[file] = (this.feedPackets[file] ?? 0) + 1;
    return this.sink.congested ? this.sink.drained() : undefined;
  }

  private async sleepUntil(datagram: Datagram, pacer: Pacer): Promise<void> {
    this.pipeline.log.flush();
    while (this.options.signal?.aborted !== true) {
      const millis = pacer.millisUntil(datagram);
      if (millis < SHORTEST_SLEEP_MILLIS) return;
      await sleep(Math.min(millis, LONGEST_SLEEP_MILLIS));
    }
  }
}
