import type { Topic } from '@tickbridge/events';
import { Redis } from 'ioredis';

type Fields = Record<string, unknown>;

interface Level {
  side: string;
  price: bigint | null;
  quantity: bigint;
  orders: number | null;
}

interface Book {
  last: Fields;
  sides: Record<string, Map<bigint | null, Level>>;
}

const LATEST: Partial<Record<Topic, string>> = {
  bbo: 'bbo',
  trades: 'trade',
  status: 'status',
  instruments: 'instrument',
};
const json = (value: unknown): string =>
  JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each));

/** The usual way to keep Redis: books in maps, and a pipeline of what has changed. It is spared positions and fencing. */
export class PlainRedis {
  private readonly redis: Redis;
  private readonly books = new Map<string, Book>();
  private readonly changed = new Map<string, Book>();
  private readonly latest = new Map<string, Fields>();

  constructor(
    url: string,
    private readonly prefix: string,
  ) {
    this.redis = new Redis(url);
  }

  take(topic: Topic, event: Fields): void {
    const kind = LATEST[topic];
    if (kind === undefined && (topic !== 'depth' || event.book !== 'MAIN')) return;
    const listing = `{${event.instrumentId}}:${event.emm}`;
    if (kind !== undefined) return void this.latest.set(`${kind}:${listing}`, event);
    let book = this.books.get(listing);
    if (book === undefined || event.action !== 'UPDATE') {
      this.books.set(listing, (book = { last: event, sides: { BID: new Map(), ASK: new Map() } }));
    }
    book.last = event;
    for (const level of event.levels as Level[]) {
      if (level.quantity === 0n) book.sides[level.side].delete(level.price);
      else book.sides[level.side].set(level.price, level);
    }
    this.changed.set(listing, book);
  }

  async write(): Promise<void> {
    const pipeline = this.redis.pipeline();
    for (const [key, event] of this.latest) pipeline.set(`${this.prefix}:${key}`, json(event));
    for (const [listing, { last, sides }] of this.changed) {
      const [bids, asks] = [sorted(sides.BID, -1), sorted(sides.ASK, 1)];
      const {
        instrumentId,
        emm,
        priceDecimals,
        quantityDecimals,
        tradingDay,
        channel,
        epoch,
        marketSequence,
        eventTime,
      } = last;
      const head = {
        instrumentId,
        emm,
        priceDecimals,
        quantityDecimals,
        tradingDay,
        channel,
        epoch,
        marketSequence,
        eventTime,
      };
      pipeline.set(`${this.prefix}:book:${listing}`, json({ ...head, bids, asks }));
      pipeline.set(
        `${this.prefix}:top:${listing}`,
        json({ ...head, bids: bids.slice(0, 10), asks: asks.slice(0, 10) }),
      );
    }
    this.latest.clear();
    this.changed.clear();
    await pipeline.exec();
  }

  async close(): Promise<void> {
    await this.write();
    this.redis.disconnect();
  }
}

function sorted(side: Map<bigint | null, Level>, direction: number): object[] {
  return [...side.values()]
    .sort((a, b) => (a.price === null ? -1 : b.price === null ? 1 : a.price < b.price ? -direction : direction))
    .map(({ price, quantity, orders }) => ({ price, quantity, orders }));
}
