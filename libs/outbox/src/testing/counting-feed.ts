import { BatchCursor, decodeEvent, Envelope, type EventBatch, EventLog, TOPICS, WRITERS } from '@tickbridge/events';

export const CHANNEL = 7;
export const DAY = 20_000;

/**
 * A feed whose faults are easy to see. Each packet is a trade named after it and the next version of one book,
 * as a depth UPDATE, an order and a BBO.
 */
export class CountingFeed {
  readonly log: EventLog;
  readonly envelope = new Envelope();
  readonly versions: number[];
  packet = 0;

  constructor(onBatch: (batch: EventBatch) => void, books = 5, batchBytes?: number) {
    this.log = new EventLog(onBatch, batchBytes);
    this.versions = new Array(books).fill(0);
    Object.assign(this.envelope, { channel: CHANNEL, tradingDay: DAY });
  }

  run(packets: number): this {
    for (let left = packets; left > 0; left--) this.next();
    return this;
  }

  flush(): this {
    this.log.flush();
    return this;
  }

  republish(): this {
    this.versions.forEach((version, book) => {
      const envelope = this.at(book, 'HANDLER');
      const quantity = BigInt(version);
      const levels = [{ side: 'BID' as const, price: 1n, quantity }];
      this.log.append(WRITERS.depth, envelope, { book: 'MAIN', action: 'IMAGE', reason: 'REPUBLISHED', levels });
      this.log.append(WRITERS.orders, envelope, { action: 'CLEAR', last: false });
      this.log.append(WRITERS.orders, envelope, { action: 'ADD', side: 'BID', quantity, last: true });
      this.log.append(WRITERS.bbo, envelope, { bidQuantity: quantity });
      this.log.boundary();
    });
    return this;
  }

  at(book: number, origin: 'FEED' | 'HANDLER' = 'FEED'): Envelope {
    this.envelope.setSequence(this.packet, 0);
    this.envelope.eventTime.setBigInt(timeOf(this.packet));
    return Object.assign(this.envelope, { instrumentId: `optiq:${book}`, origin });
  }

  private next(): void {
    const book = ++this.packet % this.versions.length;
    const quantity = BigInt(++this.versions[book]);
    const { log } = this;
    const envelope = this.at(book);
    const trade = { action: 'NEW', aggressor: 'BUY', tradeType: 'CONVENTIONAL', category: 'LIT' } as const;
    log.append(WRITERS.trades, envelope, { ...trade, tradeId: String(this.packet) });
    const levels = [{ side: 'BID' as const, price: 1n, quantity }];
    log.append(WRITERS.depth, envelope, { book: 'MAIN', action: 'UPDATE', levels });
    log.append(WRITERS.orders, envelope, { action: 'MODIFY', side: 'BID', quantity, last: true });
    log.append(WRITERS.bbo, envelope, { bidQuantity: quantity });
    log.cover(CHANNEL, DAY, envelope.epoch, this.packet);
    log.boundary();
  }
}

export function timeOf(packet: number): bigint {
  return 1_728_000_000_000_000_000n + BigInt(packet);
}

/** A naive consumer of that feed. It throws at a change that does not follow from what it has. */
export class CountingConsumer {
  readonly trades: number[] = [];
  readonly dropped: ReturnType<typeof decodeEvent<'feed'>>[] = [];
  /** By key, the version held; null while the book is not trusted. */
  readonly depth = new Map<string, number | null>();
  readonly orders = new Map<string, number | null>();
  readonly bbo = new Map<string, number | null>();
  /** Events of the feed itself: without the STALE and DROPPED events that a sink adds. */
  events = 0;

  takeBatch(batch: EventBatch): void {
    for (const event = new BatchCursor(batch); event.next();) this.take(event.topic, event.value());
  }

  take(topicNumber: number, value: Buffer): void {
    const { topic } = TOPICS[topicNumber];
    if (topic === 'trades') {
      this.trades.push(Number(decodeEvent(topic, value).tradeId));
      this.events++;
    } else if (topic === 'feed') this.dropped.push(decodeEvent(topic, value));
    else if (topic === 'depth') {
      const { instrumentId, action, levels } = decodeEvent(topic, value);
      this.apply(this.depth, instrumentId, action === 'UPDATE', levels[0]?.quantity ?? null);
    } else if (topic === 'orders') {
      const { instrumentId, action, quantity } = decodeEvent(topic, value);
      if (action === 'ADD' && this.orders.get(instrumentId) !== -1) throw new Error(`ADD without CLEAR`);
      this.apply(this.orders, instrumentId, action === 'MODIFY', action === 'CLEAR' ? -1n : quantity);
    } else if (topic === 'bbo') {
      const { instrumentId, bidQuantity } = decodeEvent(topic, value);
      this.apply(this.bbo, instrumentId, false, bidQuantity);
    }
  }

  /** What each topic says of each book, in the order of the feed's `versions`. */
  versions(books: number): (number | null | undefined)[][] {
    return [this.depth, this.orders, this.bbo].map((map) =>
      Array.from({ length: books }, (_, n) => map.get(`optiq:${n}`)),
    );
  }

  private apply(books: Map<string, number | null>, key: string, isChange: boolean, version: bigint | null): void {
    const held = books.get(key) ?? null;
    if (isChange && (held === null || Number(version) !== held + 1)) {
      throw new Error(`${key} goes from version ${held} to ${version}`);
    }
    books.set(key, version === null ? null : Number(version));
    if (version !== null) this.events++;
  }
}

export function upTo(last: number, first = 1): number[] {
  return Array.from({ length: last - first + 1 }, (_, at) => first + at);
}
