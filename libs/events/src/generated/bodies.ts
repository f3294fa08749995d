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

/** One value, as the source gave it. */
export interface TradeExtraBody {
  name: string;
  value: string;
}

/** Each trade that reached either line, once, and each cancellation and correction. */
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
  extras?: ListBody<TradeExtraBody>;
  correction?: 'VOID' | 'RESENT' | 'NAMED' | null;
}

/** One value, as the source gave it. */
export interface BboExtraBody {
  name: string;
  value: string;
}

/** The best bid and offer: the exchange's own where it sends one, which includes implied volume. */
export interface BboBody {
  bidPrice?: Long | null;
  bidQuantity?: Long | null;
  bidOrders?: number | null;
  askPrice?: Long | null;
  askQuantity?: Long | null;
  askOrders?: number | null;
  extras?: ListBody<BboExtraBody>;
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
  levels?: ListBody<DepthLevelBody>;
}

/** One value, as the source gave it. */
export interface OrderExtraBody {
  name: string;
  value: string;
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
  extras?: ListBody<OrderExtraBody>;
  priorityTime?: Long | null;
  originCode?: string | null;
}

/** One of the channel's real-time lines. */
export interface FeedLineBody {
  name: string;
  up: boolean;
  since: Long;
}

/** Something that is wrong now. */
export interface FeedProblemBody {
  scope: 'CHANNEL' | 'SERVICE';
  kind: string;
  line?: string | null;
  text: string;
  since: Long;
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
    | 'TRADES_CORRECTED'
    | 'DROPPED'
    | 'TAKEOVER'
    | 'SHUTDOWN'
    | 'STALL'
    | 'FILLED'
    | 'RESUMED';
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
  linesUp?: string | null;
  linesDown?: string | null;
  lines?: ListBody<FeedLineBody>;
  problems?: ListBody<FeedProblemBody>;
  marketOpen?: boolean | null;
}

/** One value, as the source gave it. */
export interface StatusExtraBody {
  name: string;
  value: string;
}

/** The trading state of one instrument in one emm. Each event replaces the one before. */
export interface StatusBody {
  state?:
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
  stateCode?: number | null;
  qualifiers?: ListBody<string>;
  qualifiersCode?: number | null;
  period?: 'OPENING' | 'STANDARD' | 'CLOSING' | 'OTHER' | null;
  periodCode?: number | null;
  orderEntry?: 'NONE' | 'ALL' | 'CANCEL_AND_MODIFY' | 'CANCEL_ONLY' | 'OTHER' | null;
  orderEntryCode?: number | null;
  session?: number | null;
  scheduledEvent?:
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
  scheduledEventCode?: number | null;
  scheduledEventTime?: Long | null;
  reason?:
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
  reasonCode?: number | null;
  instrumentState?:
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
  instrumentStateCode?: number | null;
  tradingSide?: 'BID_ONLY' | 'ASK_ONLY' | 'PAYMENT_AFTER_KNOCK_OUT' | 'BOTH' | 'OTHER' | null;
  tradingSideCode?: number | null;
  change?: 'STATUS' | 'SCHEDULED_EVENT' | 'BOTH' | 'OTHER' | null;
  changeCode?: number | null;
  condition?:
    | 'NORMAL'
    | 'EX_DIVIDEND'
    | 'EX_CAPITALISATION'
    | 'EX_RIGHTS'
    | 'EX_ENTITLEMENT'
    | 'SUSPENDED'
    | 'NOT_LISTED'
    | 'OTHER'
    | null;
  conditionCode?: string | null;
  inheritedFrom?: string | null;
  extras?: ListBody<StatusExtraBody>;
}

/** One leg of a strategy. */
export interface InstrumentLegBody {
  instrumentId?: string | null;
  side?: 'BUY' | 'SELL' | null;
  ratio?: number | null;
  price?: Long | null;
}

/** How the instrument trades in one exchange market mechanism. */
export interface InstrumentMarketBody {
  emm?: number | null;
  patternId?: number | null;
  tickTableId?: number | null;
  marketModel?:
    | 'ORDER_DRIVEN'
    | 'QUOTE_DRIVEN'
    | 'IPO'
    | 'PRIMARY_MARKET'
    | 'REQUEST_FOR_QUOTE'
    | 'CONDITIONAL_UNCROSSING'
    | 'OTHER'
    | null;
  marketModelCode?: number | null;
  lotSize?: Long | null;
  priceNotation?: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null;
  priceNotationCode?: number | null;
  anonymous?: boolean | null;
  strategyTypes?: ListBody<string>;
}

/** One value, as the source gave it. */
export interface InstrumentExtraBody {
  name: string;
  value: string;
}

/** The tick size of a range of prices. */
export interface InstrumentTickBody {
  fromPrice: Long;
  tickSize: Long;
}

/** Standing data. One record says all that is known of an instrument, in every emm; the envelope's decimals are the instrument's. */
export interface InstrumentBody {
  symbolIndex?: Long | null;
  amr?: string | null;
  isin?: string | null;
  name?: string | null;
  shortName?: string | null;
  mnemonic?: string | null;
  tradingCode?: string | null;
  mic?: string | null;
  listingMics?: ListBody<string>;
  currency?: string | null;
  kind?:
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
  cfi?: string | null;
  segment?:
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
  segmentCode?: number | null;
  tradingGroup?: string | null;
  issuer?: string | null;
  issuerCountry?: string | null;
  priceNotation?: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null;
  quantityNotation?: string | null;
  amountDecimals?: number | null;
  ratioDecimals?: number | null;
  lotSize?: Long | null;
  parValue?: Long | null;
  outstanding?: Long | null;
  previousClose?: Long | null;
  contractId?: string | null;
  contractType?: 'FUTURE' | 'OPTION' | 'UNDERLYING' | 'OTHER' | null;
  contractTypeCode?: string | null;
  productCode?: string | null;
  exchangeCode?: string | null;
  expiry?: number | null;
  expiryMonth?: string | null;
  lastTradingDay?: number | null;
  optionType?: 'CALL' | 'PUT' | 'OTHER' | null;
  exerciseStyle?: 'EUROPEAN' | 'AMERICAN' | 'ASIAN' | 'BERMUDAN' | 'PERIODIC' | 'OTHER' | null;
  exerciseStyleCode?: number | null;
  strike?: Long | null;
  strikeDecimals?: number | null;
  strikeCurrency?: string | null;
  multiplier?: Long | null;
  multiplierDecimals?: number | null;
  settlementMethod?: 'CASH' | 'PHYSICAL' | 'OPTIONAL' | 'OTHER' | null;
  settlementMethodCode?: string | null;
  underlyingId?: string | null;
  underlyingIsin?: string | null;
  underlyingMic?: string | null;
  underlyingType?:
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
  underlyingTypeCode?: string | null;
  strategyType?:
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
  strategyTypeCode?: string | null;
  legs?: ListBody<InstrumentLegBody>;
  markets?: ListBody<InstrumentMarketBody>;
  changedDay?: number | null;
  extras?: ListBody<InstrumentExtraBody>;
  ticks?: ListBody<InstrumentTickBody>;
}

/** What one instrument traded as part of a package. */
export interface TradeReportLegBody {
  instrumentId?: string | null;
  ratio?: number | null;
  price?: Long | null;
  quantity?: Long | null;
  priceDecimals?: number | null;
  quantityDecimals?: number | null;
}

/** One value, as the source gave it. */
export interface TradeReportExtraBody {
  name: string;
  value: string;
}

/** The exchange's regulatory reports of trades, each once. They repeat the trades topic: never add the two. Either can have gaps. Decimals are each event's own. */
export interface TradeReportBody {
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
  reportId?: string | null;
  resentReportId?: string | null;
  executionId?: string | null;
  transactionId?: string | null;
  tradeId?: string | null;
  tradeType?:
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
  tradeTypeCode?: number | null;
  price?: Long | null;
  priceText?: string | null;
  priceNotation?: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null;
  currency?: string | null;
  quantity?: Long | null;
  quantityText?: string | null;
  notional?: Long | null;
  notionalDecimals?: number | null;
  notionalCurrency?: string | null;
  aggressor?: 'BUY' | 'SELL' | 'UNKNOWN' | null;
  isin?: string | null;
  venue?: string | null;
  publicationVenue?: string | null;
  tradeTime?: Long | null;
  reportTime?: Long | null;
  publicationTime?: Long | null;
  settlementDay?: number | null;
  cleared?: boolean | null;
  marketMechanism?:
    | 'ORDER_BOOK'
    | 'QUOTE_DRIVEN'
    | 'DARK_BOOK'
    | 'OFF_BOOK'
    | 'PERIODIC_AUCTION'
    | 'REQUEST_FOR_QUOTE'
    | 'HYBRID'
    | 'OTHER'
    | null;
  marketMechanismCode?: number | null;
  tradingMode?:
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
  tradingModeCode?: string | null;
  flags?: ListBody<string>;
  waivers?: ListBody<string>;
  deferrals?: ListBody<string>;
  qualifiers?: ListBody<string>;
  qualifiersCode?: number | null;
  strategyType?:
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
  strategyTypeCode?: string | null;
  legs?: ListBody<TradeReportLegBody>;
  fromTime?: Long | null;
  untilTime?: Long | null;
  extras?: ListBody<TradeReportExtraBody>;
  resentAction?: 'NEW' | 'CANCEL' | 'AMEND' | 'RESTATE' | 'SUMMARY' | 'PACKAGE' | null;
  firstSequence?: Long | null;
  lastSequence?: Long | null;
  count?: number | null;
}

/** One value, as the source gave it. */
export interface PriceExtraBody {
  name: string;
  value: string;
}

/** A price that is not a trade or a level of the book. Each event replaces the last of its instrument, emm, priceType and firmId. */
export interface PriceBody {
  action: 'SET' | 'CLEAR';
  priceType?:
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
  priceTypeCode?: number | null;
  price?: Long | null;
  priceNotation?: 'MONEY' | 'PERCENT' | 'BASIS_POINTS' | 'YIELD' | null;
  quantity?: Long | null;
  orders?: number | null;
  factor?: Long | null;
  imbalanceQuantity?: Long | null;
  imbalanceSide?: 'NONE' | 'BUY' | 'SELL' | 'OTHER' | null;
  imbalanceSideCode?: number | null;
  basis?:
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
  basisCode?: number | null;
  bidPrice?: Long | null;
  askPrice?: Long | null;
  quoteTime?: Long | null;
  firmId?: string | null;
  mic?: string | null;
  currency?: string | null;
  extras?: ListBody<PriceExtraBody>;
}

/** The latest value of one statistic. */
export interface StatisticsFigureBody {
  statistic?:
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
  statisticCode?: number | null;
  value?: Long | null;
  decimals?: number | null;
  day?: number | null;
}

/** One value, as the source gave it. */
export interface StatisticsExtraBody {
  name: string;
  value: string;
}

/** An instrument's daily figures. An event holds those that changed together; the others keep their values. */
export interface StatisticsBody {
  figures?: ListBody<StatisticsFigureBody>;
  extras?: ListBody<StatisticsExtraBody>;
}

/** One value, as the source gave it. */
export interface IndexExtraBody {
  name: string;
  value: string;
}

/** The level of an index or of a fund's indicative value, or the summary of its day. */
export interface IndexBody {
  kind: 'LEVEL' | 'SUMMARY';
  level?: Long | null;
  levelType?:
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
  levelTypeCode?: number | null;
  levelRole?:
    | 'LEVEL'
    | 'LEVEL_AND_HIGH'
    | 'LEVEL_AND_LOW'
    | 'LEVEL_HIGH_AND_LOW'
    | 'HIGH'
    | 'LOW'
    | 'PREVIOUS_CLOSE'
    | 'OTHER'
    | null;
  levelRoleCode?: number | null;
  changeFromClose?: Long | null;
  tradedCapitalisation?: Long | null;
  tradedConstituents?: number | null;
  ratioDecimals?: number | null;
  openingLevel?: Long | null;
  openingTime?: Long | null;
  highLevel?: Long | null;
  highTime?: Long | null;
  lowLevel?: Long | null;
  lowTime?: Long | null;
  closingLevel?: Long | null;
  closingTime?: Long | null;
  referenceLevel?: Long | null;
  referenceTime?: Long | null;
  liquidationLevel?: Long | null;
  liquidationTime?: Long | null;
  extras?: ListBody<IndexExtraBody>;
}

/** A change of state, or an event, that is planned for a time. */
export interface TimetablePhaseBody {
  startTime?: Long | null;
  state?:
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
  stateCode?: number | null;
  qualifiers?: ListBody<string>;
  qualifiersCode?: number | null;
  period?: 'OPENING' | 'STANDARD' | 'CLOSING' | 'OTHER' | null;
  periodCode?: number | null;
  orderEntry?: 'NONE' | 'ALL' | 'CANCEL_AND_MODIFY' | 'CANCEL_ONLY' | 'OTHER' | null;
  orderEntryCode?: number | null;
  session?: number | null;
  scheduledEvent?:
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
  scheduledEventCode?: number | null;
}

/** One value, as the source gave it. */
export interface TimetableExtraBody {
  name: string;
  value: string;
}

/** The day's schedule for one instrument, or, keyed by channel:<id>, for every instrument of a pattern or a trading group. */
export interface TimetableBody {
  patternId?: number | null;
  tradingGroup?: string | null;
  phases?: ListBody<TimetablePhaseBody>;
  extras?: ListBody<TimetableExtraBody>;
}

/** One value, as the source gave it. */
export interface NoticeExtraBody {
  name: string;
  value: string;
}

/** Something that the exchange announced once, and that belongs to no other topic. None is a trade. */
export interface NoticeBody {
  noticeType?:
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
  noticeTypeCode?: number | null;
  side?: 'BID' | 'ASK' | null;
  price?: Long | null;
  quantity?: Long | null;
  orders?: number | null;
  orderId?: Long | null;
  firmId?: string | null;
  title?: string | null;
  text?: string | null;
  extras?: ListBody<NoticeExtraBody>;
}

/** One leg of a strategy's fill. */
export interface ExecutionLegBody {
  instrumentId?: string | null;
  side?: 'BID' | 'ASK' | null;
  price?: Long | null;
  quantity?: Long | null;
  executionId?: Long | null;
  tradeId?: string | null;
}

/** What the exchange said of a firm's own orders, quotes and fills, each once. Confidential. */
export interface ExecutionBody {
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
  actionCode?: number | null;
  templateId: number;
  errorCode?: number | null;
  logicalAccessId?: Long | null;
  firmId?: string | null;
  orderId?: Long | null;
  requestId?: Long | null;
  clientOrderId?: Long | null;
  publicOrderId?: Long | null;
  side?: 'BID' | 'ASK' | null;
  price?: Long | null;
  quantity?: Long | null;
  leavesQuantity?: Long | null;
  executionId?: Long | null;
  tradeId?: string | null;
  legs?: ListBody<ExecutionLegBody>;
  parentInstrumentId?: string | null;
  parentExecutionId?: Long | null;
  clientSendTime?: Long | null;
  gatewayInTime?: Long | null;
  gatewayToEngineTime?: Long | null;
  engineInTime?: Long | null;
  engineOutTime?: Long | null;
  gatewayFromEngineTime?: Long | null;
  toEngineLatency?: Long | null;
  engineLatency?: Long | null;
  fromEngineLatency?: Long | null;
  roundTripLatency?: Long | null;
  ordersAhead?: number | null;
  quantityAhead?: Long | null;
  clientShortCode?: number | null;
  traderShortCode?: number | null;
  evaluatedPrice?: Long | null;
  provisional?: boolean | null;
  provisionalExecutionId?: Long | null;
  finalInstrumentId?: string | null;
  finalExecutionId?: Long | null;
  transactionId?: Long | null;
}

/** The life of a firm's order-entry sessions, what the tap missed of them, and each message that is about no order or declaration. Confidential. */
export interface SessionBody {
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
  actionCode?: number | null;
  logicalAccessId?: Long | null;
  client: string;
  gateway: string;
  firstMissing?: Long | null;
  lastMissing?: Long | null;
  missedBytes?: Long | null;
  errorCode?: number | null;
  requestId?: Long | null;
  clientSequence?: Long | null;
  instrumentIds?: ListBody<string>;
  validUntil?: Long | null;
  templateId?: number | null;
  actionName?: string | null;
  referenceId?: Long | null;
  side?: 'BID' | 'ASK' | null;
  price?: Long | null;
  quantity?: Long | null;
  orders?: number | null;
  targetAccessId?: Long | null;
  clientShortCode?: number | null;
  traderShortCode?: number | null;
}

/** What the exchange said of a firm's declarations: trades agreed off the book, and fund orders. Confidential. */
export interface DeclarationBody {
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
  actionCode?: number | null;
  templateId: number;
  errorCode?: number | null;
  logicalAccessId?: Long | null;
  firmId?: string | null;
  declarationId?: Long | null;
  requestId?: Long | null;
  operationTypeCode?: number | null;
  side?: 'BID' | 'ASK' | 'CROSS' | null;
  price?: Long | null;
  quantity?: Long | null;
  tradeId?: string | null;
}

export interface Bodies {
  trades: TradeBody;
  bbo: BboBody;
  depth: DepthBody;
  orders: OrderBody;
  feed: FeedBody;
  status: StatusBody;
  instruments: InstrumentBody;
  'trade-reports': TradeReportBody;
  prices: PriceBody;
  statistics: StatisticsBody;
  indices: IndexBody;
  timetables: TimetableBody;
  notices: NoticeBody;
  executions: ExecutionBody;
  sessions: SessionBody;
  declarations: DeclarationBody;
}
