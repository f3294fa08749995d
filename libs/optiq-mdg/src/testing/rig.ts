import { BatchCursor, decodeEvent, EventLog, TOPICS } from '@tickbridge/events';
import { Market } from '@tickbridge/market';
import { MdgFeed } from '../mdg-feed';
import { encodeMessage, encodePacket } from '../wire';

export const DAY = 19572;
export const CHANNEL = 10089;
export const SYMBOL = 1110;
export const ID = `optiq:${SYMBOL}`;
export const BUY = 1;
export const SELL = 2;
const big = (value) => (value == null ? null : BigInt(value));

export const startOfDay = (day = DAY) => encodeMessage('StartOfDay', { mDSeqNum: 0n, sessionTradingDay: day });
export const endOfDay = (mdsn) => encodeMessage('EndOfDay', { mDSeqNum: big(mdsn), sessionTradingDay: DAY });
export const heartbeat = (mdsn) => encodeMessage('HealthStatus', { mDSeqNum: big(mdsn), eventTime: 1n });

/** Each entry is [update type, price, quantity, orders, symbol]. */
export function updates(mdsn, entries, block = {}) {
  return encodeMessage('MarketUpdate', {
    mDSeqNum: big(mdsn),
    rebroadcastIndicator: 0,
    eMM: 1,
    eventTime: 1691049600000000001n + big(mdsn),
    ...block,
    Updates: entries.map(([updateType, price, quantity, numberOfOrders = 1, symbolIndex = SYMBOL]) => ({
      updateType,
      symbolIndex,
      numberOfOrders,
      price: big(price),
      quantity: big(quantity),
    })),
  });
}

/** Each entry is [action, priority, side, price, quantity, previous priority]. */
export function orders(mdsn, entries, block = {}, name = 'OrderUpdate') {
  return encodeMessage(name, {
    mDSeqNum: big(mdsn),
    rebroadcastIndicator: 0,
    eMM: 1,
    eventTime: 1691049600000000001n + big(mdsn),
    ...block,
    Orders: entries.map(([actionType, priority, orderSide, price, quantity, previous]) => ({
      symbolIndex: SYMBOL,
      actionType,
      orderPriority: big(priority),
      previousPriority: big(previous),
      orderType: 2,
      orderPx: big(price),
      orderSide,
      orderQuantity: big(quantity),
      ...(name === 'OrderUpdate' ? {} : { firmID: 'FIRM0042', accountType: 2 }),
    })),
  });
}

export const AGAIN = { rebroadcastIndicator: 1 };

export const retransmitted = (mdsn, symbolIndex = SYMBOL) =>
  encodeMessage('TechnicalNotification', {
    mDSeqNum: big(mdsn),
    technicalNotificationType: 1,
    rebroadcastIndicator: 1,
    symbolIndex,
  });

export const status = (mdsn, bookState, block = {}) =>
  encodeMessage('MarketStatusChange', {
    mDSeqNum: big(mdsn),
    rebroadcastIndicator: 0,
    eMM: 1,
    ...block,
    MarketStates: [
      { changeType: 0, symbolIndex: SYMBOL, eventTime: 1691049600000000001n + big(mdsn), bookState, session: 1 },
    ],
  });

export const standingData = (mdsn, priceDecimals) =>
  encodeMessage('StandingData', {
    mDSeqNum: big(mdsn),
    rebroadcastIndicator: 0,
    symbolIndex: SYMBOL,
    optiqSegment: 1,
    priceDecimals,
    quantityDecimals: 0,
  });

/** A feed with a hand-driven clock, whose events are read back through avsc. */
export class Rig {
  millis = DAY * 86_400_000 + 8 * 3_600_000;
  restarts = 0;
  requests = [];
  warnings = [];
  batches = [];
  private published = [];
  private snapshotSequence = 0;

  constructor(options = {}, marketOptions = {}) {
    this.log = new EventLog((batch) => {
      this.batches.push(batch);
      for (const cursor = new BatchCursor(batch); cursor.next();) {
        const { topic } = TOPICS[cursor.topic];
        this.published.push({ topic, event: decodeEvent(topic, cursor.value()) });
      }
    });
    this.market = new Market(this.log, marketOptions);
    this.feed = new MdgFeed(this.market, {
      discover: true,
      onRequest: ({ action, channel }) => this.requests.push(`${action} ${channel}`),
      onWarning: (text) => this.warnings.push(text),
      ...options,
    });
  }

  get nanos() {
    return BigInt(this.millis) * 1_000_000n;
  }

  private get now() {
    return { seconds: Math.floor(this.millis / 1000), nanos: (this.millis % 1000) * 1e6 };
  }

  /** Makes a packet a millisecond from now, to be delivered later or never. */
  packet(sequence, messages, header = {}) {
    this.millis++;
    return encodePacket(
      { channel: CHANNEL, sequence, sendTime: this.nanos, restarts: this.restarts, ...header },
      messages,
    );
  }

  deliver(bytes, line = 0) {
    return this.feed.receive({ ...this.now, bytes, start: 0, end: bytes.length, address: 0xefff0101 + line, port: 1 });
  }

  send(sequence, ...messages) {
    this.deliver(this.packet(sequence, messages));
    return this;
  }

  /** A snapshot's packets: its start, each message, and its end. */
  snapshotPackets(last, messages) {
    const edge = { lastMDSeqNum: big(last), snapshotTime: this.nanos + 1n };
    return [encodeMessage('StartOfSnapshot', edge), ...messages, encodeMessage('EndOfSnapshot', edge)].map((message) =>
      this.packet(++this.snapshotSequence, [message], { channel: CHANNEL + 10000 }),
    );
  }

  snapshot(last, ...messages) {
    for (const packet of this.snapshotPackets(last, messages)) this.deliver(packet);
    return this;
  }

  restart() {
    this.restarts++;
    this.snapshotSequence = 0;
    return this;
  }

  wait(millis) {
    for (const until = this.millis + millis; this.millis < until; this.feed.advance(this.now)) {
      this.millis = Math.min(until, this.millis + Math.max(10, Math.floor(millis / 500)));
    }
    return this;
  }

  /** Opens the day with a level book of one bid and one ask, and forgets the events. Packet 3 and number 10 are next. */
  openLevels() {
    this.send(1, startOfDay());
    this.send(
      2,
      updates(1, [[254, null, 0]]),
      updates(
        2,
        [
          [1, 100, 10],
          [2, 102, 20],
          [3, 100, 10],
          [4, 102, 20],
        ],
        AGAIN,
      ),
      retransmitted(3),
    );
    return this.forget();
  }

  /** The same by order: order 1 bids and order 2 asks. */
  openOrders() {
    this.send(1, startOfDay());
    this.send(
      2,
      orders(1, [[3, null, null, null, 0]]),
      orders(
        2,
        [
          [5, 1, BUY, 100, 10],
          [5, 2, SELL, 102, 20],
        ],
        AGAIN,
      ),
      retransmitted(3),
    );
    return this.forget();
  }

  forget() {
    this.log.flush();
    this.published = [];
    return this;
  }

  events(topic) {
    this.log.flush();
    return this.published.filter((entry) => entry.topic === topic).map(({ event }) => event);
  }

  /** Such as `UPDATE 12 BID 100x5`; a STALE gives its reason instead. */
  depth(book = 'MAIN') {
    return this.events('depth')
      .filter((event) => event.book === book)
      .map(({ action, reason, marketSequence, levels }) =>
        [
          action,
          action === 'STALE' ? reason : marketSequence,
          ...levels.map((l) => `${l.side} ${l.price}x${l.quantity}`),
        ].join(' '),
      );
  }

  bbo() {
    return this.events('bbo').map((e) => `${e.bidPrice}x${e.bidQuantity} ${e.askPrice}x${e.askQuantity}`);
  }

  orders() {
    return this.events('orders').map((e) =>
      [e.action, e.orderId ?? e.side, e.last ? 'last' : null].filter((part) => part !== null).join(' '),
    );
  }

  trades() {
    return this.events('trades').map((e) => `${e.price}x${e.quantity} ${e.aggressor}`);
  }

  /** The feed topic, without what is always there. */
  health() {
    return this.events('feed').filter(({ action }) => action !== 'HEARTBEAT' && action !== 'LINE_UP');
  }
}
