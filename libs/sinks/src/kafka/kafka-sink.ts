import { randomUUID } from 'node:crypto';
import { type EventBatch, type Sink, TOPICS } from '@tickbridge/events';
import { type Compression, largestRecord, registerSchemas, type RegistrySettings } from '@tickbridge/kafka';
import { BatchQueue, QUEUE_BYTES } from './batch-queue';
import { type Clock, SYSTEM_CLOCK } from './clock';
import type { GroupLog, Positions } from './group-log';
import { KafkaGroupLog } from './kafka-group-log';
import { hasOwnLedger, prepareTopics, type TopicOptions } from './prepare-topics';
import { type LogLevel, Publisher, TRANSACTION_BYTES } from './publisher';
import { Shedder } from './shedder';
import { eventTopicNames } from './topic-plan';

/** A source that can wait does so above this size: one transaction in flight, and two ready. */
export const CONGESTED_BYTES = 3 * TRANSACTION_BYTES;
export const GIVE_UP_MILLIS = 60_000;
/** Within the 30 s that Kubernetes gives a pod to stop. */
export const CLOSE_MILLIS = 20_000;

export interface QueueOptions {
  group: string;
  /** A live sink never gives up, sheds when full, and goes on from its group's ledger. */
  live: boolean;
  durable?: boolean;
  queueBytes?: number;
  /** How long a start, or a replay, may go on failing. */
  giveUpMillis?: number;
  /** How long `close` lets a live sink deliver. */
  closeMillis?: number;
  /**
   * Called once for each batch, in order, after its commit. If events were dropped, it gets the batch without them;
   * it also gets the sink's own batches, with their STALE and DROPPED events. If it throws, the sink fails.
   */
  onCommitted?(batch: EventBatch, positions: Positions): void;
  /** State was dropped and there is room again: every book should be published afresh. It may call `write`. */
  onStateLost?(): void;
  onLog?(level: LogLevel, text: string): void;
}

export interface KafkaSinkOptions extends QueueOptions, TopicOptions {
  registry: RegistrySettings;
  compression?: Compression;
}

/** What a sink runs on, which a simulation replaces. */
export interface SinkParts {
  log: GroupLog;
  clock: Clock;
  run: string;
  /** By a topic's number, the most that a record's key and value may hold together. */
  recordLimits: readonly number[];
}

export interface KafkaSinkStats {
  /** Committed. */
  events: number;
  transactions: number;
  queuedBatches: number;
  queuedBytes: number;
  /** Failed attempts, each followed by a new claim. */
  failures: number;
  claims: number;
  /** Facts left out because an earlier run had published them. */
  repeatedFacts: number;
  droppedFacts: number;
  droppedState: number;
  shedding: boolean;
  /** When the last committed transaction began, in milliseconds since 1970. */
  lastCommitTime: number;
}

/** Publishes batches to Kafka in order, each event once. */
export class KafkaSink implements Sink {
  /** Rejects if the sink fails for good, and otherwise never settles. */
  readonly failed: Promise<never>;
  private readonly shedder: Shedder;
  private readonly queue: BatchQueue;
  private readonly publisher: Publisher;
  private readonly started: Promise<void>;
  private readonly stopped: Promise<void>;
  private readonly congestedBytes: number;
  private readonly counts = { events: 0, repeatedFacts: 0 };
  private drain: { promise: Promise<void>; resolve(): void; reject(error: unknown): void } | null = null;
  private state: 'open' | 'closing' | 'closed' = 'open';
  private failure: { error: unknown } | null = null;
  private closing: Promise<void> | null = null;

  private constructor(
    private readonly options: QueueOptions,
    private readonly parts: SinkParts,
  ) {
    const { group, live, queueBytes = QUEUE_BYTES, giveUpMillis = GIVE_UP_MILLIS } = options;
    const onLog = (level: LogLevel, text: string): void => options.onLog?.(level, text);
    const start = deferred();
    this.congestedBytes = Math.min(CONGESTED_BYTES, queueBytes / 2);
    this.shedder = new Shedder(parts.recordLimits);
    this.queue = new BatchQueue({
      limitBytes: queueBytes,
      shedder: this.shedder,
      onFull: () => onLog('error', `The queue to Kafka is full at ${queueBytes} bytes: dropping state, and then facts`),
      onRoom: () => this.restate(),
    });
    this.publisher = new Publisher({
      ...parts,
      queue: this.queue,
      group: hasOwnLedger(options) ? group : 'this replay',
      live,
      giveUpMillis,
      onLeading: start.resolve,
      onCommitted: (batch, positions) => this.committed(batch, positions),
      onLog,
    });
    this.started = start.promise;
    this.stopped = this.publisher.run().then(
      () => void (this.state = 'closed'),
      (error: unknown) => {
        this.failure = { error };
        start.reject(error);
        this.drain?.reject(error);
        throw error;
      },
    );
    this.failed = this.stopped.then(() => new Promise<never>(() => undefined));
    // An owner that learns of the failure from `drained` or `close` must not have its process ended for it.
    this.failed.catch(() => undefined);
  }

  /** Prepares the topics and schemas, and claims the group. The registry is not needed after that. */
  static async open(options: KafkaSinkOptions): Promise<KafkaSink> {
    const { kafka, compression, live, prefix, topics: published = TOPICS } = options;
    const subjects = eventTopicNames(prefix, published).map((name, at) => ({
      subject: `${name}-value`,
      schema: published[at].schema,
    }));
    const { topics, ledger } = await prepareTopics(options);
    const schemaIds = await registerSchemas(options.registry, subjects);
    const run = randomUUID();
    const clock = SYSTEM_CLOCK;
    const routes = Array.from({ length: Math.max(...published.map(({ number }) => number)) + 1 }, (_, number) => {
      const place = published.findIndex((topic) => topic.number === number);
      return place < 0 ? undefined : { place, schemaId: schemaIds[place] };
    });
    const isDurable = hasOwnLedger(options);
    const log = await KafkaGroupLog.connect({
      kafka,
      compression,
      topics,
      routes,
      ledger,
      run,
      live,
      isDurable,
      clock,
    });
    const recordLimits = routes.map((route) => (route ? largestRecord(topics[route.place].maxBatchBytes) : Infinity));
    return KafkaSink.over({ log, clock, run, recordLimits }, options);
  }

  /** The same sink over any log and clock. */
  static async over(parts: SinkParts, options: QueueOptions): Promise<KafkaSink> {
    const sink = new KafkaSink(options, parts);
    await sink.started;
    return sink;
  }

  /** Rises with every claim, by this run or any other of its group. */
  get term(): number {
    return this.publisher.committed?.term ?? 0;
  }

  /** What a durable group had committed when this run claimed it: where its source goes on from. */
  get marks(): ReadonlyMap<string, string> {
    return this.publisher.marks;
  }

  /** False from a failure until the next claim. */
  get ready(): boolean {
    return this.publisher.isLeading;
  }

  /** Also true after a failure, so that a waiting source learns of it from `drained`. */
  get congested(): boolean {
    return this.queue.bytes > this.congestedBytes || this.failure !== null;
  }

  /** The highest epoch of a channel and day that the group has published, in this run or an earlier one. */
  latestEpoch(channel: number, tradingDay: number): number | null {
    return this.publisher.ranges.latestEpoch(channel, tradingDay);
  }

  write(batch: EventBatch): void {
    if (this.state === 'closed') throw new Error('The Kafka sink is closed');
    if (this.failure !== null) return;
    const oversized = this.shedder.findOversized(batch);
    if (!this.options.live) {
      const overrun = this.queue.hasRoomFor(batch) ? null : 'The queue to Kafka is full, and its source did not wait';
      const fault = oversized ?? overrun;
      if (fault !== null) {
        this.failure = { error: this.publisher.fail(new Error(fault)) };
        return;
      }
    } else if (oversized !== null) this.options.onLog?.('error', `${oversized}, and is dropped`);
    this.queue.push(batch);
    this.publisher.wake();
  }

  drained(): Promise<void> {
    if (this.failure !== null) return Promise.reject(this.failure.error);
    return this.congested ? (this.drain ??= deferred()).promise : Promise.resolve();
  }

  close(): Promise<void> {
    return (this.closing ??= this.deliverRest());
  }

  stats(): KafkaSinkStats {
    const { facts, state } = this.shedder.tally.totals;
    return {
      ...this.counts,
      ...this.publisher.counts,
      queuedBatches: this.queue.length,
      queuedBytes: this.queue.bytes,
      droppedFacts: facts,
      droppedState: state,
      shedding: this.queue.isShedding,
      lastCommitTime: this.publisher.committed?.time ?? 0,
    };
  }

  private committed(batch: EventBatch, positions: Positions): void {
    const { offsets } = positions;
    let repeated = 0;
    for (let at = offsets.indexOf(-1); at >= 0; at = offsets.indexOf(-1, at + 1)) repeated++;
    if (repeated > 0 && this.counts.repeatedFacts === 0) {
      this.options.onLog?.('info', 'Leaving out facts from packets that an earlier run of this group has published');
    }
    this.counts.repeatedFacts += repeated;
    this.counts.events += batch.count - repeated;
    this.options.onCommitted?.(batch, positions);
    if (this.congested) return;
    this.drain?.resolve();
    this.drain = null;
  }

  private restate(): void {
    if (this.state !== 'open') return;
    this.options.onLog?.('warn', 'The queue to Kafka has room again: publishing the books afresh');
    this.options.onStateLost?.();
  }

  private async deliverRest(): Promise<void> {
    const { live, closeMillis = CLOSE_MILLIS } = this.options;
    const giveUp = (): void => {
      const left = `${this.queue.length} batches (${this.queue.bytes} bytes) are not known to be in Kafka`;
      this.publisher.fail(new Error(`${left}, ${closeMillis / 1000} s after the stop. ${this.publisher.fault}`.trim()));
    };
    this.state = 'closing';
    const cancel = live ? this.parts.clock.after(closeMillis, giveUp) : null;
    this.publisher.finish();
    try {
      await this.stopped;
    } finally {
      cancel?.();
    }
  }
}

function deferred(): { promise: Promise<void>; resolve(): void; reject(error: unknown): void } {
  let resolve: () => void = () => undefined;
  let reject: (error: unknown) => void = () => undefined;
  const promise = new Promise<void>((onValue, onError) => ([resolve, reject] = [onValue, onError]));
  return { promise, resolve, reject };
}
