import type { EventBatch } from '@tickbridge/events';
import { KafkaError } from '@tickbridge/kafka';
import type { LogLevel } from '../commit/publisher';
import type { Checkpoint, Left } from '../ledger/checkpoint';
import type { OwnChannels } from '../ownership/own-channels';
import type { Load } from '../standby/replica';
import { MAX_SOURCE_ROWS } from './day-sources';
import { LeftTrades } from './left-trades';
import { rightsOf } from './rights';
import { Rivals, type RivalsOptions } from './rivals';
import { type FilterSetting, SourceFilter } from './source-filter';
import { SourceLog, type SourceTopic } from './source-log';

/** How often the log is read when nothing is claimed, so that a takeover finds little left to read. */
const FOLLOW_MILLIS = 1000;
/** A rival may be revoked, its rights claimed, and the outcome looked at. More means that an `open` of ours was overtaken. */
const MOST_ROUNDS = 6;
/** An event time further ahead of both our clock and the exchange's is a damaged one, and must not keep a successor from later trades. */
const AHEAD_MILLIS = 60_000;

export interface SourcesOptions extends RivalsOptions {
  topic: SourceTopic;
  own: OwnChannels;
  /** Books that were left out are free now, and must be published afresh. Without it, no rival's rights are revoked. */
  onFreed?(): void;
  /** Another channel has replaced one of this group's. True if the leader must claim again, having forgotten its books. */
  onReplaced?(): boolean;
  onLog(level: LogLevel, text: string): void;
}

/**
 * The exchange sends an instrument on several channels, and nothing tells one trade's copies apart. So the first channel
 * of the prefix to claim an instrument's trades, or one of its books, has them for the day, or until nobody publishes it.
 */
export class Sources {
  private readonly log: SourceLog;
  private readonly rivals: Rivals;
  private readonly leftTrades: LeftTrades;
  private readonly setting: FilterSetting;
  /** The offset of this leader's `open`, once it has written one since its claim. */
  private opened: number | null = null;
  private hasForgotten = false;
  private fullDay: number | null = null;
  private cancelFollowing: (() => void) | null = () => undefined;

  constructor(private readonly options: SourcesOptions) {
    this.log = new SourceLog(options.topic);
    this.rivals = new Rivals(options);
    this.leftTrades = new LeftTrades(this.log, options.clock);
    const onRival: FilterSetting['onRival'] = (rival, event) => this.rivals.meet(rival, event);
    this.setting = { log: this.log, own: new Map(), looksAtChanges: false, onRival };
    void this.follow();
  }

  /** What this leader leaves to other groups. */
  get shared(): string[] {
    return this.rivals.texts();
  }

  /** Call at each claim of the group. */
  claimed(): void {
    this.opened = null;
    this.rivals.restartClocks();
  }

  /** For a batch that a standby hears. It may have to publish what its leader has left out. */
  overhear(batch: EventBatch, latest: Checkpoint | null): void {
    if (latest?.left?.length) this.leftTrades.keep(batch, latest.left);
  }

  /** Claims what is new in a transaction, and returns it without what is another channel's. `last` must be this run's. */
  async arbitrate(load: Load, last: Checkpoint | null): Promise<Load> {
    const { log, rivals, leftTrades } = this;
    const { own, onFreed } = this.options;
    const left = (onFreed && last?.left?.filter(({ channel }) => own.has(channel))) ?? [];
    const opened = (this.opened ??= await this.open(left));
    for (let round = 0, isFresh = false, hasSurveyed = false; round < MOST_ROUNDS; round++) {
      this.heedRevocations(left);
      const { trades, news, open } = leftTrades.settle(left, last);
      const filter = new SourceFilter(this.setting);
      const batches = [...trades, ...load.batches].map((batch) => filter.of(batch));
      const claims = filter.claims();
      if (claims.length > 0) await log.write({ kind: 'claim', opened, claims });
      else if (filter.hasUnheld && !isFresh) await log.read();
      else if (rivals.isDue && !hasSurveyed && onFreed) hasSurveyed = await this.revokeLapsed(left);
      else {
        const onCommitted = (): void => {
          if (filter.left.length > 0) for (const batch of load.batches) leftTrades.keep(batch, filter.left);
          leftTrades.committed();
          filter.committed();
        };
        return { ...load, batches: [...batches, ...news], ...this.timesAfter(filter, open, last, load), onCommitted };
      }
      isFresh = true;
    }
    throw new KafkaError(`The claims in topic ${this.options.topic.name} do not settle`);
  }

  close(): void {
    this.cancelFollowing?.();
    this.cancelFollowing = null;
    this.options.topic.close();
  }

  private async open(left: readonly Left[]): Promise<number> {
    const { own } = this.options;
    this.setting.own = new Map(own.claims.map(({ channel, publish }) => [channel, rightsOf(publish)]));
    const opened = await this.log.write({ kind: 'open', channels: own.channels });
    // Otherwise a Redis that is refilled would be given its last books, which are another channel's now.
    const replaced = own.channels.find((channel) => this.log.revoked.has(channel));
    if (replaced !== undefined && !this.hasForgotten && this.options.onReplaced?.()) {
      this.hasForgotten = true;
      throw new KafkaError(`Channel ${replaced} was replaced while this leader was silent, so it starts afresh`);
    }
    this.hasForgotten = false;
    // Only to meet the rivals that the last leader had, though no further trade may come.
    for (const batch of this.leftTrades.inherit(left)) new SourceFilter(this.setting).of(batch);
    return opened;
  }

  private async revokeLapsed(left: readonly Left[]): Promise<true> {
    const { log } = this;
    const isHeld = (channel: number, rights: number): boolean => log.days.some((day) => day.holds(channel, rights));
    const seen = log.position ?? 0;
    // Another group's ledger that cannot be read must not hold this one up.
    for (const lapse of await this.rivals.lapsed(isHeld).catch(() => [])) {
      const leftUntil = Math.max(...left.map(({ to, until }) => (to === lapse.channel ? until : 0)));
      const until = Math.max(lapse.from, Math.min(leftUntil, this.leftTrades.outOfReachUntil));
      await log.write({ kind: 'revoke', ...lapse, until, seen });
    }
    return true;
  }

  private heedRevocations(left: readonly Left[]): void {
    const { own, onFreed, onLog } = this.options;
    const { revoked, days } = this.log;
    const freed = [...revoked].filter(
      (channel) => this.rivals.forget(channel) || own.has(channel) || left.some(({ to }) => to === channel),
    );
    this.setting.looksAtChanges ||= revoked.size > 0;
    revoked.clear();
    for (const channel of freed)
      onLog('info', `Channel ${channel} went unpublished, so others may have its instruments`);
    if (freed.length > 0) onFreed?.();
    if (days[0]?.isFull && days[0].day !== this.fullDay) {
      this.fullDay = days[0].day;
      onLog('error', `The prefix has over ${MAX_SOURCE_ROWS} instruments today: every channel publishes the rest`);
    }
  }

  private timesAfter(
    filter: SourceFilter,
    open: readonly Left[],
    last: Checkpoint | null,
    load: Load,
  ): Pick<Load, 'tradedUntil' | 'left'> {
    const heard = (load.channels ?? last?.channels ?? []).map((note) => note.heard ?? 0);
    const limit = (Math.max(this.options.clock.now(), ...heard) + AHEAD_MILLIS) * 1e6;
    const later = (known: number | undefined, time: number): number => Math.max(known ?? 0, Math.min(time, limit));
    const tradedUntil = { ...last?.tradedUntil };
    for (const [channel, time] of filter.tradedUntil) tradedUntil[channel] = later(tradedUntil[channel], time);
    const left = [...open];
    for (const { channel, to, until } of filter.left) {
      const at = left.findIndex((each) => each.channel === channel && each.to === to);
      const [known] = at < 0 ? [] : left.splice(at, 1);
      left.push({ ...known, channel, to, until: later(known?.until, until), seen: this.log.position ?? 0 });
    }
    return { tradedUntil, left };
  }

  private async follow(): Promise<void> {
    // A fault that lasts is met, and logged, by the leader's next claim.
    await this.log.read().catch(() => undefined);
    this.cancelFollowing &&= this.options.clock.after(FOLLOW_MILLIS, () => void this.follow());
  }
}
