// Generated from libs/events/src/topics by `npm run generate`. Do not edit.

import type { AvroReader } from '../avro-reader';
import type * as events from './events';
import * as words from './words';

function readTradeExtraList(reader: AvroReader): events.TradeExtra[] {
  const items: events.TradeExtra[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      name: reader.string(),
      value: reader.string(),
    });
  return items;
}

function readBboExtraList(reader: AvroReader): events.BboExtra[] {
  const items: events.BboExtra[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      name: reader.string(),
      value: reader.string(),
    });
  return items;
}

function readDepthLevelList(reader: AvroReader): events.DepthLevel[] {
  const items: events.DepthLevel[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      side: words.read_BID_ASK(reader),
      price: reader.branch() ? reader.bigint() : null,
      quantity: reader.bigint(),
      orders: reader.branch() ? reader.int() : null,
    });
  return items;
}

function readOrderExtraList(reader: AvroReader): events.OrderExtra[] {
  const items: events.OrderExtra[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      name: reader.string(),
      value: reader.string(),
    });
  return items;
}

function readFeedLineList(reader: AvroReader): events.FeedLine[] {
  const items: events.FeedLine[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      name: reader.string(),
      up: reader.boolean(),
      since: reader.bigint(),
    });
  return items;
}

function readFeedProblemList(reader: AvroReader): events.FeedProblem[] {
  const items: events.FeedProblem[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      scope: words.read_CHANNEL_SERVICE(reader),
      kind: reader.string(),
      line: reader.branch() ? reader.string() : null,
      text: reader.string(),
      since: reader.bigint(),
    });
  return items;
}

function readStatusExtraList(reader: AvroReader): events.StatusExtra[] {
  const items: events.StatusExtra[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      name: reader.string(),
      value: reader.string(),
    });
  return items;
}

function readInstrumentLegList(reader: AvroReader): events.InstrumentLeg[] {
  const items: events.InstrumentLeg[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      instrumentId: reader.branch() ? reader.string() : null,
      side: reader.branch() ? words.read_BUY_SELL(reader) : null,
      ratio: reader.branch() ? reader.int() : null,
      price: reader.branch() ? reader.bigint() : null,
    });
  return items;
}

function readInstrumentMarketList(reader: AvroReader): events.InstrumentMarket[] {
  const items: events.InstrumentMarket[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      emm: reader.branch() ? reader.int() : null,
      patternId: reader.branch() ? reader.int() : null,
      tickTableId: reader.branch() ? reader.int() : null,
      marketModel: reader.branch()
        ? words.read_ORDER_DRIVEN_QUOTE_DRIVEN_IPO_PRIMARY_MARKET_REQUEST_FOR_QUOTE_CONDITIONAL_UNCROSSING_OTHER(reader)
        : null,
      marketModelCode: reader.branch() ? reader.int() : null,
      lotSize: reader.branch() ? reader.bigint() : null,
      priceNotation: reader.branch() ? words.read_MONEY_PERCENT_BASIS_POINTS_YIELD(reader) : null,
      priceNotationCode: reader.branch() ? reader.int() : null,
      anonymous: reader.branch() ? reader.boolean() : null,
      strategyTypes: reader.strings(),
    });
  return items;
}

function readInstrumentExtraList(reader: AvroReader): events.InstrumentExtra[] {
  const items: events.InstrumentExtra[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      name: reader.string(),
      value: reader.string(),
    });
  return items;
}

function readInstrumentTickList(reader: AvroReader): events.InstrumentTick[] {
  const items: events.InstrumentTick[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      fromPrice: reader.bigint(),
      tickSize: reader.bigint(),
    });
  return items;
}

function readTradeReportLegList(reader: AvroReader): events.TradeReportLeg[] {
  const items: events.TradeReportLeg[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      instrumentId: reader.branch() ? reader.string() : null,
      ratio: reader.branch() ? reader.int() : null,
      price: reader.branch() ? reader.bigint() : null,
      quantity: reader.branch() ? reader.bigint() : null,
      priceDecimals: reader.branch() ? reader.int() : null,
      quantityDecimals: reader.branch() ? reader.int() : null,
    });
  return items;
}

function readTradeReportExtraList(reader: AvroReader): events.TradeReportExtra[] {
  const items: events.TradeReportExtra[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      name: reader.string(),
      value: reader.string(),
    });
  return items;
}

function readPriceExtraList(reader: AvroReader): events.PriceExtra[] {
  const items: events.PriceExtra[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      name: reader.string(),
      value: reader.string(),
    });
  return items;
}

function readStatisticsFigureList(reader: AvroReader): events.StatisticsFigure[] {
  const items: events.StatisticsFigure[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      statistic: reader.branch() ? (reader.string() as never) : null,
      statisticCode: reader.branch() ? reader.int() : null,
      value: reader.branch() ? reader.bigint() : null,
      decimals: reader.branch() ? reader.int() : null,
      day: reader.branch() ? reader.date() : null,
    });
  return items;
}

function readStatisticsExtraList(reader: AvroReader): events.StatisticsExtra[] {
  const items: events.StatisticsExtra[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      name: reader.string(),
      value: reader.string(),
    });
  return items;
}

function readIndexExtraList(reader: AvroReader): events.IndexExtra[] {
  const items: events.IndexExtra[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      name: reader.string(),
      value: reader.string(),
    });
  return items;
}

function readTimetablePhaseList(reader: AvroReader): events.TimetablePhase[] {
  const items: events.TimetablePhase[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      startTime: reader.branch() ? reader.bigint() : null,
      state: reader.branch() ? (reader.string() as never) : null,
      stateCode: reader.branch() ? reader.int() : null,
      qualifiers: reader.strings(),
      qualifiersCode: reader.branch() ? reader.int() : null,
      period: reader.branch() ? words.read_OPENING_STANDARD_CLOSING_OTHER(reader) : null,
      periodCode: reader.branch() ? reader.int() : null,
      orderEntry: reader.branch() ? words.read_NONE_ALL_CANCEL_AND_MODIFY_CANCEL_ONLY_OTHER(reader) : null,
      orderEntryCode: reader.branch() ? reader.int() : null,
      session: reader.branch() ? reader.int() : null,
      scheduledEvent: reader.branch() ? (reader.string() as never) : null,
      scheduledEventCode: reader.branch() ? reader.int() : null,
    });
  return items;
}

function readTimetableExtraList(reader: AvroReader): events.TimetableExtra[] {
  const items: events.TimetableExtra[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      name: reader.string(),
      value: reader.string(),
    });
  return items;
}

function readNoticeExtraList(reader: AvroReader): events.NoticeExtra[] {
  const items: events.NoticeExtra[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      name: reader.string(),
      value: reader.string(),
    });
  return items;
}

function readExecutionLegList(reader: AvroReader): events.ExecutionLeg[] {
  const items: events.ExecutionLeg[] = [];
  for (let left = reader.count(); left > 0; left = left - 1 || reader.count())
    items.push({
      instrumentId: reader.branch() ? reader.string() : null,
      side: reader.branch() ? words.read_BID_ASK(reader) : null,
      price: reader.branch() ? reader.bigint() : null,
      quantity: reader.branch() ? reader.bigint() : null,
      executionId: reader.branch() ? reader.bigint() : null,
      tradeId: reader.branch() ? reader.string() : null,
    });
  return items;
}

function readTrade(reader: AvroReader): events.TradeEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    action: words.read_NEW_CANCEL(reader),
    price: reader.branch() ? reader.bigint() : null,
    quantity: reader.branch() ? reader.bigint() : null,
    aggressor: words.read_BUY_SELL_UNKNOWN(reader),
    tradeType: reader.string(),
    tradeTypeCode: reader.branch() ? reader.int() : null,
    category: words.read_LIT_DARK_OFF_BOOK_STRATEGY_LEG_OTHER(reader),
    priceNotation: reader.branch() ? words.read_MONEY_PERCENT_BASIS_POINTS_YIELD(reader) : null,
    tradeId: reader.string(),
    originalTradeId: reader.branch() ? reader.string() : null,
    originalEventTime: reader.branch() ? reader.bigint() : null,
    extras: readTradeExtraList(reader),
    correction: reader.branch() ? words.read_VOID_RESENT_NAMED(reader) : null,
  };
}

function readBbo(reader: AvroReader): events.BboEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    bidPrice: reader.branch() ? reader.bigint() : null,
    bidQuantity: reader.branch() ? reader.bigint() : null,
    bidOrders: reader.branch() ? reader.int() : null,
    askPrice: reader.branch() ? reader.bigint() : null,
    askQuantity: reader.branch() ? reader.bigint() : null,
    askOrders: reader.branch() ? reader.int() : null,
    extras: readBboExtraList(reader),
  };
}

function readDepth(reader: AvroReader): events.DepthEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    book: words.read_MAIN_RETAIL_RFC_RFQ(reader),
    action: words.read_IMAGE_UPDATE_STALE(reader),
    reason: reader.branch() ? (reader.string() as never) : null,
    levels: readDepthLevelList(reader),
  };
}

function readOrder(reader: AvroReader): events.OrderEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    action: words.read_ADD_MODIFY_DELETE_CLEAR_STALE(reader),
    orderId: reader.branch() ? reader.bigint() : null,
    previousOrderId: reader.branch() ? reader.bigint() : null,
    side: reader.branch() ? words.read_BID_ASK(reader) : null,
    price: reader.branch() ? reader.bigint() : null,
    quantity: reader.branch() ? reader.bigint() : null,
    last: reader.boolean(),
    orderType: reader.branch() ? (reader.string() as never) : null,
    orderTypeCode: reader.branch() ? reader.int() : null,
    pegOffset: reader.branch() ? reader.int() : null,
    extras: readOrderExtraList(reader),
    priorityTime: reader.branch() ? reader.bigint() : null,
    originCode: reader.branch() ? reader.string() : null,
  };
}

function readFeed(reader: AvroReader): events.FeedEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    action: reader.string() as never,
    state: words.read_WAITING_LIVE_RECOVERING_SILENT_CLOSED(reader),
    line: reader.branch() ? reader.string() : null,
    firstPacket: reader.branch() ? reader.bigint() : null,
    lastPacket: reader.branch() ? reader.bigint() : null,
    tradesInDoubt: reader.branch() ? reader.boolean() : null,
    fromTime: reader.branch() ? reader.bigint() : null,
    untilTime: reader.branch() ? reader.bigint() : null,
    count: reader.branch() ? reader.bigint() : null,
    differences: reader.branch() ? reader.int() : null,
    subjectId: reader.branch() ? reader.string() : null,
    otherChannel: reader.branch() ? reader.int() : null,
    detail: reader.branch() ? reader.string() : null,
    linesUp: reader.branch() ? reader.string() : null,
    linesDown: reader.branch() ? reader.string() : null,
    lines: readFeedLineList(reader),
    problems: readFeedProblemList(reader),
    marketOpen: reader.branch() ? reader.boolean() : null,
  };
}

function readStatus(reader: AvroReader): events.StatusEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    state: reader.branch() ? (reader.string() as never) : null,
    stateCode: reader.branch() ? reader.int() : null,
    qualifiers: reader.strings(),
    qualifiersCode: reader.branch() ? reader.int() : null,
    period: reader.branch() ? words.read_OPENING_STANDARD_CLOSING_OTHER(reader) : null,
    periodCode: reader.branch() ? reader.int() : null,
    orderEntry: reader.branch() ? words.read_NONE_ALL_CANCEL_AND_MODIFY_CANCEL_ONLY_OTHER(reader) : null,
    orderEntryCode: reader.branch() ? reader.int() : null,
    session: reader.branch() ? reader.int() : null,
    scheduledEvent: reader.branch() ? (reader.string() as never) : null,
    scheduledEventCode: reader.branch() ? reader.int() : null,
    scheduledEventTime: reader.branch() ? reader.bigint() : null,
    reason: reader.branch() ? (reader.string() as never) : null,
    reasonCode: reader.branch() ? reader.int() : null,
    instrumentState: reader.branch() ? (reader.string() as never) : null,
    instrumentStateCode: reader.branch() ? reader.int() : null,
    tradingSide: reader.branch() ? words.read_BID_ONLY_ASK_ONLY_PAYMENT_AFTER_KNOCK_OUT_BOTH_OTHER(reader) : null,
    tradingSideCode: reader.branch() ? reader.int() : null,
    change: reader.branch() ? words.read_STATUS_SCHEDULED_EVENT_BOTH_OTHER(reader) : null,
    changeCode: reader.branch() ? reader.int() : null,
    condition: reader.branch()
      ? words.read_NORMAL_EX_DIVIDEND_EX_CAPITALISATION_EX_RIGHTS_EX_ENTITLEMENT_SUSPENDED_NOT_LISTED_OTHER(reader)
      : null,
    conditionCode: reader.branch() ? reader.string() : null,
    inheritedFrom: reader.branch() ? reader.string() : null,
    extras: readStatusExtraList(reader),
  };
}

function readInstrument(reader: AvroReader): events.InstrumentEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    symbolIndex: reader.branch() ? reader.bigint() : null,
    amr: reader.branch() ? reader.string() : null,
    isin: reader.branch() ? reader.string() : null,
    name: reader.branch() ? reader.string() : null,
    shortName: reader.branch() ? reader.string() : null,
    mnemonic: reader.branch() ? reader.string() : null,
    tradingCode: reader.branch() ? reader.string() : null,
    mic: reader.branch() ? reader.string() : null,
    listingMics: reader.strings(),
    currency: reader.branch() ? reader.string() : null,
    kind: reader.branch() ? (reader.string() as never) : null,
    cfi: reader.branch() ? reader.string() : null,
    segment: reader.branch() ? (reader.string() as never) : null,
    segmentCode: reader.branch() ? reader.int() : null,
    tradingGroup: reader.branch() ? reader.string() : null,
    issuer: reader.branch() ? reader.string() : null,
    issuerCountry: reader.branch() ? reader.string() : null,
    priceNotation: reader.branch() ? words.read_MONEY_PERCENT_BASIS_POINTS_YIELD(reader) : null,
    quantityNotation: reader.branch() ? reader.string() : null,
    amountDecimals: reader.branch() ? reader.int() : null,
    ratioDecimals: reader.branch() ? reader.int() : null,
    lotSize: reader.branch() ? reader.bigint() : null,
    parValue: reader.branch() ? reader.bigint() : null,
    outstanding: reader.branch() ? reader.bigint() : null,
    previousClose: reader.branch() ? reader.bigint() : null,
    contractId: reader.branch() ? reader.string() : null,
    contractType: reader.branch() ? words.read_FUTURE_OPTION_UNDERLYING_OTHER(reader) : null,
    contractTypeCode: reader.branch() ? reader.string() : null,
    productCode: reader.branch() ? reader.string() : null,
    exchangeCode: reader.branch() ? reader.string() : null,
    expiry: reader.branch() ? reader.date() : null,
    expiryMonth: reader.branch() ? reader.string() : null,
    lastTradingDay: reader.branch() ? reader.date() : null,
    optionType: reader.branch() ? words.read_CALL_PUT_OTHER(reader) : null,
    exerciseStyle: reader.branch() ? words.read_EUROPEAN_AMERICAN_ASIAN_BERMUDAN_PERIODIC_OTHER(reader) : null,
    exerciseStyleCode: reader.branch() ? reader.int() : null,
    strike: reader.branch() ? reader.bigint() : null,
    strikeDecimals: reader.branch() ? reader.int() : null,
    strikeCurrency: reader.branch() ? reader.string() : null,
    multiplier: reader.branch() ? reader.bigint() : null,
    multiplierDecimals: reader.branch() ? reader.int() : null,
    settlementMethod: reader.branch() ? words.read_CASH_PHYSICAL_OPTIONAL_OTHER(reader) : null,
    settlementMethodCode: reader.branch() ? reader.string() : null,
    underlyingId: reader.branch() ? reader.string() : null,
    underlyingIsin: reader.branch() ? reader.string() : null,
    underlyingMic: reader.branch() ? reader.string() : null,
    underlyingType: reader.branch() ? (reader.string() as never) : null,
    underlyingTypeCode: reader.branch() ? reader.string() : null,
    strategyType: reader.branch() ? (reader.string() as never) : null,
    strategyTypeCode: reader.branch() ? reader.string() : null,
    legs: readInstrumentLegList(reader),
    markets: readInstrumentMarketList(reader),
    changedDay: reader.branch() ? reader.date() : null,
    extras: readInstrumentExtraList(reader),
    ticks: readInstrumentTickList(reader),
  };
}

function readTradeReport(reader: AvroReader): events.TradeReportEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    action: reader.string() as never,
    reportId: reader.branch() ? reader.string() : null,
    resentReportId: reader.branch() ? reader.string() : null,
    executionId: reader.branch() ? reader.string() : null,
    transactionId: reader.branch() ? reader.string() : null,
    tradeId: reader.branch() ? reader.string() : null,
    tradeType: reader.branch() ? (reader.string() as never) : null,
    tradeTypeCode: reader.branch() ? reader.int() : null,
    price: reader.branch() ? reader.bigint() : null,
    priceText: reader.branch() ? reader.string() : null,
    priceNotation: reader.branch() ? words.read_MONEY_PERCENT_BASIS_POINTS_YIELD(reader) : null,
    currency: reader.branch() ? reader.string() : null,
    quantity: reader.branch() ? reader.bigint() : null,
    quantityText: reader.branch() ? reader.string() : null,
    notional: reader.branch() ? reader.bigint() : null,
    notionalDecimals: reader.branch() ? reader.int() : null,
    notionalCurrency: reader.branch() ? reader.string() : null,
    aggressor: reader.branch() ? words.read_BUY_SELL_UNKNOWN(reader) : null,
    isin: reader.branch() ? reader.string() : null,
    venue: reader.branch() ? reader.string() : null,
    publicationVenue: reader.branch() ? reader.string() : null,
    tradeTime: reader.branch() ? reader.bigint() : null,
    reportTime: reader.branch() ? reader.bigint() : null,
    publicationTime: reader.branch() ? reader.bigint() : null,
    settlementDay: reader.branch() ? reader.date() : null,
    cleared: reader.branch() ? reader.boolean() : null,
    marketMechanism: reader.branch()
      ? words.read_ORDER_BOOK_QUOTE_DRIVEN_DARK_BOOK_OFF_BOOK_PERIODIC_AUCTION_REQUEST_FOR_QUOTE_HYBRID_OTHER(reader)
      : null,
    marketMechanismCode: reader.branch() ? reader.int() : null,
    tradingMode: reader.branch() ? (reader.string() as never) : null,
    tradingModeCode: reader.branch() ? reader.string() : null,
    flags: reader.strings(),
    waivers: reader.strings(),
    deferrals: reader.strings(),
    qualifiers: reader.strings(),
    qualifiersCode: reader.branch() ? reader.int() : null,
    strategyType: reader.branch() ? (reader.string() as never) : null,
    strategyTypeCode: reader.branch() ? reader.string() : null,
    legs: readTradeReportLegList(reader),
    fromTime: reader.branch() ? reader.bigint() : null,
    untilTime: reader.branch() ? reader.bigint() : null,
    extras: readTradeReportExtraList(reader),
    resentAction: reader.branch() ? words.read_NEW_CANCEL_AMEND_RESTATE_SUMMARY_PACKAGE(reader) : null,
    firstSequence: reader.branch() ? reader.bigint() : null,
    lastSequence: reader.branch() ? reader.bigint() : null,
    count: reader.branch() ? reader.int() : null,
  };
}

function readPrice(reader: AvroReader): events.PriceEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    action: words.read_SET_CLEAR(reader),
    priceType: reader.branch() ? (reader.string() as never) : null,
    priceTypeCode: reader.branch() ? reader.int() : null,
    price: reader.branch() ? reader.bigint() : null,
    priceNotation: reader.branch() ? words.read_MONEY_PERCENT_BASIS_POINTS_YIELD(reader) : null,
    quantity: reader.branch() ? reader.bigint() : null,
    orders: reader.branch() ? reader.int() : null,
    factor: reader.branch() ? reader.bigint() : null,
    imbalanceQuantity: reader.branch() ? reader.bigint() : null,
    imbalanceSide: reader.branch() ? words.read_NONE_BUY_SELL_OTHER(reader) : null,
    imbalanceSideCode: reader.branch() ? reader.int() : null,
    basis: reader.branch() ? (reader.string() as never) : null,
    basisCode: reader.branch() ? reader.int() : null,
    bidPrice: reader.branch() ? reader.bigint() : null,
    askPrice: reader.branch() ? reader.bigint() : null,
    quoteTime: reader.branch() ? reader.bigint() : null,
    firmId: reader.branch() ? reader.string() : null,
    mic: reader.branch() ? reader.string() : null,
    currency: reader.branch() ? reader.string() : null,
    extras: readPriceExtraList(reader),
  };
}

function readStatistics(reader: AvroReader): events.StatisticsEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    figures: readStatisticsFigureList(reader),
    extras: readStatisticsExtraList(reader),
  };
}

function readIndex(reader: AvroReader): events.IndexEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    kind: words.read_LEVEL_SUMMARY(reader),
    level: reader.branch() ? reader.bigint() : null,
    levelType: reader.branch() ? (reader.string() as never) : null,
    levelTypeCode: reader.branch() ? reader.int() : null,
    levelRole: reader.branch()
      ? words.read_LEVEL_LEVEL_AND_HIGH_LEVEL_AND_LOW_LEVEL_HIGH_AND_LOW_HIGH_LOW_PREVIOUS_CLOSE_OTHER(reader)
      : null,
    levelRoleCode: reader.branch() ? reader.int() : null,
    changeFromClose: reader.branch() ? reader.bigint() : null,
    tradedCapitalisation: reader.branch() ? reader.bigint() : null,
    tradedConstituents: reader.branch() ? reader.int() : null,
    ratioDecimals: reader.branch() ? reader.int() : null,
    openingLevel: reader.branch() ? reader.bigint() : null,
    openingTime: reader.branch() ? reader.bigint() : null,
    highLevel: reader.branch() ? reader.bigint() : null,
    highTime: reader.branch() ? reader.bigint() : null,
    lowLevel: reader.branch() ? reader.bigint() : null,
    lowTime: reader.branch() ? reader.bigint() : null,
    closingLevel: reader.branch() ? reader.bigint() : null,
    closingTime: reader.branch() ? reader.bigint() : null,
    referenceLevel: reader.branch() ? reader.bigint() : null,
    referenceTime: reader.branch() ? reader.bigint() : null,
    liquidationLevel: reader.branch() ? reader.bigint() : null,
    liquidationTime: reader.branch() ? reader.bigint() : null,
    extras: readIndexExtraList(reader),
  };
}

function readTimetable(reader: AvroReader): events.TimetableEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    patternId: reader.branch() ? reader.int() : null,
    tradingGroup: reader.branch() ? reader.string() : null,
    phases: readTimetablePhaseList(reader),
    extras: readTimetableExtraList(reader),
  };
}

function readNotice(reader: AvroReader): events.NoticeEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    noticeType: reader.branch() ? (reader.string() as never) : null,
    noticeTypeCode: reader.branch() ? reader.int() : null,
    side: reader.branch() ? words.read_BID_ASK(reader) : null,
    price: reader.branch() ? reader.bigint() : null,
    quantity: reader.branch() ? reader.bigint() : null,
    orders: reader.branch() ? reader.int() : null,
    orderId: reader.branch() ? reader.bigint() : null,
    firmId: reader.branch() ? reader.string() : null,
    title: reader.branch() ? reader.string() : null,
    text: reader.branch() ? reader.string() : null,
    extras: readNoticeExtraList(reader),
  };
}

function readExecution(reader: AvroReader): events.ExecutionEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    action: reader.string() as never,
    actionCode: reader.branch() ? reader.int() : null,
    templateId: reader.int(),
    errorCode: reader.branch() ? reader.int() : null,
    logicalAccessId: reader.branch() ? reader.bigint() : null,
    firmId: reader.branch() ? reader.string() : null,
    orderId: reader.branch() ? reader.bigint() : null,
    requestId: reader.branch() ? reader.bigint() : null,
    clientOrderId: reader.branch() ? reader.bigint() : null,
    publicOrderId: reader.branch() ? reader.bigint() : null,
    side: reader.branch() ? words.read_BID_ASK(reader) : null,
    price: reader.branch() ? reader.bigint() : null,
    quantity: reader.branch() ? reader.bigint() : null,
    leavesQuantity: reader.branch() ? reader.bigint() : null,
    executionId: reader.branch() ? reader.bigint() : null,
    tradeId: reader.branch() ? reader.string() : null,
    legs: readExecutionLegList(reader),
    parentInstrumentId: reader.branch() ? reader.string() : null,
    parentExecutionId: reader.branch() ? reader.bigint() : null,
    clientSendTime: reader.branch() ? reader.bigint() : null,
    gatewayInTime: reader.branch() ? reader.bigint() : null,
    gatewayToEngineTime: reader.branch() ? reader.bigint() : null,
    engineInTime: reader.branch() ? reader.bigint() : null,
    engineOutTime: reader.branch() ? reader.bigint() : null,
    gatewayFromEngineTime: reader.branch() ? reader.bigint() : null,
    toEngineLatency: reader.branch() ? reader.bigint() : null,
    engineLatency: reader.branch() ? reader.bigint() : null,
    fromEngineLatency: reader.branch() ? reader.bigint() : null,
    roundTripLatency: reader.branch() ? reader.bigint() : null,
    ordersAhead: reader.branch() ? reader.int() : null,
    quantityAhead: reader.branch() ? reader.bigint() : null,
    clientShortCode: reader.branch() ? reader.int() : null,
    traderShortCode: reader.branch() ? reader.int() : null,
    evaluatedPrice: reader.branch() ? reader.bigint() : null,
    provisional: reader.branch() ? reader.boolean() : null,
    provisionalExecutionId: reader.branch() ? reader.bigint() : null,
    finalInstrumentId: reader.branch() ? reader.string() : null,
    finalExecutionId: reader.branch() ? reader.bigint() : null,
    transactionId: reader.branch() ? reader.bigint() : null,
  };
}

function readSession(reader: AvroReader): events.SessionEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    action: reader.string() as never,
    actionCode: reader.branch() ? reader.int() : null,
    logicalAccessId: reader.branch() ? reader.bigint() : null,
    client: reader.string(),
    gateway: reader.string(),
    firstMissing: reader.branch() ? reader.bigint() : null,
    lastMissing: reader.branch() ? reader.bigint() : null,
    missedBytes: reader.branch() ? reader.bigint() : null,
    errorCode: reader.branch() ? reader.int() : null,
    requestId: reader.branch() ? reader.bigint() : null,
    clientSequence: reader.branch() ? reader.bigint() : null,
    instrumentIds: reader.strings(),
    validUntil: reader.branch() ? reader.bigint() : null,
    templateId: reader.branch() ? reader.int() : null,
    actionName: reader.branch() ? reader.string() : null,
    referenceId: reader.branch() ? reader.bigint() : null,
    side: reader.branch() ? words.read_BID_ASK(reader) : null,
    price: reader.branch() ? reader.bigint() : null,
    quantity: reader.branch() ? reader.bigint() : null,
    orders: reader.branch() ? reader.int() : null,
    targetAccessId: reader.branch() ? reader.bigint() : null,
    clientShortCode: reader.branch() ? reader.int() : null,
    traderShortCode: reader.branch() ? reader.int() : null,
  };
}

function readDeclaration(reader: AvroReader): events.DeclarationEvent {
  return {
    instrumentId: reader.string(),
    emm: reader.int(),
    tradingDay: reader.date(),
    channel: reader.int(),
    epoch: reader.int(),
    sequence: reader.bigint(),
    index: reader.int(),
    origin: words.read_FEED_HANDLER(reader),
    marketSequence: reader.branch() ? reader.bigint() : null,
    eventTime: reader.bigint(),
    sendTime: reader.branch() ? reader.bigint() : null,
    receiveTime: reader.branch() ? reader.bigint() : null,
    priceDecimals: reader.branch() ? reader.int() : null,
    quantityDecimals: reader.branch() ? reader.int() : null,
    rebroadcast: reader.boolean(),
    action: reader.string() as never,
    actionCode: reader.branch() ? reader.int() : null,
    templateId: reader.int(),
    errorCode: reader.branch() ? reader.int() : null,
    logicalAccessId: reader.branch() ? reader.bigint() : null,
    firmId: reader.branch() ? reader.string() : null,
    declarationId: reader.branch() ? reader.bigint() : null,
    requestId: reader.branch() ? reader.bigint() : null,
    operationTypeCode: reader.branch() ? reader.int() : null,
    side: reader.branch() ? words.read_BID_ASK_CROSS(reader) : null,
    price: reader.branch() ? reader.bigint() : null,
    quantity: reader.branch() ? reader.bigint() : null,
    tradeId: reader.branch() ? reader.string() : null,
  };
}

export const READERS: { readonly [T in events.Topic]: (reader: AvroReader) => events.Events[T] } = {
  trades: readTrade,
  bbo: readBbo,
  depth: readDepth,
  orders: readOrder,
  feed: readFeed,
  status: readStatus,
  instruments: readInstrument,
  'trade-reports': readTradeReport,
  prices: readPrice,
  statistics: readStatistics,
  indices: readIndex,
  timetables: readTimetable,
  notices: readNotice,
  executions: readExecution,
  sessions: readSession,
  declarations: readDeclaration,
};
