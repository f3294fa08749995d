import { ChannelWatch } from './channel-watch';
import type { WriterClock } from './clock';
import type { Answer, FencedStore } from './fenced-store';
import type { Keys } from './keys';
import { replayTermOf } from './stored-values';
import type { Write } from './write-script';

/** A publisher remembers this many of its own terms, to tell them from another's. */
const OWN_TERMS = 64;

export interface ClaimOptions {
  readonly clock: WriterClock;
  readonly live: boolean;
  readonly publishes: (channel: number) => boolean;
  readonly onRefused: (channel: number, heldTerm: number, term: number) => void;
  /** A live publisher has found a replay's books on this channel, or has won it back from someone else. */
  readonly onForeignBooks: (channel: number) => void;
}

/** Which channels this publisher holds in Redis. It claims them, writes only those that it holds, and wins back the rest. */
export class ChannelClaims {
  /** Replaced, never changed, so that a round may go through it while events arrive. */
  all: readonly ChannelWatch[] = [];
  private readonly channels = new Map<number, ChannelWatch>();
  private readonly ownTerms: number[] = [];
  private term = 0;

  constructor(
    private readonly store: FencedStore,
    private readonly keys: Keys,
    private readonly options: ClaimOptions,
    /** Another publisher has carried the channel on from this term. */
    private readonly onSuccessor: (channel: number, term: number) => void,
  ) {}

  watch(id: number): ChannelWatch {
    let channel = this.channels.get(id);
    if (channel !== undefined) return channel;
    this.channels.set(id, (channel = new ChannelWatch(id)));
    this.all = [...this.all, channel];
    return channel;
  }

  isOurs(id: number): boolean {
    return this.channels.has(id) && this.options.publishes(id);
  }

  clear(): void {
    this.channels.clear();
    this.all = [];
  }

  beginPass(term: number): void {
    this.term = term;
    if (!this.ownTerms.includes(term) && this.ownTerms.push(term) > OWN_TERMS) this.ownTerms.shift();
    for (const channel of this.all) channel.beginPass();
  }

  /** Takes the channel for this pass, unless it has been, and withdraws its `alive`. */
  async claim(channel: ChannelWatch): Promise<void> {
    const { id } = channel;
    const { store, options } = this;
    if (!options.publishes(id)) channel.claim = 'not ours';
    if (channel.claim !== 'unclaimed') return;
    const key = this.keys.channel('alive', id);
    const wasReplayed = options.live && replayTermOf(await store.get(key)) !== null;
    const term = Math.max(this.term, channel.wonTerm);
    const answer = await store.claim(id, term, [{ channel: id, key, action: 'delete', value: '' }]);
    channel.claim = 'claimed';
    this.note([answer]);
    if (answer.refused) return;
    channel.bid = null;
    if (wasReplayed && !channel.hasForeignBooks) options.onForeignBooks(id);
    channel.hasForeignBooks ||= wasReplayed;
    const wasOurs = this.ownTerms.includes(answer.heldTerm) || answer.heldTerm === channel.wonTerm;
    if (!wasOurs && !channel.hasForeignBooks) this.onSuccessor(id, answer.heldTerm);
  }

  /** Leaves out the writes of channels that it does not hold. */
  async send(writes: readonly Write[]): Promise<void> {
    this.note(await this.store.write(writes.filter(({ channel }) => this.watch(channel).claim === 'claimed')));
  }

  /** Throws as the store's own does. With `fences`, it also finds who has taken a quiet channel. */
  async verify(fences: boolean): Promise<void> {
    const claimed = this.all.filter(({ claim }) => claim === 'claimed').map(({ id }) => id);
    this.note(await this.store.verify(fences ? claimed : []));
  }

  /** Draws a term for each refused channel: see `ChannelWatch.winBack`. */
  async bid(): Promise<void> {
    for (const channel of this.all) {
      if (channel.claim !== 'refused' || channel.bid !== null) continue;
      const term = await this.store.drawTerm(channel.heldTerm);
      channel.bid = { term, time: this.options.clock.now() };
    }
  }

  /** True if a new pass would take a refused channel. */
  winBack(): boolean {
    const won = this.all.filter((channel) => this.isOurs(channel.id) && channel.winBack());
    for (const { id } of won) this.options.onForeignBooks(id);
    return won.length > 0;
  }

  private note(answers: readonly Answer[]): void {
    for (const { channel, refused, heldTerm } of answers) {
      const watch = this.watch(channel);
      if (!refused || watch.claim === 'refused') continue;
      watch.claim = 'refused';
      watch.heldTerm = heldTerm;
      this.options.onRefused(channel, heldTerm, this.term);
    }
  }
}
