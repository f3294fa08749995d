import { setImmediate } from 'node:timers/promises';
import { type EventBatch, spanOf } from '@tickbridge/events';
import { type HeldTopic, LatestState } from '../fold/latest-state';
import type { BatchPositions, Placed } from '../fold/origin';
import { ChannelClaims, type ClaimOptions } from './channel-claims';
import { ALIVE_MILLIS, type ChannelWatch, NO_DAY } from './channel-watch';
import type { WriterClock } from './clock';
import { Evictions } from './evictions';
import type { FencedStore } from './fenced-store';
import type { Keys } from './keys';
import { type Chunk, ChunkMaker } from './chunks';
import { ListedBooks } from './listed-books';
import { OrphanedBooks } from './orphaned-books';
import { QuoteWriter } from './quote-writer';
import { Retirement } from './retirement';
import { StandingDataChunks } from './standing-data';
import { type CheckOptions, StandingDataCheck } from './standing-data-check';

/** How often a writer looks for a flush, evictions and a replay, and a replay renews `alive`. */
export const PROBE_MILLIS = 1000;
/** Waiting for each chunk's answer in turn would make a round as slow as its round trips. */
export const CHUNKS_IN_FLIGHT = 8;

/** The longest that a new leader's books are awaited. */
const RESTATEMENT_MILLIS = 30_000;

/** Heartbeats are committed more often than this, and a group must be silent for longer to be replaced. */
const SILENT_MILLIS = 3000;
/** For so long after a rewrite or a silence, old values may still be on their way, as those of a deep book that rests. */
const WARY_MILLIS = 2000;

/** Standing data that waits for Redis, where what is left out can be read back from Kafka. */
export const MAX_WAITING_INSTRUMENTS = 100_000;

export interface SyncOptions extends ClaimOptions {
  readonly latestDayWins?: boolean;
  /** With this, standing data is held only until Redis has it. */
  readonly standingData?: Pick<CheckOptions, 'source' | 'onDue' | 'onFailure'>;
  onFull?(topic: HeldTopic | 'quotes'): void;
}

type Writes = Pick<Chunk, 'indexes' | 'values'>;
type Due = Pick<ChannelWatch, 'heartbeat' | 'heartbeatAt' | 'keepClosedFrom'>;

/**
 * Brings Redis up to the committed state, a round at a time. A round writes what has changed, marks STALE what an
 * earlier run left, and only then sets `alive`, for a heartbeat that was committed before the round began.
 */
export class RedisSync {
  readonly evictions = new Evictions();
  readonly state: LatestState;
  private readonly clock: WriterClock;
  private readonly claims: ChannelClaims;
  private readonly chunks: ChunkMaker;
  private readonly instruments: StandingDataChunks;
  private readonly check: StandingDataCheck | null;
  private readonly listed: ListedBooks;
  private readonly orphans: OrphanedBooks;
  private readonly quotes: QuoteWriter;
  private passBeganAt = 0;
  private newBookAt = 0;
  /** Null when the next round must rewrite everything. */
  private passTerm: number | null = null;
  private probedAt = 0;
  private foldedAt = 0;
  /** Until then, what is written may be older than what another group has written of the same instrument. */
  private waryUntil = 0;
  /** From a commit until `standDown`. */
  private leading = false;
  /** The latest trading day of any channel, and the one up to which Redis has been cleared of the past. */
  private today = 0;
  private retiredFor = 0;

  constructor(
    private readonly store: FencedStore,
    private readonly keys: Keys,
    private readonly options: SyncOptions,
  ) {
    const { latestDayWins, standingData, clock } = options;
    this.clock = clock;
    this.state = new LatestState({
      latestDayWins,
      maxInstruments: standingData && MAX_WAITING_INSTRUMENTS,
      onFeed: (event, place) => this.claims.watch(event.channel).hear(event, place, options.live, clock),
      onFull: (topic) => (topic === 'instruments' && this.check ? this.check.owe() : options.onFull?.(topic)),
    });
    // What we knew before a successor's term is out of date, and must not replace what that one wrote.
    this.claims = new ChannelClaims(store, keys, options, (channel, term) => this.state.forgetBefore(channel, term));
    this.listed = new ListedBooks(store, keys);
    this.chunks = new ChunkMaker(this.state, keys, latestDayWins, this.listed);
    this.instruments = new StandingDataChunks(store, keys, latestDayWins);
    this.orphans = new OrphanedBooks(store, keys);
    this.quotes = new QuoteWriter(this.state.quotes, store, keys, this.claims, clock);
    this.check = standingData
      ? new StandingDataCheck(
          store,
          keys,
          {
            ...standingData,
            writeRecords: (records, recall) => this.send(this.instruments.of(records, recall)),
            write: (write) => this.send([{ indexes: [], values: [write] }]),
          },
          clock,
        )
      : null;
  }

  /** Whether anything has been committed that Redis has a place for. */
  get hasContent(): boolean {
    return this.leading && this.state.size + this.state.quotes.size + this.claims.all.length > 0;
  }

  get owesWrites(): boolean {
    if (!this.hasContent) return false;
    if (this.passTerm !== this.state.term || this.state.changedCount > 0 || this.retiring) return true;
    return this.quotes.owesWrites || this.claims.all.some((channel) => channel.owesWrites);
  }

  /**
   * Work that `alive` does not wait for. A pass begins by looking through every key for a replay, a page a round, and
   * after that takes a page a probe.
   */
  get hasChores(): boolean {
    return this.options.live && this.hasContent && (!this.orphans.hasSearched || this.check?.isDue === true);
  }

  get isRefused(): boolean {
    return this.claims.all.some(({ claim }) => claim === 'refused');
  }

  fold(batch: EventBatch, positions: BatchPositions, term: number): void {
    this.state.term = term;
    this.leading = true;
    const known = this.state.books.all.length;
    const closed = this.state.closed.size;
    const now = this.clock.elapsed();
    this.state.fold(batch, positions);
    if (this.state.books.all.length > known) this.newBookAt = now;
    // A channel that closes or opens has all of its books written again.
    if (now - this.foldedAt > SILENT_MILLIS || this.state.closed.size !== closed) this.waryUntil = Infinity;
    this.foldedAt = now;
    for (const { today } of this.claims.all) {
      if (today <= this.today) continue;
      this.state.retire(this.today, today);
      this.today = today;
    }
  }

  /** A round that is under way fails at its next write. */
  standDown(): void {
    this.leading = false;
    this.passTerm = null;
    this.store.endPass();
    this.claims.clear();
    this.listed.restart(false);
    this.evictions.forget();
    this.check?.restart();
    this.quotes.restart();
    this.state.forgetAll();
  }

  /** After a failure, the next round rewrites everything. The `last` round leaves nothing waiting. */
  async round(last: boolean): Promise<void> {
    const probing = last || Math.abs(this.clock.now() - this.probedAt) >= PROBE_MILLIS;
    try {
      if (this.passTerm !== this.state.term || this.claims.winBack()) await this.beginPass();
      if (probing && (await this.mayLackOurs())) this.rewriteAll(false);
      for (const channel of this.claims.all) await this.claims.claim(channel);
      await this.withdrawAlive();
      await this.catchUp(last, probing);
      await this.retire();
      if (!this.options.live) return;
      await this.claims.bid();
      if (this.passTerm === this.state.term) await this.quotes.takeTurn();
      if (probing || !this.orphans.hasSearched) await this.expelReplays();
      // What it has written may have expired since.
      if (!last && (await this.check?.step())) this.retiredFor = 0;
    } catch (error) {
      this.passTerm = null;
      throw error;
    }
  }

  private async beginPass(): Promise<void> {
    const { term } = this.state;
    this.claims.beginPass(term);
    this.rewriteAll(this.options.live);
    this.orphans.searchAgain();
    this.retiredFor = 0;
    this.passTerm = term;
    this.passBeganAt = this.clock.elapsed();
    await this.store.beginPass(this.clock.now());
  }

  private async mayLackOurs(): Promise<boolean> {
    const [info, hasMetOutsider] = await Promise.all([this.store.info(), this.orphans.hasOutsiderBeenMet()]);
    return this.evictions.look(info, this.clock.now()) || hasMetOutsider;
  }

  private rewriteAll(hasItsIndexes: boolean): void {
    this.listed.restart(hasItsIndexes);
    this.check?.restart();
    this.quotes.restart();
    this.state.touchAll();
    this.waryUntil = Infinity;
  }

  private async expelReplays(): Promise<void> {
    const expelled = await this.orphans.expelReplays((id) => this.claims.isOurs(id));
    for (const id of expelled) this.options.onForeignBooks(id);
  }

  private async catchUp(last: boolean, probing: boolean): Promise<void> {
    const now = this.clock.now();
    // A new term may mean that another has led since, so its heartbeats wait for its own pass.
    if (this.passTerm !== this.state.term) return;
    const due = new Map<number, Due>();
    for (const channel of this.claims.all) {
      if (!this.options.live && probing) channel.heartbeat = now;
      const { heartbeat, heartbeatAt, keepClosedFrom } = channel;
      const canWait = heartbeat === 0 && !channel.hasForeignBooks && this.awaitsBooks;
      if ((channel.owesWrites && !canWait) || last) due.set(channel.id, { heartbeat, heartbeatAt, keepClosedFrom });
    }

    await this.writeChanges((channel) => last || due.has(channel));
    if (last || !this.options.live) await this.quotes.writeAll();
    for (const [id, { keepClosedFrom }] of due) await this.sweep(this.claims.watch(id), keepClosedFrom);
    if (!probing && due.size === 0) return;
    await this.claims.verify(probing);
    if (probing) this.probedAt = now;
    for (const [id, beat] of due) await this.showAlive(this.claims.watch(id), beat, last);
  }

  /** A new leader is restating its books, and to mark them all STALE first would only delay that. */
  private get awaitsBooks(): boolean {
    const now = this.clock.elapsed();
    const { passBeganAt, newBookAt } = this;
    return now - Math.max(passBeganAt, newBookAt) < ALIVE_MILLIS && now - passBeganAt < RESTATEMENT_MILLIS;
  }

  private async writeChanges(urgent: (channel: number) => boolean): Promise<void> {
    const { instruments } = this.state.held;
    if (instruments.changed.length > 0) {
      const written: Placed[] = [];
      await this.send(this.instruments.of(instruments.takeChanged(), undefined, written));
      this.check?.owe(this.claims.all.every(({ claim }) => claim === 'claimed') ? written : []);
      if (this.check !== null) instruments.remove(({ changed }) => changed === 0);
    }
    const { clock } = this;
    const began = clock.elapsed();
    if (this.waryUntil === Infinity) this.waryUntil = began + WARY_MILLIS;
    const mayBeOld = (): boolean =>
      this.options.live && (began < this.waryUntil || clock.elapsed() - this.foldedAt > SILENT_MILLIS);
    await this.send(this.chunks.ofChanges(began, urgent, mayBeOld));
  }

  /** No value comes twice, so the chunks may land in any order. */
  private async send(chunks: Iterable<Writes> | AsyncIterable<Writes>): Promise<void> {
    const { claims } = this;
    const inFlight: Promise<void>[] = [];
    try {
      for await (const { indexes, values } of chunks) {
        for (const id of new Set(values.map(({ channel }) => channel))) {
          await claims.claim(claims.watch(id));
          if (indexes.length > 0 && claims.watch(id).claim === 'claimed') await this.listed.read(id);
        }
        if (!this.store.keepsOrder) await claims.send(indexes.splice(0));
        const sent = claims.send(indexes.concat(values));
        sent.catch(() => undefined);
        // New commits get a turn between chunks.
        await (inFlight.push(sent) < CHUNKS_IN_FLIGHT ? setImmediate() : inFlight.shift());
      }
      await Promise.all(inFlight);
    } finally {
      // A refusal that came during the next pass would be taken for that one's.
      await Promise.allSettled(inFlight);
    }
  }

  /** `alive` must not vouch for the books that an earlier run wrote and this one has not. */
  private async sweep(channel: ChannelWatch, keepClosedFrom: string): Promise<void> {
    if (channel.sweptFor === keepClosedFrom || channel.claim !== 'claimed') return;
    const isOurs = (id: string, emm: number): boolean =>
      (this.state.books.find(spanOf(id), emm)?.indexedDay ?? -1) >= 0;
    const keptFrom = channel.hasForeignBooks ? NO_DAY : keepClosedFrom;
    const pages = this.orphans.disown(channel.id, keptFrom, isOurs, this.listed.others(channel.id));
    for await (const writes of pages) await this.claims.send(writes);
    if (channel.hasForeignBooks) this.check?.restart({ distrustsBookmark: true });
    channel.sweptFor = keepClosedFrom;
    channel.hasForeignBooks = false;
  }

  /** The channel on whose behalf the past is due to be removed. */
  private get retiring(): ChannelWatch | undefined {
    if (this.retiredFor === this.today) return undefined;
    // Until its sweep, a channel's list of books is believed.
    if (this.claims.all.some(({ claim, sweptFor }) => claim === 'claimed' && sweptFor === null)) return undefined;
    return this.claims.all.find(({ claim, today }) => claim === 'claimed' && today === this.today);
  }

  private async retire(): Promise<void> {
    const { retiring, today } = this;
    if (retiring === undefined) return;
    const retirement = new Retirement(this.store, this.keys, today, (changes) =>
      this.claims.send(
        changes.map(({ key, action, value, extra }) => ({ channel: retiring.id, key, action, value, extra })),
      ),
    );
    if (!(await retirement.step())) this.retiredFor = today;
  }

  private async withdrawAlive(): Promise<void> {
    for (const channel of this.claims.all) {
      if (channel.heartbeat !== 0 || channel.shownHeartbeat === 0) continue;
      await this.claims.send([
        { channel: channel.id, key: this.keys.channel('alive', channel.id), action: 'delete', value: '' },
      ]);
      channel.shownHeartbeat = 0;
    }
  }

  private async showAlive(channel: ChannelWatch, { heartbeat, heartbeatAt }: Due, last: boolean): Promise<void> {
    const { live } = this.options;
    if (heartbeat === 0 || channel.heartbeat === 0) return;
    const left = Math.min(ALIVE_MILLIS, heartbeat + ALIVE_MILLIS - this.clock.now());
    const key = this.keys.channel('alive', channel.id);
    const { partition, offset } = heartbeatAt;
    const position = live ? { topic: `${this.keys.prefix}.feed`, partition, offset: `${offset}` } : null;
    const quotes = this.quotes.isCurrentSince(channel.wholeSince);
    const value = JSON.stringify({ live, time: heartbeat, term: this.passTerm, position, quotes });
    // A replay that has ended will never fall behind.
    if (last && !live) await this.claims.send([{ channel: channel.id, key, action: 'set', value }]);
    else if (left > 0) await this.claims.send([{ channel: channel.id, key, action: 'lease', value, extra: left }]);
    channel.shownHeartbeat = heartbeat;
  }
}
