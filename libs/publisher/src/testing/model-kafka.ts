import { BatchCursor, type EventBatch, type PacketRange, TOPICS } from '@tickbridge/events';
import { CODE, type EndedTransaction, KafkaError, type Place, type TransactionStart } from '@tickbridge/kafka';
import { type Clock, PublishedRanges } from '@tickbridge/outbox';
import { CountingConsumer, type SimulatedClock } from '@tickbridge/outbox/testing';
import { CheckedLog } from '../log/checked-log';
import { type Checkpoint, decodeCheckpoint } from '../ledger/checkpoint';
import type { GroupLog, LedgerPage, LedgerRecord } from '../log/group-log';
import { KafkaSink, type QueueOptions, type SinkParts } from '../kafka-sink';
import type { PlacedRecord, Transactions } from '../log/transactions';

const TRANSACTION_TIMEOUT_MILLIS = 5000;
const PAGE_RECORDS = 100;
const LEDGER = 'ledger';
/** A client may be this far ahead of its quota before it is throttled. */
const BURST_MILLIS = 1000;

interface ModelRecord {
  /** -1 in the ledger. */
  topic: number;
  key: Buffer | null;
  value: Buffer;
  isCommitted: boolean;
  part: Part;
}

/** A partition's records from one marker to the next. */
interface Part {
  offset: number;
  records: ModelRecord[];
  verdict: 'commit' | 'abort' | 'gone' | null;
  time: number;
  writer: ModelKafka;
}

/**
 * Kafka's transactions as a broker has them, for one transactional id: epochs that fence, and markers that end what is
 * open in a partition. Each topic has one partition, named by its number, and all but the ledger share their offsets.
 */
export class ModelKafka {
  checkpoints: Checkpoint[] = [];
  ledger: ModelRecord[] = [];
  isDown = false;
  /** The chance that a write fails: before it takes effect, after, or before a copy that was delayed does. */
  faultRate = 0;
  /** The chance that partitions lose their leaders just as a transaction ends, so that their markers are skipped. */
  skipRate = 0;
  /** In bytes a second, for all writers together. */
  quota = Infinity;
  claims = 0;
  lostCommitAnswers = 0;
  skippedMarkers = 0;
  /** The packets that a `rewind` has taken out of the ledger. */
  readonly rewound: PacketRange[] = [];
  private epoch = 0;
  /** What the coordinator knows of. */
  private transaction: { topics: Set<string>; cancelTimeout(): void } | null = null;
  /** What the partitions hold open, by topic. */
  private readonly open = new Map<string, Part>();
  /** By topic, the epoch of its last marker. */
  private readonly marked = new Map<string, number>();
  /** By topic, when it has a leader again. */
  private readonly leaderless = new Map<string, number>();
  /** When all that has been written is within the quota. */
  private paidUpAt = 0;
  private runs = 0;
  private readonly waiting = new Set<() => void>();

  /** Several groups share `records`, each with a model of its own. */
  constructor(
    private readonly clock: SimulatedClock,
    readonly records: ModelRecord[] = [],
  ) {}

  openSink(options: Partial<QueueOptions> = {}, recordLimit = 1_000_000, parts: Partial<SinkParts> = {}) {
    return this.clock.until(this.startSink(options, { recordLimits: TOPICS.map(() => recordLimit), ...parts }));
  }

  /** Leaves it to the caller to move time on. */
  startSink(options: Partial<QueueOptions>, { clock = this.clock, ...parts }: Partial<SinkParts>): Promise<KafkaSink> {
    const recordLimits = TOPICS.map(() => 1_000_000);
    const own = { log: parts.log ?? this.connect(clock), clock, run: `run-${++this.runs}`, recordLimits };
    return KafkaSink.over({ ...own, ...parts }, { group: 'cash', live: true, ...options });
  }

  /** How many of `records` are committed or aborted. */
  get settled(): number {
    const open = [...this.open].filter(([topic]) => topic !== LEDGER);
    return Math.min(this.records.length, ...open.map(([, { offset }]) => offset));
  }

  consume(): CountingConsumer {
    const consumer = new CountingConsumer();
    for (const { topic, value, isCommitted } of this.records) if (isCommitted) consumer.take(topic, value);
    return consumer;
  }

  wipe(): void {
    this.fence();
    this.records.length = 0;
    this.checkpoints = [];
    this.ledger = [];
    this.open.clear();
  }

  /** Every partition loses what this group wrote in the last so many milliseconds, as when stale replicas take over. */
  rewind(millis: number): void {
    const { ranges: had = new PublishedRanges(), filled } = this.checkpoints.at(-1) ?? {};
    this.fence();
    // Back to a moment between transactions.
    const since = this.clock.now() - millis;
    const kept = this.ledger.findLastIndex(({ part }) => part.time < since && part.verdict === 'commit');
    const time = this.ledger[kept]?.part.time ?? -Infinity;
    for (const record of this.records.filter(({ part }) => part.writer === this && part.time > time)) {
      record.isCommitted = false;
      record.part.verdict = 'gone';
    }
    this.ledger.length = kept + 1;
    for (const [topic, part] of this.open) if (part.time > time || topic === LEDGER) this.open.delete(topic);
    this.checkpoints = this.ledger.filter(({ isCommitted }) => isCommitted).flatMap(checkpointOf);
    this.rewound.push(...had.without(this.checkpoints.at(-1)?.ranges ?? new PublishedRanges()));
    this.rewound.push(...(filled?.without(this.checkpoints.at(-1)?.filled ?? new PublishedRanges()) ?? []));
  }

  /** A plain object, so that a test can replace a method. */
  connect(client: Clock = this.clock, isCutOff = () => false, isShared = false): GroupLog {
    const log = new CheckedLog(this.transactions(client, isCutOff), { isShared });
    const methods = Object.getOwnPropertyNames(CheckedLog.prototype).filter((name) => typeof log[name] === 'function');
    return {
      ledgerName: LEDGER,
      ...Object.fromEntries(methods.map((name) => [name, log[name].bind(log)])),
    } as GroupLog;
  }

  /** Answers come by the client's clock, which may be paused. Requests that are on their way arrive regardless. */
  calls(client: Clock, isCutOff: () => boolean) {
    const { clock } = this;
    const travel = (by: Clock) => new Promise<void>((resolve) => by.after(0.5 + 5 * clock.random(), resolve));
    return async <T>(effect: () => T | Promise<T>, shareOfFaults = 1): Promise<T> => {
      await travel(clock);
      const luck = clock.random() / (this.faultRate * shareOfFaults);
      try {
        if (this.isDown || isCutOff() || luck < 0.3) throw new Error('The request was lost');
        if (luck < 0.4) {
          clock.after(60 * clock.random(), () => void (async () => effect())().catch(() => undefined));
          throw new Error('The request timed out');
        }
        const answer = await effect();
        if (luck >= 1) return answer;
        if (answer === 'committed') this.lostCommitAnswers++;
        throw new Error('The answer was lost');
      } finally {
        await travel(client);
      }
    };
  }

  transactions(client: Clock, isCutOff: () => boolean): Transactions {
    const { clock } = this;
    let epoch = -1;
    let isClosed = false;
    let throttle = 0;
    let mutedUntil = 0;
    const call = this.calls(client, () => isClosed || isCutOff());
    const unfenced = <T>(effect: () => T, held = epoch): Promise<T> =>
      call(() => {
        if (held !== this.epoch) throw new KafkaError('Fenced', { code: CODE.producerFenced });
        return effect();
      });
    const write = (records: readonly PlacedRecord[]) => {
      const written = this.write(records);
      const bytes = records.reduce((sum, { value }) => sum + (value?.length ?? 0), 0);
      this.paidUpAt = Math.max(this.paidUpAt, clock.now()) + (1000 * bytes) / this.quota;
      const pause = this.quota === Infinity ? 0 : Math.max(0, Math.ceil(this.paidUpAt - clock.now() - BURST_MILLIS));
      throttle = Math.max(throttle, pause);
      if (records[0]?.topic !== LEDGER) mutedUntil = clock.now() + pause;
      return written;
    };
    // The real reader retries by itself.
    const reading = <T>(effect: () => T | Promise<T>): Promise<T> => call(effect, 0.1);
    return {
      ledgerName: LEDGER,
      read: (from, waitMillis) => reading(() => this.read(from ?? 0, waitMillis)),
      newEpoch: async () => {
        epoch = await call(() => (this.needLeaders(this.leaderless.keys()), this.claims++, this.fence()));
      },
      writeEvents: async (batches) => {
        // A client that does not make its pause finds its next events unread until it is over.
        if (mutedUntil > clock.now())
          await new Promise<void>((resolve) => clock.after(mutedUntil - clock.now(), resolve));
        const { starts, offsets } = await unfenced(() => write(batches.flatMap(recordsOf)));
        const positions = batches.map(({ count }) => ({
          partitions: new Int32Array(count),
          offsets: Float64Array.from(offsets.splice(0, count)),
        }));
        return { starts, positions };
      },
      write: (records) => unfenced(() => write(records)),
      end: async (verdict, others = []) => {
        const held = epoch;
        if (others.length > 0) await unfenced(() => this.add(others.map(({ topic }) => topic)), held);
        await unfenced(() => this.end(verdict), held);
      },
      openAmong: (places) => reading(() => this.openAmong(epoch, places)),
      endedAt: async (starts) => (starts.length === 0 ? [] : reading(() => starts.map((each) => this.endedAt(each)))),
      lastLedgerRecord: () => reading(() => (this.needLeaders([LEDGER]), this.ledgerRecord(this.ledger.length - 1))),
      takeThrottle: () => {
        const millis = throttle;
        throttle = 0;
        return millis;
      },
      close: () => void (isClosed = true),
    };
  }

  private async read(from: number, waitMillis: number): Promise<LedgerPage | null> {
    this.needLeaders([LEDGER]);
    const stable = () => this.open.get(LEDGER)?.offset ?? this.ledger.length;
    if (from === stable() && waitMillis > 0) {
      await new Promise<void>((resolve) => {
        const wake = () => (cancel(), this.waiting.delete(wake), resolve());
        const cancel = this.clock.after(waitMillis, wake);
        this.waiting.add(wake);
      });
    }
    if (from > this.ledger.length) return null;
    const next = Math.max(from, Math.min(stable(), from + PAGE_RECORDS));
    const records = this.ledger
      .slice(from, next)
      .flatMap(({ isCommitted }, at) => (isCommitted ? this.ledgerRecord(from + at) : []));
    return { records, next, isAtEnd: next >= stable() };
  }

  private ledgerRecord(offset: number): LedgerRecord | null {
    const record = this.ledger[offset];
    return record === undefined ? null : { offset, key: String(record.key), value: record.value };
  }

  private needLeaders(topics: Iterable<string>): void {
    for (const topic of topics) if (!this.hasLeader(topic)) throw new KafkaError(`Topic ${topic} has no leader`);
  }

  private hasLeader(topic: string): boolean {
    return this.clock.now() >= (this.leaderless.get(topic) ?? 0);
  }

  private add(topics: readonly string[]): void {
    const timeOut = () => this.clock.after(TRANSACTION_TIMEOUT_MILLIS, () => this.fence());
    this.transaction ??= { topics: new Set(), cancelTimeout: timeOut() };
    for (const topic of topics) this.transaction.topics.add(topic);
  }

  private write(placed: readonly PlacedRecord[]): { starts: TransactionStart[]; offsets: number[] } {
    const topics = [...new Set(placed.map(({ topic }) => topic))];
    this.add([...topics, LEDGER]);
    this.needLeaders(topics);
    const starts = new Map<string, TransactionStart>();
    const offsets = placed.map(({ topic, key, value }) => {
      const log = topic === LEDGER ? this.ledger : this.records;
      const offset = log.length;
      const part = this.open.get(topic) ?? { offset, records: [], verdict: null, time: this.clock.now(), writer: this };
      const record = { topic: topic === LEDGER ? -1 : Number(topic), key, value, isCommitted: false, part };
      this.open.set(topic, part);
      part.records.push(record);
      log.push(record);
      if (!starts.has(topic)) starts.set(topic, { topic, partition: 0, offset });
      return offset;
    });
    return { starts: [...starts.values()], offsets };
  }

  private end(verdict: 'commit' | 'abort'): string {
    if (this.transaction === null) throw new Error('No transaction is open');
    const { topics, cancelTimeout } = this.transaction;
    const { clock } = this;
    this.transaction = null;
    cancelTimeout();
    const isSkipping = this.skipRate > 0 && clock.random() < this.skipRate;
    for (const topic of topics) {
      if (isSkipping && clock.random() < 0.5) this.leaderless.set(topic, clock.now() + 1 + 2000 * clock.random() ** 4);
      if (this.hasLeader(topic)) this.mark(topic, verdict);
      else this.skippedMarkers++;
    }
    for (const wake of [...this.waiting]) wake();
    return verdict === 'commit' ? 'committed' : 'aborted';
  }

  private mark(topic: string, verdict: 'commit' | 'abort'): void {
    const part = this.open.get(topic);
    this.open.delete(topic);
    this.marked.set(topic, this.epoch);
    if (part === undefined) return;
    part.verdict = verdict;
    if (verdict === 'abort') return;
    for (const record of part.records) record.isCommitted = true;
    if (topic === LEDGER) this.checkpoints.push(...part.records.flatMap(checkpointOf));
  }

  private openAmong(epoch: number, places?: readonly Place[]): TransactionStart[] {
    const topics = places?.map(({ topic }) => topic);
    this.needLeaders(topics ?? this.leaderless.keys());
    if ((topics ?? [...this.marked.keys()]).some((topic) => (this.marked.get(topic) ?? 0) > epoch))
      throw new KafkaError('Fenced', { code: CODE.producerFenced });
    const open = [...this.open].filter(([topic]) => topics?.includes(topic) ?? true);
    return open.map(([topic, { offset }]) => ({ topic, partition: 0, offset }));
  }

  private endedAt({ topic, offset }: TransactionStart): EndedTransaction {
    this.needLeaders([topic]);
    const { verdict = 'gone', records = [] } = (topic === LEDGER ? this.ledger : this.records)[offset]?.part ?? {};
    if (verdict === null) throw new KafkaError(`A transaction has no end yet in ${topic}`);
    if (verdict !== 'abort') return { verdict };
    return { verdict, records: () => records.map(({ key, value }) => ({ key, value, timestamp: 0 })) };
  }

  private fence(): number {
    if (this.transaction !== null) this.end('abort');
    return ++this.epoch;
  }
}

function recordsOf(batch: EventBatch): PlacedRecord[] {
  const records: PlacedRecord[] = [];
  for (const event = new BatchCursor(batch); event.next();) {
    records.push({ topic: String(event.topic), partition: 0, key: null, value: Buffer.from(event.value()) });
  }
  return records;
}

function checkpointOf({ key, value }: ModelRecord): Checkpoint[] {
  return String(key).startsWith('checkpoint') ? [decodeCheckpoint(value, 'the model')] : [];
}
