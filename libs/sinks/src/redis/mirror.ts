import { setImmediate } from 'node:timers/promises';
import type { EventBatch, InstrumentEvent } from '@tickbridge/events';
import { type BatchPositions, LatestState } from '../latest/latest-state';
import type { Placed } from '../latest/listing';
import { ALIVE_MILLIS, ChannelWatch, NO_DAY } from './channel-watch';
import { Evictions } from './evictions';
import type { Answer, FencedStore } from './fenced-store';
import type { Keys } from './keys';
import { Leftovers } from './leftovers';
import { Chunk, ListingWrites } from './listing-writes';
import { Retirement } from './retirement';
import { replayTermOf } from './stored-values';
import type { Write } from './write-script';

/** How often a writer looks for a flush, evictions and a replay, and a replay renews `alive`. */
export const PROBE_MILLIS = 1000;
/** Waiting for each chunk's answer in turn would make a round as slow as its round trips. */
export const CHUNKS_IN_FLIGHT = 8;
/** A publisher remembers this many of its own terms, to tell them from another's. */
const OWN_TERMS = 64;

type Due = Pick<ChannelWatch, 'heartbeat' | 'heartbeatAt' | 'keepClosedFrom'>;

export interface MirrorOptions {
  readonly live: boolean;
  readonly publishes: (channel: number) => boolean;
  readonly onRefused: (channel: number, heldTerm: number, term: number) => void;
  /** A live publisher has found a replay's books on this channel, or has won it back from someone else. */
  readonly onForeignBooks: (channel: number) => void;
}

/**
 * Brings Redis up to the committed state, a round at a time. A round writes what has changed, marks STALE what an
 * earlier run left, and only then sets `alive`, for a heartbeat that was committed before the round began.
 */
export class Mirror {
  /** The time spent making and sending values, in all. */
  busyMillis = 0;
  readonly evictions = new Evictions();
  private readonly state: LatestState;
  private readonly channels = new Map<number, ChannelWatch>();
  private readonly ownTerms: number[] = [];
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
    private readonly options: MirrorOptions,
  ) {
    this.state = new LatestState({
      onFeed: (event, place) => this.watch(event.channel).hear(event, place, options.live, Date.now()),
    });
    this.writes = new ListingWrites(this.state, keys);
    this.leftovers = new Leftovers(store, keys);
  }

  /** Whether anything has been committed that Redis has a place for. */
  get hasContent(): boolean {
    return this.leading && this.state.listings.length + this.channels.size > 0;
  }

  get owesWrites(): boolean {
    if (!this.hasContent) return false;
    if (this.passTerm !== this.state.term || this.state.changedCount > 0 || this.retiring) return true;
    return this.owesAlive || this.isSearching;
  }

  get isRefused(): boolean {
    return [...this.channels.values()].some(({ standing }) => standing === 'refused');
  }

  /** Whether a channel's `alive` is due to be set or withdrawn. */
  get owesAlive(): boolean {
    return [...this.channels.values()].some((channel) => channel.owesWrites);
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
    for (const { today } of this.channels.values()) {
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
    this.channels.clear();
    this.evictions.forget();
    this.state.forgetAll();
  }

  /** After a failure, the next round rewrites everything. The `last` round leaves nothing waiting. */
  async round(last: boolean): Promise<void> {
    const probing = last || Math.abs(Date.now() - this.probedAt) >= PROBE_MILLIS;
    try {
      for (const channel of this.channels.values()) this.letGo(channel);
      if (this.passTerm !== this.state.term || this.winBack()) await this.beginPass();
      if (probing && (await this.mayLackOurs())) this.rewriteAll();
      for (const channel of this.channels.values()) await this.claim(channel);
      await this.withdrawAlive();
      await this.catchUp(last, probing);
      await this.retire();
      if (!this.options.live) return;
      await this.bid();
      if (probing || this.isSearching) await this.expelReplays();
    } catch (error) {
      this.passTerm = null;
      throw error;
    }
  }

  private async beginPass(): Promise<void> {
    const { term } = this.state;
    if (!this.ownTerms.includes(term) && this.ownTerms.push(term) > OWN_TERMS) this.ownTerms.shift();
    for (const channel of this.channels.values()) channel.beginPass();
    this.rewriteAll();
    this.leftovers.searchAgain();
    this.retiredFor = 0;
    this.passTerm = term;
    await this.store.beginPass();
  }

  private letGo(channel: ChannelWatch): void {
    if (!this.options.publishes(channel.id)) channel.standing = 'not ours';
  }

  private async mayLackOurs(): Promise<boolean> {
    const [info, hasMetOutsider] = await Promise.all([this.store.info(), this.leftovers.hasOutsiderBeenMet()]);
    return this.evictions.look(info, Date.now()) || hasMetOutsider;
  }

  private rewriteAll(): void {
    this.writes = new ListingWrites(this.state, this.keys);
    this.state.touchAll();
  }

  private async bid(): Promise<void> {
    for (const channel of this.channels.values()) {
      if (channel.standing !== 'refused' || channel.bid !== null) continue;
      const term = await this.store.drawTerm(channel.heldTerm);
      channel.bid = { term, time: Date.now() };
    }
  }

  private winBack(): boolean {
    const won = [...this.channels.values()].filter((channel) => channel.winBack());
    for (const { id } of won) this.options.onForeignBooks(id);
    return won.length > 0;
  }

  /** A pass begins by looking through every key, a page a round. After that it takes a page a probe. */
  private get isSearching(): boolean {
    return this.options.live && !this.leftovers.hasSearched;
  }

  private async expelReplays(): Promise<void> {
    const isOurs = (id: number): boolean => this.channels.has(id) && this.options.publishes(id);
    for (const id of await this.leftovers.expelReplays(isOurs)) this.options.onForeignBooks(id);
  }

  private async catchUp(last: boolean, probing: boolean): Promise<void> {
    const now = Date.now();
    // A new term may mean that another has led since, so its heartbeats wait for its own pass.
    if (this.passTerm !== this.state.term) return;
    const due = new Map<number, Due>();
    for (const channel of this.channels.values()) {
      if (!this.options.live && probing) channel.heartbeat = now;
      const { heartbeat, heartbeatAt, keepClosedFrom } = channel;
      if (channel.owesWrites || last) due.set(channel.id, { heartbeat, heartbeatAt, keepClosedFrom });
    }

    await this.writeChanges((channel) => last || due.has(channel));
    for (const [id, { keepClosedFrom }] of due) await this.sweep(this.watch(id), keepClosedFrom);
    if (!probing && due.size === 0) return;
    const claimed = [...this.channels.values()].filter(({ standing }) => standing === 'claimed').map(({ id }) => id);
    this.note(await this.store.verify(probing ? claimed : []));
    if (probing) this.probedAt = now;
    for (const [id, beat] of due) await this.showAlive(this.watch(id), beat, last);
  }

  private async writeChanges(urgent: (channel: number) => boolean): Promise<void> {
    const listings = this.state.takeChanged();
    const inFlight: Promise<void>[] = [];
    try {
      for (let next = 0; next < listings.length;) {
        // The feed gets a turn between chunks.
        if (next > 0) await (inFlight.length < CHUNKS_IN_FLIGHT ? setImmediate() : inFlight.shift());
        const started = performance.now();
        const chunk = new Chunk();
        while (next < listings.length && !chunk.full) this.writes.add(chunk, listings[next++], started, urgent);
        this.busyMillis += performance.now() - started;
        await this.prepare(chunk);
        const prepared = performance.now();
        // A round writes each value once, so the chunks may land in any order.
        const sent = this.send(chunk.values);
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
    for (const id of new Set(chunk.values.map(({ channel }) => channel))) await this.claim(this.watch(id));
    await this.send(chunk.sets);
  }

  private async claim(channel: ChannelWatch): Promise<void> {
    this.letGo(channel);
    if (channel.standing !== 'unclaimed') return;
    const { id } = channel;
    const { store, ownTerms, options } = this;
    const key = this.keys.channel('alive', id);
    const wasReplayed = options.live && replayTermOf(await store.get(key)) !== null;
    const term = Math.max(this.passTerm ?? 0, channel.wonTerm);
    const answer = await store.claim(id, term, [{ channel: id, key, action: 'delete', value: '' }]);
    channel.standing = 'claimed';
    this.note([answer]);
    if (answer.refused) return;
    channel.bid = null;
    if (wasReplayed && !channel.hasForeignBooks) options.onForeignBooks(id);
    channel.hasForeignBooks ||= wasReplayed;
    // What we knew before a successor's term is out of date, and must not replace what that one wrote.
    const isOwn = ownTerms.includes(answer.heldTerm) || answer.heldTerm === channel.wonTerm;
    if (!isOwn && !channel.hasForeignBooks) this.state.forgetBefore(id, answer.heldTerm);
  }

  /** `alive` must not vouch for the books that an earlier run wrote and this one has not. */
  private async sweep(channel: ChannelWatch, keepClosedFrom: string): Promise<void> {
    if (channel.sweptFor === keepClosedFrom || channel.standing !== 'claimed') return;
    const pages = this.leftovers.disown(channel.id, channel.hasForeignBooks ? NO_DAY : keepClosedFrom, (id, emm) => {
      const listing = this.state.find(id, emm);
      return listing !== undefined && this.writes.hasWritten(listing);
    });
    for await (const writes of pages) await this.send(writes);
    channel.sweptFor = keepClosedFrom;
    channel.hasForeignBooks = false;
  }

  /** The channel on whose behalf the past is due to be removed. */
  private get retiring(): ChannelWatch | undefined {
    if (this.retiredFor === this.today) return undefined;
    return [...this.channels.values()].find(({ standing, today }) => standing === 'claimed' && today === this.today);
  }

  private async retire(): Promise<void> {
    const { retiring, today } = this;
    if (retiring === undefined) return;
    const retirement = new Retirement(this.store, this.keys, today, (changes) =>
      this.send(changes.map(({ key, action, value, extra }) => ({ channel: retiring.id, key, action, value, extra }))),
    );
    if (!(await retirement.step())) this.retiredFor = today;
  }

  private async withdrawAlive(): Promise<void> {
    for (const channel of this.channels.values()) {
      if (channel.heartbeat !== 0 || channel.shownHeartbeat === 0) continue;
      await this.send([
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
    if (last && !live) await this.send([{ channel: channel.id, key, action: 'set', value }]);
    else if (left > 0) await this.send([{ channel: channel.id, key, action: 'lease', value, extra: left }]);
    channel.shownHeartbeat = heartbeat;
  }

  private async send(writes: readonly Write[]): Promise<void> {
    this.note(await this.store.write(writes.filter(({ channel }) => this.watch(channel).standing === 'claimed')));
  }

  private note(answers: readonly Answer[]): void {
    for (const { channel, refused, heldTerm } of answers) {
      const watch = this.watch(channel);
      if (!refused || watch.standing === 'refused') continue;
      watch.standing = 'refused';
      watch.heldTerm = heldTerm;
      this.options.onRefused(channel, heldTerm, this.passTerm ?? 0);
    }
  }

  private watch(id: number): ChannelWatch {
    let channel = this.channels.get(id);
    if (channel === undefined) this.channels.set(id, (channel = new ChannelWatch(id)));
    return channel;
  }
}
