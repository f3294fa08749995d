import { join } from 'node:path';
import type { EventBatch, Sink, TradeReportEvent } from '@tickbridge/events';
import type { Handover, PublishedRun } from '@tickbridge/feed';
import { type Clock, PublishedRanges, SYSTEM_CLOCK } from '@tickbridge/outbox';
import type { Positions } from '@tickbridge/publisher';
import { Link, type Port, startThread } from '@tickbridge/threads';
import type { Latencies } from '../latencies';
import {
  type CacheStatus,
  costOf,
  type DecoderState,
  HUNG_STAGE_PULSES,
  type LogLevel,
  movable,
  PULSE_MILLIS,
  type PublisherStatus,
  type Servers,
  type Setup,
  type ToDecoder,
  TRANSIT_BYTES,
  unpacked,
  YOUNG_HEAP_MEGABYTES,
} from './protocol';
import type { PublishStage, Recalled } from './publish-stage';

const RECALLED_AT_A_TIME = 1000;

export interface ServerSinkOptions extends Omit<Setup, 'latencies'> {
  latencies?: Latencies;
  /** Never called from inside `write`, so it may publish. */
  onStateLost?(): void;
  onLog?(level: LogLevel, text: string): void;
}

/** What a live sink needs of the stage that feeds it. */
export interface Decoder extends Pick<ToDecoder, 'standBy' | 'catchUp'> {
  state(): DecoderState;
  /** Writes the open batch. */
  flush(): void;
  /** Restates every book, and writes that before it returns. */
  takeOver(handover: Handover): void;
}

/** Kafka, and behind it Redis, as the decoding stage sees them: it sends batches on, and holds their latest word. */
export class ServerSink implements Sink {
  /** Rejects if a later stage fails for good, and otherwise never settles. */
  readonly failed: Promise<never>;
  /** Nothing may be written before it resolves. */
  readonly opened: Promise<void>;
  /** What a durable group had committed when this run claimed it. */
  marks: ReadonlyMap<string, string> = new Map();
  kafka!: PublisherStatus;
  redis: CacheStatus | null = null;
  decoder: Decoder | null = null;
  private readonly publisher: Link<PublishStage>;
  private sent = 0;
  private failure: Error | null = null;
  private reject: (error: Error) => void = () => undefined;
  private recalled = { bytes: [] as Buffer[], values: [] as Recalled['values'], reports: [] as TradeReportEvent[] };
  private ranges: Record<'committed' | 'spooled', PublishedRanges> | null = null;
  private knownServers: string;
  private cancelPulse: () => void = () => undefined;
  private closing: Promise<void> | null = null;

  constructor(
    private readonly options: ServerSinkOptions,
    port: Port = startThread(join(__dirname, 'publish-thread'), YOUNG_HEAP_MEGABYTES),
    private readonly clock: Clock = SYSTEM_CLOCK,
  ) {
    this.failed = new Promise((_, reject) => (this.reject = reject));
    // An owner that learns of the failure from `drained` or `close` must not have its process ended for it.
    this.failed.catch(() => undefined);
    this.publisher = new Link(port, this.messages(), (cause) => this.fail(cause));
    this.knownServers = JSON.stringify(this.servers);
    this.opened = this.open();
    this.pulse();
  }

  static async open(options: ServerSinkOptions): Promise<ServerSink> {
    const sink = new ServerSink(options);
    await sink.opened;
    return sink;
  }

  /** Also true after a failure, so that a waiting source learns of it from `drained`. */
  get congested(): boolean {
    return this.inTransit > this.kafka.room || this.failure !== null;
  }

  /** The publisher has yet to take much of what was sent. Even a live source should wait, with its packets. */
  get isBehind(): boolean {
    return this.inTransit > TRANSIT_BYTES && this.publisher.isOpen;
  }

  /** No less than what waits for Kafka in memory. */
  get backlogBytes(): number {
    return this.inTransit + this.kafka.queuedBytes;
  }

  /** The highest epoch of a channel and day that the group has published, or that a crashed run left in the spool. */
  latestEpoch(channel: number, tradingDay: number): number | null {
    const epochs = Object.values(this.ranges ?? {}).flatMap((each) => each.latestEpoch(channel, tradingDay) ?? []);
    return epochs.length === 0 ? null : Math.max(...epochs);
  }

  /** What the group has committed of a channel's day. */
  publishedRuns(channel: number, tradingDay: number): PublishedRun[] {
    return this.ranges?.committed.runs(channel, tradingDay) ?? [];
  }

  /** The batch's bytes move to the publisher, and are empty here afterwards. */
  write(batch: EventBatch): void {
    this.options.latencies?.reached('batch', batch);
    // The publisher judges repeats by what had been read back when they were decoded.
    this.sendRecalled();
    const bytes = movable(batch.bytes);
    this.sent += costOf(batch);
    this.publisher.give([bytes.buffer], 'write', { ...batch, bytes });
  }

  /** Tells the publisher of a record in Kafka: an Avro value in this release's schema, which must stay as it is. */
  recall(topic: 'instruments' | 'trade-reports', value: Buffer): void {
    this.recalled.bytes.push(value);
    this.noteRecalled(this.recalled.values.push({ topic, length: value.length }));
  }

  /** The same for a report that any release may have written. */
  recallReport(report: TradeReportEvent): void {
    this.noteRecalled(this.recalled.reports.push(report));
  }

  /** Tells the cache of events that an earlier run committed. */
  refold(batch: EventBatch, positions: Positions): Promise<void> {
    return this.publisher.ask('refold', batch, positions);
  }

  async drained(): Promise<void> {
    while (this.congested) await Promise.race([this.failed, this.publisher.ask('drained')]);
  }

  /** Resolves once `kafka` and `redis` are no older than the call. Never rejects. */
  async refresh(): Promise<void> {
    const state = this.decoder?.state() ?? { canLead: false, isBusy: false, channels: [] };
    this.redis = (await this.publisher.ask('pulse', state).catch(() => null)) ?? this.redis;
  }

  /** Resolves once this run, as the leader, has committed all that the decoder has given, or else never. */
  delivered(): Promise<void> {
    this.decoder?.flush();
    return this.publisher.ask('delivered').catch(() => new Promise(() => undefined));
  }

  /** Before `close`, while the feed still runs: offers the lead to a standby, and gives it a moment to claim. */
  handOver(): Promise<void> {
    return this.publisher.ask('handOver').catch(() => undefined);
  }

  /** Resolves once Redis has all that is committed by now. It is told nothing after that. */
  closeCache(): Promise<void> {
    return this.publisher.ask('closeCache');
  }

  close(): Promise<void> {
    return (this.closing ??= this.deliverRest().finally(() => this.abandon()));
  }

  /** Ends the later stages at once. */
  abandon(): void {
    this.cancelPulse();
    this.publisher.close();
  }

  private get inTransit(): number {
    return this.sent - this.kafka.taken;
  }

  private get servers(): Servers {
    const { kafka, registry, redis, prefix } = this.options;
    return { kafka, registry, redis, prefix };
  }

  private async open(): Promise<void> {
    const { group, live, isPrivate, durable, channels, queue, spool, giveUpMillis, closeMillis } = this.options;
    const setup = {
      ...this.servers,
      group,
      live,
      isPrivate,
      durable,
      channels,
      queue,
      spool,
      giveUpMillis,
      closeMillis,
    };
    try {
      this.marks = await this.publisher.ask('open', { ...setup, latencies: this.options.latencies?.cells });
    } catch (error) {
      this.abandon();
      throw error;
    }
  }

  private messages(): ToDecoder {
    return {
      log: (level, text) => this.options.onLog?.(level, text),
      stateLost: () => this.options.onStateLost?.(),
      failed: (message) => this.fail(new Error(message)),
      status: (status) => {
        this.kafka = status;
        this.ranges = {
          committed: new PublishedRanges(status.committed),
          spooled: new PublishedRanges(status.spooled),
        };
      },
      standBy: () => this.decoder?.standBy(),
      catchUp: async () => {
        await this.decoder?.catchUp();
        this.sendRecalled();
      },
      restate: (handover, books) => {
        this.decoder?.flush();
        this.publisher.tell('restating');
        this.decoder?.takeOver({ ...handover, books: unpacked(books) });
        this.publisher.tell('restated');
      },
    };
  }

  private pulse(): void {
    this.cancelPulse = this.clock.after(PULSE_MILLIS, () => {
      // Reading a secret reads its file again.
      const servers = JSON.stringify(this.servers);
      if (servers !== this.knownServers) this.publisher.tell('renew', this.servers);
      this.knownServers = servers;
      void this.refresh();
      this.publisher.watch('publish thread', HUNG_STAGE_PULSES);
      if (this.publisher.isOpen) this.pulse();
    });
  }

  private noteRecalled(count: number): void {
    if (count === 1) this.clock.after(0, () => this.sendRecalled());
    else if (count === RECALLED_AT_A_TIME) this.sendRecalled();
  }

  private sendRecalled(): void {
    const { values, reports } = this.recalled;
    if (values.length + reports.length === 0) return;
    const bytes = movable(Buffer.concat(this.recalled.bytes));
    this.recalled = { bytes: [], values: [], reports: [] };
    this.sent += costOf({ bytes });
    this.publisher.give([bytes.buffer], 'recall', { bytes, values, reports });
  }

  private async deliverRest(): Promise<void> {
    const { live, onLog } = this.options;
    try {
      await this.publisher.ask('closeKafka');
    } catch (error) {
      await Promise.allSettled([this.closeCache()]);
      throw error;
    }
    // Live, nothing is lost with Redis: Kafka has it all, and the books count as stale once their `alive` key expires.
    if (live) return this.closeCache().catch((error: Error) => onLog?.('warn', error.message));
    await this.closeCache();
    if (this.failure !== null) throw this.failure;
  }

  private fail(error: Error): void {
    this.reject((this.failure ??= error));
  }
}
