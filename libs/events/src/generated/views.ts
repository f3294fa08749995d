// Generated from libs/events/src/topics by `npm run generate`. Do not edit.

import type { AvroReader } from '../avro-reader';
import { Int64 } from '../int64';
import { ListView, View } from '../view';
import * as words from './words';

/** The envelope's fields after its key. Days count from 1970. */
export class EnvelopeFields {
  emm = 0;
  tradingDay = 0;
  channel = 0;
  epoch = 0;
  readonly sequence = new Int64().set(0, 0);
  index = 0;
  origin: 'FEED' | 'HANDLER' = 'FEED';
  readonly marketSequence = new Int64();
  readonly eventTime = new Int64().set(0, 0);
  readonly sendTime = new Int64();
  readonly receiveTime = new Int64();
  priceDecimals: number | null = null;
  quantityDecimals: number | null = null;
  rebroadcast = false;

  protected readFields(reader: AvroReader): void {
    this.emm = reader.int();
    this.tradingDay = reader.int();
    this.channel = reader.int();
    this.epoch = reader.int();
    reader.long(this.sequence);
    this.index = reader.int();
    this.origin = words.read_FEED_HANDLER(reader);
    reader.optionalLong(this.marketSequence);
    reader.long(this.eventTime);
    reader.optionalLong(this.sendTime);
    reader.optionalLong(this.receiveTime);
    this.priceDecimals = reader.branch() ? reader.int() : null;
    this.quantityDecimals = reader.branch() ? reader.int() : null;
    this.rebroadcast = reader.boolean();
  }
}

/** One value, as the source gave it. */
export class TradeExtraView extends ListView {
  private nameAt = -1;
  private valueAt = -1;

  get name(): string {
    return this.reader.stringAt(this.nameAt);
  }

  get value(): string {
    return this.reader.stringAt(this.valueAt);
  }

  protected readFields(reader: AvroReader): void {
    this.nameAt = reader.skipString();
    this.valueAt = reader.skipString();
  }
}

/** One value, as the source gave it. */
export class BboExtraView extends ListView {
  private nameAt = -1;
  private valueAt = -1;

  get name(): string {
    return this.reader.stringAt(this.nameAt);
  }

  get value(): string {
    return this.reader.stringAt(this.valueAt);
  }

  protected readFields(reader: AvroReader): void {
    this.nameAt = reader.skipString();
    this.valueAt = reader.skipString();
  }
}

/** All that rests on one side at one price. */
export class DepthLevelView extends ListView {
  side: 'BID' | 'ASK' = 'BID';
  readonly price = new Int64();
  readonly quantity = new Int64().set(0, 0);
  orders: number | null = null;

  protected readFields(reader: AvroReader): void {
    this.side = words.read_BID_ASK(reader);
    reader.optionalLong(this.price);
    reader.long(this.quantity);
    this.orders = reader.branch() ? reader.int() : null;
  }
}

/** One value, as the source gave it. */
export class OrderExtraView extends ListView {
  private nameAt = -1;
  private valueAt = -1;

  get name(): string {
    return this.reader.stringAt(this.nameAt);
  }

  get value(): string {
    return this.reader.stringAt(this.valueAt);
  }

  protected readFields(reader: AvroReader): void {
    this.nameAt = reader.skipString();
    this.valueAt = reader.skipString();
  }
}

/** One of the channel's real-time lines. */
export class FeedLineView extends ListView {
  private nameAt = -1;
  up = false;
  readonly since = new Int64().set(0, 0);

  get name(): string {
    return this.reader.stringAt(this.nameAt);
  }

  protected readFields(reader: AvroReader): void {
    this.nameAt = reader.skipString();
    this.up = reader.boolean();
    reader.long(this.since);
  }
}

/** Something that is wrong now. */
export class FeedProblemView extends ListView {
  scope: 'CHANNEL' | 'SERVICE' = 'CHANNEL';
  private kindAt = -1;
  private lineAt = -1;
  private textAt = -1;
  readonly since = new Int64().set(0, 0);

  get kind(): string {
    return this.reader.stringAt(this.kindAt);
  }

  get line(): string | null {
    return this.lineAt < 0 ? null : this.reader.stringAt(this.lineAt);
  }

  get text(): string {
    return this.reader.stringAt(this.textAt);
  }

  protected readFields(reader: AvroReader): void {
    this.scope = words.read_CHANNEL_SERVICE(reader);
    this.kindAt = reader.skipString();
    this.lineAt = reader.branch() ? reader.skipString() : -1;
    this.textAt = reader.skipString();
    reader.long(this.since);
  }
}

/** One value, as the source gave it. */
export class StatusExtraView extends ListView {
  private nameAt = -1;
  private valueAt = -1;

  get name(): string {
    return this.reader.stringAt(this.nameAt);
  }

  get value(): string {
    return this.reader.stringAt(this.valueAt);
  }

  protected readFields(reader: AvroReader): void {
    this.nameAt = reader.skipString();
    this.valueAt = reader.skipString();
  }
}

/** One leg of a strategy. */
export class InstrumentLegView extends ListView {
  private instrumentIdAt = -1;
  side: 'BUY' | 'SELL' | null = null;
  ratio: number | null = null;
  readonly price = new Int64();

  get instrumentId(): string | null {
    return this.instrumentIdAt < 0 ? null : this.reader.stringAt(this.instrumentIdAt);
  }

  protected readFields(reader: AvroReader): void {
    this.instrumentIdAt = reader.branch() ? reader.skipString() : -1;
    this.side = reader.branch() ? words.read_BUY_SELL(reader) : null;
    this.ratio = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.price);
  }
}

/** How the instrument trades in one exchange market mechanism. */
export class InstrumentMarketView extends ListView {
  emm: number | null = null;
  patternId: number | null = null;
  tickTableId: number | null = null;
  marketModel:
    | 'ORDER_DRIVEN'
    | 'QUOTE_DRIVEN'
    | 'IPO'
    | 'PRIMARY_MARKET'
    | 'REQUEST_FOR_QUOTE'
    | 'CONDITIONAL_UNCROSSING'
    | 'OTHER'
    | null = null;
  marketModelCode: number | null = null;
  readonly lotSize = new Int64();
  priceNotation: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null = null;
  priceNotationCode: number | null = null;
  anonymous: boolean | null = null;
  private strategyTypesAt = -1;

  get strategyTypes(): string[] {
    return this.reader.stringsAt(this.strategyTypesAt);
  }

  protected readFields(reader: AvroReader): void {
    this.emm = reader.branch() ? reader.int() : null;
    this.patternId = reader.branch() ? reader.int() : null;
    this.tickTableId = reader.branch() ? reader.int() : null;
    this.marketModel = reader.branch()
      ? words.read_ORDER_DRIVEN_QUOTE_DRIVEN_IPO_PRIMARY_MARKET_REQUEST_FOR_QUOTE_CONDITIONAL_UNCROSSING_OTHER(reader)
      : null;
    this.marketModelCode = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.lotSize);
    this.priceNotation = reader.branch() ? words.read_MONEY_PERCENT_BASIS_POINTS_YIELD(reader) : null;
    this.priceNotationCode = reader.branch() ? reader.int() : null;
    this.anonymous = reader.branch() ? reader.boolean() : null;
    this.strategyTypesAt = reader.skipStrings();
  }
}

/** One value, as the source gave it. */
export class InstrumentExtraView extends ListView {
  private nameAt = -1;
  private valueAt = -1;

  get name(): string {
    return this.reader.stringAt(this.nameAt);
  }

  get value(): string {
    return this.reader.stringAt(this.valueAt);
  }

  protected readFields(reader: AvroReader): void {
    this.nameAt = reader.skipString();
    this.valueAt = reader.skipString();
  }
}

/** The tick size of a range of prices. */
export class InstrumentTickView extends ListView {
  readonly fromPrice = new Int64().set(0, 0);
  readonly tickSize = new Int64().set(0, 0);

  protected readFields(reader: AvroReader): void {
    reader.long(this.fromPrice);
    reader.long(this.tickSize);
  }
}

/** What one instrument traded as part of a package. */
export class TradeReportLegView extends ListView {
  private instrumentIdAt = -1;
  ratio: number | null = null;
  readonly price = new Int64();
  readonly quantity = new Int64();
  priceDecimals: number | null = null;
  quantityDecimals: number | null = null;

  get instrumentId(): string | null {
    return this.instrumentIdAt < 0 ? null : this.reader.stringAt(this.instrumentIdAt);
  }

  protected readFields(reader: AvroReader): void {
    this.instrumentIdAt = reader.branch() ? reader.skipString() : -1;
    this.ratio = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.price);
    reader.optionalLong(this.quantity);
    this.priceDecimals = reader.branch() ? reader.int() : null;
    this.quantityDecimals = reader.branch() ? reader.int() : null;
  }
}

/** One value, as the source gave it. */
export class TradeReportExtraView extends ListView {
  private nameAt = -1;
  private valueAt = -1;

  get name(): string {
    return this.reader.stringAt(this.nameAt);
  }

  get value(): string {
    return this.reader.stringAt(this.valueAt);
  }

  protected readFields(reader: AvroReader): void {
    this.nameAt = reader.skipString();
    this.valueAt = reader.skipString();
  }
}

/** One value, as the source gave it. */
export class PriceExtraView extends ListView {
  private nameAt = -1;
  private valueAt = -1;

  get name(): string {
    return this.reader.stringAt(this.nameAt);
  }

  get value(): string {
    return this.reader.stringAt(this.valueAt);
  }

  protected readFields(reader: AvroReader): void {
    this.nameAt = reader.skipString();
    this.valueAt = reader.skipString();
  }
}

/** The latest value of one statistic. */
export class StatisticsFigureView extends ListView {
  private statisticAt = -1;
  statisticCode: number | null = null;
  readonly value = new Int64();
  decimals: number | null = null;
  day: number | null = null;

  get statistic():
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
    | null {
    return this.statisticAt < 0 ? null : (this.reader.stringAt(this.statisticAt) as never);
  }

  protected readFields(reader: AvroReader): void {
    this.statisticAt = reader.branch() ? reader.skipString() : -1;
    this.statisticCode = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.value);
    this.decimals = reader.branch() ? reader.int() : null;
    this.day = reader.branch() ? reader.int() : null;
  }
}

/** One value, as the source gave it. */
export class StatisticsExtraView extends ListView {
  private nameAt = -1;
  private valueAt = -1;

  get name(): string {
    return this.reader.stringAt(this.nameAt);
  }

  get value(): string {
    return this.reader.stringAt(this.valueAt);
  }

  protected readFields(reader: AvroReader): void {
    this.nameAt = reader.skipString();
    this.valueAt = reader.skipString();
  }
}

/** One value, as the source gave it. */
export class IndexExtraView extends ListView {
  private nameAt = -1;
  private valueAt = -1;

  get name(): string {
    return this.reader.stringAt(this.nameAt);
  }

  get value(): string {
    return this.reader.stringAt(this.valueAt);
  }

  protected readFields(reader: AvroReader): void {
    this.nameAt = reader.skipString();
    this.valueAt = reader.skipString();
  }
}

/** A change of state, or an event, that is planned for a time. */
export class TimetablePhaseView extends ListView {
  readonly startTime = new Int64();
  private stateAt = -1;
  stateCode: number | null = null;
  private qualifiersAt = -1;
  qualifiersCode: number | null = null;
  period: 'OPENING' | 'STANDARD' | 'CLOSING' | 'OTHER' | null = null;
  periodCode: number | null = null;
  orderEntry: 'NONE' | 'ALL' | 'CANCEL_AND_MODIFY' | 'CANCEL_ONLY' | 'OTHER' | null = null;
  orderEntryCode: number | null = null;
  session: number | null = null;
  private scheduledEventAt = -1;
  scheduledEventCode: number | null = null;

  get state():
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
    | null {
    return this.stateAt < 0 ? null : (this.reader.stringAt(this.stateAt) as never);
  }

  get qualifiers(): string[] {
    return this.reader.stringsAt(this.qualifiersAt);
  }

  get scheduledEvent():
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
    | null {
    return this.scheduledEventAt < 0 ? null : (this.reader.stringAt(this.scheduledEventAt) as never);
  }

  protected readFields(reader: AvroReader): void {
    reader.optionalLong(this.startTime);
    this.stateAt = reader.branch() ? reader.skipString() : -1;
    this.stateCode = reader.branch() ? reader.int() : null;
    this.qualifiersAt = reader.skipStrings();
    this.qualifiersCode = reader.branch() ? reader.int() : null;
    this.period = reader.branch() ? words.read_OPENING_STANDARD_CLOSING_OTHER(reader) : null;
    this.periodCode = reader.branch() ? reader.int() : null;
    this.orderEntry = reader.branch() ? words.read_NONE_ALL_CANCEL_AND_MODIFY_CANCEL_ONLY_OTHER(reader) : null;
    this.orderEntryCode = reader.branch() ? reader.int() : null;
    this.session = reader.branch() ? reader.int() : null;
    this.scheduledEventAt = reader.branch() ? reader.skipString() : -1;
    this.scheduledEventCode = reader.branch() ? reader.int() : null;
  }
}

/** One value, as the source gave it. */
export class TimetableExtraView extends ListView {
  private nameAt = -1;
  private valueAt = -1;

  get name(): string {
    return this.reader.stringAt(this.nameAt);
  }

  get value(): string {
    return this.reader.stringAt(this.valueAt);
  }

  protected readFields(reader: AvroReader): void {
    this.nameAt = reader.skipString();
    this.valueAt = reader.skipString();
  }
}

/** One value, as the source gave it. */
export class NoticeExtraView extends ListView {
  private nameAt = -1;
  private valueAt = -1;

  get name(): string {
    return this.reader.stringAt(this.nameAt);
  }

  get value(): string {
    return this.reader.stringAt(this.valueAt);
  }

  protected readFields(reader: AvroReader): void {
    this.nameAt = reader.skipString();
    this.valueAt = reader.skipString();
  }
}

/** One leg of a strategy's fill. */
export class ExecutionLegView extends ListView {
  private instrumentIdAt = -1;
  side: 'BID' | 'ASK' | null = null;
  readonly price = new Int64();
  readonly quantity = new Int64();
  readonly executionId = new Int64();
  private tradeIdAt = -1;

  get instrumentId(): string | null {
    return this.instrumentIdAt < 0 ? null : this.reader.stringAt(this.instrumentIdAt);
  }

  get tradeId(): string | null {
    return this.tradeIdAt < 0 ? null : this.reader.stringAt(this.tradeIdAt);
  }

  protected readFields(reader: AvroReader): void {
    this.instrumentIdAt = reader.branch() ? reader.skipString() : -1;
    this.side = reader.branch() ? words.read_BID_ASK(reader) : null;
    reader.optionalLong(this.price);
    reader.optionalLong(this.quantity);
    reader.optionalLong(this.executionId);
    this.tradeIdAt = reader.branch() ? reader.skipString() : -1;
  }
}

/** Each trade that reached either line, once, and each cancellation and correction. */
export class TradeView extends View {
  action: 'NEW' | 'CANCEL' = 'NEW';
  readonly price = new Int64();
  readonly quantity = new Int64();
  aggressor: 'BUY' | 'SELL' | 'UNKNOWN' = 'BUY';
  private tradeTypeAt = -1;
  tradeTypeCode: number | null = null;
  category: 'LIT' | 'DARK' | 'OFF_BOOK' | 'STRATEGY_LEG' | 'OTHER' = 'LIT';
  priceNotation: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null = null;
  private tradeIdAt = -1;
  private originalTradeIdAt = -1;
  readonly originalEventTime = new Int64();
  readonly extras = new TradeExtraView();
  correction: 'VOID' | 'RESENT' | 'NAMED' | null = null;

  get tradeType(): string {
    return this.reader.stringAt(this.tradeTypeAt);
  }

  get tradeId(): string {
    return this.reader.stringAt(this.tradeIdAt);
  }

  get originalTradeId(): string | null {
    return this.originalTradeIdAt < 0 ? null : this.reader.stringAt(this.originalTradeIdAt);
  }

  protected readFields(reader: AvroReader): void {
    this.action = words.read_NEW_CANCEL(reader);
    reader.optionalLong(this.price);
    reader.optionalLong(this.quantity);
    this.aggressor = words.read_BUY_SELL_UNKNOWN(reader);
    this.tradeTypeAt = reader.skipString();
    this.tradeTypeCode = reader.branch() ? reader.int() : null;
    this.category = words.read_LIT_DARK_OFF_BOOK_STRATEGY_LEG_OTHER(reader);
    this.priceNotation = reader.branch() ? words.read_MONEY_PERCENT_BASIS_POINTS_YIELD(reader) : null;
    this.tradeIdAt = reader.skipString();
    this.originalTradeIdAt = reader.branch() ? reader.skipString() : -1;
    reader.optionalLong(this.originalEventTime);
    this.extras.openAndSkip(reader);
    this.correction = reader.branch() ? words.read_VOID_RESENT_NAMED(reader) : null;
  }
}

/** The best bid and offer: the exchange's own where it sends one, which includes implied volume. */
export class BboView extends View {
  readonly bidPrice = new Int64();
  readonly bidQuantity = new Int64();
  bidOrders: number | null = null;
  readonly askPrice = new Int64();
  readonly askQuantity = new Int64();
  askOrders: number | null = null;
  readonly extras = new BboExtraView();

  protected readFields(reader: AvroReader): void {
    reader.optionalLong(this.bidPrice);
    reader.optionalLong(this.bidQuantity);
    this.bidOrders = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.askPrice);
    reader.optionalLong(this.askQuantity);
    this.askOrders = reader.branch() ? reader.int() : null;
    this.extras.open(reader);
  }
}

/** An order book by price level: whole, or the levels that one exchange message changed. */
export class DepthView extends View {
  book: 'MAIN' | 'RETAIL' | 'RFC' | 'RFQ' = 'MAIN';
  action: 'IMAGE' | 'UPDATE' | 'STALE' = 'IMAGE';
  private reasonAt = -1;
  readonly levels = new DepthLevelView();

  get reason():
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
    | null {
    return this.reasonAt < 0 ? null : (this.reader.stringAt(this.reasonAt) as never);
  }

  protected readFields(reader: AvroReader): void {
    this.book = words.read_MAIN_RETAIL_RFC_RFQ(reader);
    this.action = words.read_IMAGE_UPDATE_STALE(reader);
    this.reasonAt = reader.branch() ? reader.skipString() : -1;
    this.levels.open(reader);
  }
}

/** The main book order by order. Replayed from a book's last CLEAR of both sides, it gives the order book. */
export class OrderView extends View {
  action: 'ADD' | 'MODIFY' | 'DELETE' | 'CLEAR' | 'STALE' = 'ADD';
  readonly orderId = new Int64();
  readonly previousOrderId = new Int64();
  side: 'BID' | 'ASK' | null = null;
  readonly price = new Int64();
  readonly quantity = new Int64();
  last = false;
  private orderTypeAt = -1;
  orderTypeCode: number | null = null;
  pegOffset: number | null = null;
  readonly extras = new OrderExtraView();
  readonly priorityTime = new Int64();
  private originCodeAt = -1;

  get orderType():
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
    | null {
    return this.orderTypeAt < 0 ? null : (this.reader.stringAt(this.orderTypeAt) as never);
  }

  get originCode(): string | null {
    return this.originCodeAt < 0 ? null : this.reader.stringAt(this.originCodeAt);
  }

  protected readFields(reader: AvroReader): void {
    this.action = words.read_ADD_MODIFY_DELETE_CLEAR_STALE(reader);
    reader.optionalLong(this.orderId);
    reader.optionalLong(this.previousOrderId);
    this.side = reader.branch() ? words.read_BID_ASK(reader) : null;
    reader.optionalLong(this.price);
    reader.optionalLong(this.quantity);
    this.last = reader.boolean();
    this.orderTypeAt = reader.branch() ? reader.skipString() : -1;
    this.orderTypeCode = reader.branch() ? reader.int() : null;
    this.pegOffset = reader.branch() ? reader.int() : null;
    this.extras.openAndSkip(reader);
    reader.optionalLong(this.priorityTime);
    this.originCodeAt = reader.branch() ? reader.skipString() : -1;
  }
}

/** The health of one channel, keyed by channel:<id>. */
export class FeedView extends View {
  private actionAt = -1;
  state: 'WAITING' | 'LIVE' | 'RECOVERING' | 'SILENT' | 'CLOSED' = 'WAITING';
  private lineAt = -1;
  readonly firstPacket = new Int64();
  readonly lastPacket = new Int64();
  tradesInDoubt: boolean | null = null;
  readonly fromTime = new Int64();
  readonly untilTime = new Int64();
  readonly count = new Int64();
  differences: number | null = null;
  private subjectIdAt = -1;
  otherChannel: number | null = null;
  private detailAt = -1;
  private linesUpAt = -1;
  private linesDownAt = -1;
  readonly lines = new FeedLineView();
  readonly problems = new FeedProblemView();
  marketOpen: boolean | null = null;

  get action():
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
    | 'RESUMED' {
    return this.reader.stringAt(this.actionAt) as never;
  }

  get line(): string | null {
    return this.lineAt < 0 ? null : this.reader.stringAt(this.lineAt);
  }

  get subjectId(): string | null {
    return this.subjectIdAt < 0 ? null : this.reader.stringAt(this.subjectIdAt);
  }

  get detail(): string | null {
    return this.detailAt < 0 ? null : this.reader.stringAt(this.detailAt);
  }

  get linesUp(): string | null {
    return this.linesUpAt < 0 ? null : this.reader.stringAt(this.linesUpAt);
  }

  get linesDown(): string | null {
    return this.linesDownAt < 0 ? null : this.reader.stringAt(this.linesDownAt);
  }

  protected readFields(reader: AvroReader): void {
    this.actionAt = reader.skipString();
    this.state = words.read_WAITING_LIVE_RECOVERING_SILENT_CLOSED(reader);
    this.lineAt = reader.branch() ? reader.skipString() : -1;
    reader.optionalLong(this.firstPacket);
    reader.optionalLong(this.lastPacket);
    this.tradesInDoubt = reader.branch() ? reader.boolean() : null;
    reader.optionalLong(this.fromTime);
    reader.optionalLong(this.untilTime);
    reader.optionalLong(this.count);
    this.differences = reader.branch() ? reader.int() : null;
    this.subjectIdAt = reader.branch() ? reader.skipString() : -1;
    this.otherChannel = reader.branch() ? reader.int() : null;
    this.detailAt = reader.branch() ? reader.skipString() : -1;
    this.linesUpAt = reader.branch() ? reader.skipString() : -1;
    this.linesDownAt = reader.branch() ? reader.skipString() : -1;
    this.lines.openAndSkip(reader);
    this.problems.openAndSkip(reader);
    this.marketOpen = reader.branch() ? reader.boolean() : null;
  }
}

/** The trading state of one instrument in one emm. Each event replaces the one before. */
export class StatusView extends View {
  private stateAt = -1;
  stateCode: number | null = null;
  private qualifiersAt = -1;
  qualifiersCode: number | null = null;
  period: 'OPENING' | 'STANDARD' | 'CLOSING' | 'OTHER' | null = null;
  periodCode: number | null = null;
  orderEntry: 'NONE' | 'ALL' | 'CANCEL_AND_MODIFY' | 'CANCEL_ONLY' | 'OTHER' | null = null;
  orderEntryCode: number | null = null;
  session: number | null = null;
  private scheduledEventAt = -1;
  scheduledEventCode: number | null = null;
  readonly scheduledEventTime = new Int64();
  private reasonAt = -1;
  reasonCode: number | null = null;
  private instrumentStateAt = -1;
  instrumentStateCode: number | null = null;
  tradingSide: 'BID_ONLY' | 'ASK_ONLY' | 'PAYMENT_AFTER_KNOCK_OUT' | 'BOTH' | 'OTHER' | null = null;
  tradingSideCode: number | null = null;
  change: 'STATUS' | 'SCHEDULED_EVENT' | 'BOTH' | 'OTHER' | null = null;
  changeCode: number | null = null;
  condition:
    | 'NORMAL'
    | 'EX_DIVIDEND'
    | 'EX_CAPITALISATION'
    | 'EX_RIGHTS'
    | 'EX_ENTITLEMENT'
    | 'SUSPENDED'
    | 'NOT_LISTED'
    | 'OTHER'
    | null = null;
  private conditionCodeAt = -1;
  private inheritedFromAt = -1;
  readonly extras = new StatusExtraView();

  get state():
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
    | null {
    return this.stateAt < 0 ? null : (this.reader.stringAt(this.stateAt) as never);
  }

  get qualifiers(): string[] {
    return this.reader.stringsAt(this.qualifiersAt);
  }

  get scheduledEvent():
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
    | null {
    return this.scheduledEventAt < 0 ? null : (this.reader.stringAt(this.scheduledEventAt) as never);
  }

  get reason():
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
    | null {
    return this.reasonAt < 0 ? null : (this.reader.stringAt(this.reasonAt) as never);
  }

  get instrumentState():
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
    | null {
    return this.instrumentStateAt < 0 ? null : (this.reader.stringAt(this.instrumentStateAt) as never);
  }

  get conditionCode(): string | null {
    return this.conditionCodeAt < 0 ? null : this.reader.stringAt(this.conditionCodeAt);
  }

  get inheritedFrom(): string | null {
    return this.inheritedFromAt < 0 ? null : this.reader.stringAt(this.inheritedFromAt);
  }

  protected readFields(reader: AvroReader): void {
    this.stateAt = reader.branch() ? reader.skipString() : -1;
    this.stateCode = reader.branch() ? reader.int() : null;
    this.qualifiersAt = reader.skipStrings();
    this.qualifiersCode = reader.branch() ? reader.int() : null;
    this.period = reader.branch() ? words.read_OPENING_STANDARD_CLOSING_OTHER(reader) : null;
    this.periodCode = reader.branch() ? reader.int() : null;
    this.orderEntry = reader.branch() ? words.read_NONE_ALL_CANCEL_AND_MODIFY_CANCEL_ONLY_OTHER(reader) : null;
    this.orderEntryCode = reader.branch() ? reader.int() : null;
    this.session = reader.branch() ? reader.int() : null;
    this.scheduledEventAt = reader.branch() ? reader.skipString() : -1;
    this.scheduledEventCode = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.scheduledEventTime);
    this.reasonAt = reader.branch() ? reader.skipString() : -1;
    this.reasonCode = reader.branch() ? reader.int() : null;
    this.instrumentStateAt = reader.branch() ? reader.skipString() : -1;
    this.instrumentStateCode = reader.branch() ? reader.int() : null;
    this.tradingSide = reader.branch() ? words.read_BID_ONLY_ASK_ONLY_PAYMENT_AFTER_KNOCK_OUT_BOTH_OTHER(reader) : null;
    this.tradingSideCode = reader.branch() ? reader.int() : null;
    this.change = reader.branch() ? words.read_STATUS_SCHEDULED_EVENT_BOTH_OTHER(reader) : null;
    this.changeCode = reader.branch() ? reader.int() : null;
    this.condition = reader.branch()
      ? words.read_NORMAL_EX_DIVIDEND_EX_CAPITALISATION_EX_RIGHTS_EX_ENTITLEMENT_SUSPENDED_NOT_LISTED_OTHER(reader)
      : null;
    this.conditionCodeAt = reader.branch() ? reader.skipString() : -1;
    this.inheritedFromAt = reader.branch() ? reader.skipString() : -1;
    this.extras.open(reader);
  }
}

/** Standing data. One record says all that is known of an instrument, in every emm; the envelope's decimals are the instrument's. */
export class InstrumentView extends View {
  readonly symbolIndex = new Int64();
  private amrAt = -1;
  private isinAt = -1;
  private nameAt = -1;
  private shortNameAt = -1;
  private mnemonicAt = -1;
  private tradingCodeAt = -1;
  private micAt = -1;
  private listingMicsAt = -1;
  private currencyAt = -1;
  private kindAt = -1;
  private cfiAt = -1;
  private segmentAt = -1;
  segmentCode: number | null = null;
  private tradingGroupAt = -1;
  private issuerAt = -1;
  private issuerCountryAt = -1;
  priceNotation: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null = null;
  private quantityNotationAt = -1;
  amountDecimals: number | null = null;
  ratioDecimals: number | null = null;
  readonly lotSize = new Int64();
  readonly parValue = new Int64();
  readonly outstanding = new Int64();
  readonly previousClose = new Int64();
  private contractIdAt = -1;
  contractType: 'FUTURE' | 'OPTION' | 'UNDERLYING' | 'OTHER' | null = null;
  private contractTypeCodeAt = -1;
  private productCodeAt = -1;
  private exchangeCodeAt = -1;
  expiry: number | null = null;
  private expiryMonthAt = -1;
  lastTradingDay: number | null = null;
  optionType: 'CALL' | 'PUT' | 'OTHER' | null = null;
  exerciseStyle: 'EUROPEAN' | 'AMERICAN' | 'ASIAN' | 'BERMUDAN' | 'PERIODIC' | 'OTHER' | null = null;
  exerciseStyleCode: number | null = null;
  readonly strike = new Int64();
  strikeDecimals: number | null = null;
  private strikeCurrencyAt = -1;
  readonly multiplier = new Int64();
  multiplierDecimals: number | null = null;
  settlementMethod: 'CASH' | 'PHYSICAL' | 'OPTIONAL' | 'OTHER' | null = null;
  private settlementMethodCodeAt = -1;
  private underlyingIdAt = -1;
  private underlyingIsinAt = -1;
  private underlyingMicAt = -1;
  private underlyingTypeAt = -1;
  private underlyingTypeCodeAt = -1;
  private strategyTypeAt = -1;
  private strategyTypeCodeAt = -1;
  readonly legs = new InstrumentLegView();
  readonly markets = new InstrumentMarketView();
  changedDay: number | null = null;
  readonly extras = new InstrumentExtraView();
  readonly ticks = new InstrumentTickView();

  get amr(): string | null {
    return this.amrAt < 0 ? null : this.reader.stringAt(this.amrAt);
  }

  get isin(): string | null {
    return this.isinAt < 0 ? null : this.reader.stringAt(this.isinAt);
  }

  get name(): string | null {
    return this.nameAt < 0 ? null : this.reader.stringAt(this.nameAt);
  }

  get shortName(): string | null {
    return this.shortNameAt < 0 ? null : this.reader.stringAt(this.shortNameAt);
  }

  get mnemonic(): string | null {
    return this.mnemonicAt < 0 ? null : this.reader.stringAt(this.mnemonicAt);
  }

  get tradingCode(): string | null {
    return this.tradingCodeAt < 0 ? null : this.reader.stringAt(this.tradingCodeAt);
  }

  get mic(): string | null {
    return this.micAt < 0 ? null : this.reader.stringAt(this.micAt);
  }

  get listingMics(): string[] {
    return this.reader.stringsAt(this.listingMicsAt);
  }

  get currency(): string | null {
    return this.currencyAt < 0 ? null : this.reader.stringAt(this.currencyAt);
  }

  get kind():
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
    | null {
    return this.kindAt < 0 ? null : (this.reader.stringAt(this.kindAt) as never);
  }

  get cfi(): string | null {
    return this.cfiAt < 0 ? null : this.reader.stringAt(this.cfiAt);
  }

  get segment():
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
    | null {
    return this.segmentAt < 0 ? null : (this.reader.stringAt(this.segmentAt) as never);
  }

  get tradingGroup(): string | null {
    return this.tradingGroupAt < 0 ? null : this.reader.stringAt(this.tradingGroupAt);
  }

  get issuer(): string | null {
    return this.issuerAt < 0 ? null : this.reader.stringAt(this.issuerAt);
  }

  get issuerCountry(): string | null {
    return this.issuerCountryAt < 0 ? null : this.reader.stringAt(this.issuerCountryAt);
  }

  get quantityNotation(): string | null {
    return this.quantityNotationAt < 0 ? null : this.reader.stringAt(this.quantityNotationAt);
  }

  get contractId(): string | null {
    return this.contractIdAt < 0 ? null : this.reader.stringAt(this.contractIdAt);
  }

  get contractTypeCode(): string | null {
    return this.contractTypeCodeAt < 0 ? null : this.reader.stringAt(this.contractTypeCodeAt);
  }

  get productCode(): string | null {
    return this.productCodeAt < 0 ? null : this.reader.stringAt(this.productCodeAt);
  }

  get exchangeCode(): string | null {
    return this.exchangeCodeAt < 0 ? null : this.reader.stringAt(this.exchangeCodeAt);
  }

  get expiryMonth(): string | null {
    return this.expiryMonthAt < 0 ? null : this.reader.stringAt(this.expiryMonthAt);
  }

  get strikeCurrency(): string | null {
    return this.strikeCurrencyAt < 0 ? null : this.reader.stringAt(this.strikeCurrencyAt);
  }

  get settlementMethodCode(): string | null {
    return this.settlementMethodCodeAt < 0 ? null : this.reader.stringAt(this.settlementMethodCodeAt);
  }

  get underlyingId(): string | null {
    return this.underlyingIdAt < 0 ? null : this.reader.stringAt(this.underlyingIdAt);
  }

  get underlyingIsin(): string | null {
    return this.underlyingIsinAt < 0 ? null : this.reader.stringAt(this.underlyingIsinAt);
  }

  get underlyingMic(): string | null {
    return this.underlyingMicAt < 0 ? null : this.reader.stringAt(this.underlyingMicAt);
  }

  get underlyingType():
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
    | null {
    return this.underlyingTypeAt < 0 ? null : (this.reader.stringAt(this.underlyingTypeAt) as never);
  }

  get underlyingTypeCode(): string | null {
    return this.underlyingTypeCodeAt < 0 ? null : this.reader.stringAt(this.underlyingTypeCodeAt);
  }

  get strategyType():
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
    | null {
    return this.strategyTypeAt < 0 ? null : (this.reader.stringAt(this.strategyTypeAt) as never);
  }

  get strategyTypeCode(): string | null {
    return this.strategyTypeCodeAt < 0 ? null : this.reader.stringAt(this.strategyTypeCodeAt);
  }

  protected readFields(reader: AvroReader): void {
    reader.optionalLong(this.symbolIndex);
    this.amrAt = reader.branch() ? reader.skipString() : -1;
    this.isinAt = reader.branch() ? reader.skipString() : -1;
    this.nameAt = reader.branch() ? reader.skipString() : -1;
    this.shortNameAt = reader.branch() ? reader.skipString() : -1;
    this.mnemonicAt = reader.branch() ? reader.skipString() : -1;
    this.tradingCodeAt = reader.branch() ? reader.skipString() : -1;
    this.micAt = reader.branch() ? reader.skipString() : -1;
    this.listingMicsAt = reader.skipStrings();
    this.currencyAt = reader.branch() ? reader.skipString() : -1;
    this.kindAt = reader.branch() ? reader.skipString() : -1;
    this.cfiAt = reader.branch() ? reader.skipString() : -1;
    this.segmentAt = reader.branch() ? reader.skipString() : -1;
    this.segmentCode = reader.branch() ? reader.int() : null;
    this.tradingGroupAt = reader.branch() ? reader.skipString() : -1;
    this.issuerAt = reader.branch() ? reader.skipString() : -1;
    this.issuerCountryAt = reader.branch() ? reader.skipString() : -1;
    this.priceNotation = reader.branch() ? words.read_MONEY_PERCENT_BASIS_POINTS_YIELD(reader) : null;
    this.quantityNotationAt = reader.branch() ? reader.skipString() : -1;
    this.amountDecimals = reader.branch() ? reader.int() : null;
    this.ratioDecimals = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.lotSize);
    reader.optionalLong(this.parValue);
    reader.optionalLong(this.outstanding);
    reader.optionalLong(this.previousClose);
    this.contractIdAt = reader.branch() ? reader.skipString() : -1;
    this.contractType = reader.branch() ? words.read_FUTURE_OPTION_UNDERLYING_OTHER(reader) : null;
    this.contractTypeCodeAt = reader.branch() ? reader.skipString() : -1;
    this.productCodeAt = reader.branch() ? reader.skipString() : -1;
    this.exchangeCodeAt = reader.branch() ? reader.skipString() : -1;
    this.expiry = reader.branch() ? reader.int() : null;
    this.expiryMonthAt = reader.branch() ? reader.skipString() : -1;
    this.lastTradingDay = reader.branch() ? reader.int() : null;
    this.optionType = reader.branch() ? words.read_CALL_PUT_OTHER(reader) : null;
    this.exerciseStyle = reader.branch() ? words.read_EUROPEAN_AMERICAN_ASIAN_BERMUDAN_PERIODIC_OTHER(reader) : null;
    this.exerciseStyleCode = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.strike);
    this.strikeDecimals = reader.branch() ? reader.int() : null;
    this.strikeCurrencyAt = reader.branch() ? reader.skipString() : -1;
    reader.optionalLong(this.multiplier);
    this.multiplierDecimals = reader.branch() ? reader.int() : null;
    this.settlementMethod = reader.branch() ? words.read_CASH_PHYSICAL_OPTIONAL_OTHER(reader) : null;
    this.settlementMethodCodeAt = reader.branch() ? reader.skipString() : -1;
    this.underlyingIdAt = reader.branch() ? reader.skipString() : -1;
    this.underlyingIsinAt = reader.branch() ? reader.skipString() : -1;
    this.underlyingMicAt = reader.branch() ? reader.skipString() : -1;
    this.underlyingTypeAt = reader.branch() ? reader.skipString() : -1;
    this.underlyingTypeCodeAt = reader.branch() ? reader.skipString() : -1;
    this.strategyTypeAt = reader.branch() ? reader.skipString() : -1;
    this.strategyTypeCodeAt = reader.branch() ? reader.skipString() : -1;
    this.legs.openAndSkip(reader);
    this.markets.openAndSkip(reader);
    this.changedDay = reader.branch() ? reader.int() : null;
    this.extras.openAndSkip(reader);
    this.ticks.open(reader);
  }
}

/** The exchange's regulatory reports of trades, each once. They repeat the trades topic: never add the two. Either can have gaps. Decimals are each event's own. */
export class TradeReportView extends View {
  private actionAt = -1;
  private reportIdAt = -1;
  private resentReportIdAt = -1;
  private executionIdAt = -1;
  private transactionIdAt = -1;
  private tradeIdAt = -1;
  private tradeTypeAt = -1;
  tradeTypeCode: number | null = null;
  readonly price = new Int64();
  private priceTextAt = -1;
  priceNotation: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null = null;
  private currencyAt = -1;
  readonly quantity = new Int64();
  private quantityTextAt = -1;
  readonly notional = new Int64();
  notionalDecimals: number | null = null;
  private notionalCurrencyAt = -1;
  aggressor: 'BUY' | 'SELL' | 'UNKNOWN' | null = null;
  private isinAt = -1;
  private venueAt = -1;
  private publicationVenueAt = -1;
  readonly tradeTime = new Int64();
  readonly reportTime = new Int64();
  readonly publicationTime = new Int64();
  settlementDay: number | null = null;
  cleared: boolean | null = null;
  marketMechanism:
    | 'ORDER_BOOK'
    | 'QUOTE_DRIVEN'
    | 'DARK_BOOK'
    | 'OFF_BOOK'
    | 'PERIODIC_AUCTION'
    | 'REQUEST_FOR_QUOTE'
    | 'HYBRID'
    | 'OTHER'
    | null = null;
  marketMechanismCode: number | null = null;
  private tradingModeAt = -1;
  private tradingModeCodeAt = -1;
  private flagsAt = -1;
  private waiversAt = -1;
  private deferralsAt = -1;
  private qualifiersAt = -1;
  qualifiersCode: number | null = null;
  private strategyTypeAt = -1;
  private strategyTypeCodeAt = -1;
  readonly legs = new TradeReportLegView();
  readonly fromTime = new Int64();
  readonly untilTime = new Int64();
  readonly extras = new TradeReportExtraView();
  resentAction: 'NEW' | 'CANCEL' | 'AMEND' | 'RESTATE' | 'SUMMARY' | 'PACKAGE' | null = null;
  readonly firstSequence = new Int64();
  readonly lastSequence = new Int64();
  count: number | null = null;

  get action():
    | 'NEW'
    | 'CANCEL'
    | 'AMEND'
    | 'RESTATE'
    | 'SUMMARY'
    | 'PACKAGE'
    | 'RETRANSMISSION_START'
    | 'RESENT'
    | 'RETRANSMISSION_END'
    | 'RETRANSMISSION_COMPLETE' {
    return this.reader.stringAt(this.actionAt) as never;
  }

  get reportId(): string | null {
    return this.reportIdAt < 0 ? null : this.reader.stringAt(this.reportIdAt);
  }

  get resentReportId(): string | null {
    return this.resentReportIdAt < 0 ? null : this.reader.stringAt(this.resentReportIdAt);
  }

  get executionId(): string | null {
    return this.executionIdAt < 0 ? null : this.reader.stringAt(this.executionIdAt);
  }

  get transactionId(): string | null {
    return this.transactionIdAt < 0 ? null : this.reader.stringAt(this.transactionIdAt);
  }

  get tradeId(): string | null {
    return this.tradeIdAt < 0 ? null : this.reader.stringAt(this.tradeIdAt);
  }

  get tradeType():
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
    | null {
    return this.tradeTypeAt < 0 ? null : (this.reader.stringAt(this.tradeTypeAt) as never);
  }

  get priceText(): string | null {
    return this.priceTextAt < 0 ? null : this.reader.stringAt(this.priceTextAt);
  }

  get currency(): string | null {
    return this.currencyAt < 0 ? null : this.reader.stringAt(this.currencyAt);
  }

  get quantityText(): string | null {
    return this.quantityTextAt < 0 ? null : this.reader.stringAt(this.quantityTextAt);
  }

  get notionalCurrency(): string | null {
    return this.notionalCurrencyAt < 0 ? null : this.reader.stringAt(this.notionalCurrencyAt);
  }

  get isin(): string | null {
    return this.isinAt < 0 ? null : this.reader.stringAt(this.isinAt);
  }

  get venue(): string | null {
    return this.venueAt < 0 ? null : this.reader.stringAt(this.venueAt);
  }

  get publicationVenue(): string | null {
    return this.publicationVenueAt < 0 ? null : this.reader.stringAt(this.publicationVenueAt);
  }

  get tradingMode():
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
    | null {
    return this.tradingModeAt < 0 ? null : (this.reader.stringAt(this.tradingModeAt) as never);
  }

  get tradingModeCode(): string | null {
    return this.tradingModeCodeAt < 0 ? null : this.reader.stringAt(this.tradingModeCodeAt);
  }

  get flags(): string[] {
    return this.reader.stringsAt(this.flagsAt);
  }

  get waivers(): string[] {
    return this.reader.stringsAt(this.waiversAt);
  }

  get deferrals(): string[] {
    return this.reader.stringsAt(this.deferralsAt);
  }

  get qualifiers(): string[] {
    return this.reader.stringsAt(this.qualifiersAt);
  }

  get strategyType():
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
    | null {
    return this.strategyTypeAt < 0 ? null : (this.reader.stringAt(this.strategyTypeAt) as never);
  }

  get strategyTypeCode(): string | null {
    return this.strategyTypeCodeAt < 0 ? null : this.reader.stringAt(this.strategyTypeCodeAt);
  }

  protected readFields(reader: AvroReader): void {
    this.actionAt = reader.skipString();
    this.reportIdAt = reader.branch() ? reader.skipString() : -1;
    this.resentReportIdAt = reader.branch() ? reader.skipString() : -1;
    this.executionIdAt = reader.branch() ? reader.skipString() : -1;
    this.transactionIdAt = reader.branch() ? reader.skipString() : -1;
    this.tradeIdAt = reader.branch() ? reader.skipString() : -1;
    this.tradeTypeAt = reader.branch() ? reader.skipString() : -1;
    this.tradeTypeCode = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.price);
    this.priceTextAt = reader.branch() ? reader.skipString() : -1;
    this.priceNotation = reader.branch() ? words.read_MONEY_PERCENT_BASIS_POINTS_YIELD(reader) : null;
    this.currencyAt = reader.branch() ? reader.skipString() : -1;
    reader.optionalLong(this.quantity);
    this.quantityTextAt = reader.branch() ? reader.skipString() : -1;
    reader.optionalLong(this.notional);
    this.notionalDecimals = reader.branch() ? reader.int() : null;
    this.notionalCurrencyAt = reader.branch() ? reader.skipString() : -1;
    this.aggressor = reader.branch() ? words.read_BUY_SELL_UNKNOWN(reader) : null;
    this.isinAt = reader.branch() ? reader.skipString() : -1;
    this.venueAt = reader.branch() ? reader.skipString() : -1;
    this.publicationVenueAt = reader.branch() ? reader.skipString() : -1;
    reader.optionalLong(this.tradeTime);
    reader.optionalLong(this.reportTime);
    reader.optionalLong(this.publicationTime);
    this.settlementDay = reader.branch() ? reader.int() : null;
    this.cleared = reader.branch() ? reader.boolean() : null;
    this.marketMechanism = reader.branch()
      ? words.read_ORDER_BOOK_QUOTE_DRIVEN_DARK_BOOK_OFF_BOOK_PERIODIC_AUCTION_REQUEST_FOR_QUOTE_HYBRID_OTHER(reader)
      : null;
    this.marketMechanismCode = reader.branch() ? reader.int() : null;
    this.tradingModeAt = reader.branch() ? reader.skipString() : -1;
    this.tradingModeCodeAt = reader.branch() ? reader.skipString() : -1;
    this.flagsAt = reader.skipStrings();
    this.waiversAt = reader.skipStrings();
    this.deferralsAt = reader.skipStrings();
    this.qualifiersAt = reader.skipStrings();
    this.qualifiersCode = reader.branch() ? reader.int() : null;
    this.strategyTypeAt = reader.branch() ? reader.skipString() : -1;
    this.strategyTypeCodeAt = reader.branch() ? reader.skipString() : -1;
    this.legs.openAndSkip(reader);
    reader.optionalLong(this.fromTime);
    reader.optionalLong(this.untilTime);
    this.extras.openAndSkip(reader);
    this.resentAction = reader.branch() ? words.read_NEW_CANCEL_AMEND_RESTATE_SUMMARY_PACKAGE(reader) : null;
    reader.optionalLong(this.firstSequence);
    reader.optionalLong(this.lastSequence);
    this.count = reader.branch() ? reader.int() : null;
  }
}

/** A price that is not a trade or a level of the book. Each event replaces the last of its instrument, emm, priceType and firmId. */
export class PriceView extends View {
  action: 'SET' | 'CLEAR' = 'SET';
  private priceTypeAt = -1;
  priceTypeCode: number | null = null;
  readonly price = new Int64();
  priceNotation: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null = null;
  readonly quantity = new Int64();
  orders: number | null = null;
  readonly factor = new Int64();
  readonly imbalanceQuantity = new Int64();
  imbalanceSide: 'NONE' | 'BUY' | 'SELL' | 'OTHER' | null = null;
  imbalanceSideCode: number | null = null;
  private basisAt = -1;
  basisCode: number | null = null;
  readonly bidPrice = new Int64();
  readonly askPrice = new Int64();
  readonly quoteTime = new Int64();
  private firmIdAt = -1;
  private micAt = -1;
  private currencyAt = -1;
  readonly extras = new PriceExtraView();

  get priceType():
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
    | null {
    return this.priceTypeAt < 0 ? null : (this.reader.stringAt(this.priceTypeAt) as never);
  }

  get basis():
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
    | null {
    return this.basisAt < 0 ? null : (this.reader.stringAt(this.basisAt) as never);
  }

  get firmId(): string | null {
    return this.firmIdAt < 0 ? null : this.reader.stringAt(this.firmIdAt);
  }

  get mic(): string | null {
    return this.micAt < 0 ? null : this.reader.stringAt(this.micAt);
  }

  get currency(): string | null {
    return this.currencyAt < 0 ? null : this.reader.stringAt(this.currencyAt);
  }

  protected readFields(reader: AvroReader): void {
    this.action = words.read_SET_CLEAR(reader);
    this.priceTypeAt = reader.branch() ? reader.skipString() : -1;
    this.priceTypeCode = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.price);
    this.priceNotation = reader.branch() ? words.read_MONEY_PERCENT_BASIS_POINTS_YIELD(reader) : null;
    reader.optionalLong(this.quantity);
    this.orders = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.factor);
    reader.optionalLong(this.imbalanceQuantity);
    this.imbalanceSide = reader.branch() ? words.read_NONE_BUY_SELL_OTHER(reader) : null;
    this.imbalanceSideCode = reader.branch() ? reader.int() : null;
    this.basisAt = reader.branch() ? reader.skipString() : -1;
    this.basisCode = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.bidPrice);
    reader.optionalLong(this.askPrice);
    reader.optionalLong(this.quoteTime);
    this.firmIdAt = reader.branch() ? reader.skipString() : -1;
    this.micAt = reader.branch() ? reader.skipString() : -1;
    this.currencyAt = reader.branch() ? reader.skipString() : -1;
    this.extras.open(reader);
  }
}

/** An instrument's daily figures. An event holds those that changed together; the others keep their values. */
export class StatisticsView extends View {
  readonly figures = new StatisticsFigureView();
  readonly extras = new StatisticsExtraView();

  protected readFields(reader: AvroReader): void {
    this.figures.openAndSkip(reader);
    this.extras.open(reader);
  }
}

/** The level of an index or of a fund's indicative value, or the summary of its day. */
export class IndexView extends View {
  kind: 'LEVEL' | 'SUMMARY' = 'LEVEL';
  readonly level = new Int64();
  private levelTypeAt = -1;
  levelTypeCode: number | null = null;
  levelRole:
    | 'LEVEL'
    | 'LEVEL_AND_HIGH'
    | 'LEVEL_AND_LOW'
    | 'LEVEL_HIGH_AND_LOW'
    | 'HIGH'
    | 'LOW'
    | 'PREVIOUS_CLOSE'
    | 'OTHER'
    | null = null;
  levelRoleCode: number | null = null;
  readonly changeFromClose = new Int64();
  readonly tradedCapitalisation = new Int64();
  tradedConstituents: number | null = null;
  ratioDecimals: number | null = null;
  readonly openingLevel = new Int64();
  readonly openingTime = new Int64();
  readonly highLevel = new Int64();
  readonly highTime = new Int64();
  readonly lowLevel = new Int64();
  readonly lowTime = new Int64();
  readonly closingLevel = new Int64();
  readonly closingTime = new Int64();
  readonly referenceLevel = new Int64();
  readonly referenceTime = new Int64();
  readonly liquidationLevel = new Int64();
  readonly liquidationTime = new Int64();
  readonly extras = new IndexExtraView();

  get levelType():
    | 'INDICATIVE'
    | 'OPENING'
    | 'REAL_TIME'
    | 'AUTOMATIC_INDICATIVE'
    | 'PRELIMINARY_REFERENCE'
    | 'CLOSING'
    | 'CONFIRMED_REFERENCE'
    | 'LIQUIDATION'
    | 'OTHER'
    | null {
    return this.levelTypeAt < 0 ? null : (this.reader.stringAt(this.levelTypeAt) as never);
  }

  protected readFields(reader: AvroReader): void {
    this.kind = words.read_LEVEL_SUMMARY(reader);
    reader.optionalLong(this.level);
    this.levelTypeAt = reader.branch() ? reader.skipString() : -1;
    this.levelTypeCode = reader.branch() ? reader.int() : null;
    this.levelRole = reader.branch()
      ? words.read_LEVEL_LEVEL_AND_HIGH_LEVEL_AND_LOW_LEVEL_HIGH_AND_LOW_HIGH_LOW_PREVIOUS_CLOSE_OTHER(reader)
      : null;
    this.levelRoleCode = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.changeFromClose);
    reader.optionalLong(this.tradedCapitalisation);
    this.tradedConstituents = reader.branch() ? reader.int() : null;
    this.ratioDecimals = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.openingLevel);
    reader.optionalLong(this.openingTime);
    reader.optionalLong(this.highLevel);
    reader.optionalLong(this.highTime);
    reader.optionalLong(this.lowLevel);
    reader.optionalLong(this.lowTime);
    reader.optionalLong(this.closingLevel);
    reader.optionalLong(this.closingTime);
    reader.optionalLong(this.referenceLevel);
    reader.optionalLong(this.referenceTime);
    reader.optionalLong(this.liquidationLevel);
    reader.optionalLong(this.liquidationTime);
    this.extras.open(reader);
  }
}

/** The day's schedule for one instrument, or, keyed by channel:<id>, for every instrument of a pattern or a trading group. */
export class TimetableView extends View {
  patternId: number | null = null;
  private tradingGroupAt = -1;
  readonly phases = new TimetablePhaseView();
  readonly extras = new TimetableExtraView();

  get tradingGroup(): string | null {
    return this.tradingGroupAt < 0 ? null : this.reader.stringAt(this.tradingGroupAt);
  }

  protected readFields(reader: AvroReader): void {
    this.patternId = reader.branch() ? reader.int() : null;
    this.tradingGroupAt = reader.branch() ? reader.skipString() : -1;
    this.phases.openAndSkip(reader);
    this.extras.open(reader);
  }
}

/** Something that the exchange announced once, and that belongs to no other topic. None is a trade. */
export class NoticeView extends View {
  private noticeTypeAt = -1;
  noticeTypeCode: number | null = null;
  side: 'BID' | 'ASK' | null = null;
  readonly price = new Int64();
  readonly quantity = new Int64();
  orders: number | null = null;
  readonly orderId = new Int64();
  private firmIdAt = -1;
  private titleAt = -1;
  private textAt = -1;
  readonly extras = new NoticeExtraView();

  get noticeType():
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
    | null {
    return this.noticeTypeAt < 0 ? null : (this.reader.stringAt(this.noticeTypeAt) as never);
  }

  get firmId(): string | null {
    return this.firmIdAt < 0 ? null : this.reader.stringAt(this.firmIdAt);
  }

  get title(): string | null {
    return this.titleAt < 0 ? null : this.reader.stringAt(this.titleAt);
  }

  get text(): string | null {
    return this.textAt < 0 ? null : this.reader.stringAt(this.textAt);
  }

  protected readFields(reader: AvroReader): void {
    this.noticeTypeAt = reader.branch() ? reader.skipString() : -1;
    this.noticeTypeCode = reader.branch() ? reader.int() : null;
    this.side = reader.branch() ? words.read_BID_ASK(reader) : null;
    reader.optionalLong(this.price);
    reader.optionalLong(this.quantity);
    this.orders = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.orderId);
    this.firmIdAt = reader.branch() ? reader.skipString() : -1;
    this.titleAt = reader.branch() ? reader.skipString() : -1;
    this.textAt = reader.branch() ? reader.skipString() : -1;
    this.extras.open(reader);
  }
}

/** What the exchange said of a firm's own orders, quotes and fills, each once. Confidential. */
export class ExecutionView extends View {
  private actionAt = -1;
  actionCode: number | null = null;
  templateId = 0;
  errorCode: number | null = null;
  readonly logicalAccessId = new Int64();
  private firmIdAt = -1;
  readonly orderId = new Int64();
  readonly requestId = new Int64();
  readonly clientOrderId = new Int64();
  readonly publicOrderId = new Int64();
  side: 'BID' | 'ASK' | null = null;
  readonly price = new Int64();
  readonly quantity = new Int64();
  readonly leavesQuantity = new Int64();
  readonly executionId = new Int64();
  private tradeIdAt = -1;
  readonly legs = new ExecutionLegView();
  private parentInstrumentIdAt = -1;
  readonly parentExecutionId = new Int64();
  readonly clientSendTime = new Int64();
  readonly gatewayInTime = new Int64();
  readonly gatewayToEngineTime = new Int64();
  readonly engineInTime = new Int64();
  readonly engineOutTime = new Int64();
  readonly gatewayFromEngineTime = new Int64();
  readonly toEngineLatency = new Int64();
  readonly engineLatency = new Int64();
  readonly fromEngineLatency = new Int64();
  readonly roundTripLatency = new Int64();
  ordersAhead: number | null = null;
  readonly quantityAhead = new Int64();
  clientShortCode: number | null = null;
  traderShortCode: number | null = null;
  readonly evaluatedPrice = new Int64();
  provisional: boolean | null = null;
  readonly provisionalExecutionId = new Int64();
  private finalInstrumentIdAt = -1;
  readonly finalExecutionId = new Int64();
  readonly transactionId = new Int64();

  get action():
    | 'ACCEPTED'
    | 'REPLACED'
    | 'RESTATED'
    | 'FILLED'
    | 'EXPIRED'
    | 'CANCELLED'
    | 'REJECTED'
    | 'BUSTED'
    | 'REPRICED'
    | 'IN_DOUBT' {
    return this.reader.stringAt(this.actionAt) as never;
  }

  get firmId(): string | null {
    return this.firmIdAt < 0 ? null : this.reader.stringAt(this.firmIdAt);
  }

  get tradeId(): string | null {
    return this.tradeIdAt < 0 ? null : this.reader.stringAt(this.tradeIdAt);
  }

  get parentInstrumentId(): string | null {
    return this.parentInstrumentIdAt < 0 ? null : this.reader.stringAt(this.parentInstrumentIdAt);
  }

  get finalInstrumentId(): string | null {
    return this.finalInstrumentIdAt < 0 ? null : this.reader.stringAt(this.finalInstrumentIdAt);
  }

  protected readFields(reader: AvroReader): void {
    this.actionAt = reader.skipString();
    this.actionCode = reader.branch() ? reader.int() : null;
    this.templateId = reader.int();
    this.errorCode = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.logicalAccessId);
    this.firmIdAt = reader.branch() ? reader.skipString() : -1;
    reader.optionalLong(this.orderId);
    reader.optionalLong(this.requestId);
    reader.optionalLong(this.clientOrderId);
    reader.optionalLong(this.publicOrderId);
    this.side = reader.branch() ? words.read_BID_ASK(reader) : null;
    reader.optionalLong(this.price);
    reader.optionalLong(this.quantity);
    reader.optionalLong(this.leavesQuantity);
    reader.optionalLong(this.executionId);
    this.tradeIdAt = reader.branch() ? reader.skipString() : -1;
    this.legs.openAndSkip(reader);
    this.parentInstrumentIdAt = reader.branch() ? reader.skipString() : -1;
    reader.optionalLong(this.parentExecutionId);
    reader.optionalLong(this.clientSendTime);
    reader.optionalLong(this.gatewayInTime);
    reader.optionalLong(this.gatewayToEngineTime);
    reader.optionalLong(this.engineInTime);
    reader.optionalLong(this.engineOutTime);
    reader.optionalLong(this.gatewayFromEngineTime);
    reader.optionalLong(this.toEngineLatency);
    reader.optionalLong(this.engineLatency);
    reader.optionalLong(this.fromEngineLatency);
    reader.optionalLong(this.roundTripLatency);
    this.ordersAhead = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.quantityAhead);
    this.clientShortCode = reader.branch() ? reader.int() : null;
    this.traderShortCode = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.evaluatedPrice);
    this.provisional = reader.branch() ? reader.boolean() : null;
    reader.optionalLong(this.provisionalExecutionId);
    this.finalInstrumentIdAt = reader.branch() ? reader.skipString() : -1;
    reader.optionalLong(this.finalExecutionId);
    reader.optionalLong(this.transactionId);
  }
}

/** The life of a firm's order-entry sessions, what the tap missed of them, and each message that is about no order or declaration. Confidential. */
export class SessionView extends View {
  private actionAt = -1;
  actionCode: number | null = null;
  readonly logicalAccessId = new Int64();
  private clientAt = -1;
  private gatewayAt = -1;
  readonly firstMissing = new Int64();
  readonly lastMissing = new Int64();
  readonly missedBytes = new Int64();
  errorCode: number | null = null;
  readonly requestId = new Int64();
  readonly clientSequence = new Int64();
  private instrumentIdsAt = -1;
  readonly validUntil = new Int64();
  templateId: number | null = null;
  private actionNameAt = -1;
  readonly referenceId = new Int64();
  side: 'BID' | 'ASK' | null = null;
  readonly price = new Int64();
  readonly quantity = new Int64();
  orders: number | null = null;
  readonly targetAccessId = new Int64();
  clientShortCode: number | null = null;
  traderShortCode: number | null = null;

  get action():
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
    | 'OTHER' {
    return this.reader.stringAt(this.actionAt) as never;
  }

  get client(): string {
    return this.reader.stringAt(this.clientAt);
  }

  get gateway(): string {
    return this.reader.stringAt(this.gatewayAt);
  }

  get instrumentIds(): string[] {
    return this.reader.stringsAt(this.instrumentIdsAt);
  }

  get actionName(): string | null {
    return this.actionNameAt < 0 ? null : this.reader.stringAt(this.actionNameAt);
  }

  protected readFields(reader: AvroReader): void {
    this.actionAt = reader.skipString();
    this.actionCode = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.logicalAccessId);
    this.clientAt = reader.skipString();
    this.gatewayAt = reader.skipString();
    reader.optionalLong(this.firstMissing);
    reader.optionalLong(this.lastMissing);
    reader.optionalLong(this.missedBytes);
    this.errorCode = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.requestId);
    reader.optionalLong(this.clientSequence);
    this.instrumentIdsAt = reader.skipStrings();
    reader.optionalLong(this.validUntil);
    this.templateId = reader.branch() ? reader.int() : null;
    this.actionNameAt = reader.branch() ? reader.skipString() : -1;
    reader.optionalLong(this.referenceId);
    this.side = reader.branch() ? words.read_BID_ASK(reader) : null;
    reader.optionalLong(this.price);
    reader.optionalLong(this.quantity);
    this.orders = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.targetAccessId);
    this.clientShortCode = reader.branch() ? reader.int() : null;
    this.traderShortCode = reader.branch() ? reader.int() : null;
  }
}

/** What the exchange said of a firm's declarations: trades agreed off the book, and fund orders. Confidential. */
export class DeclarationView extends View {
  private actionAt = -1;
  actionCode: number | null = null;
  templateId = 0;
  errorCode: number | null = null;
  readonly logicalAccessId = new Int64();
  private firmIdAt = -1;
  readonly declarationId = new Int64();
  readonly requestId = new Int64();
  operationTypeCode: number | null = null;
  side: 'BID' | 'ASK' | 'CROSS' | null = null;
  readonly price = new Int64();
  readonly quantity = new Int64();
  private tradeIdAt = -1;

  get action():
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
    | 'OTHER' {
    return this.reader.stringAt(this.actionAt) as never;
  }

  get firmId(): string | null {
    return this.firmIdAt < 0 ? null : this.reader.stringAt(this.firmIdAt);
  }

  get tradeId(): string | null {
    return this.tradeIdAt < 0 ? null : this.reader.stringAt(this.tradeIdAt);
  }

  protected readFields(reader: AvroReader): void {
    this.actionAt = reader.skipString();
    this.actionCode = reader.branch() ? reader.int() : null;
    this.templateId = reader.int();
    this.errorCode = reader.branch() ? reader.int() : null;
    reader.optionalLong(this.logicalAccessId);
    this.firmIdAt = reader.branch() ? reader.skipString() : -1;
    reader.optionalLong(this.declarationId);
    reader.optionalLong(this.requestId);
    this.operationTypeCode = reader.branch() ? reader.int() : null;
    this.side = reader.branch() ? words.read_BID_ASK_CROSS(reader) : null;
    reader.optionalLong(this.price);
    reader.optionalLong(this.quantity);
    this.tradeIdAt = reader.branch() ? reader.skipString() : -1;
  }
}
