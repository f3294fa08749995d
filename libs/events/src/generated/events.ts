// Generated from libs/events/src/topics by `npm run generate`. Do not edit.

/** The fields of every event. Days are YYYY-MM-DD. */
export interface EventEnvelope {
  /** The record key: optiq:<symbolIndex>, or channel:<id> for an event with no instrument. */
  instrumentId: string;
  /** Exchange market mechanism code; 1, the central order book, where the source has none. A book is one instrument and one emm. */
  emm: number;
  /** The exchange's day that the event belongs to, in days since 1970. Sequence numbers start again each day. */
  tradingDay: string;
  /** The id of the real-time channel; 0 for files. */
  channel: number;
  /** The channel's restarts today, counting on past the wire's wrap at 8. */
  epoch: number;
  /** The real-time packet's sequence number times 65,536, plus the message's place in it from 0; for a file, the row. */
  sequence: bigint;
  /** Counts this topic's events with one sequence, from 0. */
  index: number;
  /** FEED if made from one real-time message or row. HANDLER for the handler's own, which take the channel's latest sequence and are never repeats. One of: FEED, HANDLER. */
  origin: 'FEED' | 'HANDLER';
  /** The exchange's number for the last message that the event reflects. Null where the source has none. */
  marketSequence: bigint | null;
  /** When it happened at the matching engine, in nanoseconds since 1970 UTC. Neither unique nor always rising. */
  eventTime: bigint;
  /** When the packet left the exchange, in nanoseconds since 1970 UTC. Null for files that lack it. */
  sendTime: bigint | null;
  /** When the packet reached our socket or the capture, in nanoseconds since 1970 UTC. Null for files that lack it. */
  receiveTime: bigint | null;
  /** A price is price / 10^priceDecimals, exactly. Null until standing data gives it. */
  priceDecimals: number | null;
  /** A quantity is quantity / 10^quantityDecimals, exactly. Null until standing data gives it. */
  quantityDecimals: number | null;
  /** True if the exchange is repeating it. */
  rebroadcast: boolean;
}

/** Each trade that reached either line, once, and each cancellation. */
export interface TradeEvent extends EventEnvelope {
  /** A trade, or the cancellation of one. One of: NEW, CANCEL. */
  action: 'NEW' | 'CANCEL';
  /** In units of 10^-priceDecimals, in the notation of priceNotation. Null where the exchange gives none, or it is not certain. */
  price: bigint | null;
  /** In units of 10^-quantityDecimals. Null where the exchange gives none, or it is not certain. */
  quantity: bigint | null;
  /** The side of the order that took liquidity. One of: BUY, SELL, UNKNOWN. */
  aggressor: 'BUY' | 'SELL' | 'UNKNOWN';
  /** The kind of trade, such as CONVENTIONAL; OTHER for a code that is not known. */
  tradeType: string;
  /** The exchange's code for tradeType. Null where the source has none. */
  tradeTypeCode: number | null;
  /** Where it traded. One of: LIT, DARK, OFF_BOOK, STRATEGY_LEG, OTHER. */
  category: 'LIT' | 'DARK' | 'OFF_BOOK' | 'STRATEGY_LEG' | 'OTHER';
  /** What the price measures. Null until known. One of: MONEY, PERCENT, BASIS_POINTS, YIELD. */
  priceNotation: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null;
  /** Unique in the topic, and the same on every replica. */
  tradeId: string;
  /** For a CANCEL, the tradeId of the trade that it cancels. Null unless certain. */
  originalTradeId: string | null;
  /** For a CANCEL, the eventTime of the trade that it cancels, in nanoseconds since 1970 UTC. Null unless certain. */
  originalEventTime: bigint | null;
}

/** The best bid and offer: the exchange's own where it sends one, which includes implied volume. */
export interface BboEvent extends EventEnvelope {
  /** The best bid, in units of 10^-priceDecimals. Null for an empty or unknown side, and for market orders. */
  bidPrice: bigint | null;
  /** Quantity at the best bid, in units of 10^-quantityDecimals. 0 is an empty side; null is a side not known. */
  bidQuantity: bigint | null;
  /** Count of orders at the best bid. Null where the source gives none. */
  bidOrders: number | null;
  /** The best ask, in units of 10^-priceDecimals. Null for an empty or unknown side, and for market orders. */
  askPrice: bigint | null;
  /** Quantity at the best ask, in units of 10^-quantityDecimals. 0 is an empty side; null is a side not known. */
  askQuantity: bigint | null;
  /** Count of orders at the best ask. Null where the source gives none. */
  askOrders: number | null;
}

/** All that rests on one side at one price. */
export interface DepthLevel {
  /** The side of the book. One of: BID, ASK. */
  side: 'BID' | 'ASK';
  /** In units of 10^-priceDecimals. Null is the level of market orders. */
  price: bigint | null;
  /** The total, in units of 10^-quantityDecimals. 0 removes the level. */
  quantity: bigint;
  /** Count of orders. Null where the source gives none. */
  orders: number | null;
}

/** An order book by price level: whole, or the levels that one exchange message changed. */
export interface DepthEvent extends EventEnvelope {
  /** Which book: the main one, or that of retail liquidity, requests for cross or answers to requests for quote. One of: MAIN, RETAIL, RFC, RFQ. */
  book: 'MAIN' | 'RETAIL' | 'RFC' | 'RFQ';
  /** IMAGE replaces the book and makes it trusted. UPDATE sets each level to these values. STALE ends the trust until the next IMAGE. One of: IMAGE, UPDATE, STALE. */
  action: 'IMAGE' | 'UPDATE' | 'STALE';
  /** Why an IMAGE or a STALE was published. Null for an UPDATE. One of: INITIAL, RETRANSMISSION, RECOVERY, PERIODIC, SCALE, AUDIT, RESUMED, REPUBLISHED, GAP, RESTART, NEW_DAY, SILENCE, INCONSISTENT, TOO_LARGE, SHUTDOWN. */
  reason:
    | 'INITIAL'
    | 'RETRANSMISSION'
    | 'RECOVERY'
    | 'PERIODIC'
    | 'SCALE'
    | 'AUDIT'
    | 'RESUMED'
    | 'REPUBLISHED'
    | 'GAP'
    | 'RESTART'
    | 'NEW_DAY'
    | 'SILENCE'
    | 'INCONSISTENT'
    | 'TOO_LARGE'
    | 'SHUTDOWN'
    | null;
  /** In an IMAGE, every level: bids, then asks, each best first. Empty for STALE. */
  levels: DepthLevel[];
}

/** The main book order by order. Replayed from a book's last CLEAR of both sides, it gives the order book. */
export interface OrderEvent extends EventEnvelope {
  /** What happened. STALE voids the orders until the next CLEAR of both sides. One of: ADD, MODIFY, DELETE, CLEAR, STALE. */
  action: 'ADD' | 'MODIFY' | 'DELETE' | 'CLEAR' | 'STALE';
  /** The order's id within its book. On Optiq it is the priority: lower trades first at one price. Null for CLEAR and STALE. */
  orderId: bigint | null;
  /** The id that the order had before. Null unless a MODIFY changed the id. */
  previousOrderId: bigint | null;
  /** The side of the book. Null for STALE and for a CLEAR of both sides. One of: BID, ASK. */
  side: 'BID' | 'ASK' | null;
  /** In units of 10^-priceDecimals; for a DELETE, the price that the order had. Null for a market order, CLEAR and STALE. */
  price: bigint | null;
  /** What rests now, in units of 10^-quantityDecimals; 0 for a DELETE. Null for CLEAR and STALE. */
  quantity: bigint | null;
  /** True on a book's final event of a message or a recovery, where the book is whole. */
  last: boolean;
  /** The type of the order. Null where the source gives none. One of: MARKET, LIMIT, STOP_MARKET, STOP_LIMIT, PRIMARY_PEG, MARKET_TO_LIMIT, MARKET_PEG, MID_POINT_PEG, AVERAGE_PRICE, ICEBERG, AUCTION_VOLUME_DISCOVERY, OTHER. */
  orderType:
    | 'MARKET'
    | 'LIMIT'
    | 'STOP_MARKET'
    | 'STOP_LIMIT'
    | 'PRIMARY_PEG'
    | 'MARKET_TO_LIMIT'
    | 'MARKET_PEG'
    | 'MID_POINT_PEG'
    | 'AVERAGE_PRICE'
    | 'ICEBERG'
    | 'AUCTION_VOLUME_DISCOVERY'
    | 'OTHER'
    | null;
  /** The exchange's code for orderType. */
  orderTypeCode: number | null;
  /** A pegged order's distance from its reference, in ticks. Null for other orders. */
  pegOffset: number | null;
  /** The member that entered the order, on markets that are not anonymous. Null elsewhere. */
  firmId: string | null;
  /** The exchange's code for the kind of account, where firmId is given. */
  accountTypeCode: number | null;
}

/** The health of one channel, keyed by channel:<id>. */
export interface FeedEvent extends EventEnvelope {
  /** What happened. One of: HEARTBEAT, START_OF_DAY, END_OF_DAY, LINE_UP, LINE_DOWN, GAP, RECOVERY, RESTART, SILENT, AUDIT, INCONSISTENT, OVERLAP, TRADE_RETRANSMISSION_START, TRADE_RETRANSMISSION_END, DROPPED, TAKEOVER, SHUTDOWN. */
  action:
    | 'HEARTBEAT'
    | 'START_OF_DAY'
    | 'END_OF_DAY'
    | 'LINE_UP'
    | 'LINE_DOWN'
    | 'GAP'
    | 'RECOVERY'
    | 'RESTART'
    | 'SILENT'
    | 'AUDIT'
    | 'INCONSISTENT'
    | 'OVERLAP'
    | 'TRADE_RETRANSMISSION_START'
    | 'TRADE_RETRANSMISSION_END'
    | 'DROPPED'
    | 'TAKEOVER'
    | 'SHUTDOWN';
  /** The channel's state after it. WAITING: nothing heard yet. CLOSED: after the end of day. One of: WAITING, LIVE, RECOVERING, SILENT, CLOSED. */
  state: 'WAITING' | 'LIVE' | 'RECOVERING' | 'SILENT' | 'CLOSED';
  /** The line that came up or went down: A, B and so on. Null otherwise. */
  line: string | null;
  /** The first packet sequence number concerned, as of a gap. Null otherwise. */
  firstPacket: bigint | null;
  /** The last packet sequence number concerned. Null otherwise, or where unknown. */
  lastPacket: bigint | null;
  /** True if trades between fromTime and untilTime may be missing or void. Null where the action has no bearing on trades. */
  tradesInDoubt: boolean | null;
  /** The start of the times concerned, included, in nanoseconds since 1970 UTC. Null: since the start of the day, or no times are concerned. */
  fromTime: bigint | null;
  /** The end of the times concerned, included, in nanoseconds since 1970 UTC. Null where none are. */
  untilTime: bigint | null;
  /** How many: packets in a gap, books recovered or audited, events dropped. Null otherwise. */
  count: bigint | null;
  /** Count of books that an audit found to differ from the exchange's snapshot. Null otherwise. */
  differences: number | null;
  /** The instrument concerned, as by an overlap. Null otherwise. */
  subjectId: string | null;
  /** In an overlap, the id of the channel that keeps the instrument. Null otherwise. */
  otherChannel: number | null;
  /** An explanation for people, not to be parsed. Null if there is none. */
  detail: string | null;
}

/** The trading state of an instrument. */
export interface StatusEvent extends EventEnvelope {
  /** The trading state. One of: CALL, CONTINUOUS, HALTED, CLOSED, OTHER. */
  state: 'CALL' | 'CONTINUOUS' | 'HALTED' | 'CLOSED' | 'OTHER' | null;
}

/** Standing data. */
export interface InstrumentEvent extends EventEnvelope {
  /** The ISIN. Null where there is none. */
  isin: string | null;
  /** The name. Null where there is none. */
  name: string | null;
  /** The ticker. Null where there is none. */
  mnemonic: string | null;
  /** The market identifier code. Null where there is none. */
  mic: string | null;
  /** The trading currency, by ISO 4217. Null where there is none. */
  currency: string | null;
}

/** Each topic, without its prefix, and the type of its events. */

export interface Events {
  trades: TradeEvent;
  bbo: BboEvent;
  depth: DepthEvent;
  orders: OrderEvent;
  feed: FeedEvent;
  status: StatusEvent;
  instruments: InstrumentEvent;
}

export type Topic = keyof Events;
