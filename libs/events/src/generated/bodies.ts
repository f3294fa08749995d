// Generated from libs/events/src/topics by `npm run generate`. Do not edit.

import type { Long } from '../int64';

/** An array, or a view that shows each item in turn through one reused object. */

export interface ListBody<Item> {
  readonly length: number;
  at(index: number): Item | undefined;
}

/** The fields of every event. Days count from 1970. */
export interface EnvelopeBody {
  instrumentId: string;
  emm: number;
  tradingDay: number;
  channel: number;
  epoch: number;
  sequence: Long;
  index: number;
  origin: 'FEED' | 'HANDLER';
  marketSequence?: Long | null;
  eventTime: Long;
  sendTime?: Long | null;
  receiveTime?: Long | null;
  priceDecimals?: number | null;
  quantityDecimals?: number | null;
  rebroadcast: boolean;
}

/** Each trade that reached either line, once, and each cancellation. */
export interface TradeBody {
  action: 'NEW' | 'CANCEL';
  price?: Long | null;
  quantity?: Long | null;
  aggressor: 'BUY' | 'SELL' | 'UNKNOWN';
  tradeType: string;
  tradeTypeCode?: number | null;
  category: 'LIT' | 'DARK' | 'OFF_BOOK' | 'STRATEGY_LEG' | 'OTHER';
  priceNotation?: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null;
  tradeId: string;
  originalTradeId?: string | null;
  originalEventTime?: Long | null;
}

/** The best bid and offer: the exchange's own where it sends one, which includes implied volume. */
export interface BboBody {
  bidPrice?: Long | null;
  bidQuantity?: Long | null;
  bidOrders?: number | null;
  askPrice?: Long | null;
  askQuantity?: Long | null;
  askOrders?: number | null;
}

/** All that rests on one side at one price. */
export interface DepthLevelBody {
  side: 'BID' | 'ASK';
  price?: Long | null;
  quantity: Long;
  orders?: number | null;
}

/** An order book by price level: whole, or the levels that one exchange message changed. */
export interface DepthBody {
  book: 'MAIN' | 'RETAIL' | 'RFC' | 'RFQ';
  action: 'IMAGE' | 'UPDATE' | 'STALE';
  reason?:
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
  levels?: ListBody<DepthLevelBody>;
}

/** The main book order by order. Replayed from a book's last CLEAR of both sides, it gives the order book. */
export interface OrderBody {
  action: 'ADD' | 'MODIFY' | 'DELETE' | 'CLEAR' | 'STALE';
  orderId?: Long | null;
  previousOrderId?: Long | null;
  side?: 'BID' | 'ASK' | null;
  price?: Long | null;
  quantity?: Long | null;
  last: boolean;
  orderType?:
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
  orderTypeCode?: number | null;
  pegOffset?: number | null;
  firmId?: string | null;
  accountTypeCode?: number | null;
}

/** The health of one channel, keyed by channel:<id>. */
export interface FeedBody {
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
  state: 'WAITING' | 'LIVE' | 'RECOVERING' | 'SILENT' | 'CLOSED';
  line?: string | null;
  firstPacket?: Long | null;
  lastPacket?: Long | null;
  tradesInDoubt?: boolean | null;
  fromTime?: Long | null;
  untilTime?: Long | null;
  count?: Long | null;
  differences?: number | null;
  subjectId?: string | null;
  otherChannel?: number | null;
  detail?: string | null;
}

/** The trading state of an instrument. */
export interface StatusBody {
  state?: 'CALL' | 'CONTINUOUS' | 'HALTED' | 'CLOSED' | 'OTHER' | null;
}

/** Standing data. */
export interface InstrumentBody {
  isin?: string | null;
  name?: string | null;
  mnemonic?: string | null;
  mic?: string | null;
  currency?: string | null;
}

export interface Bodies {
  trades: TradeBody;
  bbo: BboBody;
  depth: DepthBody;
  orders: OrderBody;
  feed: FeedBody;
  status: StatusBody;
  instruments: InstrumentBody;
}
