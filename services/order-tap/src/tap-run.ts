import { readCaptures, STANDARD_INPUT } from '@tickbridge/capture';
import { EventLog } from '@tickbridge/events';
import { type Instant, millisOf } from '@tickbridge/feed';
import { loadParts } from '@tickbridge/ingest';
import type { OrderTapOptions, OrderTapResult } from './options';
import { openPrivateSink, overdueAfterStop, type PrivateSink } from './private-sink';
import { type Parts, PublicFeed } from './public-feed';
import { SegmentTap } from './segment-tap';
import { TapFigures } from './tap-figures';

const TICK_MILLIS = 20;

export async function orderTap(options: OrderTapOptions): Promise<OrderTapResult> {
  const { files, signal, standingData, config } = options;
  const live = files.includes(STANDARD_INPUT);
  const overdue = overdueAfterStop(signal, config?.shutdownTimeout);
  const work = async (): Promise<OrderTapResult> => {
    const parts = await loadParts();
    await parts.checkStandingData(standingData);
    const output = await openPrivateSink(options, live, parts);
    let result: OrderTapResult;
    try {
      result = await new TapRun(options, live, output, parts).run();
    } catch (error) {
      // The first error is the cause; one from closing would hide it.
      await Promise.allSettled([output.sink.close()]);
      throw error;
    }
    await output.sink.close();
    return result;
  };
  return Promise.race([work(), overdue]);
}

/** One pass over the captures. Time is the packets'; a timer carries it on only while a live capture is quiet. */
class TapRun {
  private readonly figures = new TapFigures();
  private readonly ending = new AbortController();
  private readonly segments: SegmentTap;
  private readonly publicFeed: PublicFeed;
  private readonly pipeline: InstanceType<Parts['Pipeline']>;
  private readonly usefulPackets: number[];
  private hasPublicPackets = false;
  private now = 0;
  /** Whether, since the last tick, no packet came and none was kept waiting. */
  private quiet = false;
  private waitingForSink = false;
  private flushDue = false;
  private failure: { error: unknown } | null = null;

  constructor(
    private readonly options: OrderTapOptions,
    private readonly live: boolean,
    private readonly output: PrivateSink,
    private readonly parts: Parts,
  ) {
    const { config, onWarning, files } = options;
    const publicFeed = (this.publicFeed = new PublicFeed(() => this.publicBookChanged()));
    this.pipeline = new parts.Pipeline(publicFeed, { config: config ?? {}, discover: true, onWarning });
    this.usefulPackets = files.map(() => 0);
    this.segments = new SegmentTap({
      log: new EventLog((batch) => output.sink.write(batch)),
      marks: output.marks,
      identifiers: config?.orderTap?.identifiers,
      holeWaitMillis: config?.orderTap?.holeWait,
      placeWaitMillis: config?.orderTap?.placeWait,
      publicBooks: [publicFeed.captured, publicFeed.followed],
      decimalsOf: (instrumentId) => publicFeed.decimals.get(instrumentId),
      onEvent: (draft, place) => this.figures.count(draft, place),
    });
  }

  async run(): Promise<OrderTapResult> {
    const { options, live, output, parts, figures, ending } = this;
    const { sink, config, publicPrefix, onWarning } = options;
    const signal = AbortSignal.any([options.signal, ending.signal]);
    output.failed?.catch((error: unknown) => this.fail(error));
    const http = live ? config?.http : undefined;
    if (http !== undefined) figures.watch(this.segments, this.publicFeed);
    const readiness = (): { reasons: string[]; joined: string[]; channels: [] } => ({
      reasons: output.isReady() ? [] : ['Kafka is not taking events'],
      joined: [],
      channels: [],
    });
    const server = http && (await parts.serve(http, { metrics: figures.registry, readiness }));
    const timer = live ? setInterval(() => this.guarded(() => this.tick()), TICK_MILLIS) : undefined;
    const following =
      live && !('directory' in sink) && config?.orderTap?.placeWait !== 0
        ? this.publicFeed
            .follow(parts, { ...sink, prefix: publicPrefix }, ending.signal, onWarning)
            .catch((error: unknown) => this.fail(error))
        : undefined;
    try {
      return await this.read(signal);
    } finally {
      clearInterval(timer);
      ending.abort();
      server?.close().closeAllConnections();
      await following;
    }
  }

  private async read(signal: AbortSignal): Promise<OrderTapResult> {
    const { options, pipeline, segments, usefulPackets, figures } = this;
    await pipeline.loadStandingData(options.standingData, { seconds: 0, nanos: 0 }, signal);
    const reports = await readCaptures(options.files, {
      onDatagram: (datagram, file) => {
        if (pipeline.feed.receive(datagram)) {
          usefulPackets[file]++;
          this.hasPublicPackets = this.publicFeed.captured.heard = true;
        }
        this.moveTo(datagram);
        segments.advance(this.now);
        return this.afterPacket();
      },
      onSegment: (segment, file) => {
        this.moveTo(segment);
        if (segments.take(segment)) usefulPackets[file]++;
        return this.afterPacket();
      },
      onProgress: options.onProgress,
      signal,
    });
    if (this.failure !== null) throw this.failure.error;
    pipeline.feed.finish();
    pipeline.log.flush();
    segments.finish();
    const { events, places } = figures;
    return { reports, usefulPackets, counts: segments.counts, events, places, latencies: figures.latencies() };
  }

  private moveTo(time: Instant): void {
    this.now = millisOf(time);
    if (!this.hasPublicPackets) return;
    this.pipeline.feed.advance(time);
    this.pipeline.log.flush();
  }

  private afterPacket(): Promise<void> | undefined {
    this.quiet = false;
    this.flushSoon();
    if (!this.output.mustWait()) return undefined;
    this.waitingForSink = true;
    return this.output.sink.drained().finally(() => (this.waitingForSink = false));
  }

  /** Counting ticks, not reading a clock, keeps a stall of this process from passing for silence on the wire. */
  private tick(): void {
    if (this.quiet && !this.waitingForSink && this.now > 0) {
      const millis = this.now + TICK_MILLIS;
      this.moveTo({ seconds: Math.floor(millis / 1000), nanos: Math.floor((millis % 1000) * 1e6) });
      this.segments.advance(this.now);
      this.flushSoon();
    }
    this.quiet = true;
  }

  private publicBookChanged(): void {
    const { outbox } = this.segments.tap;
    if (outbox.waiting === 0) return;
    this.guarded(() => outbox.release());
    this.flushSoon();
  }

  /** As soon as the input has to be waited for. */
  private flushSoon(): void {
    if (!this.live || this.flushDue) return;
    this.flushDue = true;
    setImmediate(() => {
      this.flushDue = false;
      if (!this.ending.signal.aborted) this.guarded(() => this.segments.tap.outbox.flush());
    });
  }

  private guarded(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.ending.abort();
  }
}
