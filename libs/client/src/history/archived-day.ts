import { lossesOf } from '@tickbridge/archive/reading';
import { type FeedEvent, type Topic, TOPICS } from '@tickbridge/events';
import { type Doubt, timesInDoubt } from '@tickbridge/trades';
import { type Archived, ArchivedTopic } from './archived-topic';
import { DayLosses, type Place } from './day-losses';
import { dayOf } from './times';

/** Nearly all of the feed is heartbeats, and most of each is for people. */
const FEED_FIELDS = (TOPICS.find(({ topic }) => topic === 'feed')?.schema.fields ?? [])
  .map(({ name }) => name as keyof FeedEvent)
  .filter((name) => !['detail', 'lines', 'linesUp', 'linesDown', 'problems'].includes(name));

/** What the feed topic says of one channel's day. */
export interface ChannelDay {
  readonly doubts: readonly Doubt[];
  /** When its day ended, by the exchange's clock and by ours. Null if that was not heard. */
  readonly close: Pick<FeedEvent, 'eventTime' | 'receiveTime'> | null;
  /** After this, books and quotes may have changed with no event in the archive. Null if they are all there. */
  readonly knownUntil: bigint | null;
}

/** One prefix's topics on one trading day. Each is opened when it is first needed. */
export class ArchivedDay {
  private readonly topics = new Map<Topic, ArchivedTopic<Topic>>();
  private readonly channels = new Map<number, ChannelDay>();
  private lost: DayLosses | null = null;

  constructor(
    readonly directory: string,
    readonly prefix: string,
    readonly day: string,
    /** From this time on, `archive` may have written some topics and not others. */
    readonly completeUntil: bigint | null,
  ) {}

  /** Read after the files were listed, so that none of their losses is left out. */
  get losses(): DayLosses {
    return (this.lost ??= new DayLosses(this.day, lossesOf(this.directory, this.prefix)));
  }

  async topic<T extends Topic>(topic: T): Promise<ArchivedTopic<T>> {
    if (!this.topics.has(topic)) {
      this.topics.set(topic, await ArchivedTopic.open<Topic>(this.directory, this.prefix, topic, this.day));
      this.lost = null;
    }
    return this.topics.get(topic) as unknown as ArchivedTopic<T>;
  }

  async has(topic: Topic, id: string): Promise<boolean> {
    return (await (await this.topic(topic)).pages(id)).length > 0;
  }

  async channel(channel: number): Promise<ChannelDay> {
    const known = this.channels.get(channel);
    if (known !== undefined) return known;
    const feed = await (await this.topic('feed')).all(`channel:${channel}`, [...FEED_FIELDS, 'partition']);
    const found = channelDayOf(channel, feed, this);
    this.channels.set(channel, found);
    return found;
  }

  /** After an instrument's last event in the topic, the time up to which it had no other. Null for the whole day. */
  async knownUntil(topic: Topic, channel: number, last: Place | null): Promise<bigint | null> {
    const [{ knownUntil }, lostFrom] = [await this.channel(channel), last && this.losses.firstAfter(topic, last)];
    return knownUntil === null || (lostFrom !== null && lostFrom < knownUntil) ? lostFrom : knownUntil;
  }

  /** It may be used again, and then opens its files afresh. */
  async close(): Promise<void> {
    const open = [...this.topics.values()];
    this.topics.clear();
    await Promise.all(open.map((topic) => topic.close()));
  }
}

function channelDayOf(channel: number, feed: readonly Archived<FeedEvent>[], source: ArchivedDay): ChannelDay {
  const { day, completeUntil, losses } = source;
  const doubts = [...timesInDoubt(feed), ...losses.doubts(['feed'], channel, feed.at(0)?.partition)];
  // A fill brings back trades, but no books.
  const heard = feed.filter(({ action }) => action !== 'FILLED' && action !== 'RESUMED');
  const lastOpen = heard.findLastIndex(({ state }) => state === 'LIVE' || state === 'RECOVERING');
  const close = heard.find(({ state }, at) => at > lastOpen && state === 'CLOSED') ?? null;
  // A heartbeat bears the time of the last packet before it, and vouches for nothing later.
  const lastSign = heard.findLast(({ sendTime }, at) => at <= lastOpen && sendTime !== null);
  let knownUntil = close === null && heard.length > 0 ? (lastSign?.sendTime ?? 0n) : null;
  if (completeUntil !== null && (close === null ? dayOf(completeUntil) <= day : completeUntil < close.eventTime)) {
    if (knownUntil === null || completeUntil < knownUntil) knownUntil = completeUntil;
    const times = { fromTime: dayOf(completeUntil) < day ? null : completeUntil, untilTime: null };
    doubts.push({
      channel,
      action: 'UNFINISHED',
      subjectId: null,
      ...times,
      epoch: 0,
      firstPacket: null,
      lastPacket: null,
    });
  }
  return { doubts, close, knownUntil };
}
