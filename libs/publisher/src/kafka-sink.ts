import { type EventBatch, type Sink } from '@tickbridge/events';
import { messageOf } from '@tickbridge/kafka';
import { BatchQueue, PublishedRanges, QUEUE_BYTES, Shedder } from '@tickbridge/outbox';
import { connectSink } from './connect-sink';
import type { Positions } from './log/group-log';
import { Ledger } from './ledger/ledger';
import { admitFileSource } from './ownership/arbitration';
import { claimsOf } from './ownership/channel-lists';
import { OwnChannels } from './ownership/own-channels';
import { Ownership } from './ownership/ownership';
import { Refusal } from './ownership/verdicts';
import { hasOwnLedger } from './topics/prepare-topics';
import { type LogLevel, Publisher, TRANSACTION_BYTES } from './commit/publisher';
import type { KafkaSinkOptions, KafkaSinkStats, QueueOptions, SinkParts } from './sink-options';
import { Sources } from './sources/sources';
import { Replica } from './standby/replica';
import { PublishedRecords } from './standby/published-records';
import { plainDecoder } from './standby/decoder';

export type { KafkaSinkOptions, KafkaSinkStats, QueueOptions, SinkParts };

/** A source that can wait does so above this size: one transaction in flight, and two ready. */
export const CONGESTED_BYTES = 3 * TRANSACTION_BYTES;
export const GIVE_UP_MILLIS = 60_000;
/** With the handover and the spool's last writes, within the 30 s that Kubernetes gives a pod to stop. */
export const CLOSE_MILLIS = 20_000;
/** How long a stopping leader goes on publishing while it waits for a standby's claim. */
export const HANDOVER_MILLIS = 1000;
const HANDOVER_POLL_MILLIS = 10;

/** Publishes batches to Kafka in order, each event once. A live sink stands by while another of its group leads. */
export class KafkaSink implements Sink {
  /** Rejects if the sink fails for good, and otherwise never settles. */
  readonly failed: Promise<never>;
  /** A replica tells it what it reads back from the topics. */
  readonly published = new PublishedRecords();
  /** The packets that a crashed run left in the spool. */
  readonly spooled: PublishedRanges;
  /** What a durable group had committed when this run claimed it: where its source goes on from. */
  marks: ReadonlyMap<string, string> = new Map();
  /** It has led, or has seen that another run does. */
  isPlaced = false;
  private readonly shedder: Shedder;
  private readonly queue: BatchQueue;
  private readonly own: OwnChannels;
  private readonly ownership: Ownership | null;
  private readonly sources: Sources | null;
  private readonly replica: Replica | null;
  private readonly publisher: Publisher;
  private readonly start = deferred();
  private readonly stopped: Promise<void>;
  private readonly congestedBytes: number;
  private readonly hasInherited: boolean;
  private events = 0;
  private hasWritten = false;
  private drain: ReturnType<typeof deferred> | null = null;
  private state: 'open' | 'closing' | 'closed' = 'open';
  private failure: { error: unknown } | null = null;
  private closing: Promise<void> | null = null;
  /** Whether the spool has what Kafka did not take. */
  private isSaved = false;

  private constructor(
    private readonly options: QueueOptions,
    private readonly parts: SinkParts,
  ) {
    const { group, live, queueBytes = QUEUE_BYTES, giveUpMillis = GIVE_UP_MILLIS } = options;
    const onLog = (level: LogLevel, text: string): void => options.onLog?.(level, text);
    const ledger = new Ledger(parts.log, parts.run, !hasOwnLedger(options));
    this.congestedBytes = Math.min(CONGESTED_BYTES, queueBytes / 2);
    this.shedder = new Shedder(parts.recordLimits);
    const limit = parts.spool ? 'and its spool are full' : `is full at ${queueBytes} bytes`;
    const queue = (this.queue = new BatchQueue({
      limitBytes: queueBytes,
      shedder: this.shedder,
      spool: parts.spool,
      onFull: () => onLog('error', `The queue to Kafka ${limit}: dropping state, and then facts`),
      onRoom: () => this.restate(),
      onReady: () => this.publisher.wake(),
    }));
    this.hasInherited = !queue.isEmpty;
    this.spooled = new PublishedRanges().with(queue.heldPackets());
    const { published } = this;
    const decoder = options.decoder ?? plainDecoder(() => void (this.hasWritten && options.onStateLost?.()));
    const onStandby = (): void => this.standBy();
    const own = (this.own = new OwnChannels(options.channels && claimsOf(options.channels)));
    const onRefused = (refusal: Refusal): void => void this.publisher.fail(refusal);
    const shared = { ...parts, group, own, ledger, decoder, onLog };
    const { sourceTopic: topic, ledgers } = parts;
    const onFreed = (): void => void (this.state === 'open' && options.onStateLost?.());
    const onReplaced = (): boolean => {
      const hasBooks = this.events > 0;
      if (hasBooks) this.replica?.startAfresh();
      return hasBooks;
    };
    const sources = (this.sources =
      topic && ledgers ? new Sources({ ...shared, topic, ledgers, onFreed, onReplaced }) : null);
    const ownership = (this.ownership = live ? new Ownership({ ...shared, sources, onRefused }) : null);
    this.replica = ownership && new Replica({ ...shared, ownership, queue, published, onStandby });
    this.publisher = new Publisher({
      ...parts,
      ledger,
      queue,
      replica: this.replica,
      sources,
      group: hasOwnLedger(options) ? group : 'this replay',
      giveUpMillis,
      onStarted: (isPlaced) => {
        if (!this.isPlaced && !live) this.marks = ledger.marks();
        this.isPlaced ||= isPlaced;
        if (isPlaced || options.decoder !== undefined) this.start.resolve();
      },
      onClaimed: () => this.acquire(),
      mustWait: options.mustWait,
      onAcknowledged: options.onAcknowledged,
      onCommitted: (batch, positions) => this.committed(batch, positions),
      onLog,
    });
    this.stopped = this.run();
    this.failed = this.stopped.then(() => new Promise<never>(() => undefined));
    // An owner that learns of the failure from `drained` or `close` must not have its process ended for it.
    this.failed.catch(() => undefined);
  }

  /** Resolves once it leads or stands by. With a `decoder`, it does not wait to see whether the leader is alive. */
  static async open(options: KafkaSinkOptions): Promise<KafkaSink> {
    return KafkaSink.over(await connectSink(options), options);
  }

  /** The same sink over any log and clock. */
  static async over(parts: SinkParts, options: QueueOptions): Promise<KafkaSink> {
    const sink = new KafkaSink(options, parts);
    await sink.start.promise;
    return sink;
  }

  /** Of this run's last commit. It rises with every claim, by this run or any other of its group. */
  get term(): number {
    return this.publisher.committed?.term ?? 0;
  }

  /** It publishes, or follows the ledger as a standby. */
  get ready(): boolean {
    return this.publisher.role !== 'cut off';
  }

  get isLeader(): boolean {
    return this.publisher.role === 'leading';
  }

  /** It leads, and all that it inherited from other runs is committed. */
  get hasTakenOver(): boolean {
    return this.isLeader && this.replica?.hasTakenOver !== false;
  }

  /** A record that names this writer is known to have come from this run's feed, and not from an old spool. */
  get writer(): string | null {
    return this.hasInherited ? null : (this.parts.log.writer ?? null);
  }

  /** It leads, or could take over with every book that the leader has. */
  get isInStep(): boolean {
    return this.isLeader || this.replica?.isInStep === true;
  }

  /** How many more bytes it takes before it is congested. A standby keeps nobody waiting. */
  get room(): number {
    return this.congestedBytes - (this.replica?.isTakingOver ? 0 : this.queue.bytes);
  }

  /** Also true after a failure, so that a waiting source learns of it from `drained`. */
  get congested(): boolean {
    return this.room < 0 || this.failure !== null;
  }

  get hasFullTransaction(): boolean {
    return this.queue.bytes >= TRANSACTION_BYTES;
  }

  /** What the group has committed. */
  get ranges(): PublishedRanges {
    return this.replica?.ranges ?? new PublishedRanges();
  }

  /** Those that it may still publish. Null for all. */
  get channels(): number[] | null {
    return this.own.listed === undefined ? null : this.own.channels;
  }

  get isClosed(): boolean {
    return this.state === 'closed';
  }

  /** False for a channel that is only listened to, or is another group's. */
  publishes(channel: number): boolean {
    return this.own.has(channel);
  }

  problems(): { kind: string; text: string; since?: number }[] {
    return [this.ownership, this.publisher.pacer, this.parts.schemas].flatMap((part) => part?.problems() ?? []);
  }

  write(whole: EventBatch): void {
    if (this.state === 'closed') throw new Error('The Kafka sink is closed');
    this.hasWritten = true;
    if (this.replica?.isTakingOver) this.sources?.overhear(whole, this.replica.latest);
    const batch = this.replica === null ? whole : this.replica.admit(whole);
    if (this.failure !== null || batch === null) return;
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

  /** Resolves once this run, as the leader, has committed all that has been written. */
  delivered(): Promise<void> {
    return this.publisher.delivered();
  }

  /** Before `close`, while the feed still runs: offers the lead to a standby, and gives it a moment to claim. */
  async handOver(): Promise<void> {
    if (this.replica === null) return;
    this.replica.isLeaving = true;
    this.ownership?.leave();
    this.publisher.wake();
    for (let waited = 0; this.isLeader && waited < HANDOVER_MILLIS; waited += HANDOVER_POLL_MILLIS) {
      await new Promise<void>((resolve) => this.parts.clock.after(HANDOVER_POLL_MILLIS, resolve));
    }
  }

  /** A standby waits until the leader has published every fact that it holds, or publishes them itself. */
  close(): Promise<void> {
    return (this.closing ??= this.deliverRest());
  }

  stats(): KafkaSinkStats {
    const latest = this.replica?.latest ?? this.publisher.committed;
    return {
      ...this.publisher.counts,
      ...(this.replica?.counts ?? { takeovers: 0, repeatedFacts: 0 }),
      ...this.queue.stats(),
      events: this.events,
      throttledMillis: this.publisher.pacer.throttledMillis,
      schemaIdLosses: this.parts.schemas?.losses ?? 0,
      isLeader: this.isLeader,
      term: latest?.term ?? 0,
      lastCommitTime: latest?.time ?? 0,
    };
  }

  private async run(): Promise<void> {
    try {
      await this.ownership?.begin(this.options.giveUpMillis ?? GIVE_UP_MILLIS);
      await this.publisher.run();
    } catch (error) {
      this.parts.log.close();
      this.failure = { error };
      this.isSaved = (await this.queue.close()) && this.parts.spool !== undefined;
      this.start.reject(error);
      this.drain?.reject(error);
      throw error;
    } finally {
      this.ownership?.close();
      this.sources?.close();
      this.parts.ledgers?.close();
      this.parts.schemas?.close();
    }
    this.state = 'closed';
    // What a standby is left with holds no fact, and is not worth spooling.
    this.queue.dropCovered(() => true);
    await this.queue.close();
  }

  private async acquire(): Promise<void> {
    const { ledgers, run } = this.parts;
    try {
      if (this.ownership !== null) await this.ownership.acquire();
      else if (ledgers && this.publisher.committed === null) await admitFileSource(ledgers, this.options.group, run);
    } catch (error) {
      throw error instanceof Refusal ? this.publisher.fail(error) : error;
    }
  }

  private committed(batch: EventBatch, positions: Positions): void {
    this.events += batch.count;
    this.options.onCommitted?.(batch, positions);
    this.endDrain();
  }

  private standBy(): void {
    this.options.onStandby?.();
    this.endDrain();
  }

  private endDrain(): void {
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
    let overdue: Error | null = null;
    const giveUp = (): void => {
      const left = `${this.queue.length} batches (${this.queue.bytes} bytes) are not known to be in Kafka`;
      overdue = new Error(`${left}, ${closeMillis / 1000} s after the stop. ${this.publisher.retries.fault}`.trim());
      this.publisher.fail(overdue);
    };
    if (this.state === 'open') this.state = 'closing';
    const cancel = live ? this.parts.clock.after(closeMillis, giveUp) : null;
    this.publisher.finish();
    try {
      await this.stopped;
    } catch (error) {
      if (error !== overdue || !this.isSaved) throw error;
      this.options.onLog?.('warn', `The spool keeps the facts for the next start: ${messageOf(error)}`);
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
