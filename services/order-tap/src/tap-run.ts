import {
  type CaptureReport,
  HOLE_WAIT_MILLIS,
  readCaptures,
  STANDARD_INPUT,
  type TcpSegment,
} from '@tickbridge/capture';
import { EventLog } from '@tickbridge/events';
import { type Datagram, type Instant, millisOf } from '@tickbridge/feed';
import { alignmentOf, checkStandingData, Pipeline, serve } from '@tickbridge/pipeline';
import { LOGON_WAIT_MILLIS, PLACE_WAIT_MILLIS } from '@tickbridge/optiq-oeg';
import type { OrderTapOptions, OrderTapResult } from './options';
import { awaitPrivateSink, openPrivateSink, overdueAfterStop, type PrivateSink } from './private-sink';
import { PublicFeed } from './public-feed';
import { readToday } from './read-today';
import { SegmentTap, sendMillisOf } from './segment-tap';
import { type Spooled, startSpooling } from './spooling';
import { TapFigures } from './tap-figures';

const TICK_MILLIS = 20;
const TIDY_MILLIS = 1000;

export async function orderTap(options: OrderTapOptions): Promise<OrderTapResult> {
  const { files, signal, standingData, config } = options;
  const live = files.includes(STANDARD_INPUT);
  await checkStandingData(standingData);
  const spooled = live ? await startSpooling(options) : null;
  const work = async (): Promise<OrderTapResult> => {
    const output = await (spooled === null ? openPrivateSink(options, live) : awaitPrivateSink(options));
    let result: OrderTapResult;
    try {
      result = await new TapRun(options, live, output, spooled).run();
    } catch (error) {
      // The first error is the cause; one from closing would hide it.
      await Promise.allSettled([output.sink.close()]);
      throw error;
    }
    await output.sink.close();
    spooled?.spool.keepOnlyDayOf(Date.now());
    return result;
  };
  return Promise.race([work(), overdueAfterStop(signal, spooled !== null, config?.shutdownTimeout)]).finally(() => {
    spooled?.stop();
    return spooled?.spool.close();
  });
}

/** One pass over the captures. Time is the packets'; a timer carries it on only while a live capture is quiet. */
class TapRun {
  private readonly figures = new TapFigures();
  private readonly ending = new AbortController();
  private readonly segments: SegmentTap;
  private readonly publicFeed: PublicFeed;
  private readonly pipeline: Pipeline;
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
    private readonly spooled: Spooled | null,
  ) {
    const { config, onWarning } = options;
    const publicFeed = (this.publicFeed = new PublicFeed(() => this.publicBookChanged()));
    this.pipeline = new Pipeline(publicFeed, { config: config ?? {}, discover: true, onWarning });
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
    const { options, live, output, figures, ending } = this;
    const { sink, config, publicPrefix, onWarning } = options;
    const signal = AbortSignal.any([options.signal, ending.signal]);
    output.failed?.catch((error: unknown) => this.fail(error));
    const http = live ? config?.http : undefined;
    if (http !== undefined) figures.watch(this.segments, this.publicFeed, this.spooled?.spool ?? null);
    const readiness = (): { reasons: string[]; joined: string[]; channels: [] } => ({
      reasons: output.isReady() ? [] : ['Kafka is not taking events'],
      joined: [],
      channels: [],
    });
    const server = http && (await serve(http, { metrics: figures.registry, readiness }));
    const timer = live ? setInterval(() => this.guarded(() => this.tick()), TICK_MILLIS) : undefined;
    const following =
      live && !('directory' in sink) && config?.orderTap?.placeWait !== 0
        ? this.publicFeed
            .follow({ ...sink, prefix: publicPrefix }, ending.signal, onWarning)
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
    const { options, pipeline, segments, figures, spooled } = this;
    const { sink, config = {}, onWarning } = options;
    await pipeline.loadStandingData(options.standingData, { seconds: 0, nanos: 0 }, signal);
    if (!('directory' in sink) && this.output.marks?.size) {
      await readToday(sink, 'executions', {
        onEvent: (event) => event && segments.tap.restore(event),
        onWarning,
        signal,
      });
    }
    const reports = await (spooled !== null
      ? this.readSpooled(spooled, signal)
      : readCaptures(options.files, {
          onDatagram: (datagram) => (this.takeDatagram(datagram), this.wait()),
          onSegment: (segment) => (this.takeSegment(segment), this.wait()),
          onProgress: options.onProgress,
          alignment: { ...alignmentOf(config, onWarning), sendMillisOf },
          anyOrder: this.live,
          signal,
        }));
    if (this.failure !== null) throw this.failure.error;
    pipeline.feed.finish();
    pipeline.log.flush();
    // What a hole waits for may be in the part of the spool that the next run will read.
    if (this.isBehind) segments.tap.outbox.flush();
    else segments.finish();
    const { events, places } = figures;
    return { reports, counts: segments.counts, events, places, latencies: figures.latencies() };
  }

  private async readSpooled(spooled: Spooled, signal: AbortSignal): Promise<CaptureReport[]> {
    const { spool } = spooled;
    const { holeWait = HOLE_WAIT_MILLIS, placeWait = PLACE_WAIT_MILLIS } = this.options.config?.orderTap ?? {};
    const longestWait = holeWait + LOGON_WAIT_MILLIS + placeWait;
    const timer = setInterval(() => spool.tidy(this.output.isIdle() ? this.now - longestWait : null), TIDY_MILLIS);
    this.ending.signal.addEventListener('abort', spooled.stop);
    if (signal.aborted) spooled.stop();
    spooled.onDatagram = (datagram) => void (this.isBehind || this.guarded(() => this.takeDatagram(datagram)));
    spool.start({
      take: (segment) => this.guarded(() => this.takeSegment(segment)),
      wait: () => this.wait()?.catch((error: unknown) => this.fail(error)),
      signal,
    });
    const reports = await spooled.reports;
    await spool.catchingUp;
    clearInterval(timer);
    return reports;
  }

  private get isBehind(): boolean {
    return (this.spooled?.spool.catchingUp ?? null) !== null;
  }

  private takeDatagram(datagram: Datagram): void {
    if (this.pipeline.feed.receive(datagram)) this.hasPublicPackets = this.publicFeed.captured.heard = true;
    this.moveTo(datagram);
    this.segments.advance(this.now);
    this.afterPacket();
  }

  private takeSegment(segment: TcpSegment): void {
    this.moveTo(segment);
    this.segments.take(segment);
    this.afterPacket();
  }

  private moveTo(time: Instant): void {
    this.now = millisOf(time);
    if (!this.hasPublicPackets) return;
    this.pipeline.feed.advance(time);
    this.pipeline.log.flush();
  }

  private afterPacket(): void {
    this.quiet = false;
    this.flushSoon();
  }

  private wait(): Promise<void> | undefined {
    if (!this.output.mustWait()) return undefined;
    this.waitingForSink = true;
    return this.output.sink.drained().finally(() => (this.waitingForSink = false));
  }

  /** Counting ticks, not reading a clock, keeps a stall of this process from passing for silence on the wire. */
  private tick(): void {
    if (this.quiet && !this.waitingForSink && !this.isBehind && this.now > 0) {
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
