import type { EventBatch } from '@tickbridge/events';
import { checkMayWrite } from '../access';
import { RedisConnection } from '../connection';
import { MAX_HELD_EVENTS } from '../fold/latest-state';
import type { BatchPositions } from '../fold/origin';
import { describeRedis, type RedisSettings } from '../settings';
import { SYSTEM_CLOCK, type WriterClock } from './clock';
import { ContentLost, FencedStore, FILES_CHANNEL } from './fenced-store';
import { Keys } from './keys';
import { PROBE_MILLIS, RedisSync } from './redis-sync';
import type { StandingDataSource } from './standing-data-check';
import { UnwrittenCommits } from './unwritten-commits';

type Connection = Pick<RedisConnection, 'redis' | 'isOpen' | 'reasonFor' | 'close'>;

export interface RedisWriterOptions {
  readonly redis: RedisSettings;
  readonly prefix: string;
  /** False for a replay, whose heartbeats say nothing of the present. */
  readonly live: boolean;
  /** For history, whose days may come in any order: no value replaces one of a later trading day. */
  readonly latestDayWins?: boolean;
  /** The term under which Kafka took the batch that is being reported. */
  readonly term: () => number;
  /** Whether a channel is still this group's. Nothing of any other is written, bar files' standing data. */
  readonly publishes?: (channel: number) => boolean;
  /** Redis has the state that these events made, so long after their commit. */
  readonly onWritten?: (millis: number, events: number) => void;
  /** A live publisher's. Without it, all standing data is held in memory, against a flush. */
  readonly standingData?: StandingDataSource;
  /** Someone who is not of our group has published under our prefix, and so perhaps to Kafka too. */
  readonly onForeignBooks?: () => void;
  readonly onLog?: (level: 'info' | 'warn' | 'error', text: string) => void;
  /** A simulation's own. */
  readonly clock?: WriterClock;
  readonly connect?: () => Promise<Connection>;
}

export interface RedisWriterStats {
  /** The books and latest events held in memory. */
  readonly entries: number;
  /** Those that wait to be written. */
  readonly waiting: number;
  /** The age of the oldest commit that Redis lacks. */
  readonly lagMillis: number;
  /** The times that a channel was taken from a replay or another outsider. */
  readonly reclaims: number;
  /** The keys that Redis has evicted while this one wrote, under a policy that can take a book. */
  readonly evictedKeys: number;
}

export interface RedisProblem {
  readonly kind: 'REDIS_UNWRITABLE' | 'REDIS_REFUSES' | 'REDIS_EVICTS';
  readonly text: string;
  /** In milliseconds. */
  readonly since: number;
}

/** The pause between rounds. Nobody trades on a replay, so it conflates more: for so many times the last round's length. */
const PAUSE_MILLIS = 5;
const REPLAY_PAUSE = { rounds: 8, leastMillis: 250, mostMillis: 2000 };
const RETRY_MILLIS = 250;
/** How many different causes one outage may log. */
const MAX_LOGGED_FAULTS = 5;
/** How long `close` keeps trying a Redis that fails. */
export const CLOSE_PATIENCE_MILLIS = 5000;

/** Keeps Redis at the state that Kafka has committed. Nothing that Redis does reaches the caller before `close`. */
export class RedisWriter {
  private readonly name: string;
  private readonly clock: WriterClock;
  private readonly store: FencedStore;
  private readonly sync: RedisSync;
  private readonly unwritten: UnwrittenCommits;
  private running: Promise<void> | null = null;
  private connection: Connection | null = null;
  private isIdle = false;
  private endSleep: (() => void) | null = null;
  /** Why Redis cannot be written at present. */
  private fault: { reason: string; since: number } | null = null;
  private readonly loggedFaults = new Set<string>();
  /** The last one, for as long as any channel is refused. */
  private refusal: { text: string; since: number } | null = null;
  private overflow: { text: string; since: number } | null = null;
  private reclaims = 0;
  /** Set if a batch could not be folded, after which no book here can be trusted. */
  private broken: Error | null = null;
  private closing: Promise<void> | null = null;

  private constructor(private readonly options: RedisWriterOptions) {
    const keys = new Keys(options.prefix);
    this.name = describeRedis(options.redis);
    this.clock = options.clock ?? SYSTEM_CLOCK;
    this.store = new FencedStore(keys);
    this.sync = new RedisSync(this.store, keys, {
      clock: this.clock,
      live: options.live,
      latestDayWins: options.latestDayWins,
      standingData: options.standingData && {
        source: options.standingData,
        onDue: () => this.wake(),
        onFailure: ({ message }) => options.onLog?.('warn', `${this.name} may lack standing data: ${message}`),
      },
      publishes: (channel) => channel === FILES_CHANNEL || options.publishes?.(channel) !== false,
      onFull: (topic) => {
        if (this.overflow !== null) return;
        const text = `${this.name} is given the ${topic} of no more than ${MAX_HELD_EVENTS} listings`;
        this.overflow = { text, since: this.clock.now() };
        options.onLog?.('error', text);
      },
      onRefused: (channel, heldTerm, term) => {
        const text = `${this.name} refuses channel ${channel}: a publisher of term ${heldTerm} has it, and ours is ${term}`;
        this.refusal = { text, since: this.refusal?.since ?? this.clock.now() };
        options.onLog?.('warn', text);
      },
      onForeignBooks: (channel) => {
        this.reclaims++;
        const outsider = `a replay, or a publisher that is not of this group, wrote channel ${channel} to ${this.name}`;
        options.onLog?.('error', `${outsider}: its books are being withdrawn, and ours written again`);
        options.onForeignBooks?.();
      },
    });
    this.unwritten = new UnwrittenCommits(this.clock, options.onWritten);
  }

  /** A replay needs Redis to answer. A live service does not wait for it, and fills it when it comes. */
  static async open(options: RedisWriterOptions): Promise<RedisWriter> {
    const writer = new RedisWriter(options);
    if (!options.live) {
      await writer.connect().catch((error: unknown) => {
        throw new Error(`cannot use ${writer.name}: ${writer.disconnect(error)}`);
      });
    }
    writer.running = writer.run();
    return writer;
  }

  /** True while Redis is connected and takes all that it is sent. */
  get ready(): boolean {
    return this.connection?.isOpen === true && this.fault === null && this.refusal === null;
  }

  problems(): RedisProblem[] {
    const { name, fault, refusal } = this;
    const { since } = this.sync.evictions;
    const problems: RedisProblem[] = [];
    if (fault) {
      problems.push({
        kind: 'REDIS_UNWRITABLE',
        text: `${name} cannot be written: ${fault.reason}`,
        since: fault.since,
      });
    }
    if (this.overflow) problems.push({ kind: 'REDIS_UNWRITABLE', ...this.overflow });
    if (refusal) problems.push({ kind: 'REDIS_REFUSES', ...refusal });
    if (since !== null) {
      problems.push({ kind: 'REDIS_EVICTS', text: `${name} is full and evicts keys, so books may be missing`, since });
    }
    return problems;
  }

  stats(): RedisWriterStats {
    return {
      entries: this.sync.state.size,
      waiting: this.sync.state.changedCount,
      lagMillis: this.unwritten.lagMillis,
      reclaims: this.reclaims,
      evictedKeys: this.sync.evictions.total,
    };
  }

  /** Takes a batch that Kafka has committed. Never throws and never waits. */
  committed(batch: EventBatch, positions: BatchPositions): void {
    if (this.broken !== null || this.closing !== null) return;
    try {
      this.sync.fold(batch, positions, this.options.term());
      if (this.sync.state.changedCount > 0) this.unwritten.add(batch.count);
    } catch (cause) {
      this.broken = new Error(`${this.name} is no longer written: a batch could not be read: ${cause}`, { cause });
      this.fault = { reason: `a batch could not be read: ${cause}`, since: this.clock.now() };
      this.options.onLog?.('error', this.broken.message);
    }
    this.wake();
  }

  /** Another publisher has led. Nothing is written until the next `committed`, which starts from no books. */
  standDown(): void {
    this.sync.standDown();
    this.unwritten.clear();
    this.refusal = this.overflow = null;
  }

  /** Lands all that was committed, or rejects with the reason. Either way the connection is closed. */
  close(): Promise<void> {
    return (this.closing ??= this.finish().finally(() => {
      this.sync.standDown();
      this.connection?.close();
    }));
  }

  private async connect(): Promise<void> {
    this.connection?.close();
    this.connection = null;
    this.connection = await (this.options.connect?.() ?? RedisConnection.open(this.options.redis, { lasting: true }));
    await checkMayWrite(this.connection.redis, this.options.prefix);
    this.store.connect(this.connection.redis);
  }

  /** Returns the reason for the error. Only a new connection finds a new master, or logs in with a new password. */
  private disconnect(error: unknown): string {
    const reason = this.connection?.reasonFor(error) ?? (error as Error).message;
    this.connection?.close();
    this.connection = null;
    return reason;
  }

  private async run(): Promise<void> {
    for (let pause = PAUSE_MILLIS; this.closing === null && this.broken === null;) {
      await this.sleep(pause);
      this.isIdle = this.connection !== null && !this.sync.owesWrites && !this.sync.hasChores;
      if (this.isIdle && this.closing === null) await this.sleep(PROBE_MILLIS);
      this.isIdle = false;
      if (this.closing !== null || this.broken !== null) return;
      const began = this.clock.elapsed();
      pause = (await this.attempt(false)) ? PAUSE_MILLIS : RETRY_MILLIS;
      if (this.options.live) continue;
      const { rounds, leastMillis, mostMillis } = REPLAY_PAUSE;
      pause = Math.min(Math.max(rounds * (this.clock.elapsed() - began), leastMillis), mostMillis);
    }
  }

  private sleep(millis: number): Promise<void> {
    return new Promise((resolve) => {
      const cancel = this.clock.after(millis, resolve);
      this.endSleep = () => {
        cancel();
        resolve();
      };
    });
  }

  private wake(): void {
    if (this.isIdle) this.endSleep?.();
  }

  private async attempt(last: boolean): Promise<boolean> {
    const { sync, options } = this;
    const wasEvicting = sync.evictions.since !== null;
    try {
      if (this.connection?.isOpen !== true) await this.connect();
      this.unwritten.beginRound();
      if (sync.hasContent) await sync.round(last);
      this.unwritten.landed();
    } catch (error) {
      if (!(error instanceof ContentLost)) return this.failed(this.disconnect(error));
      if (sync.hasContent) options.onLog?.('warn', `${this.name} is being filled again: ${error.message}`);
      return false;
    } finally {
      if (!wasEvicting && sync.evictions.since !== null) {
        options.onLog?.('warn', `${this.name} evicts keys, and is being filled again: raise its maxmemory`);
      }
    }
    if (this.broken !== null) return false;
    if (this.fault !== null) options.onLog?.('info', `${this.name} is back, and up to date`);
    this.fault = null;
    this.loggedFaults.clear();
    if (!sync.isRefused) this.refusal = null;
    return true;
  }

  private failed(reason: string): false {
    // The first cause is often only that the connection was lost; the next says why it cannot be made again.
    if (this.loggedFaults.size < MAX_LOGGED_FAULTS && !this.loggedFaults.has(reason)) {
      this.loggedFaults.add(reason);
      this.options.onLog?.('warn', `${this.name} cannot be written, and will be retried: ${reason}`);
    }
    this.fault = { reason, since: this.fault?.since ?? this.clock.now() };
    return false;
  }

  private async finish(): Promise<void> {
    const deadline = this.clock.now() + CLOSE_PATIENCE_MILLIS;
    this.endSleep?.();
    await this.running;
    if (this.broken !== null) throw this.broken;
    // A round that meets a channel for the first time leaves its sweep and `alive` to the next.
    for (let failures = 0; this.sync.hasContent;) {
      if (await this.attempt(true)) {
        if (!this.sync.owesWrites) break;
      } else if ((++failures > 1 || this.fault !== null) && this.clock.now() > deadline) {
        throw new Error(
          `${this.name} lacks the latest state, which Kafka has: ${this.fault?.reason ?? 'it keeps losing it'}`,
        );
      } else await this.sleep(RETRY_MILLIS);
    }
    // A live publisher that is refused as it stops has a successor, which is as it should be.
    if (this.refusal !== null && !this.options.live) throw new Error(this.refusal.text);
  }
}
