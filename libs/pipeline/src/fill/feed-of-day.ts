import { decodeEvent, Envelope, type FeedEvent } from '@tickbridge/events';
import type { PublishedTopics, ReadOn } from './published-topics';

const envelope = new Envelope();

/** One day of the feed topic. Of a channel's heartbeats it keeps only the last before each other event or state. */
export class FeedOfDay {
  private readonly byChannel = new Map<number, FeedEvent[]>();

  private constructor(
    private readonly read: ReadOn,
    private readonly day: number,
  ) {}

  static async read(topics: PublishedTopics, day: number): Promise<FeedOfDay> {
    const feed = new FeedOfDay(await topics.follow('feed', day), day);
    await feed.readOn();
    return feed;
  }

  get channels(): number[] {
    return [...this.byChannel.keys()];
  }

  eventsOf(channel: number): FeedEvent[] {
    return this.byChannel.get(channel) ?? [];
  }

  readOn(): Promise<void> {
    return this.read((value) => {
      envelope.read(value, 0);
      if (envelope.tradingDay !== this.day) return;
      const event = decodeEvent('feed', value);
      const events = this.byChannel.get(event.channel) ?? [];
      const last = events.at(-1);
      if (event.action === 'HEARTBEAT' && last?.action === 'HEARTBEAT' && last.state === event.state) events.pop();
      events.push(event);
      this.byChannel.set(event.channel, events);
    });
  }
}
