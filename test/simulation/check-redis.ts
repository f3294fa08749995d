import { formatDay, MILLIS_PER_DAY, TOPICS } from '@tickbridge/events';
import type { Book } from '../../libs/client/src/book';
import type { Json } from '../../libs/client/src/cached-book';
import type { Clock } from '../../libs/outbox/src/clock';
import type { ModelPrefix } from '../../libs/publisher/src/testing/model-prefix';
import type { ModelRedis } from './model-redis';
import { difference, type Entries, setLevel } from './naive-book';
import { groupBy, type Published } from './record';

/** A value that Redis has held. */
interface Sight {
  key: string;
  value: Json<Book>;
  offset: number;
  /** A reader was told that Redis lacks nothing up to this offset. */
  currentTo: number;
  isTrusted: boolean;
}

/** The name of each topic's key, as the reference has it. */
const KEYS = {
  depth: ({ instrumentId, emm, book }) => book === 'MAIN' && `md:book:{${instrumentId}}:${emm}`,
  bbo: ({ instrumentId, emm }) => `md:bbo:{${instrumentId}}:${emm}`,
  status: ({ instrumentId, emm }) => `md:status:{${instrumentId}}:${emm}`,
  instruments: ({ instrumentId }) => `md:instrument:{${instrumentId}}`,
};

function levelsOf({ bids, asks }: Json<Book>): Entries {
  const levels: Entries = new Map();
  for (const level of bids) setLevel(levels, { ...level, side: 'BID' });
  for (const level of asks) setLevel(levels, { ...level, side: 'ASK' });
  return levels;
}

/**
 * Looks at Redis after each write, as a reader who follows the manual would, and compares what it saw with a naive fold
 * of Kafka. That Kafka is right is for the other checks. The model's topics share their offsets.
 */
export class RedisCheck {
  private readonly faults = new Set<string>();
  private readonly books = new Map<string, Sight>();
  private readonly sights: Sight[] = [];
  private readonly evenings: { offset: number; values: Map<string, string> }[] = [];

  constructor(
    private readonly redis: ModelRedis,
    private readonly prefix: ModelPrefix,
    private readonly clock: Clock,
  ) {
    redis.onWritten = (keys) => keys.forEach((key) => this.look(key));
  }

  get trustedBooks(): number {
    return this.sights.filter(({ isTrusted }) => isTrusted).length;
  }

  /** After a calm evening, Redis must have all that Kafka had before this offset. */
  endDay(offset: number): void {
    this.evenings.push({ offset, values: this.redis.values() });
  }

  /** Takes the committed events, as they were decoded. */
  compare(published: Published): string[] {
    const [events, takeovers] = [[], []];
    const taken = TOPICS.map(() => 0);
    this.prefix.records.forEach(({ topic: number, isCommitted, part: { time } }, offset) => {
      if (!isCommitted) return;
      const { topic } = TOPICS[number];
      const event = published.on(topic)[taken[number]++];
      if (topic === 'feed' && event.action === 'TAKEOVER') takeovers.push({ offset, time, event });
      const key = KEYS[topic]?.(event);
      if (key) events.push({ key, offset, time, topic, event });
    });
    const sights = groupBy(this.sights, ({ key }) => key);
    for (const [key, history] of groupBy(events, ({ key }) => key)) {
      const isBook = history[0].topic === 'depth';
      if (isBook) this.compareBook(key, history, sights.get(key) ?? []);
      for (const { offset: end, values } of this.evenings) {
        const held = JSON.parse(values.get(key) ?? 'null');
        // Two groups may tell of one instrument, and Redis then keeps the last word of either.
        const counts = ({ channel }): boolean => isBook || held === null || channel === held.channel;
        const last = history.findLast(({ offset, event }) => offset < end && counts(event));
        const ledFrom = takeovers.findLast(
          ({ offset, event }) => offset < end && event.channel === last?.event.channel,
        );
        // A leader reads standing data back from Kafka, and of the rest holds only what it has published itself.
        if (last === undefined || (last.topic !== 'instruments' && last.time < ledFrom?.time)) continue;
        const at = Number(held?.position.offset ?? -1);
        if (at < last.offset) this.faults.add(`a day ends with ${key} at ${at}, and Kafka at ${last.offset}`);
        if (isBook && at === last.offset && last.event.action !== 'STALE' && held.state !== 'LIVE')
          this.faults.add(`a day ends with ${key} STALE, which Kafka has LIVE`);
      }
    }
    return [...this.faults];
  }

  private compareBook(key: string, history, sights: Sight[]): void {
    const lastBefore = (end: number): number => history.findLast(({ offset }) => offset < end)?.offset ?? -1;
    // A successor keeps the closed books that it does not know, so one of those may miss a repeat of itself.
    const owed = sights.flatMap(({ value, offset, currentTo }) => {
      if (value.state !== 'LIVE' || !this.prefix.records[offset].isCommitted) return [];
      const last = Math.max(offset, lastBefore(currentTo));
      if (last > offset && !value.closed) this.faults.add(`${key} is vouched for at ${offset}, and lacks ${last}`);
      return [...new Set([offset, last])].map((at) => ({ value, at }));
    });
    const byOffset = groupBy(owed, ({ at }) => `${at}`);
    const levels: Entries = new Map();
    let isLive = false;
    for (const { offset, event } of history) {
      if (event.action !== 'UPDATE') isLive = event.action === 'IMAGE';
      if (event.action === 'IMAGE') levels.clear();
      for (const level of event.levels) setLevel(levels, level);
      for (const { value } of byOffset.get(`${offset}`) ?? []) {
        const wrong = isLive ? difference(levelsOf(value), levels) : 'Kafka has it STALE';
        if (wrong) this.faults.add(`${key} is LIVE at ${offset}, but ${wrong}`);
      }
      byOffset.delete(`${offset}`);
    }
    for (const offset of byOffset.keys()) this.faults.add(`${key} has no event at ${offset}`);
  }

  private look(key: string): void {
    if (key.startsWith('md:alive:')) return this.books.forEach((sight) => this.trust(sight));
    const value = key.startsWith('md:book:') && JSON.parse(this.redis.get(key));
    if (!value) return;
    const sight = { key, value, offset: Number(value.position.offset), currentTo: -1, isTrusted: false };
    const { isCommitted, part } = this.prefix.records[sight.offset];
    if (!isCommitted && part.verdict !== 'gone') this.faults.add(`${key} is ahead of Kafka at ${sight.offset}`);
    this.books.set(key, sight);
    this.sights.push(sight);
    this.trust(sight);
  }

  private trust(sight: Sight): void {
    const { state, channel, closed, tradingDay } = sight.value;
    if (state !== 'LIVE' || this.redis.get(sight.key) === null) return;
    const alive = JSON.parse(this.redis.get(`md:alive:${channel}`));
    if (alive) sight.currentTo = Math.max(sight.currentTo, Number(alive.position.offset));
    sight.isTrusted ||=
      alive !== null || (closed && tradingDay === formatDay(Math.floor(this.clock.now() / MILLIS_PER_DAY)));
  }
}
