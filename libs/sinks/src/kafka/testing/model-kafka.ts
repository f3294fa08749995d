import { BatchCursor, type EventBatch, TOPICS } from '@tickbridge/events';
import { CODE, KafkaError } from '@tickbridge/kafka';
import { type Checkpoint, decodeCheckpoint } from '../checkpoint';
import type { Clock } from '../clock';
import type { GroupLog, LedgerEntry, LedgerPage, Sent } from '../group-log';
import { KafkaSink, type QueueOptions, type SinkParts } from '../kafka-sink';
import { CountingConsumer } from './counting-feed';
import type { SimulatedClock } from './simulated-clock';

const TRANSACTION_TIMEOUT_MILLIS = 5000;
const PAGE_RECORDS = 100;

interface ModelRecord {
  topic: number;
  value: Buffer;
  isCommitted: boolean;
}

interface OpenTransaction {
  records: ModelRecord[];
  entries: readonly LedgerEntry[];
  ledgerStart: number;
  cancelTimeout(): void;
}

/** Kafka's transactions as the publisher relies on them: epochs that fence, and one log whose aborts leave holes. */
export class ModelKafka {
  records: ModelRecord[] = [];
  checkpoints: Checkpoint[] = [];
  /** Null where a record is aborted or not yet committed. */
  ledger: (LedgerEntry | null)[] = [];
  isDown = false;
  /** The chance that a write fails: before it takes effect, after, or before a copy that was delayed does. */
  faultRate = 0;
  claims = 0;
  lostCommitAnswers = 0;
  private epoch = 0;
  private open: OpenTransaction | null = null;
  private runs = 0;
  private readonly waiting = new Set<() => void>();

  constructor(private readonly clock: SimulatedClock) {}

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
    return this.records.length - (this.open?.records.length ?? 0);
  }

  consume(): CountingConsumer {
    const consumer = new CountingConsumer();
    for (const { topic, value, isCommitted } of this.records) if (isCommitted) consumer.take(topic, value);
    return consumer;
  }

  wipe(): void {
    this.fence();
    this.records = [];
    this.checkpoints = [];
    this.ledger = [];
  }

  /** Answers come by the client's clock, which may be paused. Requests that are on their way arrive regardless. */
  connect(client: Clock = this.clock, isCutOff = () => false): GroupLog {
    const { clock } = this;
    let epoch = -1;
    let isClosed = false;
    const travel = (by: Clock) => new Promise<void>((resolve) => by.after(0.5 + 5 * clock.random(), resolve));
    const call = async <T>(effect: () => T | Promise<T>, faultRate = this.faultRate): Promise<T> => {
      await travel(clock);
      const luck = clock.random() / faultRate;
      try {
        if (isClosed || this.isDown || isCutOff() || luck < 0.3) throw new Error('The request was lost');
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
    const unfenced = <T>(effect: () => T, held = epoch): Promise<T> =>
      call(() => {
        if (held !== this.epoch) throw new KafkaError('Fenced', { code: CODE.producerFenced });
        return effect();
      });
    return {
      ledgerName: 'ledger',
      // The real reader retries by itself.
      read: (from, waitMillis) => call(() => this.read(from ?? 0, waitMillis), this.faultRate / 10),
      claim: async (entry) => {
        epoch = await call(() => (this.claims++, this.fence()));
        const { ledgerOffset } = await unfenced(() => this.write([], [entry]));
        await unfenced(() => this.commit());
        return ledgerOffset;
      },
      open: () => unfenced(() => undefined),
      send: (batches, entries) => unfenced(() => this.write(batches, entries)),
      commit: async () => void (await unfenced(() => this.commit())),
      close: () => void (isClosed = true),
    };
  }

  private async read(from: number, waitMillis: number): Promise<LedgerPage | null> {
    const stable = () => this.open?.ledgerStart ?? this.ledger.length;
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
      .flatMap((entry, at) =>
        entry === null
          ? []
          : { offset: from + at, key: entry[0], value: entry[1] === null ? null : Buffer.from(entry[1]) },
      );
    return { records, next, isAtEnd: next >= stable() };
  }

  private write(batches: readonly EventBatch[], entries: readonly LedgerEntry[]): Sent {
    if (this.open !== null) throw new Error('A transaction is open');
    const start = this.records.length;
    const positions = batches.map((batch) => {
      const offsets = new Float64Array(batch.count);
      for (const event = new BatchCursor(batch); event.next();) {
        offsets[event.index] =
          this.records.push({ topic: event.topic, value: Buffer.from(event.value()), isCommitted: false }) - 1;
      }
      return { partitions: new Int32Array(batch.count), offsets };
    });
    const cancelTimeout = this.clock.after(TRANSACTION_TIMEOUT_MILLIS, () => this.fence());
    this.open = { records: this.records.slice(start), entries, ledgerStart: this.ledger.length, cancelTimeout };
    this.ledger.length += entries.length;
    this.ledger.fill(null, this.open.ledgerStart);
    return { positions, ledgerOffset: this.ledger.length - 1 };
  }

  private commit(): 'committed' {
    if (this.open === null) throw new Error('No transaction is open');
    const { records, entries, ledgerStart } = this.open;
    for (const record of records) record.isCommitted = true;
    entries.forEach((entry, at) => {
      this.ledger[ledgerStart + at] = entry;
      if (entry[0].startsWith('checkpoint'))
        this.checkpoints.push(decodeCheckpoint(Buffer.from(entry[1]), 'the model'));
    });
    this.endTransaction();
    return 'committed';
  }

  private fence(): number {
    this.endTransaction();
    return ++this.epoch;
  }

  private endTransaction(): void {
    this.open?.cancelTimeout();
    this.open = null;
    for (const wake of [...this.waiting]) wake();
  }
}
