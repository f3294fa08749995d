import { setTimeout as sleep } from 'node:timers/promises';
import { type EventBatch, type InstrumentEvent, MILLIS_PER_DAY } from '@tickbridge/events';
import { checkMayWrite } from '../access';
import { RedisConnection } from '../connection';
import { lastDayOfInstrument } from '../fold/last-day';
import type { BatchPositions } from '../fold/latest-state';
import { describeRedis, type RedisSettings } from '../settings';
import { ContentLost, FencedStore, FILES_CHANNEL } from './fenced-store';
import { Keys } from './keys';
import { Mirror, PROBE_MILLIS } from './mirror';
import { UnwrittenCommits } from './unwritten-commits';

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
  /** Whether packets are waiting to be decoded, and so need the processor more. */
  readonly isFeedBehind?: () => boolean;
  /** Someone who is not of our group has published under our prefix, and so perhaps to Kafka too. */
  readonly onForeignBooks?: () => void;
  readonly onLog?: (level: 'info' | 'warn' | 'error', text: string) => void;
}

export interface RedisWriterStats {
  /** The listings and instruments held in memory. */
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

/** The least pause between rounds. Nobody trades on a replay, so it conflates more. */
const PAUSE_MILLIS = { live: 5, replay: 250 };
/** The feed gets this many times a round's own work before the next, up to a limit. Its turns in the round count. */
const PAUSE = { perBusy: 1, mostMillis: 1000 };
/** The same for as long as the feed stays behind, and no `alive` is due. */
const PAUSE_BEHIND = { perBusy: 40, mostMillis: 2000, lookMillis: 10 };
const RETRY_MILLIS = 250;
/** How many different causes one outage may log. */
const MAX_LOGGED_FAULTS = 5;
/** How long `close` keeps trying a Redis that fails. */
export const CLOSE_PATIENCE_MILLIS = 5000;

/** Keeps Redis at the state that Kafka has committed. Nothing that Redis does reaches the caller before `close`. */
export class RedisWriter {
  private readonly name: string;
  private readonly store: FencedStore;
  private readonly mirror: Mirror;
  private readonly unwritten: UnwrittenCommits;
  private running: Promise<void> | null = null;
  private connection: RedisConnection | null = null;
  private readonly stopping = new AbortController();
  private wake: (() => void) | null = null;
  /** Why Redis cannot be written at present. */
  private fault: { reason: string; since: number } | null = null;
  private readonly loggedFaults = new Set<string>();
  /** The last one, for as long as any channel is refused. */
  private refusal: { text: string; since: number } | null = null;
  private reclaims = 0;
  /** Set if a batch could not be folded, after which no book here can be trusted. */
  private broken: Error | null = null;
  private closing: Promise<void> | null = null;

  private constructor(private readonly options: RedisWriterOptions) {
    const keys = new Keys(options.prefix);
    this.name = describeRedis(options.redis);
    this.store = new FencedStore(keys);
    this.mirror = new Mirror(this.store, keys, {
      live: options.live,
      latestDayWins: options.latestDayWins,
      publishes: (channel) => this.publishes(channel),
      onRefused: (channel, heldTerm, term) => {
        const text = `${this.name} refuses channel ${channel}: a publisher of term ${heldTerm} has it, and ours is ${term}`;
        this.refusal = { text, since: this.refusal?.since ?? Date.now() };
        options.onLog?.('warn', text);
      },
      onForeignBooks: (channel) => {
        this.reclaims++;
        const outsider = `a replay, or a publisher that is not of this group, wrote channel ${channel} to ${this.name}`;
        options.onLog?.('error', `${outsider}: its books are being withdrawn, and ours written again`);
        options.onForeignBooks?.();
      },
    });
    this.unwritten = new UnwrittenCommits(options.onWritten);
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
    const { since } = this.mirror.evictions;
    const problems: RedisProblem[] = [];
    if (fault) {
      problems.push({
        kind: 'REDIS_UNWRITABLE',
        text: `${name} cannot be written: ${fault.reason}`,
        since: fault.since,
      });
    }
    if (refusal) problems.push({ kind: 'REDIS_REFUSES', ...refusal });
    if (since !== null) {
      problems.push({ kind: 'REDIS_EVICTS', text: `${name} is full and evicts keys, so books may be missing`, since });
    }
    return problems;
  }

  stats(): RedisWriterStats {
    return {
      entries: this.mirror.listingCount,
      waiting: this.mirror.changedCount,
      lagMillis: this.unwritten.lagMillis,
      reclaims: this.reclaims,
      evictedKeys: this.mirror.evictions.total,
    };
  }

  /** Takes a batch that Kafka has committed. Never throws and never waits. */
  committed(batch: EventBatch, positions: BatchPositions): void {
    if (this.broken !== null || this.closing !== null) return;
    try {
      this.mirror.fold(batch, positions, this.options.term());
      if (this.mirror.changedCount > 0) this.unwritten.add(batch.count);
    } catch (cause) {
      this.broken = new Error(`${this.name} is no longer written: a batch could not be read: ${cause}`, { cause });
      this.fault = { reason: `a batch could not be read: ${cause}`, since: Date.now() };
      this.options.onLog?.('error', this.broken.message);
    }
    this.wake?.();
  }

  /** Takes a record read back from the instruments topic, so that a flush does not lose what an earlier run published. */
  recallInstrument(
    event: InstrumentEvent,
    { partition, offset }: { partition: number; offset: bigint | number },
  ): void {
    const current = lastDayOfInstrument(event) >= Math.floor(Date.now() / MILLIS_PER_DAY);
    this.mirror.recall(event, { partition, offset: Number(offset) }, current && this.publishes(event.channel));
    this.wake?.();
  }

  /** Another publisher has led. Nothing is written until the next `committed`, which starts from no books. */
  standDown(): void {
    this.mirror.standDown();
    this.unwritten.clear();
    this.refusal = null;
  }

  /** Lands all that was committed, or rejects with the reason. Either way the connection is closed. */
  close(): Promise<void> {
    return (this.closing ??= this.finish().finally(() => this.connection?.close()));
  }

  private publishes(channel: number): boolean {
    return channel === FILES_CHANNEL || this.options.publishes?.(channel) !== false;
  }

  private async connect(): Promise<void> {
    this.connection?.close();
    this.connection = null;
    this.connection = await RedisConnection.open(this.options.redis, { lasting: true });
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
    const { signal } = this.stopping;
    const leastPause = this.options.live ? PAUSE_MILLIS.live : PAUSE_MILLIS.replay;
    let [pause, patience] = [leastPause, 0];
    while (!signal.aborted && this.broken === null) {
      await this.pause(pause, patience);
      const hasWork = this.connection === null || this.mirror.owesWrites || this.mirror.isSearching;
      if (!signal.aborted && !hasWork) await this.idle();
      if (signal.aborted || this.broken !== null) return;
      const [began, busyBefore] = [performance.now(), this.mirror.busyMillis];
      const landed = await this.attempt(false);
      const busy = this.mirror.busyMillis - busyBefore;
      const owed = PAUSE.perBusy * busy - (performance.now() - began - busy);
      pause = Math.max(landed ? leastPause : RETRY_MILLIS, Math.min(owed, PAUSE.mostMillis));
      patience = Math.min(PAUSE_BEHIND.perBusy * busy, PAUSE_BEHIND.mostMillis);
    }
  }

  /** Goes on past `millis` while the feed is behind, for `patienceMillis` in all at most. */
  private async pause(millis: number, patienceMillis: number): Promise<void> {
    const { signal } = this.stopping;
    const deadline = performance.now() + patienceMillis;
    for (let step = millis; !signal.aborted; step = PAUSE_BEHIND.lookMillis) {
      await sleep(step, undefined, { signal }).catch(() => undefined);
      if (this.options.isFeedBehind?.() !== true || this.mirror.owesAlive || performance.now() >= deadline) return;
    }
  }

  private idle(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.wake?.(), PROBE_MILLIS);
      this.wake = () => {
        this.wake = null;
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private async attempt(last: boolean): Promise<boolean> {
    const { mirror, options } = this;
    const wasEvicting = mirror.evictions.since !== null;
    try {
      if (this.connection?.isOpen !== true) await this.connect();
      this.unwritten.beginRound();
      if (mirror.hasContent) await mirror.round(last);
      this.unwritten.landed();
    } catch (error) {
      if (!(error instanceof ContentLost)) return this.failed(this.disconnect(error));
      if (mirror.hasContent) options.onLog?.('warn', `${this.name} is being filled again: ${error.message}`);
      return false;
    } finally {
      if (!wasEvicting && mirror.evictions.since !== null) {
        options.onLog?.('warn', `${this.name} evicts keys, and is being filled again: raise its maxmemory`);
      }
    }
    if (this.broken !== null) return false;
    if (this.fault !== null) options.onLog?.('info', `${this.name} is back, and up to date`);
    this.fault = null;
    this.loggedFaults.clear();
    if (!mirror.isRefused) this.refusal = null;
    return true;
  }

  private failed(reason: string): false {
    // The first cause is often only that the connection was lost; the next says why it cannot be made again.
    if (this.loggedFaults.size < MAX_LOGGED_FAULTS && !this.loggedFaults.has(reason)) {
      this.loggedFaults.add(reason);
      this.options.onLog?.('warn', `${this.name} cannot be written, and will be retried: ${reason}`);
    }
    this.fault = { reason, since: this.fault?.since ?? Date.now() };
    return false;
  }

  private async finish(): Promise<void> {
    const deadline = Date.now() + CLOSE_PATIENCE_MILLIS;
    this.stopping.abort();
    this.wake?.();
    await this.running;
    if (this.broken !== null) throw this.broken;
    // A round that meets a channel for the first time leaves its sweep and `alive` to the next.
    for (let failures = 0; this.mirror.hasContent;) {
      if (await this.attempt(true)) {
        if (!this.mirror.owesWrites) break;
      } else if ((++failures > 1 || this.fault !== null) && Date.now() > deadline) {
        throw new Error(
          `${this.name} lacks the latest state, which Kafka has: ${this.fault?.reason ?? 'it keeps losing it'}`,
        );
      } else await sleep(RETRY_MILLIS);
    }
    // A live publisher that is refused as it stops has a successor, which is as it should be.
    if (this.refusal !== null && !this.options.live) throw new Error(this.refusal.text);
  }
}
