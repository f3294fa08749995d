import { setImmediate } from 'node:timers/promises';
import type { EventBatch, InstrumentEvent } from '@tickbridge/events';
import { type BatchPositions, LatestState } from '../fold/latest-state';
import type { Placed } from '../fold/listing';
import { ChannelClaims, type ClaimOptions } from './channel-claims';
import { ALIVE_MILLIS, type ChannelWatch, NO_DAY } from './channel-watch';
import { Evictions } from './evictions';
import type { FencedStore } from './fenced-store';
import type { Keys } from './keys';
import { Leftovers } from './leftovers';
import { Chunk, ListingWrites } from './listing-writes';
import { Retirement } from './retirement';

/** How often a writer looks for a flush, evictions and a replay, and a replay renews `alive`. */
export const PROBE_MILLIS = 1000;
/** Waiting for each chunk's answer in turn would make a round as slow as its round trips. */
export const CHUNKS_IN_FLIGHT = 8;

type Due = Pick<ChannelWatch, 'heartbeat' | 'heartbeatAt' | 'keepClosedFrom'>;

/**
 * Brings Redis up to the committed state, a round at a time. A round writes what has changed, marks STALE what an
 * earlier run left, and only then sets `alive`, for a heartbeat that was committed before the round began.
 */
export class Mirror {
  /** The time spent making and sending values, in all. */
  busyMillis = 0;
  readonly evictions = new Evictions();
  private readonly state: LatestState;
  private readonly claims: ChannelClaims;
  private writes: ListingWrites;
  private readonly leftovers: Leftovers;
  /** Null when the next round must rewrite everything. */
  private passTerm: number | null = null;
  private probedAt = 0;
  /** From a commit until `standDown`. */
  private leading = false;
  /** The latest trading day of any channel, and the one up to which Redis has been cleared of the past. */
  private today = 0;
  private retiredFor = 0;

  constructor(
    private readonly store: FencedStore,
    private readonly keys: Keys,
    private readonly options: ClaimOptions & { readonly latestDayWins?: boolean },
  ) {
    this.state = new LatestState({
      latestDayWins: options.latestDayWins,
      onFeed: (event, place) => this.claims.watch(event.channel).hear(event, place, options.live, Date.now()),
    });
    // What we knew before a successor's term is out of date, and must not replace what that one wrote.
    this.claims = new ChannelClaims(store, keys, options, (channel, term) => this.state.forgetBefore(channel, term));
    this.writes = new ListingWrites(this.state, keys, options.latestDayWins);
    this.leftovers = new Leftovers(store, keys);
  }

  /** Whether anything has been committed that Redis has a place for. */
  get hasContent(): boolean {
    return this.leading && this.state.listings.length + this.claims.all.length > 0;
  }

  get owesWrites(): boolean {
    if (!this.hasContent) return false;
    if (this.passTerm !== this.state.term || this.state.changedCount > 0 || this.retiring) return true;
    return this.owesAlive;
  }

  /** A pass begins by looking through every key for a replay, a page a round. After that it takes a page a probe. */
  get isSearching(): boolean {
    return this.options.live && this.hasContent && !this.leftovers.hasSearched;
  }

  get isRefused(): boolean {
    return this.claims.all.some(({ standing }) => standing === 'refused');
  }

  /** Whether a channel's `alive` is due to be set or withdrawn. */
  get owesAlive(): boolean {
    return this.claims.all.some((channel) => channel.owesWrites);
  }

  get listingCount(): number {
    return this.state.listings.length;
  }

  get changedCount(): number {
    return this.state.changedCount;
  }

  fold(batch: EventBatch, positions: BatchPositions, term: number): void {
    this.state.term = term;
    this.leading = true;
    this.state.fold(batch, positions);
    for (const { today } of this.claims.all) {
      if (today > this.today) this.state.retire((this.today = today));
    }
  }

  recall(event: InstrumentEvent, place: Placed, wanted: boolean): void {
    this.state.recall(event, place, wanted);
  }

  /** A round that is under way fails at its next write. */
  standDown(): void {
    this.leading = false;
    this.passTerm = null;
    this.store.endPass();
    this.claims.clear();
    this.evictions.forget();
    this.state.forgetAll();
  }

  /** After a failure, the next round rewrites everything. The `last` round leaves nothing waiting. */
  async round(last: boolean): Promise<void> {
    const probing = last || Math.abs(Date.now() - this.probedAt) >= PROBE_MILLIS;
    try {
      if (this.passTerm !== this.state.term || this.claims.winBack()) await this.beginPass();
      if (probing && (await this.mayLackOurs())) this.rewriteAll();
      for (const channel of this.claims.all) await this.claims.claim(channel);
      await this.withdrawAlive();
      await this.catchUp(last, probing);
      await this.retire();
      if (!this.options.live) return;
      await this.claims.bid();
      if (probing || this.isSearching) await this.expelReplays();
    } catch (error) {
      this.passTerm = null;
      throw error;
    }
  }

  private async beginPass(): Promise<void> {
    const { term } = this.state;
    this.claims.beginPass(term);
    this.rewriteAll();
    this.leftovers.searchAgain();
    this.retiredFor = 0;
    this.passTerm = term;
    await this.store.beginPass();
  }

  private async mayLackOurs(): Promise<boolean> {
    const [info, hasMetOutsider] = await Promise.all([this.store.info(), this.leftovers.hasOutsiderBeenMet()]);
    return this.evictions.look(info, Date.now()) || hasMetOutsider;
  }

  private rewriteAll(): void {
    this.writes = new ListingWrites(this.state, this.keys, this.options.latestDayWins);
    this.state.touchAll();
  }

  private async expelReplays(): Promise<void> {
    const expelled = await this.leftovers.expelReplays((id) => this.claims.isOurs(id));
    for (const id of expelled) this.options.onForeignBooks(id);
  }

  private async catchUp(last: boolean, probing: boolean): Promise<void> {
    const now = Date.now();
    // A new term may mean that another has led since, so its heartbeats wait for its own pass.
    if (this.passTerm !== this.state.term) return;
    const due = new Map<number, Due>();
    for (const channel of this.claims.all) {
      if (!this.options.live && probing) channel.heartbeat = now;
      const { heartbeat, heartbeatAt, keepClosedFrom } = channel;
      if (channel.owesWrites || last) due.set(channel.id, { heartbeat, heartbeatAt, keepClosedFrom });
    }

    await this.writeChanges((channel) => last || due.has(channel));
    for (const [id, { keepClosedFrom }] of due) await this.sweep(this.claims.watch(id), keepClosedFrom);
    if (!probing && due.size === 0) return;
    await this.claims.verify(probing);
    if (probing) this.probedAt = now;
    for (const [id, beat] of due) await this.showAlive(this.claims.watch(id), beat, last);
  }

  private async writeChanges(urgent: (channel: number) => boolean): Promise<void> {
    const listings = this.state.takeChanged();
    const inFlight: Promise<void>[] = [];
    try {
      for (let next = 0; next < listings.length;) {
        // The feed gets a turn between chunks.
        if (next > 0) await (inFlight.length < CHUNKS_IN_FLIGHT ? setImmediate() : inFlight.shift());
        const started = performance.now();
        const chunk = new Chunk(this.options.latestDayWins ? 'advance' : 'set');
        while (next < listings.length && !chunk.full) this.writes.add(chunk, listings[next++], started, urgent);
        this.busyMillis += performance.now() - started;
        await this.prepare(chunk);
        const prepared = performance.now();
        // A round writes each value once, so the chunks may land in any order.
        const sent = this.claims.send(chunk.values);
        this.busyMillis += performance.now() - prepared;
        sent.catch(() => undefined);
        inFlight.push(sent);
      }
      await Promise.all(inFlight);
    } finally {
      // A refusal that came during the next pass would be taken for that one's.
      await Promise.allSettled(inFlight);
    }
  }

  /** Does all that must come before a chunk's values. */
  private async prepare(chunk: Chunk): Promise<void> {
    const replace = chunk.instruments.map(async (each) =>
      this.writes.replace(chunk, each, await this.store.get(each.write.key)),
    );
    await Promise.all(replace);
    for (const id of new Set(chunk.values.map(({ channel }) => channel)))
      await this.claims.claim(this.claims.watch(id));
    await this.claims.send(chunk.sets);
  }

  /** `alive` must not vouch for the books that an earlier run wrote and this one has not. */
  private async sweep(channel: ChannelWatch, keepClosedFrom: string): Promise<void> {
    if (channel.sweptFor === keepClosedFrom || channel.standing !== 'claimed') return;
    const pages = this.leftovers.disown(channel.id, channel.hasForeignBooks ? NO_DAY : keepClosedFrom, (id, emm) => {
      const listing = this.state.find(id, emm);
      return listing !== undefined && this.writes.hasWritten(listing);
    });
    for await (const writes of pages) await this.claims.send(writes);
    channel.sweptFor = keepClosedFrom;
    channel.hasForeignBooks = false;
  }

  /** The channel on whose behalf the past is due to be removed. */
  private get retiring(): ChannelWatch | undefined {
    if (this.retiredFor === this.today) return undefined;
    return this.claims.all.find(({ standing, today }) => standing === 'claimed' && today === this.today);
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
    const left = Math.min(ALIVE_MILLIS, heartbeat + ALIVE_MILLIS - Date.now());
    const key = this.keys.channel('alive', channel.id);
    const { partition, offset } = heartbeatAt;
    const position = live ? { topic: `${this.keys.prefix}.feed`, partition, offset: `${offset}` } : null;
    const value = JSON.stringify({ live, time: heartbeat, term: this.passTerm, position });
    // A replay that has ended will never fall behind.
    if (last && !live) await this.claims.send([{ channel: channel.id, key, action: 'set', value }]);
    else if (left > 0) await this.claims.send([{ channel: channel.id, key, action: 'lease', value, extra: left }]);
    channel.shownHeartbeat = heartbeat;
  }
}
