// Generated from libs/events/src/topics by `npm run generate`. Do not edit.

/** The fields of every event. Days are YYYY-MM-DD. */
export interface EventEnvelope {
  /** The record key: optiq:<symbolIndex>, utp:<symbolIndex>, amr:<InstrumentID>, or channel:<id> for an event with no instrument. */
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

/** One value, as the source gave it. */
export interface TradeExtra {
  /** The source's name for the value, or the name of the field that could not hold it. */
  name: string;
  /** The raw value as text: a number is in decimal digits and is not scaled. */
  value: string;
}

/** Each trade that reached either line, once, and each cancellation and correction. */
export interface TradeEvent extends EventEnvelope {
  /** A trade, or the cancellation of one. One of: NEW, CANCEL. */
  action: 'NEW' | 'CANCEL';
  /** In units of 10^-priceDecimals, in the notation of priceNotation. Null where the exchange gives none, or it is not certain. */
  price: bigint | null;
  /** In units of 10^-quantityDecimals. Null where the exchange gives none, or it is not certain. */
  quantity: bigint | null;
  /** The side of the order that took liquidity. One of: BUY, SELL, UNKNOWN. */
  aggressor: 'BUY' | 'SELL' | 'UNKNOWN';
  /** The kind of trade. One of: CONVENTIONAL, CONVENTIONAL_PROVISIONAL, CANCELLATION, REVERSAL, BEST_OF_BOOK, AUCTION_VOLUME_DISCOVERY, DARK, GUARANTEED_CROSS, NEGOTIATED_LIQUID, NEGOTIATED_ILLIQUID, REQUEST_FOR_CROSS, REQUEST_FOR_QUOTE, LARGE_IN_SCALE, LARGE_IN_SCALE_PROVISIONAL, LARGE_IN_SCALE_PACKAGE, LARGE_IN_SCALE_PACKAGE_PROVISIONAL, BASIS, AGAINST_ACTUAL, ASSET_ALLOCATION, EXCHANGE_FOR_SWAP, EXCHANGE_FOR_PHYSICAL, FLEXIBLE, DELTA_NEUTRAL_CASH_LEG, DELTA_NEUTRAL_FUTURE_LEG, LEG_CONVENTIONAL, LEG_CONVENTIONAL_PROVISIONAL, LEG_LARGE_IN_SCALE, LEG_BASIS, LEG_GUARANTEED_CROSS, LEG_AGAINST_ACTUAL, LEG_ASSET_ALLOCATION, LEG_EXCHANGE_FOR_SWAP, LEG_EXCHANGE_FOR_PHYSICAL, LEG_REQUEST_FOR_CROSS, OUT_OF_MARKET, VWAP, FUND_SERVICE, SECONDARY_LISTING, NAV, NAV_DARK, ISSUE_OR_TENDER_OFFER, BLOCK, BLOCK_AUCTION, BLOCK_HISTORICAL, PUBLICATION, TOTAL_VOLUME, NON_STANDARD_SETTLEMENT, REPO, EXCHANGE_GRANTED, ODD_LOT, HIDDEN_QUANTITY, SYSTEMATIC_INTERNALISER, VALUATION, OTHER. */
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
  /** What the source said that has no field here, or that does not fit its field, which is then null. Empty if nothing. */
  extras: TradeExtra[];
  /** Set where the event mends what this topic has said. VOID: the exchange's retransmission of trades undoes the event named by originalTradeId, so it is a NEW where that was a CANCEL. RESENT: the exchange's list has it, and this topic did not. NAMED: it repeats a CANCEL that could not name its trade, and names it. Null otherwise. One of: VOID, RESENT, NAMED. */
  correction: 'VOID' | 'RESENT' | 'NAMED' | null;
}

/** One value, as the source gave it. */
export interface BboExtra {
  /** The source's name for the value, or the name of the field that could not hold it. */
  name: string;
  /** The raw value as text: a number is in decimal digits and is not scaled. */
  value: string;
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
  /** What the source said that has no field here, or that does not fit its field, which is then null. Empty if nothing. */
  extras: BboExtra[];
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
  /** Why an IMAGE or a STALE was published. Null for an UPDATE. One of: INITIAL, RETRANSMISSION, CLEAR, RECOVERY, PERIODIC, SCALE, AUDIT, RESUMED, REPUBLISHED, GAP, RESTART, NEW_DAY, SILENCE, INCONSISTENT, TOO_LARGE, DROPPED, TAKEOVER, SHUTDOWN. */
  reason:
    | 'INITIAL'
    | 'RETRANSMISSION'
    | 'CLEAR'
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
    | 'DROPPED'
    | 'TAKEOVER'
    | 'SHUTDOWN'
    | null;
  /** In an IMAGE, every level: bids, then asks, each best first. Empty for STALE. */
  levels: DepthLevel[];
}

/** One value, as the source gave it. */
export interface OrderExtra {
  /** The source's name for the value, or the name of the field that could not hold it. */
  name: string;
  /** The raw value as text: a number is in decimal digits and is not scaled. */
  value: string;
}

/** The main book order by order. Replayed from a book's last CLEAR of both sides, it gives the order book. */
export interface OrderEvent extends EventEnvelope {
  /** What happened. STALE voids the orders until the next CLEAR of both sides. One of: ADD, MODIFY, DELETE, CLEAR, STALE. */
  action: 'ADD' | 'MODIFY' | 'DELETE' | 'CLEAR' | 'STALE';
  /** The order's id within its book. On Optiq, unless there is a priorityTime, it is the priority: lower trades first at one price. Null for CLEAR and STALE. */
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
  /** What the source said that has no field here, or that does not fit its field, which is then null. Empty if nothing. */
  extras: OrderExtra[];
  /** Earlier trades first at one price, in nanoseconds since 1970 UTC. Null where orderId is the priority, and for a DELETE, CLEAR and STALE. */
  priorityTime: bigint | null;
  /** The exchange's code for whom the order acts, where that bears on priority. Null where the source gives none. */
  originCode: string | null;
}

/** One of the channel's real-time lines. */
export interface FeedLine {
  /** A, B and so on. */
  name: string;
  /** Whether it brings packets. */
  up: boolean;
  /** When it came up or was last heard, in nanoseconds since 1970 UTC. */
  since: bigint;
}

/** Something that is wrong now. */
export interface FeedProblem {
  /** Whether it is the channel's own, or its publisher's. One of: CHANNEL, SERVICE. */
  scope: 'CHANNEL' | 'SERVICE';
  /** A fixed name, such as UNHEARD, LINE_DOWN or LINE_LOSING. More may be added. */
  kind: string;
  /** The line concerned. Null if it is not about one line. */
  line: string | null;
  /** An explanation for people, not to be parsed. */
  text: string;
  /** When it began, in nanoseconds since 1970 UTC. */
  since: bigint;
}

/** The health of one channel, keyed by channel:<id>. */
export interface FeedEvent extends EventEnvelope {
  /** What happened. STALL: the publisher itself did not run between fromTime and untilTime. FILLED: a recording has given the trades that were in doubt under the same epoch, packets and times; with no untilTime, those of the rest of the day. It says nothing of books. RESUMED: the same publisher goes on after a fill, and its books stand. One of: HEARTBEAT, START_OF_DAY, END_OF_DAY, LINE_UP, LINE_DOWN, GAP, RECOVERY, RESTART, SILENT, AUDIT, INCONSISTENT, OVERLAP, TRADE_RETRANSMISSION_START, TRADE_RETRANSMISSION_END, TRADES_CORRECTED, DROPPED, TAKEOVER, SHUTDOWN, STALL, FILLED, RESUMED. */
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
    | 'TRADES_CORRECTED'
    | 'DROPPED'
    | 'TAKEOVER'
    | 'SHUTDOWN'
    | 'STALL'
    | 'FILLED'
    | 'RESUMED';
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
  /** How many: packets in a gap, books recovered or audited, events dropped, trades corrected. Null otherwise. */
  count: bigint | null;
  /** Count of books that an audit found to differ from the exchange's snapshot. Null otherwise. */
  differences: number | null;
  /** The instrument concerned, as by an overlap. Null otherwise. */
  subjectId: string | null;
  /** In an overlap, the id of the channel that keeps the instrument. Null otherwise. */
  otherChannel: number | null;
  /** An explanation for people, not to be parsed. Null if there is none. */
  detail: string | null;
  /** On a HEARTBEAT, the names of the lines that are up, with commas between. Null otherwise. */
  linesUp: string | null;
  /** On a HEARTBEAT, the names of the lines that are not up, with commas between. Null otherwise. */
  linesDown: string | null;
  /** On a HEARTBEAT, every line. Empty otherwise. */
  lines: FeedLine[];
  /** On a HEARTBEAT, all that is wrong with the channel or its publisher. Empty otherwise. */
  problems: FeedProblem[];
  /** On a HEARTBEAT, whether the publisher's schedule says that the market is open. Null otherwise, or with no schedule. */
  marketOpen: boolean | null;
}

/** One value, as the source gave it. */
export interface StatusExtra {
  /** The source's name for the value, or the name of the field that could not hold it. */
  name: string;
  /** The raw value as text: a number is in decimal digits and is not scaled. */
  value: string;
}

/** The trading state of one instrument in one emm. Each event replaces the one before. */
export interface StatusEvent extends EventEnvelope {
  /** The trading state. Orders rest without matching in CALL, and match in an auction in UNCROSSING. RESERVED is an automatic pause. Null where the source gives none. One of: INACCESSIBLE, CLOSED, CALL, UNCROSSING, CONTINUOUS, CONTINUOUS_UNCROSSING, HALTED, SUSPENDED, RESERVED, OTHER. */
  state:
    | 'INACCESSIBLE'
    | 'CLOSED'
    | 'CALL'
    | 'UNCROSSING'
    | 'CONTINUOUS'
    | 'CONTINUOUS_UNCROSSING'
    | 'HALTED'
    | 'SUSPENDED'
    | 'RESERVED'
    | 'OTHER'
    | null;
  /** The exchange's code for state. Null where the source gives none. */
  stateCode: number | null;
  /** What is special about the state. Empty if none. Any of: CALL_BBO_ONLY, TRADING_AT_LAST, RANDOM_UNCROSSING, SUSPENDED, WHOLESALE_ALLOWED, STRESSED_MARKET, EXCEPTIONAL_MARKET, QUOTING_PERIOD, EXECUTION_PREVENTION, OTHER. */
  qualifiers: string[];
  /** The exchange's bits for qualifiers. Null where the source gives none. */
  qualifiersCode: number | null;
  /** The part of the trading day. Null where the source gives none. One of: OPENING, STANDARD, CLOSING, OTHER. */
  period: 'OPENING' | 'STANDARD' | 'CLOSING' | 'OTHER' | null;
  /** The exchange's code for period. Null where the source gives none. */
  periodCode: number | null;
  /** What members may do with orders. Null where the source gives none. One of: NONE, ALL, CANCEL_AND_MODIFY, CANCEL_ONLY, OTHER. */
  orderEntry: 'NONE' | 'ALL' | 'CANCEL_AND_MODIFY' | 'CANCEL_ONLY' | 'OTHER' | null;
  /** The exchange's code for orderEntry. Null where the source gives none. */
  orderEntryCode: number | null;
  /** The number of the trading session within the day. Null where the source gives none. */
  session: number | null;
  /** An event that the exchange announces. CANCELLED withdraws the one announced before. Null where the source gives none. One of: CANCELLED, REOPENING, RESUMPTION, CLOSE, EXPIRY, PRE_EXPIRY, SUSPENSION, COLLARS_NORMAL, COLLARS_WIDE, CLOSING_PRICE, END_OF_TRADING, ORDER_ENTRY_ENABLED, ORDER_ENTRY_DISABLED, CANCEL_ONLY, RESTRICTED_TRADING, WHOLESALE_EXTENSION, LARGE_IN_SCALE_EXTENSION, BASIS_EXTENSION, AGAINST_ACTUAL_EXTENSION, PACKAGE_EXTENSION, EXCHANGE_FOR_SWAP_EXTENSION, OTHER. */
  scheduledEvent:
    | 'CANCELLED'
    | 'REOPENING'
    | 'RESUMPTION'
    | 'CLOSE'
    | 'EXPIRY'
    | 'PRE_EXPIRY'
    | 'SUSPENSION'
    | 'COLLARS_NORMAL'
    | 'COLLARS_WIDE'
    | 'CLOSING_PRICE'
    | 'END_OF_TRADING'
    | 'ORDER_ENTRY_ENABLED'
    | 'ORDER_ENTRY_DISABLED'
    | 'CANCEL_ONLY'
    | 'RESTRICTED_TRADING'
    | 'WHOLESALE_EXTENSION'
    | 'LARGE_IN_SCALE_EXTENSION'
    | 'BASIS_EXTENSION'
    | 'AGAINST_ACTUAL_EXTENSION'
    | 'PACKAGE_EXTENSION'
    | 'EXCHANGE_FOR_SWAP_EXTENSION'
    | 'OTHER'
    | null;
  /** The exchange's code for scheduledEvent. Null where the source gives none. */
  scheduledEventCode: number | null;
  /** When scheduledEvent is due, in nanoseconds since 1970 UTC. Null where the source gives none. */
  scheduledEventTime: bigint | null;
  /** Why the state is what it is. Null where the source gives none. One of: SCHEDULED, COLLAR_BREACH, AUTOMATIC_REOPENING, NO_LIQUIDITY_PROVIDER, KNOCK_IN_BY_ISSUER, KNOCK_OUT_BY_EXCHANGE, KNOCK_OUT_BY_ISSUER, MARKET_OPERATIONS, WAITING_FOR_TRADABLE_STATE, NEW_LISTING, UNDERLYING, OUTSIDE_PROVIDER_QUOTES, TECHNICAL, LEG, MAIN_MARKET, SUSPENSION, AUTOMATIC_HALT, OTHER. */
  reason:
    | 'SCHEDULED'
    | 'COLLAR_BREACH'
    | 'AUTOMATIC_REOPENING'
    | 'NO_LIQUIDITY_PROVIDER'
    | 'KNOCK_IN_BY_ISSUER'
    | 'KNOCK_OUT_BY_EXCHANGE'
    | 'KNOCK_OUT_BY_ISSUER'
    | 'MARKET_OPERATIONS'
    | 'WAITING_FOR_TRADABLE_STATE'
    | 'NEW_LISTING'
    | 'UNDERLYING'
    | 'OUTSIDE_PROVIDER_QUOTES'
    | 'TECHNICAL'
    | 'LEG'
    | 'MAIN_MARKET'
    | 'SUSPENSION'
    | 'AUTOMATIC_HALT'
    | 'OTHER'
    | null;
  /** The exchange's code for reason. Null where the source gives none. */
  reasonCode: number | null;
  /** The instrument's own state. SCHEDULED: it follows its timetable, or its contract. Null where the source gives none. One of: SCHEDULED, SUSPENDED_UNDERLYING, SUSPENDED_KNOCK_OUT_BY_ISSUER, SUSPENDED_KNOCK_OUT_BY_EXCHANGE, SUSPENDED_NEW_LISTING, SUSPENDED_MARKET_OPERATIONS, SUSPENDED_TECHNICAL, SUSPENDED_WAITING_FOR_BBO, SUSPENDED_WAITING_FOR_TRADABLE_STATE, SUSPENDED_LEG, SUSPENDED_WAITING_FOR_MARKET_OPERATIONS, SUSPENDED_FAILOVER, RESERVED_DYNAMIC_COLLARS, RESERVED_STATIC_COLLARS, RESERVED_WAITING_FOR_PROVIDER, RESERVED_PROVIDER_LIMIT, RESERVED_LEG, RESERVED_WAITING_FOR_BROKER, RESERVED_WAITING_FOR_BROKER_PRICE, RESERVED_LIMIT_INTERRUPTION, RESERVED_WAITING_FOR_QUANTITY, RANDOM_UNCROSSING, UNCROSSING, EXPIRED, DELETED, TRADING_ENDED, RESTRICTED_SESSION, OTHER. */
  instrumentState:
    | 'SCHEDULED'
    | 'SUSPENDED_UNDERLYING'
    | 'SUSPENDED_KNOCK_OUT_BY_ISSUER'
    | 'SUSPENDED_KNOCK_OUT_BY_EXCHANGE'
    | 'SUSPENDED_NEW_LISTING'
    | 'SUSPENDED_MARKET_OPERATIONS'
    | 'SUSPENDED_TECHNICAL'
    | 'SUSPENDED_WAITING_FOR_BBO'
    | 'SUSPENDED_WAITING_FOR_TRADABLE_STATE'
    | 'SUSPENDED_LEG'
    | 'SUSPENDED_WAITING_FOR_MARKET_OPERATIONS'
    | 'SUSPENDED_FAILOVER'
    | 'RESERVED_DYNAMIC_COLLARS'
    | 'RESERVED_STATIC_COLLARS'
    | 'RESERVED_WAITING_FOR_PROVIDER'
    | 'RESERVED_PROVIDER_LIMIT'
    | 'RESERVED_LEG'
    | 'RESERVED_WAITING_FOR_BROKER'
    | 'RESERVED_WAITING_FOR_BROKER_PRICE'
    | 'RESERVED_LIMIT_INTERRUPTION'
    | 'RESERVED_WAITING_FOR_QUANTITY'
    | 'RANDOM_UNCROSSING'
    | 'UNCROSSING'
    | 'EXPIRED'
    | 'DELETED'
    | 'TRADING_ENDED'
    | 'RESTRICTED_SESSION'
    | 'OTHER'
    | null;
  /** The exchange's code for instrumentState. Null where the source gives none. */
  instrumentStateCode: number | null;
  /** The sides on which the liquidity provider trades. Null where the source gives none. One of: BID_ONLY, ASK_ONLY, PAYMENT_AFTER_KNOCK_OUT, BOTH, OTHER. */
  tradingSide: 'BID_ONLY' | 'ASK_ONLY' | 'PAYMENT_AFTER_KNOCK_OUT' | 'BOTH' | 'OTHER' | null;
  /** The exchange's code for tradingSide. Null where the source gives none. */
  tradingSideCode: number | null;
  /** Which part of this event is new. Null where the source gives none. One of: STATUS, SCHEDULED_EVENT, BOTH, OTHER. */
  change: 'STATUS' | 'SCHEDULED_EVENT' | 'BOTH' | 'OTHER' | null;
  /** The exchange's code for change. Null where the source gives none. */
  changeCode: number | null;
  /** The condition of a security that is listed without an order book. Null where the source gives none. One of: NORMAL, EX_DIVIDEND, EX_CAPITALISATION, EX_RIGHTS, EX_ENTITLEMENT, SUSPENDED, NOT_LISTED, OTHER. */
  condition:
    | 'NORMAL'
    | 'EX_DIVIDEND'
    | 'EX_CAPITALISATION'
    | 'EX_RIGHTS'
    | 'EX_ENTITLEMENT'
    | 'SUSPENDED'
    | 'NOT_LISTED'
    | 'OTHER'
    | null;
  /** The exchange's code for condition. Null where the source gives none. */
  conditionCode: string | null;
  /** The instrumentId of the contract or group whose status this repeats. Null for the instrument's own. */
  inheritedFrom: string | null;
  /** What the source said that has no field here, or that does not fit its field, which is then null. Empty if nothing. */
  extras: StatusExtra[];
}

/** One leg of a strategy. */
export interface InstrumentLeg {
  /** The leg's instrument. Null where the source gives none. */
  instrumentId: string | null;
  /** What the buyer of the strategy does in this leg. Null where the source gives none. One of: BUY, SELL. */
  side: 'BUY' | 'SELL' | null;
  /** Lots of the leg in one lot of the strategy; for a hedge, its delta in percent. Null where the source gives none. */
  ratio: number | null;
  /** The leg's fixed price, in units of 10^-priceDecimals. Null unless the strategy fixes one. */
  price: bigint | null;
}

/** How the instrument trades in one exchange market mechanism. */
export interface InstrumentMarket {
  /** The exchange market mechanism code. Null where the source gives none. */
  emm: number | null;
  /** The patternId of its timetable. Null where the source gives none. */
  patternId: number | null;
  /** The id of its table in the exchange's tick size file. Null where the source gives none. */
  tickTableId: number | null;
  /** How prices form. Null where the source gives none. One of: ORDER_DRIVEN, QUOTE_DRIVEN, IPO, PRIMARY_MARKET, REQUEST_FOR_QUOTE, CONDITIONAL_UNCROSSING, OTHER. */
  marketModel:
    | 'ORDER_DRIVEN'
    | 'QUOTE_DRIVEN'
    | 'IPO'
    | 'PRIMARY_MARKET'
    | 'REQUEST_FOR_QUOTE'
    | 'CONDITIONAL_UNCROSSING'
    | 'OTHER'
    | null;
  /** The exchange's code for marketModel. Null where the source gives none. */
  marketModelCode: number | null;
  /** Quantities are multiples of this, in units of 10^-quantityDecimals. Null where the source gives none. */
  lotSize: bigint | null;
  /** What prices measure in this mechanism. Null where the source gives none. One of: MONEY, PERCENT, BASIS_POINTS, YIELD. */
  priceNotation: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null;
  /** The exchange's code for the unit of quotation. Null where the source gives none. */
  priceNotationCode: number | null;
  /** False if orders are published with their firm. Null where the source gives none. */
  anonymous: boolean | null;
  /** For a contract, the values of strategyType that members may create. Empty otherwise. */
  strategyTypes: string[];
}

/** One value, as the source gave it. */
export interface InstrumentExtra {
  /** The source's name for the value, or the name of the field that could not hold it. */
  name: string;
  /** The raw value as text: a number is in decimal digits and is not scaled. */
  value: string;
}

/** The tick size of a range of prices. */
export interface InstrumentTick {
  /** Where the range begins, included, in units of 10^-priceDecimals. It ends where the next begins. */
  fromPrice: bigint;
  /** Prices in the range are multiples of this, in units of 10^-priceDecimals. */
  tickSize: bigint;
}

/** Standing data. One record says all that is known of an instrument, in every emm; the envelope's decimals are the instrument's. */
export interface InstrumentEvent extends EventEnvelope {
  /** The exchange's number for the instrument. Null where the source gives none. */
  symbolIndex: bigint | null;
  /** A derivative's automated market reference, its trading code. Null where the source gives none. */
  amr: string | null;
  /** The ISIN. Null where the source gives none. */
  isin: string | null;
  /** The fullest name; for a derivative, its contract's. Null where the source gives none. */
  name: string | null;
  /** The name for narrow screens. Null where the source gives none. */
  shortName: string | null;
  /** The ticker. Null where the source gives none. */
  mnemonic: string | null;
  /** A cash instrument's trading code, which is unique where the ISIN is not. Null where the source gives none. */
  tradingCode: string | null;
  /** The market, by ISO 10383. Null where the source gives none. */
  mic: string | null;
  /** Every market that lists it, the main one first. Empty if not given. */
  listingMics: string[];
  /** The trading currency, by ISO 4217. Null where the source gives none. */
  currency: string | null;
  /** What it is. WARRANT includes certificates. A CONTRACT is a family of derivatives, and an UNDERLYING is what one refers to. Null until known. One of: EQUITY, BOND, FUND, ETF, WARRANT, RIGHT, INDEX, FUTURE, OPTION, STRATEGY, CONTRACT, UNDERLYING, OTHER. */
  kind:
    | 'EQUITY'
    | 'BOND'
    | 'FUND'
    | 'ETF'
    | 'WARRANT'
    | 'RIGHT'
    | 'INDEX'
    | 'FUTURE'
    | 'OPTION'
    | 'STRATEGY'
    | 'CONTRACT'
    | 'UNDERLYING'
    | 'OTHER'
    | null;
  /** The classification, by ISO 10962. Null where the source gives none. */
  cfi: string | null;
  /** The exchange's segment. Null where the source gives none. One of: EQUITIES, FUNDS, FIXED_INCOME, WARRANTS, LUXEMBOURG, OPTIONS, FUTURES, COMMODITIES, INDICES, TRADE_REPORTING, INDEX_DERIVATIVES, EQUITY_DERIVATIVES, FINANCIAL_DERIVATIVES, BLOCK, FOREX, IRISH_BONDS_AND_FUNDS, OTHER. */
  segment:
    | 'EQUITIES'
    | 'FUNDS'
    | 'FIXED_INCOME'
    | 'WARRANTS'
    | 'LUXEMBOURG'
    | 'OPTIONS'
    | 'FUTURES'
    | 'COMMODITIES'
    | 'INDICES'
    | 'TRADE_REPORTING'
    | 'INDEX_DERIVATIVES'
    | 'EQUITY_DERIVATIVES'
    | 'FINANCIAL_DERIVATIVES'
    | 'BLOCK'
    | 'FOREX'
    | 'IRISH_BONDS_AND_FUNDS'
    | 'OTHER'
    | null;
  /** The exchange's code for segment. Null where the source gives none. */
  segmentCode: number | null;
  /** The class of instruments whose rules it shares. Null where the source gives none. */
  tradingGroup: string | null;
  /** The issuer's name. Null where the source gives none. */
  issuer: string | null;
  /** The issuer's country, by ISO 3166 alpha-3. Null where the source gives none. */
  issuerCountry: string | null;
  /** What prices measure in the main mechanism; markets has each one's. Null where the source gives none. One of: MONEY, PERCENT, BASIS_POINTS, YIELD. */
  priceNotation: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null;
  /** What quantities count: UNT, units, or FMT, face amount. Null where the source gives none. */
  quantityNotation: string | null;
  /** An amount of money is amount / 10^amountDecimals. Null until known. */
  amountDecimals: number | null;
  /** A ratio or percentage is ratio / 10^ratioDecimals. Null until known. */
  ratioDecimals: number | null;
  /** Quantities in the main mechanism are multiples of this, in units of 10^-quantityDecimals. Null where the source gives none. */
  lotSize: bigint | null;
  /** The nominal value, in units of 10^-amountDecimals. Null where the source gives none. */
  parValue: bigint | null;
  /** Count of shares issued, or of bonds not yet repaid, as the source gives it. Null where the source gives none. */
  outstanding: bigint | null;
  /** The last closing price, adjusted for corporate actions, in units of 10^-priceDecimals. Null where the source gives none. */
  previousClose: bigint | null;
  /** The instrumentId of a derivative's contract. Null for other instruments. */
  contractId: string | null;
  /** What the contract holds. Null where the source gives none. One of: FUTURE, OPTION, UNDERLYING, OTHER. */
  contractType: 'FUTURE' | 'OPTION' | 'UNDERLYING' | 'OTHER' | null;
  /** The exchange's code for contractType. Null where the source gives none. */
  contractTypeCode: string | null;
  /** The contract's symbol, such as FCE. Null where the source gives none. */
  productCode: string | null;
  /** The letter of the derivatives market, which also opens amr. Null where the source gives none. */
  exchangeCode: string | null;
  /** The day of expiry or maturity, in days since 1970. Null if there is none, or only its month is known. */
  expiry: string | null;
  /** The month of expiry or maturity, as YYYY-MM. Null if there is none. */
  expiryMonth: string | null;
  /** The last day on which it trades, in days since 1970. Null where the source gives none. */
  lastTradingDay: string | null;
  /** The right that an option or a warrant gives. Null for others. One of: CALL, PUT, OTHER. */
  optionType: 'CALL' | 'PUT' | 'OTHER' | null;
  /** When an option may be exercised. Null where the source gives none. One of: EUROPEAN, AMERICAN, ASIAN, BERMUDAN, PERIODIC, OTHER. */
  exerciseStyle: 'EUROPEAN' | 'AMERICAN' | 'ASIAN' | 'BERMUDAN' | 'PERIODIC' | 'OTHER' | null;
  /** The exchange's code for exerciseStyle. Null where the source gives none. */
  exerciseStyleCode: number | null;
  /** The exercise price, in units of 10^-strikeDecimals. Null where the source gives none. */
  strike: bigint | null;
  /** The exercise price is strike / 10^strikeDecimals. Null with no strike, or until known. */
  strikeDecimals: number | null;
  /** The currency of strike, by ISO 4217. Null where the source gives none. */
  strikeCurrency: string | null;
  /** Units of the underlying in one lot, in units of 10^-multiplierDecimals. Null where the source gives none. */
  multiplier: bigint | null;
  /** The decimals of multiplier. Null with no multiplier, or until known. */
  multiplierDecimals: number | null;
  /** How a derivative settles. Null where the source gives none. One of: CASH, PHYSICAL, OPTIONAL, OTHER. */
  settlementMethod: 'CASH' | 'PHYSICAL' | 'OPTIONAL' | 'OTHER' | null;
  /** The exchange's code for settlementMethod. Null where the source gives none. */
  settlementMethodCode: string | null;
  /** The instrumentId of the underlying. Null where the source gives none. */
  underlyingId: string | null;
  /** The ISIN of the underlying. Null where the source gives none. */
  underlyingIsin: string | null;
  /** The market of the underlying, by ISO 10383. Null where the source gives none. */
  underlyingMic: string | null;
  /** What the underlying is. Null where the source gives none. One of: STOCK, INDEX, FUTURE, COMMODITY, CURRENCY, EXCHANGE_RATE, INTEREST_RATE, BOND, BASKET, FUND, DIVIDEND, CREDIT, RIGHT, WARRANT, DEPOSITARY_RECEIPT, DERIVATIVE, OTHER. */
  underlyingType:
    | 'STOCK'
    | 'INDEX'
    | 'FUTURE'
    | 'COMMODITY'
    | 'CURRENCY'
    | 'EXCHANGE_RATE'
    | 'INTEREST_RATE'
    | 'BOND'
    | 'BASKET'
    | 'FUND'
    | 'DIVIDEND'
    | 'CREDIT'
    | 'RIGHT'
    | 'WARRANT'
    | 'DEPOSITARY_RECEIPT'
    | 'DERIVATIVE'
    | 'OTHER'
    | null;
  /** The exchange's code for underlyingType. Null where the source gives none. */
  underlyingTypeCode: string | null;
  /** The shape of a strategy. Null where the source gives none. One of: JELLY_ROLL, BUTTERFLY, CABINET, SPREAD, CALENDAR_SPREAD, DIAGONAL_CALENDAR_SPREAD, GUTS, TWO_BY_ONE_RATIO_SPREAD, IRON_BUTTERFLY, COMBO, STRANGLE, LADDER, STRIP, STRADDLE_CALENDAR_SPREAD, PACK, DIAGONAL_STRADDLE_CALENDAR_SPREAD, INTER_COMMODITY_SPREAD, CONVERSION_REVERSAL, STRADDLE, VOLATILITY_TRADE, CONDOR, BOX, BUNDLE, REDUCED_TICK_SPREAD, LADDER_VS_UNDERLYING, BUTTERFLY_VS_UNDERLYING, CALL_SPREAD_VS_PUT_VS_UNDERLYING, SPREAD_VS_UNDERLYING, CALENDAR_SPREAD_VS_UNDERLYING, DIAGONAL_CALENDAR_SPREAD_VS_UNDERLYING, GUTS_VS_UNDERLYING, TWO_BY_ONE_RATIO_SPREAD_VS_UNDERLYING, IRON_BUTTERFLY_VS_UNDERLYING, COMBO_VS_UNDERLYING, STRANGLE_VS_UNDERLYING, EXCHANGE_FOR_PHYSICAL, STRADDLE_CALENDAR_SPREAD_VS_UNDERLYING, PUT_SPREAD_VS_CALL_VS_UNDERLYING, DIAGONAL_STRADDLE_CALENDAR_SPREAD_VS_UNDERLYING, SYNTHETIC, STRADDLE_VS_UNDERLYING, CONDOR_VS_UNDERLYING, BUY_WRITE, IRON_CONDOR_VS_UNDERLYING, IRON_CONDOR, CALL_SPREAD_VS_PUT, PUT_SPREAD_VS_CALL, STRADDLE_VS_OPTION, INTER_CONTRACT_ONE_SIDED, INTER_CONTRACT_TWO_SIDED, INTER_CONTRACT_RATIO, SPREAD_VS_OPTION, RATIO_SPREAD, OTHER. */
  strategyType:
    | 'JELLY_ROLL'
    | 'BUTTERFLY'
    | 'CABINET'
    | 'SPREAD'
    | 'CALENDAR_SPREAD'
    | 'DIAGONAL_CALENDAR_SPREAD'
    | 'GUTS'
    | 'TWO_BY_ONE_RATIO_SPREAD'
    | 'IRON_BUTTERFLY'
    | 'COMBO'
    | 'STRANGLE'
    | 'LADDER'
    | 'STRIP'
    | 'STRADDLE_CALENDAR_SPREAD'
    | 'PACK'
    | 'DIAGONAL_STRADDLE_CALENDAR_SPREAD'
    | 'INTER_COMMODITY_SPREAD'
    | 'CONVERSION_REVERSAL'
    | 'STRADDLE'
    | 'VOLATILITY_TRADE'
    | 'CONDOR'
    | 'BOX'
    | 'BUNDLE'
    | 'REDUCED_TICK_SPREAD'
    | 'LADDER_VS_UNDERLYING'
    | 'BUTTERFLY_VS_UNDERLYING'
    | 'CALL_SPREAD_VS_PUT_VS_UNDERLYING'
    | 'SPREAD_VS_UNDERLYING'
    | 'CALENDAR_SPREAD_VS_UNDERLYING'
    | 'DIAGONAL_CALENDAR_SPREAD_VS_UNDERLYING'
    | 'GUTS_VS_UNDERLYING'
    | 'TWO_BY_ONE_RATIO_SPREAD_VS_UNDERLYING'
    | 'IRON_BUTTERFLY_VS_UNDERLYING'
    | 'COMBO_VS_UNDERLYING'
    | 'STRANGLE_VS_UNDERLYING'
    | 'EXCHANGE_FOR_PHYSICAL'
    | 'STRADDLE_CALENDAR_SPREAD_VS_UNDERLYING'
    | 'PUT_SPREAD_VS_CALL_VS_UNDERLYING'
    | 'DIAGONAL_STRADDLE_CALENDAR_SPREAD_VS_UNDERLYING'
    | 'SYNTHETIC'
    | 'STRADDLE_VS_UNDERLYING'
    | 'CONDOR_VS_UNDERLYING'
    | 'BUY_WRITE'
    | 'IRON_CONDOR_VS_UNDERLYING'
    | 'IRON_CONDOR'
    | 'CALL_SPREAD_VS_PUT'
    | 'PUT_SPREAD_VS_CALL'
    | 'STRADDLE_VS_OPTION'
    | 'INTER_CONTRACT_ONE_SIDED'
    | 'INTER_CONTRACT_TWO_SIDED'
    | 'INTER_CONTRACT_RATIO'
    | 'SPREAD_VS_OPTION'
    | 'RATIO_SPREAD'
    | 'OTHER'
    | null;
  /** The exchange's code for strategyType. Null where the source gives none. */
  strategyTypeCode: string | null;
  /** A strategy's legs. Empty for other instruments. */
  legs: InstrumentLeg[];
  /** Each mechanism in which it trades. Empty if not given. */
  markets: InstrumentMarket[];
  /** When the exchange last changed this data, in days since 1970. Null where the source gives none. */
  changedDay: string | null;
  /** What the source said that has no field here, or that does not fit its field, which is then null. Empty if nothing. */
  extras: InstrumentExtra[];
  /** The tick sizes in the main mechanism, by rising price. A negative price has that of its absolute value. Empty if not known. */
  ticks: InstrumentTick[];
}

/** What one instrument traded as part of a package. */
export interface TradeReportLeg {
  /** The leg's instrument. Null where the source gives none. */
  instrumentId: string | null;
  /** Lots of the leg in one lot of the package; for a hedge, its delta in percent. Null where the source gives none. */
  ratio: number | null;
  /** In units of 10^-priceDecimals of this leg. Null where the source gives none. */
  price: bigint | null;
  /** In units of 10^-quantityDecimals of this leg. Null where the source gives none. */
  quantity: bigint | null;
  /** The decimals of the leg's price. Null until standing data gives them. */
  priceDecimals: number | null;
  /** The decimals of the leg's quantity. Null until standing data gives them. */
  quantityDecimals: number | null;
}

/** One value, as the source gave it. */
export interface TradeReportExtra {
  /** The source's name for the value, or the name of the field that could not hold it. */
  name: string;
  /** The raw value as text: a number is in decimal digits and is not scaled. */
  value: string;
}

/** The exchange's regulatory reports of trades, each once. They repeat the trades topic: never add the two. Either can have gaps. Decimals are each event's own. */
export interface TradeReportEvent extends EventEnvelope {
  /** Only NEW is a new trade. AMEND corrects one; RESTATE gives its final price or full details; SUMMARY totals several; PACKAGE lists its legs. RETRANSMISSION_START voids the channel's earlier reports (only those of its instrument and emm, if it has an instrument) with an eventTime from fromTime to untilTime, RESENT says that one stands and repeats its terms, RETRANSMISSION_END says that no more follow, and RETRANSMISSION_COMPLETE that no part of it was lost. One of: NEW, CANCEL, AMEND, RESTATE, SUMMARY, PACKAGE, RETRANSMISSION_START, RESENT, RETRANSMISSION_END, RETRANSMISSION_COMPLETE. */
  action:
    | 'NEW'
    | 'CANCEL'
    | 'AMEND'
    | 'RESTATE'
    | 'SUMMARY'
    | 'PACKAGE'
    | 'RETRANSMISSION_START'
    | 'RESENT'
    | 'RETRANSMISSION_END'
    | 'RETRANSMISSION_COMPLETE';
  /** Unique in the topic, and the same on every replica. Null for RESENT and the edges of a retransmission. */
  reportId: string | null;
  /** For RESENT, the reportId of the report that stands. Null otherwise. */
  resentReportId: string | null;
  /** The exchange's id, shared by all reports of one trade. With transactionId, it is unique within a day, instrument and emm. Null for RESENT and the edges of a retransmission. */
  executionId: string | null;
  /** The trading venue transaction identification code (TVTIC) of MiFID II. Null where the source gives none. */
  transactionId: string | null;
  /** For a wholesale trade or its cancellation, the tradeId that it has on the trades topic. Null for other reports. */
  tradeId: string | null;
  /** The kind of trade. Null where the source gives none. One of: CONVENTIONAL, CONVENTIONAL_PROVISIONAL, CANCELLATION, REVERSAL, BEST_OF_BOOK, AUCTION_VOLUME_DISCOVERY, DARK, GUARANTEED_CROSS, NEGOTIATED_LIQUID, NEGOTIATED_ILLIQUID, REQUEST_FOR_CROSS, REQUEST_FOR_QUOTE, LARGE_IN_SCALE, LARGE_IN_SCALE_PROVISIONAL, LARGE_IN_SCALE_PACKAGE, LARGE_IN_SCALE_PACKAGE_PROVISIONAL, BASIS, AGAINST_ACTUAL, ASSET_ALLOCATION, EXCHANGE_FOR_SWAP, EXCHANGE_FOR_PHYSICAL, FLEXIBLE, DELTA_NEUTRAL_CASH_LEG, DELTA_NEUTRAL_FUTURE_LEG, LEG_CONVENTIONAL, LEG_CONVENTIONAL_PROVISIONAL, LEG_LARGE_IN_SCALE, LEG_BASIS, LEG_GUARANTEED_CROSS, LEG_AGAINST_ACTUAL, LEG_ASSET_ALLOCATION, LEG_EXCHANGE_FOR_SWAP, LEG_EXCHANGE_FOR_PHYSICAL, LEG_REQUEST_FOR_CROSS, OUT_OF_MARKET, VWAP, FUND_SERVICE, SECONDARY_LISTING, NAV, NAV_DARK, ISSUE_OR_TENDER_OFFER, BLOCK, BLOCK_AUCTION, BLOCK_HISTORICAL, PUBLICATION, TOTAL_VOLUME, NON_STANDARD_SETTLEMENT, REPO, EXCHANGE_GRANTED, ODD_LOT, HIDDEN_QUANTITY, SYSTEMATIC_INTERNALISER, VALUATION, OTHER. */
  tradeType:
    | 'CONVENTIONAL'
    | 'CONVENTIONAL_PROVISIONAL'
    | 'CANCELLATION'
    | 'REVERSAL'
    | 'BEST_OF_BOOK'
    | 'AUCTION_VOLUME_DISCOVERY'
    | 'DARK'
    | 'GUARANTEED_CROSS'
    | 'NEGOTIATED_LIQUID'
    | 'NEGOTIATED_ILLIQUID'
    | 'REQUEST_FOR_CROSS'
    | 'REQUEST_FOR_QUOTE'
    | 'LARGE_IN_SCALE'
    | 'LARGE_IN_SCALE_PROVISIONAL'
    | 'LARGE_IN_SCALE_PACKAGE'
    | 'LARGE_IN_SCALE_PACKAGE_PROVISIONAL'
    | 'BASIS'
    | 'AGAINST_ACTUAL'
    | 'ASSET_ALLOCATION'
    | 'EXCHANGE_FOR_SWAP'
    | 'EXCHANGE_FOR_PHYSICAL'
    | 'FLEXIBLE'
    | 'DELTA_NEUTRAL_CASH_LEG'
    | 'DELTA_NEUTRAL_FUTURE_LEG'
    | 'LEG_CONVENTIONAL'
    | 'LEG_CONVENTIONAL_PROVISIONAL'
    | 'LEG_LARGE_IN_SCALE'
    | 'LEG_BASIS'
    | 'LEG_GUARANTEED_CROSS'
    | 'LEG_AGAINST_ACTUAL'
    | 'LEG_ASSET_ALLOCATION'
    | 'LEG_EXCHANGE_FOR_SWAP'
    | 'LEG_EXCHANGE_FOR_PHYSICAL'
    | 'LEG_REQUEST_FOR_CROSS'
    | 'OUT_OF_MARKET'
    | 'VWAP'
    | 'FUND_SERVICE'
    | 'SECONDARY_LISTING'
    | 'NAV'
    | 'NAV_DARK'
    | 'ISSUE_OR_TENDER_OFFER'
    | 'BLOCK'
    | 'BLOCK_AUCTION'
    | 'BLOCK_HISTORICAL'
    | 'PUBLICATION'
    | 'TOTAL_VOLUME'
    | 'NON_STANDARD_SETTLEMENT'
    | 'REPO'
    | 'EXCHANGE_GRANTED'
    | 'ODD_LOT'
    | 'HIDDEN_QUANTITY'
    | 'SYSTEMATIC_INTERNALISER'
    | 'VALUATION'
    | 'OTHER'
    | null;
  /** The exchange's code for tradeType. Null where the source gives none. */
  tradeTypeCode: number | null;
  /** The price, in units of 10^-priceDecimals. Null if pending, not given, or only priceText can hold it. */
  price: bigint | null;
  /** The price exactly as reported; PNDG if pending. Null where the source gives no text. */
  priceText: string | null;
  /** What the price measures. Null where the source gives none. One of: MONEY, PERCENT, BASIS_POINTS, YIELD. */
  priceNotation: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null;
  /** The currency of the price, by ISO 4217. Null where the source gives none. */
  currency: string | null;
  /** The quantity, in units of 10^-quantityDecimals. Null if not given, or only quantityText can hold it. */
  quantity: bigint | null;
  /** The quantity exactly as reported. Null where the source gives no text. */
  quantityText: string | null;
  /** The value traded, in units of 10^-notionalDecimals. Null where the source gives none. */
  notional: bigint | null;
  /** The decimals of notional. Null with no notional, or until known. */
  notionalDecimals: number | null;
  /** The currency of notional, by ISO 4217. Null where the source gives none. */
  notionalCurrency: string | null;
  /** The side that took liquidity. Null where the event reports no trade. One of: BUY, SELL, UNKNOWN. */
  aggressor: 'BUY' | 'SELL' | 'UNKNOWN' | null;
  /** The ISIN of what was traded. Null where the source gives none. */
  isin: string | null;
  /** Where it was executed: a MIC, SINT or XOFF. Null where the source gives none. */
  venue: string | null;
  /** The MIC of the publisher. Null where the source gives none. */
  publicationVenue: string | null;
  /** When it was executed, in nanoseconds since 1970 UTC. Null where the source gives none. */
  tradeTime: bigint | null;
  /** When it was reported to the exchange, in nanoseconds since 1970 UTC. Null where the source gives none. */
  reportTime: bigint | null;
  /** When it was published, in nanoseconds since 1970 UTC. Null where the source gives none. */
  publicationTime: bigint | null;
  /** When it settles, in days since 1970. Null where the source gives none. */
  settlementDay: string | null;
  /** True if a clearing house will clear it. Null where the source gives none. */
  cleared: boolean | null;
  /** Level 1 of the Market Model Typology (MMT). Null where the source gives none. One of: ORDER_BOOK, QUOTE_DRIVEN, DARK_BOOK, OFF_BOOK, PERIODIC_AUCTION, REQUEST_FOR_QUOTE, HYBRID, OTHER. */
  marketMechanism:
    | 'ORDER_BOOK'
    | 'QUOTE_DRIVEN'
    | 'DARK_BOOK'
    | 'OFF_BOOK'
    | 'PERIODIC_AUCTION'
    | 'REQUEST_FOR_QUOTE'
    | 'HYBRID'
    | 'OTHER'
    | null;
  /** The exchange's code for marketMechanism. Null where the source gives none. */
  marketMechanismCode: number | null;
  /** MMT level 2. Null where the source gives none. One of: AUCTION, OPENING_AUCTION, CLOSING_AUCTION, INTRADAY_AUCTION, UNSCHEDULED_AUCTION, ON_DEMAND_AUCTION, CONTINUOUS, AT_CLOSE, OUT_OF_SESSION, REPORTED_ON_EXCHANGE, REPORTED_OFF_EXCHANGE, SYSTEMATIC_INTERNALISER, OTHER. */
  tradingMode:
    | 'AUCTION'
    | 'OPENING_AUCTION'
    | 'CLOSING_AUCTION'
    | 'INTRADAY_AUCTION'
    | 'UNSCHEDULED_AUCTION'
    | 'ON_DEMAND_AUCTION'
    | 'CONTINUOUS'
    | 'AT_CLOSE'
    | 'OUT_OF_SESSION'
    | 'REPORTED_ON_EXCHANGE'
    | 'REPORTED_OFF_EXCHANGE'
    | 'SYSTEMATIC_INTERNALISER'
    | 'OTHER'
    | null;
  /** The exchange's code for tradingMode. Null where the source gives none. */
  tradingModeCode: string | null;
  /** The MMT codes that describe the trade, such as ALGO, BENC, CANC or TPAC. Empty if none. */
  flags: string[];
  /** The MMT codes of negotiation and pre-trade waivers, such as NLIQ or LRGS. Empty if none. */
  waivers: string[];
  /** The MMT codes of deferred publication, such as LRGS or VOLO. Empty if none. */
  deferrals: string[];
  /** The exchange's own remarks on the trade. Empty if none. Any of: UNCROSSING, FIRST_PRICE, PASSIVE_BUY, AGGRESSIVE_BUY, MARKET_OPERATIONS, NAV_IN_BASIS_POINTS, NAV_IN_MONEY, DEFERRED, OTHER. */
  qualifiers: string[];
  /** The exchange's bits for qualifiers. Null where the source gives none. */
  qualifiersCode: number | null;
  /** The shape of a PACKAGE. Null where the source gives none. One of: JELLY_ROLL, BUTTERFLY, CABINET, SPREAD, CALENDAR_SPREAD, DIAGONAL_CALENDAR_SPREAD, GUTS, TWO_BY_ONE_RATIO_SPREAD, IRON_BUTTERFLY, COMBO, STRANGLE, LADDER, STRIP, STRADDLE_CALENDAR_SPREAD, PACK, DIAGONAL_STRADDLE_CALENDAR_SPREAD, INTER_COMMODITY_SPREAD, CONVERSION_REVERSAL, STRADDLE, VOLATILITY_TRADE, CONDOR, BOX, BUNDLE, REDUCED_TICK_SPREAD, LADDER_VS_UNDERLYING, BUTTERFLY_VS_UNDERLYING, CALL_SPREAD_VS_PUT_VS_UNDERLYING, SPREAD_VS_UNDERLYING, CALENDAR_SPREAD_VS_UNDERLYING, DIAGONAL_CALENDAR_SPREAD_VS_UNDERLYING, GUTS_VS_UNDERLYING, TWO_BY_ONE_RATIO_SPREAD_VS_UNDERLYING, IRON_BUTTERFLY_VS_UNDERLYING, COMBO_VS_UNDERLYING, STRANGLE_VS_UNDERLYING, EXCHANGE_FOR_PHYSICAL, STRADDLE_CALENDAR_SPREAD_VS_UNDERLYING, PUT_SPREAD_VS_CALL_VS_UNDERLYING, DIAGONAL_STRADDLE_CALENDAR_SPREAD_VS_UNDERLYING, SYNTHETIC, STRADDLE_VS_UNDERLYING, CONDOR_VS_UNDERLYING, BUY_WRITE, IRON_CONDOR_VS_UNDERLYING, IRON_CONDOR, CALL_SPREAD_VS_PUT, PUT_SPREAD_VS_CALL, STRADDLE_VS_OPTION, INTER_CONTRACT_ONE_SIDED, INTER_CONTRACT_TWO_SIDED, INTER_CONTRACT_RATIO, SPREAD_VS_OPTION, RATIO_SPREAD, OTHER. */
  strategyType:
    | 'JELLY_ROLL'
    | 'BUTTERFLY'
    | 'CABINET'
    | 'SPREAD'
    | 'CALENDAR_SPREAD'
    | 'DIAGONAL_CALENDAR_SPREAD'
    | 'GUTS'
    | 'TWO_BY_ONE_RATIO_SPREAD'
    | 'IRON_BUTTERFLY'
    | 'COMBO'
    | 'STRANGLE'
    | 'LADDER'
    | 'STRIP'
    | 'STRADDLE_CALENDAR_SPREAD'
    | 'PACK'
    | 'DIAGONAL_STRADDLE_CALENDAR_SPREAD'
    | 'INTER_COMMODITY_SPREAD'
    | 'CONVERSION_REVERSAL'
    | 'STRADDLE'
    | 'VOLATILITY_TRADE'
    | 'CONDOR'
    | 'BOX'
    | 'BUNDLE'
    | 'REDUCED_TICK_SPREAD'
    | 'LADDER_VS_UNDERLYING'
    | 'BUTTERFLY_VS_UNDERLYING'
    | 'CALL_SPREAD_VS_PUT_VS_UNDERLYING'
    | 'SPREAD_VS_UNDERLYING'
    | 'CALENDAR_SPREAD_VS_UNDERLYING'
    | 'DIAGONAL_CALENDAR_SPREAD_VS_UNDERLYING'
    | 'GUTS_VS_UNDERLYING'
    | 'TWO_BY_ONE_RATIO_SPREAD_VS_UNDERLYING'
    | 'IRON_BUTTERFLY_VS_UNDERLYING'
    | 'COMBO_VS_UNDERLYING'
    | 'STRANGLE_VS_UNDERLYING'
    | 'EXCHANGE_FOR_PHYSICAL'
    | 'STRADDLE_CALENDAR_SPREAD_VS_UNDERLYING'
    | 'PUT_SPREAD_VS_CALL_VS_UNDERLYING'
    | 'DIAGONAL_STRADDLE_CALENDAR_SPREAD_VS_UNDERLYING'
    | 'SYNTHETIC'
    | 'STRADDLE_VS_UNDERLYING'
    | 'CONDOR_VS_UNDERLYING'
    | 'BUY_WRITE'
    | 'IRON_CONDOR_VS_UNDERLYING'
    | 'IRON_CONDOR'
    | 'CALL_SPREAD_VS_PUT'
    | 'PUT_SPREAD_VS_CALL'
    | 'STRADDLE_VS_OPTION'
    | 'INTER_CONTRACT_ONE_SIDED'
    | 'INTER_CONTRACT_TWO_SIDED'
    | 'INTER_CONTRACT_RATIO'
    | 'SPREAD_VS_OPTION'
    | 'RATIO_SPREAD'
    | 'OTHER'
    | null;
  /** The exchange's code for strategyType. Null where the source gives none. */
  strategyTypeCode: string | null;
  /** The legs of a PACKAGE. Empty otherwise. */
  legs: TradeReportLeg[];
  /** The start of a retransmission's window, included, in nanoseconds since 1970 UTC. Null otherwise, or if open. */
  fromTime: bigint | null;
  /** The end of a retransmission's window, included, in nanoseconds since 1970 UTC. Null otherwise, or if open. */
  untilTime: bigint | null;
  /** What the source said that has no field here, or that does not fit its field, which is then null. Empty if nothing. */
  extras: TradeReportExtra[];
  /** For the RESENT of a trade on the exchange, the report's own action. Null otherwise. One of: NEW, CANCEL, AMEND, RESTATE, SUMMARY, PACKAGE. */
  resentAction: 'NEW' | 'CANCEL' | 'AMEND' | 'RESTATE' | 'SUMMARY' | 'PACKAGE' | null;
  /** For RETRANSMISSION_COMPLETE, the sequence of its start. Null otherwise. */
  firstSequence: bigint | null;
  /** For RETRANSMISSION_COMPLETE, the sequence of its end. Null otherwise. */
  lastSequence: bigint | null;
  /** For RETRANSMISSION_COMPLETE, the count of its RESENT events that have a resentAction. Null otherwise. */
  count: number | null;
}

/** One value, as the source gave it. */
export interface PriceExtra {
  /** The source's name for the value, or the name of the field that could not hold it. */
  name: string;
  /** The raw value as text: a number is in decimal digits and is not scaled. */
  value: string;
}

/** A price that is not a trade or a level of the book. Each event replaces the last of its instrument, emm, priceType and firmId. */
export interface PriceEvent extends EventEnvelope {
  /** SET gives the value. CLEAR withdraws it. One of: SET, CLEAR. */
  action: 'SET' | 'CLEAR';
  /** Which price this is. Types that come in different exchange messages may share a code. Null where the source gives none. One of: INDICATIVE_MATCHING, UNCROSSING, ALTERNATIVE_INDICATIVE, CLOSING, ADJUSTED_CLOSING, LAST_TRADED, VALUATION, EXTERNAL_REFERENCE, DAILY_SETTLEMENT, MARKET_CLOSE_SETTLEMENT, EXPIRY_SETTLEMENT, PROVISIONAL_INTRADAY_SETTLEMENT, INTRADAY_SETTLEMENT, PREVIOUS_SETTLEMENT, NAV, NAV_TRADING, SUBSCRIPTION, FUND_SUBSCRIPTION, FUND_REDEMPTION, OUT_OF_SESSION_LOW, OUT_OF_SESSION_HIGH, OUT_OF_SESSION_BLOCK_LOW, OUT_OF_SESSION_BLOCK_HIGH, CONTRACT_HIGH, CONTRACT_LOW, DYNAMIC_COLLAR_LOW, DYNAMIC_COLLAR_HIGH, STATIC_COLLAR_LOW, STATIC_COLLAR_HIGH, PROVIDER_COLLAR_LOW, PROVIDER_COLLAR_HIGH, ORDER_COLLAR_LOW, ORDER_COLLAR_HIGH, ORDER_COLLAR_REFERENCE, QUOTE_SPREAD_FACTOR, COLLAR_FACTOR, COLLARS_ENABLED, COLLARS_DISABLED, INTER_MONTH_SPREAD, SPIKE_PROTECTION_REFERENCE, SPIKE_PROTECTION_TRIGGERED, LIMIT_INTERRUPTION_SPREAD, LIMIT_INTERRUPTION_REFERENCE, IMPLIED_BID, IMPLIED_ASK, MIDPOINT, QUOTE_BID, QUOTE_ASK, PROVISIONAL_DAILY_SETTLEMENT, PROVISIONAL_MARKET_CLOSE_SETTLEMENT, PROVISIONAL_EXPIRY_SETTLEMENT, NEW_LAST, OTHER. */
  priceType:
    | 'INDICATIVE_MATCHING'
    | 'UNCROSSING'
    | 'ALTERNATIVE_INDICATIVE'
    | 'CLOSING'
    | 'ADJUSTED_CLOSING'
    | 'LAST_TRADED'
    | 'VALUATION'
    | 'EXTERNAL_REFERENCE'
    | 'DAILY_SETTLEMENT'
    | 'MARKET_CLOSE_SETTLEMENT'
    | 'EXPIRY_SETTLEMENT'
    | 'PROVISIONAL_INTRADAY_SETTLEMENT'
    | 'INTRADAY_SETTLEMENT'
    | 'PREVIOUS_SETTLEMENT'
    | 'NAV'
    | 'NAV_TRADING'
    | 'SUBSCRIPTION'
    | 'FUND_SUBSCRIPTION'
    | 'FUND_REDEMPTION'
    | 'OUT_OF_SESSION_LOW'
    | 'OUT_OF_SESSION_HIGH'
    | 'OUT_OF_SESSION_BLOCK_LOW'
    | 'OUT_OF_SESSION_BLOCK_HIGH'
    | 'CONTRACT_HIGH'
    | 'CONTRACT_LOW'
    | 'DYNAMIC_COLLAR_LOW'
    | 'DYNAMIC_COLLAR_HIGH'
    | 'STATIC_COLLAR_LOW'
    | 'STATIC_COLLAR_HIGH'
    | 'PROVIDER_COLLAR_LOW'
    | 'PROVIDER_COLLAR_HIGH'
    | 'ORDER_COLLAR_LOW'
    | 'ORDER_COLLAR_HIGH'
    | 'ORDER_COLLAR_REFERENCE'
    | 'QUOTE_SPREAD_FACTOR'
    | 'COLLAR_FACTOR'
    | 'COLLARS_ENABLED'
    | 'COLLARS_DISABLED'
    | 'INTER_MONTH_SPREAD'
    | 'SPIKE_PROTECTION_REFERENCE'
    | 'SPIKE_PROTECTION_TRIGGERED'
    | 'LIMIT_INTERRUPTION_SPREAD'
    | 'LIMIT_INTERRUPTION_REFERENCE'
    | 'IMPLIED_BID'
    | 'IMPLIED_ASK'
    | 'MIDPOINT'
    | 'QUOTE_BID'
    | 'QUOTE_ASK'
    | 'PROVISIONAL_DAILY_SETTLEMENT'
    | 'PROVISIONAL_MARKET_CLOSE_SETTLEMENT'
    | 'PROVISIONAL_EXPIRY_SETTLEMENT'
    | 'NEW_LAST'
    | 'OTHER'
    | null;
  /** The exchange's code for priceType. Null where the source gives none. */
  priceTypeCode: number | null;
  /** The price, in units of 10^-priceDecimals. Null if undetermined, or the type has none. */
  price: bigint | null;
  /** What the price measures. Null until known. One of: MONEY, PERCENT, BASIS_POINTS, YIELD. */
  priceNotation: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null;
  /** The quantity that goes with it, as what an auction would match, in units of 10^-quantityDecimals. Null where the source gives none. */
  quantity: bigint | null;
  /** Count of orders at the price. Null where the source gives none. */
  orders: number | null;
  /** For the types that end in FACTOR, the multiplier as sent, not scaled. Null otherwise. */
  factor: bigint | null;
  /** What an auction would leave unmatched at the price, in units of 10^-quantityDecimals. Null where the source gives none. */
  imbalanceQuantity: bigint | null;
  /** The side that would be left unmatched. Null where the source gives none. One of: NONE, BUY, SELL, OTHER. */
  imbalanceSide: 'NONE' | 'BUY' | 'SELL' | 'OTHER' | null;
  /** The exchange's code for imbalanceSide. Null where the source gives none. */
  imbalanceSideCode: number | null;
  /** What a closing price was taken from. Null where the source gives none. One of: ADJUSTED_CLOSE, LAST_TRADE, VWAP, CLOSING_AUCTION, VALUATION, AVERAGE_BBO, AVERAGE_BID, MARKET_OPERATIONS, REFERENCE_MARKET, OTHER. */
  basis:
    | 'ADJUSTED_CLOSE'
    | 'LAST_TRADE'
    | 'VWAP'
    | 'CLOSING_AUCTION'
    | 'VALUATION'
    | 'AVERAGE_BBO'
    | 'AVERAGE_BID'
    | 'MARKET_OPERATIONS'
    | 'REFERENCE_MARKET'
    | 'OTHER'
    | null;
  /** The exchange's code for basis. Null where the source gives none. */
  basisCode: number | null;
  /** The bid that goes with it, as for a fund's NAV, in units of 10^-priceDecimals. Null where the source gives none. */
  bidPrice: bigint | null;
  /** The offer that goes with it, in units of 10^-priceDecimals. Null where the source gives none. */
  askPrice: bigint | null;
  /** The time of bidPrice and askPrice, in nanoseconds since 1970 UTC. Null where the source gives none. */
  quoteTime: bigint | null;
  /** The firm behind a QUOTE_BID or QUOTE_ASK, by its LEI. Null otherwise. */
  firmId: string | null;
  /** The market of a firm's quote, by ISO 10383. Null otherwise. */
  mic: string | null;
  /** The currency, by ISO 4217. Null where it is the instrument's. */
  currency: string | null;
  /** What the source said that has no field here, or that does not fit its field, which is then null. Empty if nothing. */
  extras: PriceExtra[];
}

/** The latest value of one statistic. */
export interface StatisticsFigure {
  /** Which figure this is. A CHANGE is in percent; a VOLUME is the day's quantity so far. Null where the source gives none. One of: OPEN, HIGH, LOW, LAST, CLOSE, VWAP, YEAR_HIGH, YEAR_LOW, LIFETIME_HIGH, LIFETIME_LOW, CONTRACT_HIGH, CONTRACT_LOW, CHANGE_FROM_CLOSE, CHANGE_FROM_REFERENCE, CHANGE_FROM_NAV, TRADE_COUNT, VOLUME, ON_BOOK_VOLUME, AUCTION_VOLUME, CONTINUOUS_VOLUME, OFF_BOOK_VOLUME, OFF_EXCHANGE_VOLUME, TURNOVER, OPEN_INTEREST, DELTA, VOLATILITY, OTHER. */
  statistic:
    | 'OPEN'
    | 'HIGH'
    | 'LOW'
    | 'LAST'
    | 'CLOSE'
    | 'VWAP'
    | 'YEAR_HIGH'
    | 'YEAR_LOW'
    | 'LIFETIME_HIGH'
    | 'LIFETIME_LOW'
    | 'CONTRACT_HIGH'
    | 'CONTRACT_LOW'
    | 'CHANGE_FROM_CLOSE'
    | 'CHANGE_FROM_REFERENCE'
    | 'CHANGE_FROM_NAV'
    | 'TRADE_COUNT'
    | 'VOLUME'
    | 'ON_BOOK_VOLUME'
    | 'AUCTION_VOLUME'
    | 'CONTINUOUS_VOLUME'
    | 'OFF_BOOK_VOLUME'
    | 'OFF_EXCHANGE_VOLUME'
    | 'TURNOVER'
    | 'OPEN_INTEREST'
    | 'DELTA'
    | 'VOLATILITY'
    | 'OTHER'
    | null;
  /** The exchange's code for statistic. Null where the source gives none. */
  statisticCode: number | null;
  /** In units of 10^-decimals. Null withdraws the figure, as when the only trade is cancelled. */
  value: bigint | null;
  /** The figure is value / 10^decimals, exactly. Null until known. */
  decimals: number | null;
  /** The day that the figure describes, in days since 1970. Null where that is tradingDay. */
  day: string | null;
}

/** One value, as the source gave it. */
export interface StatisticsExtra {
  /** The source's name for the value, or the name of the field that could not hold it. */
  name: string;
  /** The raw value as text: a number is in decimal digits and is not scaled. */
  value: string;
}

/** An instrument's daily figures. An event holds those that changed together; the others keep their values. */
export interface StatisticsEvent extends EventEnvelope {
  /** The figures that changed. */
  figures: StatisticsFigure[];
  /** What the source said that has no field here, or that does not fit its field, which is then null. Empty if nothing. */
  extras: StatisticsExtra[];
}

/** One value, as the source gave it. */
export interface IndexExtra {
  /** The source's name for the value, or the name of the field that could not hold it. */
  name: string;
  /** The raw value as text: a number is in decimal digits and is not scaled. */
  value: string;
}

/** The level of an index or of a fund's indicative value, or the summary of its day. */
export interface IndexEvent extends EventEnvelope {
  /** One level, or the figures of the whole day. One of: LEVEL, SUMMARY. */
  kind: 'LEVEL' | 'SUMMARY';
  /** The level, in units of 10^-priceDecimals. Null for a SUMMARY. */
  level: bigint | null;
  /** The standing of the level. LIQUIDATION settles options. Null where the source gives none. One of: INDICATIVE, OPENING, REAL_TIME, AUTOMATIC_INDICATIVE, PRELIMINARY_REFERENCE, CLOSING, CONFIRMED_REFERENCE, LIQUIDATION, OTHER. */
  levelType:
    | 'INDICATIVE'
    | 'OPENING'
    | 'REAL_TIME'
    | 'AUTOMATIC_INDICATIVE'
    | 'PRELIMINARY_REFERENCE'
    | 'CLOSING'
    | 'CONFIRMED_REFERENCE'
    | 'LIQUIDATION'
    | 'OTHER'
    | null;
  /** The exchange's code for levelType. Null where the source gives none. */
  levelTypeCode: number | null;
  /** Whether the level is the current one, the session's high or low, or several of these. Null where the source gives none. One of: LEVEL, LEVEL_AND_HIGH, LEVEL_AND_LOW, LEVEL_HIGH_AND_LOW, HIGH, LOW, PREVIOUS_CLOSE, OTHER. */
  levelRole:
    | 'LEVEL'
    | 'LEVEL_AND_HIGH'
    | 'LEVEL_AND_LOW'
    | 'LEVEL_HIGH_AND_LOW'
    | 'HIGH'
    | 'LOW'
    | 'PREVIOUS_CLOSE'
    | 'OTHER'
    | null;
  /** The exchange's code for levelRole. Null where the source gives none. */
  levelRoleCode: number | null;
  /** Percent change from the previous close, in units of 10^-ratioDecimals. Null where the source gives none. */
  changeFromClose: bigint | null;
  /** Percent of the index's capitalisation that has traded, in units of 10^-ratioDecimals. Null where the source gives none. */
  tradedCapitalisation: bigint | null;
  /** Count of constituents that have traded. Null where the source gives none. */
  tradedConstituents: number | null;
  /** A percentage is its value / 10^ratioDecimals. Null until standing data gives it. */
  ratioDecimals: number | null;
  /** The official opening level, in units of 10^-priceDecimals. Null unless a SUMMARY gives it. */
  openingLevel: bigint | null;
  /** The time of openingLevel, in nanoseconds since 1970 UTC. Null unless a SUMMARY gives it. */
  openingTime: bigint | null;
  /** The day's highest level, in units of 10^-priceDecimals. Null unless a SUMMARY gives it. */
  highLevel: bigint | null;
  /** The time of highLevel, in nanoseconds since 1970 UTC. Null unless a SUMMARY gives it. */
  highTime: bigint | null;
  /** The day's lowest level, in units of 10^-priceDecimals. Null unless a SUMMARY gives it. */
  lowLevel: bigint | null;
  /** The time of lowLevel, in nanoseconds since 1970 UTC. Null unless a SUMMARY gives it. */
  lowTime: bigint | null;
  /** The closing level, in units of 10^-priceDecimals. Null unless a SUMMARY gives it. */
  closingLevel: bigint | null;
  /** The time of closingLevel, in nanoseconds since 1970 UTC. Null unless a SUMMARY gives it. */
  closingTime: bigint | null;
  /** The confirmed level from the constituents' first trades, in units of 10^-priceDecimals. Null unless a SUMMARY gives it. */
  referenceLevel: bigint | null;
  /** The time of referenceLevel, in nanoseconds since 1970 UTC. Null unless a SUMMARY gives it. */
  referenceTime: bigint | null;
  /** The level at which expiring options settle, in units of 10^-priceDecimals. Null unless a SUMMARY gives it. */
  liquidationLevel: bigint | null;
  /** The time of liquidationLevel, in nanoseconds since 1970 UTC. Null unless a SUMMARY gives it. */
  liquidationTime: bigint | null;
  /** What the source said that has no field here, or that does not fit its field, which is then null. Empty if nothing. */
  extras: IndexExtra[];
}

/** A change of state, or an event, that is planned for a time. */
export interface TimetablePhase {
  /** When it is due, in nanoseconds since 1970 UTC. Null where the source gives none. */
  startTime: bigint | null;
  /** The trading state. Orders rest without matching in CALL, and match in an auction in UNCROSSING. RESERVED is an automatic pause. Null where the source gives none. One of: INACCESSIBLE, CLOSED, CALL, UNCROSSING, CONTINUOUS, CONTINUOUS_UNCROSSING, HALTED, SUSPENDED, RESERVED, OTHER. */
  state:
    | 'INACCESSIBLE'
    | 'CLOSED'
    | 'CALL'
    | 'UNCROSSING'
    | 'CONTINUOUS'
    | 'CONTINUOUS_UNCROSSING'
    | 'HALTED'
    | 'SUSPENDED'
    | 'RESERVED'
    | 'OTHER'
    | null;
  /** The exchange's code for state. Null where the source gives none. */
  stateCode: number | null;
  /** What is special about the state. Empty if none. Any of: CALL_BBO_ONLY, TRADING_AT_LAST, RANDOM_UNCROSSING, SUSPENDED, WHOLESALE_ALLOWED, STRESSED_MARKET, EXCEPTIONAL_MARKET, QUOTING_PERIOD, EXECUTION_PREVENTION, OTHER. */
  qualifiers: string[];
  /** The exchange's bits for qualifiers. Null where the source gives none. */
  qualifiersCode: number | null;
  /** The part of the trading day. Null where the source gives none. One of: OPENING, STANDARD, CLOSING, OTHER. */
  period: 'OPENING' | 'STANDARD' | 'CLOSING' | 'OTHER' | null;
  /** The exchange's code for period. Null where the source gives none. */
  periodCode: number | null;
  /** What members may do with orders. Null where the source gives none. One of: NONE, ALL, CANCEL_AND_MODIFY, CANCEL_ONLY, OTHER. */
  orderEntry: 'NONE' | 'ALL' | 'CANCEL_AND_MODIFY' | 'CANCEL_ONLY' | 'OTHER' | null;
  /** The exchange's code for orderEntry. Null where the source gives none. */
  orderEntryCode: number | null;
  /** The number of the trading session within the day. Null where the source gives none. */
  session: number | null;
  /** An event that the exchange announces. CANCELLED withdraws the one announced before. Null where the source gives none. One of: CANCELLED, REOPENING, RESUMPTION, CLOSE, EXPIRY, PRE_EXPIRY, SUSPENSION, COLLARS_NORMAL, COLLARS_WIDE, CLOSING_PRICE, END_OF_TRADING, ORDER_ENTRY_ENABLED, ORDER_ENTRY_DISABLED, CANCEL_ONLY, RESTRICTED_TRADING, WHOLESALE_EXTENSION, LARGE_IN_SCALE_EXTENSION, BASIS_EXTENSION, AGAINST_ACTUAL_EXTENSION, PACKAGE_EXTENSION, EXCHANGE_FOR_SWAP_EXTENSION, OTHER. */
  scheduledEvent:
    | 'CANCELLED'
    | 'REOPENING'
    | 'RESUMPTION'
    | 'CLOSE'
    | 'EXPIRY'
    | 'PRE_EXPIRY'
    | 'SUSPENSION'
    | 'COLLARS_NORMAL'
    | 'COLLARS_WIDE'
    | 'CLOSING_PRICE'
    | 'END_OF_TRADING'
    | 'ORDER_ENTRY_ENABLED'
    | 'ORDER_ENTRY_DISABLED'
    | 'CANCEL_ONLY'
    | 'RESTRICTED_TRADING'
    | 'WHOLESALE_EXTENSION'
    | 'LARGE_IN_SCALE_EXTENSION'
    | 'BASIS_EXTENSION'
    | 'AGAINST_ACTUAL_EXTENSION'
    | 'PACKAGE_EXTENSION'
    | 'EXCHANGE_FOR_SWAP_EXTENSION'
    | 'OTHER'
    | null;
  /** The exchange's code for scheduledEvent. Null where the source gives none. */
  scheduledEventCode: number | null;
}

/** One value, as the source gave it. */
export interface TimetableExtra {
  /** The source's name for the value, or the name of the field that could not hold it. */
  name: string;
  /** The raw value as text: a number is in decimal digits and is not scaled. */
  value: string;
}

/** The day's schedule for one instrument, or, keyed by channel:<id>, for every instrument of a pattern or a trading group. */
export interface TimetableEvent extends EventEnvelope {
  /** The pattern, which instruments name in their markets. Null where the source gives none. */
  patternId: number | null;
  /** The trading group that it applies to. Null where the source gives none. */
  tradingGroup: string | null;
  /** The whole schedule, in the exchange's order. */
  phases: TimetablePhase[];
  /** What the source said that has no field here, or that does not fit its field, which is then null. Empty if nothing. */
  extras: TimetableExtra[];
}

/** One value, as the source gave it. */
export interface NoticeExtra {
  /** The source's name for the value, or the name of the field that could not hold it. */
  name: string;
  /** The raw value as text: a number is in decimal digits and is not scaled. */
  value: string;
}

/** Something that the exchange announced once, and that belongs to no other topic. None is a trade. */
export interface NoticeEvent extends EventEnvelope {
  /** What is announced. An EXECUTION_SUMMARY precedes the trades of one order, with their total quantity, last price and resting side. A FINAL_PRICE repeats a trade that was made at a provisional price. An ORDER is a row of an order file that is on no orders topic, such as an implied order. An ORDER_ATTRIBUTION repeats a change of the orders topic with the firm that made it. Null where the source gives none. One of: REQUEST_FOR_QUOTE, REQUEST_FOR_SIZE, REQUEST_FOR_CROSS, REQUEST_FOR_CROSS_QUEUED, RFC_LEVEL, RFC_CLEAR, RFQ_LEVEL, RFQ_ANSWER, RFQ_ANSWER_DELETED, ORDER_ATTRIBUTION, EXECUTION_SUMMARY, WHOLESALE_ECHO, MAIL, TECHNICAL, ORDER, INTERNALISER_LEVEL, INTERNALISER_CLEAR, FINAL_PRICE, OTHER. */
  noticeType:
    | 'REQUEST_FOR_QUOTE'
    | 'REQUEST_FOR_SIZE'
    | 'REQUEST_FOR_CROSS'
    | 'REQUEST_FOR_CROSS_QUEUED'
    | 'RFC_LEVEL'
    | 'RFC_CLEAR'
    | 'RFQ_LEVEL'
    | 'RFQ_ANSWER'
    | 'RFQ_ANSWER_DELETED'
    | 'ORDER_ATTRIBUTION'
    | 'EXECUTION_SUMMARY'
    | 'WHOLESALE_ECHO'
    | 'MAIL'
    | 'TECHNICAL'
    | 'ORDER'
    | 'INTERNALISER_LEVEL'
    | 'INTERNALISER_CLEAR'
    | 'FINAL_PRICE'
    | 'OTHER'
    | null;
  /** The exchange's code for noticeType. Null where the source gives none. */
  noticeTypeCode: number | null;
  /** The side of the book concerned. Null where the source gives none. One of: BID, ASK. */
  side: 'BID' | 'ASK' | null;
  /** The price, in units of 10^-priceDecimals. Null where the source gives none. */
  price: bigint | null;
  /** The quantity, in units of 10^-quantityDecimals. Null where the source gives none. */
  quantity: bigint | null;
  /** Count of orders. Null where the source gives none. */
  orders: number | null;
  /** The id of the order concerned, as of an RFQ_ANSWER. Null where the source gives none. */
  orderId: bigint | null;
  /** The member that entered the order, on markets that are not anonymous. Null where the source gives none. */
  firmId: string | null;
  /** A headline, for people. Null where the source gives none. */
  title: string | null;
  /** The message, for people. Null where the source gives none. */
  text: string | null;
  /** What the source said that has no field here, or that does not fit its field, which is then null. Empty if nothing. */
  extras: NoticeExtra[];
}

/** One leg of a strategy's fill. */
export interface ExecutionLeg {
  /** The leg's instrument: optiq:<symbolIndex>. Null where the source gives none. */
  instrumentId: string | null;
  /** BID if the firm bought the leg. Null where the source gives none. One of: BID, ASK. */
  side: 'BID' | 'ASK' | null;
  /** In the decimals of the leg's own instrument. Null where the source gives none. */
  price: bigint | null;
  /** In the decimals of the leg's own instrument. Null where the source gives none. */
  quantity: bigint | null;
  /** The number of the leg's trade within its instrument and day. Null where the source gives none. */
  executionId: bigint | null;
  /** The exchange's unique identifier of the leg's trade. Null where the source gives none. */
  tradeId: string | null;
}

/** What the exchange said of a firm's own orders, quotes and fills, each once. Confidential. */
export interface ExecutionEvent extends EventEnvelope {
  /** What happened. REJECTED refuses a request, and BUSTED undoes a fill. REPRICED gives a provisional fill its final price, and is no new trade. IN_DOUBT marks a fill or an order that a failover may have voided. One of: ACCEPTED, REPLACED, RESTATED, FILLED, EXPIRED, CANCELLED, REJECTED, BUSTED, REPRICED, IN_DOUBT. */
  action:
    | 'ACCEPTED'
    | 'REPLACED'
    | 'RESTATED'
    | 'FILLED'
    | 'EXPIRED'
    | 'CANCELLED'
    | 'REJECTED'
    | 'BUSTED'
    | 'REPRICED'
    | 'IN_DOUBT';
  /** The message's ackType, tradeType, killReason, rejectedMessageID or wholesaleTradeType, or a quote's revision flag. Null where the source gives none. */
  actionCode: number | null;
  /** The gateway's kind of message. */
  templateId: number;
  /** The exchange's reason for a refusal. Null where the source gives none. */
  errorCode: number | null;
  /** The access in the connection's Logon. Null if the Logon was missed. */
  logicalAccessId: bigint | null;
  /** The member firm. Null where the source gives none. */
  firmId: string | null;
  /** The exchange's id of the order within its book, for life. Null where the message has none and the tap has not seen it. */
  orderId: bigint | null;
  /** The client's id of the request that this answers. Null if it came unasked. */
  requestId: bigint | null;
  /** The requestId of the order's first request. Null if the tap has not seen it. */
  clientOrderId: bigint | null;
  /** The order's priority: its orderId in the public orders topic. Null where the message has none and the tap has not seen it. */
  publicOrderId: bigint | null;
  /** The side of the order. Null where the message has none and the tap has not seen it. One of: BID, ASK. */
  side: 'BID' | 'ASK' | null;
  /** The order's limit or the fill's price, in units of 10^-priceDecimals. Null for no limit, or if not known. */
  price: bigint | null;
  /** The order's total, the fill's size, or what a cancellation removed, in units of 10^-quantityDecimals. Null if not known. */
  quantity: bigint | null;
  /** What is left of the order, in units of 10^-quantityDecimals. Null if not known. */
  leavesQuantity: bigint | null;
  /** The trade's number within its instrument and day. Null where the source gives none. */
  executionId: bigint | null;
  /** The exchange's unique identifier of the trade. Null where the source gives none. */
  tradeId: string | null;
  /** The legs of a strategy's fill, in order. Empty otherwise. */
  legs: ExecutionLeg[];
  /** For a leg's bust, the strategy. Null otherwise. */
  parentInstrumentId: string | null;
  /** For a leg's bust, the executionId of the strategy's trade. Null otherwise. */
  parentExecutionId: bigint | null;
  /** When the client sent the request, by the client's clock, in nanoseconds since 1970 UTC. Null where the source gives none. */
  clientSendTime: bigint | null;
  /** When the request reached the gateway, in nanoseconds since 1970 UTC. Null where the source gives none. */
  gatewayInTime: bigint | null;
  /** When the request left the gateway, in nanoseconds since 1970 UTC. Null where the source gives none. */
  gatewayToEngineTime: bigint | null;
  /** When the request reached the matching engine, in nanoseconds since 1970 UTC. Null where the source gives none. */
  engineInTime: bigint | null;
  /** When the answer left the matching engine, in nanoseconds since 1970 UTC. Null where the source gives none. */
  engineOutTime: bigint | null;
  /** When the answer reached the gateway, in nanoseconds since 1970 UTC. Null where the source gives none. */
  gatewayFromEngineTime: bigint | null;
  /** engineInTime less gatewayToEngineTime, in nanoseconds. Null if either is. */
  toEngineLatency: bigint | null;
  /** engineOutTime less engineInTime, in nanoseconds. Null if either is. */
  engineLatency: bigint | null;
  /** gatewayFromEngineTime less engineOutTime, in nanoseconds. Null if either is. */
  fromEngineLatency: bigint | null;
  /** sendTime less gatewayInTime, in nanoseconds. Null if either is. */
  roundTripLatency: bigint | null;
  /** Count of public orders before this one at its price, when the public book showed this change. Null unless certain. */
  ordersAhead: number | null;
  /** The displayed quantity of those orders, in units of 10^-quantityDecimals. Null unless certain. */
  quantityAhead: bigint | null;
  /** The MiFID short code of the firm's client. Null unless the config asks for identifiers and the message has one. */
  clientShortCode: number | null;
  /** The MiFID short code of the trader or algorithm. Null unless the config asks for identifiers and the message has one. */
  traderShortCode: number | null;
  /** The price of a total-return or market-on-close trade, whose price field is its spread, in units of 10^-priceDecimals. Null otherwise. */
  evaluatedPrice: bigint | null;
  /** Whether a fill's evaluatedPrice is yet to be made final. Null for what is no fill. */
  provisional: boolean | null;
  /** For REPRICED, the executionId of the provisional fill. Null otherwise. */
  provisionalExecutionId: bigint | null;
  /** For a market-on-close trade, the future that it ends in. Null otherwise. */
  finalInstrumentId: string | null;
  /** For a market-on-close trade, its trade's number in that future. Null otherwise. */
  finalExecutionId: bigint | null;
  /** The exchange's id of a wholesale transaction. Null where the source gives none. */
  transactionId: bigint | null;
}

/** The life of a firm's order-entry sessions, what the tap missed of them, and each message that is about no order or declaration. Confidential. */
export interface SessionEvent extends EventEnvelope {
  /** What happened. JOINED is a connection first seen midway. GAP is messages that the tap did not see. USER_STATUS is the kill switch, or a risk manager. One of: LOGGED_ON, LOGON_REJECTED, LOGGED_OUT, JOINED, DISCONNECTED, GAP, REJECTED, RESYNCHRONIZED, CLEARED, LISTED, USER_STATUS, MASS_CANCEL, OWNERSHIP, ACKNOWLEDGED, SIGNED_IN, PROTECTION, STRATEGY_DEFINED, QUOTE_ASKED, EXECUTION_REQUESTED, RFQ, RFQ_MATCHING, RFQ_PROVIDER_MATCHING, RFQ_AUDIT, INTEREST, OTHER. */
  action:
    | 'LOGGED_ON'
    | 'LOGON_REJECTED'
    | 'LOGGED_OUT'
    | 'JOINED'
    | 'DISCONNECTED'
    | 'GAP'
    | 'REJECTED'
    | 'RESYNCHRONIZED'
    | 'CLEARED'
    | 'LISTED'
    | 'USER_STATUS'
    | 'MASS_CANCEL'
    | 'OWNERSHIP'
    | 'ACKNOWLEDGED'
    | 'SIGNED_IN'
    | 'PROTECTION'
    | 'STRATEGY_DEFINED'
    | 'QUOTE_ASKED'
    | 'EXECUTION_REQUESTED'
    | 'RFQ'
    | 'RFQ_MATCHING'
    | 'RFQ_PROVIDER_MATCHING'
    | 'RFQ_AUDIT'
    | 'INTEREST'
    | 'OTHER';
  /** The reason for a refused Logon or a Logout, a refused request's template, or the message's own status, type or reason. Null otherwise. */
  actionCode: number | null;
  /** The access in the connection's Logon. Null if the Logon was missed. */
  logicalAccessId: bigint | null;
  /** The firm's end of the connection, as address:port. */
  client: string;
  /** The exchange's end of the connection, as address:port. */
  gateway: string;
  /** The number of the first message in a GAP. Null otherwise, or if not known. */
  firstMissing: bigint | null;
  /** The number of the last message in a GAP. Null otherwise, or if bytes were missed and no numbered message has followed. */
  lastMissing: bigint | null;
  /** In a GAP, the gateway's bytes that could not be read. Null if none are known of. */
  missedBytes: bigint | null;
  /** The exchange's reason for refusing a request. Null otherwise. */
  errorCode: number | null;
  /** The client's id of the request that this answers. Null where the message has none. */
  requestId: bigint | null;
  /** The client's number of a refused request. Null where the message has none. */
  clientSequence: bigint | null;
  /** The instruments or contracts that it concerns. Empty if it names none. */
  instrumentIds: string[];
  /** For RESYNCHRONIZED, the last time for which what was said of the instruments holds, in nanoseconds since 1970 UTC. Null otherwise. */
  validUntil: bigint | null;
  /** The gateway's kind of message. Null for an event of the connection. */
  templateId: number | null;
  /** The exchange's name for actionCode, such as Firm_Killed. Null where it has none. */
  actionName: string | null;
  /** The exchange's id of the request for quote, indication, order, transaction or failover list. Null where the source gives none. */
  referenceId: bigint | null;
  /** The side that it concerns. Null where the source gives none. One of: BID, ASK. */
  side: 'BID' | 'ASK' | null;
  /** In the decimals of its instrument. Null where the source gives none. */
  price: bigint | null;
  /** A size or a size limit, in the decimals of its instrument. Null where the source gives none. */
  quantity: bigint | null;
  /** Count of orders that a MASS_CANCEL or an OWNERSHIP reached. Null in the first of its two events. */
  orders: number | null;
  /** The logical access that it is narrowed to. Null where the source gives none. */
  targetAccessId: bigint | null;
  /** The MiFID short code of the firm's client. Null unless the config asks for identifiers and the message has one. */
  clientShortCode: number | null;
  /** The MiFID short code of the trader or algorithm. Null unless the config asks for identifiers and the message has one. */
  traderShortCode: number | null;
}

/** What the exchange said of a firm's declarations: trades agreed off the book, and fund orders. Confidential. */
export interface DeclarationEvent extends EventEnvelope {
  /** What happened. PRICED accepts a fund's price. One of: ACCEPTED, REJECTED, AWAITING_COUNTERPARTY, CONFIRMED, REFUSED, PENDING_CANCELLATION, CANCELLED, TIMED_OUT, FILLED, RESTATED, EXPIRED, ELIMINATED, PRE_MATCHED, PRICED, OTHER. */
  action:
    | 'ACCEPTED'
    | 'REJECTED'
    | 'AWAITING_COUNTERPARTY'
    | 'CONFIRMED'
    | 'REFUSED'
    | 'PENDING_CANCELLATION'
    | 'CANCELLED'
    | 'TIMED_OUT'
    | 'FILLED'
    | 'RESTATED'
    | 'EXPIRED'
    | 'ELIMINATED'
    | 'PRE_MATCHED'
    | 'PRICED'
    | 'OTHER';
  /** The message's declarationStatus or rejectedMessageID. Null where the source gives none. */
  actionCode: number | null;
  /** The gateway's kind of message. */
  templateId: number;
  /** The exchange's reason for a refusal. Null where the source gives none. */
  errorCode: number | null;
  /** The access in the connection's Logon. Null if the Logon was missed. */
  logicalAccessId: bigint | null;
  /** The member firm. Null where the source gives none. */
  firmId: string | null;
  /** The exchange's id of the declaration. Null where the source gives none. */
  declarationId: bigint | null;
  /** The client's id of the request. Null where the source gives none. */
  requestId: bigint | null;
  /** The exchange's code for the kind of declaration. Null where the source gives none. */
  operationTypeCode: number | null;
  /** BID for a purchase; CROSS if the firm is on both sides. Null where the source gives none. One of: BID, ASK, CROSS. */
  side: 'BID' | 'ASK' | 'CROSS' | null;
  /** The price, in units of 10^-priceDecimals. Null where the source gives none. */
  price: bigint | null;
  /** The quantity, in units of 10^-quantityDecimals. Null where the source gives none. */
  quantity: bigint | null;
  /** The exchange's unique identifier of the trade. Null where the source gives none. */
  tradeId: string | null;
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
  'trade-reports': TradeReportEvent;
  prices: PriceEvent;
  statistics: StatisticsEvent;
  indices: IndexEvent;
  timetables: TimetableEvent;
  notices: NoticeEvent;
  executions: ExecutionEvent;
  sessions: SessionEvent;
  declarations: DeclarationEvent;
}

export type Topic = keyof Events;
