import type { BatchCursor, EventBatch } from '@tickbridge/events';
import { isPermanent, messageOf } from '@tickbridge/kafka';
import type { Backlog } from './batch-queue';
import type { Checkpoint } from './checkpoint';
import type { Clock } from './clock';
import { coveredFacts } from './covered-facts';
import type { GroupLog, Positions, Transaction } from './group-log';
import { PublishedRanges } from './published-ranges';
import { nextTerm, standingOf } from './standing';

/** A transaction's size. It halves at each failure, down to one batch, so that a slow link still meets the timeout. */
export const TRANSACTION_BYTES = 4 * 1024 * 1024;
const MIN_TRANSACTION_BYTES = 64 * 1024;
/** From one idle checkpoint's start to the next's. The promise is 250 ms, which leaves room for a late timer. */
export const CHECKPOINT_MILLIS = 200;
const FIRST_BACKOFF_MILLIS = 20;
const LONGEST_BACKOFF_MILLIS = 1000;
/** While failures go on, one is logged in this time. */
const REPEAT_LOG_MILLIS = 10_000;

export type LogLevel = 'info' | 'warn' | 'error';

export interface PublisherOptions {
  log: GroupLog;
  queue: Backlog;
  clock: Clock;
  run: string;
  /** For messages. */
  group: string;
  live: boolean;
  /** How long a start, or a replay, may go on failing. */
  giveUpMillis: number;
  /** It has claimed the group, and committed the first checkpoint of its term. */
  onLeading(): void;
  onCommitted(batch: EventBatch, positions: Positions): void;
  onLog(level: LogLevel, text: string): void;
}

interface Written {
  transaction: Transaction;
  positions: Positions[];
}

/** Sends the queue in order, one transaction at a time. After any failure, the ledger says where to go on. */
export class Publisher {
  isLeading = false;
  /** The last checkpoint that this run knows it has committed. */
  committed: Checkpoint | null = null;
  ranges = new PublishedRanges();
  /** What the group had committed when this run first claimed it. */
  marks: ReadonlyMap<string, string> = new Map();
  readonly counts = { transactions: 0, failures: 0, claims: 0 };
  /** Only an earlier run's ranges: within a run, the feed handler gives each packet's facts once. */
  private leaveOut: (event: BatchCursor) => boolean = coveredFacts(this.ranges);
  /** Written in full, and not known to be committed. */
  private inDoubt: Written | null = null;
  private transactionBytes = TRANSACTION_BYTES;
  private failuresInARow = 0;
  private lastFault = { text: '', loggedAt: -Infinity };
  private hasLed = false;
  private isFinishing = false;
  private fatal: Error | null = null;
  private cancelGiveUp: (() => void) | null = null;
  private endPause: (() => void) | null = null;

  constructor(private readonly options: PublisherOptions) {}

  /** Resolves after `finish`, once all is committed. Rejects if it has failed for good. */
  async run(): Promise<void> {
    try {
      do {
        try {
          await this.claim();
          await this.lead();
        } catch (error) {
          await this.backOff(error);
        }
      } while (!this.isDone);
      if (this.fatal !== null) throw this.fatal;
    } finally {
      this.isLeading = false;
      this.cancelGiveUp?.();
      this.options.log.close();
    }
  }

  /** The queue has something new. */
  wake(): void {
    if (this.isLeading) this.endPause?.();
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

  /** Why the last attempt failed. Empty while all is well. */
  get fault(): string {
    return this.failuresInARow === 0 ? '' : this.lastFault.text;
  }

  private get isDone(): boolean {
    return this.isFinishing && this.options.queue.isEmpty;
  }

  private async claim(): Promise<void> {
    const { log, queue, clock, run, live } = this.options;
    // A look first, since a claim would fence a successor for nothing.
    if (this.committed !== null) this.yieldToSuccessor(await log.peek());
    const found = await log.claim();
    this.counts.claims++;
    this.yieldToSuccessor(found);
    if (!live && !this.hasLed) this.marks = await log.marks();
    const standing = standingOf(run, this.committed, found);
    const written = this.inDoubt;
    this.inDoubt = null;
    if (standing === 'leading' && written !== null && isSame(written.transaction.checkpoint, found)) {
      this.settle(written);
    } else queue.release();
    if (standing === 'starting' && found !== null && live) {
      this.ranges = found.ranges;
      this.leaveOut = coveredFacts(found.ranges);
    } else if (standing === 'rewound') this.startAfresh();
    await this.transact([], queue.isEmpty, nextTerm(this.committed, found, clock.now()));
    this.isLeading = this.hasLed = true;
    // A claim alone is no progress while there are events that Kafka will not take.
    if (queue.isEmpty) this.recovered();
    this.options.onLeading();
  }

  private yieldToSuccessor(found: Checkpoint | null): void {
    const { run, group } = this.options;
    if (found === null || standingOf(run, this.committed, found) !== 'superseded') return;
    const claim = `Another process (run ${found.run}) has claimed group ${group}, so this one stops publishing`;
    throw this.fail(new Error(`${claim}. Run one process for each prefix and group.`));
  }

  private startAfresh(): void {
    const { live, group, queue, onLog } = this.options;
    const loss = `Kafka has lost transactions of ${group} that it had committed: were its topics re-created?`;
    if (!live) throw this.fail(new Error(loss));
    onLog('error', `${loss} The books start afresh.`);
    queue.forgetState();
  }

  private async lead(): Promise<void> {
    const { queue, clock, live } = this.options;
    for (let lastStart = clock.now(); ;) {
      if (queue.isEmpty && !this.isFinishing) {
        const due = Math.min(CHECKPOINT_MILLIS, lastStart + CHECKPOINT_MILLIS - clock.now());
        await this.pause(live ? Math.max(0, due) : null);
      }
      lastStart = clock.now();
      const { batches, isAll } = queue.take(this.transactionBytes);
      const { closing } = await this.transact(batches, isAll, this.committed?.term ?? 0);
      this.recovered();
      if (closing && queue.isEmpty) return;
    }
  }

  private async transact(batches: EventBatch[], queueEmpty: boolean, term: number): Promise<Checkpoint> {
    if (this.fatal !== null) throw this.fatal;
    const { log, run, clock } = this.options;
    const checkpoint: Checkpoint = {
      run,
      term,
      batch: (this.committed?.batch ?? 0) + batches.length,
      queueEmpty,
      closing: this.isFinishing && queueEmpty,
      time: clock.now(),
      ranges: this.ranges.with(batches.flatMap(({ packets }) => packets)),
    };
    const transaction = { batches, leaveOut: this.leaveOut, checkpoint };
    const written = { transaction, positions: await log.send(transaction) };
    this.inDoubt = written;
    await log.commit();
    this.inDoubt = null;
    this.settle(written);
    return checkpoint;
  }

  private settle({ transaction: { batches, checkpoint }, positions }: Written): void {
    this.committed = checkpoint;
    this.ranges = checkpoint.ranges;
    this.counts.transactions++;
    try {
      this.options.queue.remove();
      batches.forEach((batch, at) => this.options.onCommitted(batch, positions[at]));
    } catch (cause) {
      // Going on would leave the listener with a hole that nobody knows of.
      throw this.fail(new Error(`Handling a commit failed: ${messageOf(cause)}`, { cause }));
    }
    if (batches.length > 0) this.recovered();
  }

  private recovered(): void {
    if (this.failuresInARow > 0) this.options.onLog('info', 'Publishing to Kafka again');
    else this.transactionBytes = Math.min(2 * this.transactionBytes, TRANSACTION_BYTES);
    this.failuresInARow = 0;
    this.cancelGiveUp?.();
    this.cancelGiveUp = null;
  }

  private async backOff(error: unknown): Promise<void> {
    const { clock, live, giveUpMillis, onLog } = this.options;
    if (this.fatal !== null) throw this.fatal;
    const isPatient = live && this.hasLed;
    if (!isPatient && isPermanent(error)) throw error;
    if (this.isLeading) this.transactionBytes = Math.max(this.transactionBytes / 2, MIN_TRANSACTION_BYTES);
    this.isLeading = false;
    this.counts.failures++;
    const text = messageOf(error);
    const isDue = this.failuresInARow++ === 0 || Math.abs(clock.now() - this.lastFault.loggedAt) >= REPEAT_LOG_MILLIS;
    this.lastFault = { text, loggedAt: isDue ? clock.now() : this.lastFault.loggedAt };
    if (isDue) onLog(isPermanent(error) ? 'error' : 'warn', `Cannot publish, and will try again. ${text}`);
    if (!isPatient) {
      this.cancelGiveUp ??= clock.after(giveUpMillis, () => {
        this.fail(new Error(`Gave up after ${giveUpMillis / 1000} s without a commit. ${this.lastFault.text}`));
      });
    }
    // At random, so that two runs that claim at once stop fencing each other.
    const longest = Math.min(FIRST_BACKOFF_MILLIS * 2 ** (this.failuresInARow - 1), LONGEST_BACKOFF_MILLIS);
    if (!this.isDone) await this.pause(longest * (0.5 + clock.random() / 2));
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

function isSame(written: Checkpoint, found: Checkpoint | null): boolean {
  return found?.term === written.term && found.batch === written.batch;
}
