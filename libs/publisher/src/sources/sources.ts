import type { EventBatch } from '@tickbridge/events';
import { KafkaError } from '@tickbridge/kafka';
import type { LogLevel } from '../commit/publisher';
import type { Checkpoint } from '../ledger/checkpoint';
import type { OwnChannels } from '../ownership/own-channels';
import type { Load } from '../standby/replica';
import { MAX_SOURCE_ROWS } from './day-sources';
import { newsOf } from './lapse-news';
import { rightsOf } from './rights';
import { Rivals, type RivalsOptions } from './rivals';
import { type FilterSetting, SourceFilter } from './source-filter';
import { SourceLog, type SourceTopic } from './source-log';

/** How often the log is read when nothing is claimed, so that a takeover finds little left to read. */
const FOLLOW_MILLIS = 1000;
/** A rival may be revoked, its rights claimed, and the outcome looked at. More means that an `open` of ours was overtaken. */
const MOST_ROUNDS = 6;
/** An event time further ahead of our clock is a damaged one, and must not keep a successor from later trades. */
const AHEAD_MILLIS = 60_000;

export interface SourcesOptions extends RivalsOptions {
  topic: SourceTopic;
  own: OwnChannels;
  /** Books that were left out are free now, and must be published afresh. Without it, no rival's rights are revoked. */
  onFreed?(): void;
  onLog(level: LogLevel, text: string): void;
}

/**
 * The exchange sends an instrument on several channels, and nothing tells one trade's copies apart. So the first channel
 * of the prefix to claim an instrument's trades, or one of its books, has them for the day, or until nobody publishes it.
 */
export class Sources {
  private readonly log: SourceLog;
  private readonly rivals: Rivals;
  private readonly setting: FilterSetting;
  /** The offset of this leader's `open`, once it has written one since its claim. */
  private opened: number | null = null;
  /** For the feed topic, until they are committed. */
  private readonly news: EventBatch[] = [];
  private fullDay: number | null = null;
  private cancelFollowing: (() => void) | null = () => undefined;

  constructor(private readonly options: SourcesOptions) {
    this.log = new SourceLog(options.topic);
    this.rivals = new Rivals(options);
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

  /** Claims what is new in a transaction, and returns it without what is another channel's. `last` must be this run's. */
  async arbitrate(load: Load, last: Checkpoint | null): Promise<Load> {
    const { log, rivals } = this;
    const opened = (this.opened ??= await this.open());
    for (let round = 0, isFresh = false, hasSurveyed = false; round < MOST_ROUNDS; round++) {
      this.heedRevocations();
      const filter = new SourceFilter(this.setting);
      const batches = load.batches.map((batch) => filter.of(batch));
      const claims = filter.claims();
      if (claims.length > 0) await log.write({ kind: 'claim', opened, claims });
      else if (filter.hasUnheld && !isFresh) await log.read();
      else if (rivals.isDue && !hasSurveyed && this.options.onFreed) hasSurveyed = await this.revokeLapsed(last);
      else {
        const news = [...this.news];
        const onCommitted = (): void => {
          this.news.splice(0, news.length);
          filter.committed();
        };
        return { ...load, batches: [...batches, ...news], tradedUntil: this.tradedUntil(filter, last), onCommitted };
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

  private async open(): Promise<number> {
    const { own } = this.options;
    this.setting.own = new Map(own.claims.map(({ channel, publish }) => [channel, rightsOf(publish)]));
    return this.log.write({ kind: 'open', channels: own.channels });
  }

  private async revokeLapsed(last: Checkpoint | null): Promise<true> {
    const { log } = this;
    const isHeld = (channel: number, rights: number): boolean => log.days.some((day) => day.holds(channel, rights));
    // Another group's ledger that cannot be read must not hold this one up.
    const lapsed = await this.rivals.lapsed(log.position ?? 0, isHeld).catch(() => []);
    for (const lapse of lapsed) {
      // First, since a write that fails may have taken effect.
      if (last !== null && lapse.doubted.length > 0) this.news.push(newsOf(lapse, last, this.options.clock.now()));
      await log.write(lapse.revocation);
    }
    return true;
  }

  private heedRevocations(): void {
    const { own, onFreed, onLog } = this.options;
    const { revoked, days } = this.log;
    const freed = [...revoked].filter((channel) => this.rivals.forget(channel) || own.has(channel));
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

  private tradedUntil({ tradedUntil }: SourceFilter, last: Checkpoint | null): Checkpoint['tradedUntil'] {
    const times = { ...last?.tradedUntil };
    const limit = (this.options.clock.now() + AHEAD_MILLIS) * 1e6;
    for (const [channel, time] of tradedUntil) times[channel] = Math.max(times[channel] ?? 0, Math.min(time, limit));
    return times;
  }

  private async follow(): Promise<void> {
    // A fault that lasts is met, and logged, by the leader's next claim.
    await this.log.read().catch(() => undefined);
    this.cancelFollowing &&= this.options.clock.after(FOLLOW_MILLIS, () => void this.follow());
  }
}
