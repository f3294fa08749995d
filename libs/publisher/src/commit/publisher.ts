import assert, { AssertionError } from 'node:assert';
import type { EventBatch } from '@tickbridge/events';
import { isFenced, isPermanent, KafkaError, messageOf } from '@tickbridge/kafka';
import { type BatchQueue, type Clock, PublishedRanges } from '@tickbridge/outbox';
import type { Checkpoint } from '../ledger/checkpoint';
import type { GroupLog, Positions, Sent } from '../log/group-log';
import type { Ledger, Transaction } from '../ledger/ledger';
import { packetsLost } from '../ledger/lost-commits';
import { Pacer, SLOW } from './pacer';
import { PartitionMarks } from './partition-marks';
import { Retries } from './retries';
import type { Sources } from '../sources/sources';
import type { Load, Replica } from '../standby/replica';
import { resumptionOf } from '../standby/resumption';
import { nextTerm, leadershipOf } from './leadership';

export { TRANSACTION_BYTES } from './pacer';

/** From one idle checkpoint's start to the next's. The promise is 250 ms, which leaves room for a late timer. */
export const CHECKPOINT_MILLIS = 230;
/** A standby reads the ledger at most this often, and waits as long for news. */
const FOLLOW_MILLIS = 50;
/** How often a live leader that must not send events yet looks whether it may. */
const WAITING_MILLIS = 5;

export type LogLevel = 'info' | 'warn' | 'error';

export interface PublisherOptions {
  log: GroupLog;
  ledger: Ledger;
  queue: BatchQueue;
  clock: Clock;
  run: string;
  /** For messages. */
  group: string;
  /** Null for a file source, which claims at once and fails if another does. */
  replica: Replica | null;
  /** Null where the decoder alone chooses among channels. */
  sources: Sources | null;
  /** How long a start, or a replay, may go on failing. */
  giveUpMillis: number;
  /** It leads, or it follows the ledger. `isPlaced` is false until it knows that someone leads. */
  onStarted(isPlaced: boolean): void;
  /** The group is fenced and its ledger read, and nothing is written yet. It may reject. */
  onClaimed?(): Promise<void>;
  mustWait?(): boolean;
  onAcknowledged?(batch: EventBatch): void;
  onCommitted(batch: EventBatch, positions: Positions): void;
  onLog(level: LogLevel, text: string): void;
}

interface Written {
  load: Load;
  transaction: Transaction;
  sent: Sent;
}

/** Sends the queue in order, one transaction at a time. After any failure, the ledger says where to go on. */
export class Publisher {
  role: 'leading' | 'following' | 'cut off' = 'cut off';
  /** The last checkpoint that this run knows it has committed. */
  committed: Checkpoint | null = null;
  readonly counts = { transactions: 0, failures: 0, claims: 0 };
  readonly retries: Retries;
  readonly pacer: Pacer;
  /** Written in full, and not known to be committed. */
  private inDoubt: Written | null = null;
  private readonly awaitingDelivery: (() => void)[] = [];
  private readonly marks = new PartitionMarks();
  private hasStarted = false;
  private isFinishing = false;
  private fatal: Error | null = null;
  private endPause: (() => void) | null = null;

  constructor(private readonly options: PublisherOptions) {
    this.retries = new Retries(options.clock, options.onLog);
    this.pacer = new Pacer(options.clock, options.onLog, options.replica === null ? undefined : SLOW.bytes);
  }

  /** Resolves after `finish`, once all is committed. Rejects if it has failed for good. */
  async run(): Promise<void> {
    const { replica, log } = this.options;
    try {
      do {
        try {
          if (replica !== null && !(await this.standBy(replica))) break;
          await this.claim();
          await this.lead();
          break;
        } catch (error) {
          await this.backOff(error);
        }
      } while (!this.isDone);
      if (this.fatal !== null) throw this.fatal;
    } finally {
      this.role = 'cut off';
      this.retries.end();
      log.close();
    }
  }

  /** There is something new to send. */
  wake(): void {
    if (this.role === 'leading') this.endPause?.();
  }

  /** Resolves once this run, as the leader, has committed all that is queued now. */
  delivered(): Promise<void> {
    return new Promise((resolve) => this.awaitingDelivery.push(resolve));
  }

  finish(): void {
    this.isFinishing = true;
    this.endPause?.();
  }

  /** Ends the run with this error, whatever it is waiting for. */
  fail(error: Error): Error {
    this.fatal ??= error;
    this.options.log.close();
    this.endPause?.();
    return this.fatal;
  }

  /** It has events, and must not send them yet. */
  private get isHeld(): boolean {
    return !this.options.queue.isEmpty && (this.pacer.isPaused || this.options.mustWait?.() === true);
  }

  private get isDone(): boolean {
    return this.isFinishing && (this.options.replica?.hasNothingToGive ?? this.options.queue.isEmpty);
  }

  /** Follows the ledger until it is time to claim. False if the run ends first. */
  private async standBy(replica: Replica): Promise<boolean> {
    const { ledger, group, onLog } = this.options;
    for (let wait = 0; ; wait = FOLLOW_MILLIS) {
      if (this.fatal !== null) throw this.fatal;
      const known = ledger.checkpoint;
      await ledger.read(wait);
      const isNew = ledger.checkpoint !== known;
      if (isNew) this.heedLedger();
      const leader = replica.follow(isNew);
      if (this.isDone) return false;
      const reason = replica.reasonToClaim(this.isFinishing);
      if (reason !== null) {
        if (leader !== null) onLog('info', `Claiming group ${group}: ${reason}`);
        return true;
      }
      if (leader === null) continue;
      const isAlive = isNew && wait > 0 && !leader.closing;
      this.role = 'following';
      if (isAlive) this.retries.end();
      this.start(isAlive);
      if (isNew) await this.pause(FOLLOW_MILLIS);
    }
  }

  private async claim(): Promise<void> {
    const { ledger, queue, clock, run, replica } = this.options;
    if (replica === null && this.committed !== null) {
      // A look first, since a claim would fence a successor for nothing.
      await ledger.read();
      this.yieldToSuccessor();
    }
    await ledger.claim();
    this.counts.claims++;
    if (replica === null) this.yieldToSuccessor();
    const found = ledger.checkpoint;
    const leadership = leadershipOf(run, this.committed, found);
    if (leadership === 'leading') await this.settleInDoubt(found);
    this.inDoubt = null;
    queue.release();
    if (leadership === 'rewound' && replica === null) throw this.fail(new Error(this.rewound));
    this.heedLedger();
    const { marks } = this;
    if (leadership !== 'leading' || marks.short.size > 0) marks.forget();
    if (leadership === 'rewound' || marks.short.size > 0) replica?.startAfresh();
    if (marks.lacksTrades && found !== null) replica?.lost.doubtAll(found);
    await this.options.onClaimed?.();
    replica?.claimed();
    this.options.sources?.claimed();
    const isTakingOver = replica?.isTakingOver === true;
    const load = { batches: [], ...replica?.lost.report(), isAll: queue.isEmpty && !isTakingOver };
    if (replica?.isResuming && found !== null) {
      // Under a new term, Redis would be written afresh.
      await this.transact({ ...load, batches: [resumptionOf(found, clock.now()), ...load.batches] }, found.term);
    } else await this.transact(load, nextTerm(this.committed, replica?.latest ?? found, clock.now()));
    marks.short.clear();
    this.role = 'leading';
    // A claim alone is no progress while there are events that Kafka will not take.
    if (queue.isEmpty) this.recovered();
    this.start(!isTakingOver || !queue.isEmpty);
  }

  private yieldToSuccessor(): void {
    const { run, group, ledger } = this.options;
    if (leadershipOf(run, this.committed, ledger.checkpoint) !== 'superseded') return;
    const claim = `Another process (run ${ledger.checkpoint?.run}) has claimed group ${group}, so this one stops publishing`;
    throw this.fail(new Error(`${claim}. Run one process for each prefix and group.`));
  }

  /** The ledger ends in a checkpoint of this run. */
  private async settleInDoubt(found: Checkpoint | null): Promise<void> {
    const { log, ledger, replica } = this.options;
    const written = this.inDoubt;
    if (written === null) return;
    if (!ledger.endsWith(written.sent) && (found?.batch ?? 0) <= (this.committed?.batch ?? 0)) return;
    const isWhereSent = await log.isWhereSent();
    this.settle(written);
    // Redis has been told offsets that no longer hold.
    if (!isWhereSent) replica?.startAfresh();
  }

  private get rewound(): string {
    return `Kafka has lost transactions of ${this.options.group} that it had committed: were its topics re-created?`;
  }

  private heedLedger(): void {
    const { ledger, replica } = this.options;
    if (!replica?.lost.heed(ledger.checkpoint)) return;
    replica.startAfresh();
    this.options.onLog(
      'error',
      `${this.rewound} The books start afresh, and the feed topic names the trades in doubt.`,
    );
  }

  private async lead(): Promise<void> {
    const { queue, clock, replica, sources } = this.options;
    for (let lastStart = clock.now(); ;) {
      const due = Math.max(0, Math.min(CHECKPOINT_MILLIS, lastStart + CHECKPOINT_MILLIS - clock.now()));
      const isWaiting = replica?.isPreparing === true || this.isHeld;
      const isSilent = replica?.condition === 'hung' || (isWaiting && (due > 0 || replica === null));
      if (isSilent && this.fatal === null) {
        await this.pause(replica === null ? FOLLOW_MILLIS : WAITING_MILLIS);
        continue;
      }
      const isUrgent = queue.isEmpty && (this.isFinishing || replica?.hasNews === true);
      if (!queue.isReady && !isUrgent && !isWaiting) {
        await this.pause(replica === null ? null : due);
        if (this.isHeld && this.fatal === null) continue;
      }
      lastStart = clock.now();
      const awaiting = this.awaitingDelivery.length;
      const taken = isWaiting ? nothing(false) : (replica ?? queue).take(this.pacer.transactionBytes);
      const load = sources === null ? taken : await sources.arbitrate(taken, this.committed);
      const { closing } = await this.transact(load, this.committed?.term ?? 0, lastStart);
      if (this.marks.short.size > 0) {
        const error = new KafkaError(this.marks.fault);
        throw replica === null ? this.fail(error) : error;
      }
      if (load.isAll) for (const resolve of this.awaitingDelivery.splice(0, awaiting)) resolve();
      this.recovered();
      if (replica?.isTakingOver !== true) this.start(true);
      if (closing && queue.isEmpty) return;
    }
  }

  private async transact(load: Load, term: number, began = this.options.clock.now()): Promise<Checkpoint> {
    if (this.fatal !== null) throw this.fatal;
    const { log, ledger, run, clock, replica } = this.options;
    const { batches, isAll } = load;
    const before = replica === null ? this.committed : replica.latest;
    const ranges = (before?.ranges ?? new PublishedRanges()).with(batches.flatMap(({ packets }) => packets));
    const { entries, entriesFrom } = replica?.entriesOf(batches, ranges) ?? { entries: ledger.markEntries(batches) };
    const checkpoint: Checkpoint = {
      run,
      term,
      batch: (this.committed?.batch ?? 0) + batches.length,
      queueEmpty: isAll && replica?.condition !== 'busy',
      resigning: replica?.isLeaving === true && isAll,
      closing: this.isFinishing && isAll,
      time: clock.now(),
      ranges,
      doubted: load.doubted ?? before?.doubted,
      filled: before?.filled?.rememberedBy(ranges),
      entriesFrom,
      channels: load.channels ?? before?.channels ?? [],
      tradedUntil: load.tradedUntil ?? before?.tradedUntil,
      left: load.left ?? before?.left,
      claims: replica?.claims,
    };
    if (ledger.checkpoint !== null) assertFollows(ledger.checkpoint, checkpoint, replica !== null);
    const transaction = { batches, entries, checkpoint };
    const written = { load, transaction, sent: await ledger.send(transaction) };
    this.inDoubt = written;
    for (const batch of batches) this.options.onAcknowledged?.(batch);
    await log.commit();
    ledger.committed(transaction, written.sent);
    const bytes = batches.reduce((sum, batch) => sum + batch.bytes.length, 0);
    this.pacer.committed(bytes, log.takeThrottle(), replica === null ? 0 : Math.max(clock.now() - began, 0));
    this.settle(written);
    return checkpoint;
  }

  private settle({ load, transaction, sent }: Written): void {
    const { queue, replica, onCommitted } = this.options;
    this.inDoubt = null;
    this.committed = transaction.checkpoint;
    replica?.lost.heed(transaction.checkpoint);
    this.counts.transactions++;
    this.marks.committed(sent.starts);
    try {
      queue.remove();
      replica?.committed(load, transaction.checkpoint);
      load.onCommitted?.();
      load.batches.forEach((batch, at) => onCommitted(batch, sent.positions[at]));
    } catch (cause) {
      // Going on would leave the listener with a hole that nobody knows of.
      throw this.fail(new Error(`Handling a commit failed: ${messageOf(cause)}`, { cause }));
    }
    if (load.batches.length > 0) this.recovered();
  }

  private start(isPlaced: boolean): void {
    if (!this.hasStarted && this.role === 'following') this.retries.end();
    this.hasStarted = true;
    this.options.onStarted(isPlaced);
  }

  private recovered(): void {
    if (this.retries.inARow > 0) this.options.onLog('info', 'Publishing to Kafka again');
    this.retries.end();
  }

  private async backOff(error: unknown): Promise<void> {
    const { replica, giveUpMillis } = this.options;
    if (this.fatal !== null) throw this.fatal;
    const isPatient = replica !== null && this.hasStarted;
    if (error instanceof AssertionError || (!isPatient && isPermanent(error))) throw error;
    if (this.role === 'leading') this.pacer.failed();
    this.role = 'cut off';
    replica?.failed(error);
    // A leader that has resigned hopes to be fenced.
    if (replica?.isLeaving && isFenced(error)) return;
    this.counts.failures++;
    this.retries.failed(error);
    if (!isPatient) this.retries.giveUpAfter(giveUpMillis, (reason) => this.fail(reason));
    if (!this.isDone) await this.pause(this.retries.pauseMillis);
    if (this.fatal !== null) throw this.fatal;
  }

  /** Null waits until something happens. */
  private pause(millis: number | null): Promise<void> {
    if (this.fatal !== null) return Promise.resolve();
    return new Promise((resolve) => {
      const end = (): void => {
        cancel?.();
        this.endPause = null;
        resolve();
      };
      const cancel = millis === null ? null : this.options.clock.after(millis, end);
      this.endPause = end;
    });
  }
}

/** Within a term, each checkpoint's ranges are the last one's with more. A file source's are its own run's alone. */
function assertFollows(last: Checkpoint, next: Checkpoint, isLive: boolean): void {
  const isNewTerm = next.term > last.term;
  assert(
    isNewTerm || (next.term === last.term && next.run === last.run),
    `Term ${next.term} would follow ${last.term}`,
  );
  const [lost] = isLive && isNewTerm ? packetsLost(last, next) : [];
  if (lost !== undefined) assert.fail(`A checkpoint would forget packet ${lost.first} of channel ${lost.channel}`);
}

function nothing(isAll: boolean): Load {
  return { batches: [], isAll };
}
