import { BatchCursor, decodeEvent, EventLog, TOPICS } from '@tickbridge/events';
import { Market } from '@tickbridge/market';
import { UtpFeed } from '../utp-feed';
import * as wire from '../wire';

const { encodeMessage, encodePacket, encodeControl } = wire;

/** A Wednesday, at 06:10 in Paris. */
export const MORNING = Date.UTC(2010, 5, 16, 4, 10);
export const NOON = Date.UTC(2010, 5, 16, 10);
export const SERVICE = 104;
export const SYMBOL = 7;
export const DATE = 20100616;
export const UNIT = 1_000_000_000n;

export const order = (actionType, orderId, side = 'B', price = 10, volume = 5, more = {}) =>
  encodeMessage(wire.OrderUpdate, {
    ...{ symbolIndex: SYMBOL, orderType: '2', orderDate: DATE, actionType, orderId, side, price, volume },
    ...{ orderPriorityDate: DATE, orderPriorityTime: 40_000_000 + orderId, ...more },
  });

/** Each side is a price and a size. */
export const quote = (quoteNumber, [bidPrice, bidSize] = [0, 0], [askPrice, askSize] = [0, 0], more = {}) =>
  encodeMessage(wire.Quotes, { symbolIndex: SYMBOL, quoteNumber, bidPrice, bidSize, askPrice, askSize, ...more });

export const trade = (tradeIdNumber, more = {}) =>
  encodeMessage(wire.TradeCreation, {
    ...{ symbolIndex: SYMBOL, tradeIdNumber, price: 5853, priceScaleCode: 2, volume: 3 },
    ...{ sourceTime: 15_000_000 + tradeIdNumber, ...more },
  });

export const bracket = (retransmissionIndicator) =>
  encodeMessage(wire.RetransmissionDelimiter, { tradingEngineId: 'C1', retransmissionIndicator });

/** One service through a real feed, with a clock that the test moves. */
export class Rig {
  readonly feed: UtpFeed;
  readonly warnings: string[] = [];
  readonly requests = [];
  sequence = 0;
  private refreshSequence = 0;
  private readonly events = [];
  private readonly log = new EventLog((batch) => {
    for (const cursor = new BatchCursor(batch); cursor.next();) {
      const { topic } = TOPICS[cursor.topic];
      this.events.push({ topic, event: decodeEvent(topic, cursor.value()) });
    }
  });

  constructor(
    options = {},
    public now = MORNING,
  ) {
    const lines = [0, 1].map((port) => ({ address: 0, port }));
    this.feed = new UtpFeed(new Market(this.log, {}), {
      discover: false,
      channels: [{ id: SERVICE, lines, snapshot: { id: SERVICE + 100, lines } }],
      onWarning: (text) => this.warnings.push(text),
      onRequest: (request) => this.requests.push(request),
      ...options,
    });
  }

  get instant() {
    return { seconds: Math.floor(this.now / 1000), nanos: (this.now % 1000) * 1e6 };
  }

  /** All events of a topic so far, but for the handler's heartbeats and news of the lines. */
  on(name: string) {
    return this.all().flatMap(({ topic, event }) => (topic === name ? event : []));
  }

  all() {
    this.log.flush();
    return this.events.filter(({ event }) => !(event.origin === 'HANDLER' && /HEARTBEAT|LINE_/.test(event.action)));
  }

  /** The book that a consumer of the depth topic holds, or STALE. */
  get book(): string {
    let levels: Map<string, bigint> | null = null;
    for (const event of this.on('depth')) {
      if (event.action !== 'UPDATE') levels = event.action === 'IMAGE' ? new Map() : null;
      for (const { side, price, quantity } of event.levels)
        levels.set(`${side} ${price === null ? 'market' : Number(price) / Number(UNIT)}`, quantity);
    }
    const shown = [...(levels ?? [])].filter(([, quantity]) => quantity > 0n).map((level) => level.join(' x'));
    return levels === null ? 'STALE' : shown.sort().join(', ');
  }

  header(sequence: number, more = {}) {
    return { service: SERVICE, sequence, sendTime: wire.sendTimeOf(this.now), ...more };
  }

  hear(bytes: Buffer, line = 0, channel = SERVICE): this {
    const datagram = { ...this.instant, bytes, start: 0, end: bytes.length, address: 0, port: line };
    this.feed.receive(datagram, { channel, line });
    return this;
  }

  reset(): this {
    return this.wait(1).hear(encodeControl(wire.SequenceReset, this.header((this.sequence = 1)), { nextSeqNumber: 2 }));
  }

  heartbeat(): this {
    return this.wait(1).hear(encodeControl(wire.Heartbeat, this.header(this.sequence), {}));
  }

  /** The next packet, which the exchange sends and nobody hears yet. */
  packet(...messages: Buffer[]): Buffer {
    this.wait(1);
    return encodePacket(this.header(++this.sequence), messages);
  }

  send(...messages: Buffer[]): this {
    return this.hear(this.packet(...messages));
  }

  /** Loses a packet on both lines, and waits until it is given up. */
  lose(...messages: Buffer[]): Buffer {
    const lost = this.packet(...messages);
    this.heartbeat().wait(240);
    return lost;
  }

  /** A refresh with a packet for each message. A null is a packet that is lost. */
  refresh(lastSeqNum: number, messages: (Buffer | null)[]): this {
    const edge = (layout) => encodeMessage(layout, { lastSeqNum });
    for (const message of [edge(wire.StartRefresh), ...messages, edge(wire.EndRefresh)]) {
      const header = this.header(++this.refreshSequence, { service: SERVICE + 100, delivery: 17, type: 999 });
      if (message !== null) this.hear(encodePacket(header, [message]), 0, SERVICE + 100);
    }
    return this.wait(240).heartbeat();
  }

  wait(millis: number): this {
    for (const until = this.now + millis; this.now < until; this.feed.advance(this.instant))
      this.now = Math.min(until, this.now + 20);
    return this;
  }
}
