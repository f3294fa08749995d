// Generated from libs/events/src/topics by `npm run generate`. Do not edit.

import type { AvroWriter } from '../avro-writer';
import type * as bodies from './bodies';
import type { Topic } from './events';

export function writeEnvelope(out: AvroWriter, body: bodies.EnvelopeBody): void {
  out.string(body.instrumentId);
  out.int(body.emm);
  out.int(body.tradingDay);
  out.int(body.channel);
  out.int(body.epoch);
  out.long(body.sequence);
  out.int(body.index);
  switch (body.origin) {
    case 'FEED':
      out.encoded(5, 0x45454608, 0x44, 0x0);
      break;
    case 'HANDLER':
      out.encoded(8, 0x4e41480e, 0x52454c44, 0x0);
      break;
    default:
      out.string(body.origin);
  }
  out.optionalLong(body.marketSequence);
  out.long(body.eventTime);
  out.optionalLong(body.sendTime);
  out.optionalLong(body.receiveTime);
  out.optionalInt(body.priceDecimals);
  out.optionalInt(body.quantityDecimals);
  out.boolean(body.rebroadcast);
}

function writeTradeExtra(out: AvroWriter, body: bodies.TradeExtraBody): void {
  out.string(body.name);
  out.string(body.value);
}

function writeTrade(out: AvroWriter, body: bodies.TradeBody): void {
  switch (body.action) {
    case 'NEW':
      out.encoded(4, 0x57454e06, 0x0, 0x0);
      break;
    case 'CANCEL':
      out.encoded(7, 0x4e41430c, 0x4c4543, 0x0);
      break;
    default:
      out.string(body.action);
  }
  out.optionalLong(body.price);
  out.optionalLong(body.quantity);
  switch (body.aggressor) {
    case 'BUY':
      out.encoded(4, 0x59554206, 0x0, 0x0);
      break;
    case 'SELL':
      out.encoded(5, 0x4c455308, 0x4c, 0x0);
      break;
    case 'UNKNOWN':
      out.encoded(8, 0x4b4e550e, 0x4e574f4e, 0x0);
      break;
    default:
      out.string(body.aggressor);
  }
  out.string(body.tradeType);
  out.optionalInt(body.tradeTypeCode);
  switch (body.category) {
    case 'LIT':
      out.encoded(4, 0x54494c06, 0x0, 0x0);
      break;
    case 'DARK':
      out.encoded(5, 0x52414408, 0x4b, 0x0);
      break;
    case 'OFF_BOOK':
      out.encoded(9, 0x46464f10, 0x4f4f425f, 0x4b);
      break;
    case 'OTHER':
      out.encoded(6, 0x48544f0a, 0x5245, 0x0);
      break;
    default:
      out.string(body.category);
  }
  switch (body.priceNotation) {
    case 'MONEY':
      out.encoded(7, 0x4f4d0a02, 0x59454e, 0x0);
      break;
    case 'PERCENT':
      out.encoded(9, 0x45500e02, 0x4e454352, 0x54);
      break;
    case 'YIELD':
      out.encoded(7, 0x49590a02, 0x444c45, 0x0);
      break;
    default:
      out.optionalString(body.priceNotation);
  }
  out.string(body.tradeId);
  out.optionalString(body.originalTradeId);
  out.optionalLong(body.originalEventTime);
  if (body.extras !== undefined && body.extras.length > 0) {
    out.int(body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      writeTradeExtra(out, item);
    }
  }
  out.int(0);
}

function writeBboExtra(out: AvroWriter, body: bodies.BboExtraBody): void {
  out.string(body.name);
  out.string(body.value);
}

function writeBbo(out: AvroWriter, body: bodies.BboBody): void {
  out.optionalLong(body.bidPrice);
  out.optionalLong(body.bidQuantity);
  out.optionalInt(body.bidOrders);
  out.optionalLong(body.askPrice);
  out.optionalLong(body.askQuantity);
  out.optionalInt(body.askOrders);
  if (body.extras !== undefined && body.extras.length > 0) {
    out.int(body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      writeBboExtra(out, item);
    }
  }
  out.int(0);
}

function writeDepthLevel(out: AvroWriter, body: bodies.DepthLevelBody): void {
  switch (body.side) {
    case 'BID':
      out.encoded(4, 0x44494206, 0x0, 0x0);
      break;
    case 'ASK':
      out.encoded(4, 0x4b534106, 0x0, 0x0);
      break;
    default:
      out.string(body.side);
  }
  out.optionalLong(body.price);
  out.long(body.quantity);
  out.optionalInt(body.orders);
}

function writeDepth(out: AvroWriter, body: bodies.DepthBody): void {
  switch (body.book) {
    case 'MAIN':
      out.encoded(5, 0x49414d08, 0x4e, 0x0);
      break;
    case 'RETAIL':
      out.encoded(7, 0x5445520c, 0x4c4941, 0x0);
      break;
    case 'RFC':
      out.encoded(4, 0x43465206, 0x0, 0x0);
      break;
    case 'RFQ':
      out.encoded(4, 0x51465206, 0x0, 0x0);
      break;
    default:
      out.string(body.book);
  }
  switch (body.action) {
    case 'IMAGE':
      out.encoded(6, 0x414d490a, 0x4547, 0x0);
      break;
    case 'UPDATE':
      out.encoded(7, 0x4450550c, 0x455441, 0x0);
      break;
    case 'STALE':
      out.encoded(6, 0x4154530a, 0x454c, 0x0);
      break;
    default:
      out.string(body.action);
  }
  out.optionalString(body.reason);
  if (body.levels !== undefined && body.levels.length > 0) {
    out.int(body.levels.length);
    for (let i = 0; i < body.levels.length; i++) {
      const item = body.levels.at(i);
      if (item === undefined) throw new RangeError(`levels has no item ${i}`);
      writeDepthLevel(out, item);
    }
  }
  out.int(0);
}

function writeOrderExtra(out: AvroWriter, body: bodies.OrderExtraBody): void {
  out.string(body.name);
  out.string(body.value);
}

function writeOrder(out: AvroWriter, body: bodies.OrderBody): void {
  switch (body.action) {
    case 'ADD':
      out.encoded(4, 0x44444106, 0x0, 0x0);
      break;
    case 'MODIFY':
      out.encoded(7, 0x444f4d0c, 0x594649, 0x0);
      break;
    case 'DELETE':
      out.encoded(7, 0x4c45440c, 0x455445, 0x0);
      break;
    case 'CLEAR':
      out.encoded(6, 0x454c430a, 0x5241, 0x0);
      break;
    case 'STALE':
      out.encoded(6, 0x4154530a, 0x454c, 0x0);
      break;
    default:
      out.string(body.action);
  }
  out.optionalLong(body.orderId);
  out.optionalLong(body.previousOrderId);
  switch (body.side) {
    case 'BID':
      out.encoded(5, 0x49420602, 0x44, 0x0);
      break;
    case 'ASK':
      out.encoded(5, 0x53410602, 0x4b, 0x0);
      break;
    default:
      out.optionalString(body.side);
  }
  out.optionalLong(body.price);
  out.optionalLong(body.quantity);
  out.boolean(body.last);
  out.optionalString(body.orderType);
  out.optionalInt(body.orderTypeCode);
  out.optionalInt(body.pegOffset);
  if (body.extras !== undefined && body.extras.length > 0) {
    out.int(body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      writeOrderExtra(out, item);
    }
  }
  out.int(0);
  out.optionalLong(body.priorityTime);
  out.optionalString(body.originCode);
}

function writeFeed(out: AvroWriter, body: bodies.FeedBody): void {
  out.string(body.action);
  switch (body.state) {
    case 'WAITING':
      out.encoded(8, 0x4941570e, 0x474e4954, 0x0);
      break;
    case 'LIVE':
      out.encoded(5, 0x56494c08, 0x45, 0x0);
      break;
    case 'RECOVERING':
      out.encoded(11, 0x43455214, 0x5245564f, 0x474e49);
      break;
    case 'SILENT':
      out.encoded(7, 0x4c49530c, 0x544e45, 0x0);
      break;
    case 'CLOSED':
      out.encoded(7, 0x4f4c430c, 0x444553, 0x0);
      break;
    default:
      out.string(body.state);
  }
  out.optionalString(body.line);
  out.optionalLong(body.firstPacket);
  out.optionalLong(body.lastPacket);
  out.optionalBoolean(body.tradesInDoubt);
  out.optionalLong(body.fromTime);
  out.optionalLong(body.untilTime);
  out.optionalLong(body.count);
  out.optionalInt(body.differences);
  out.optionalString(body.subjectId);
  out.optionalInt(body.otherChannel);
  out.optionalString(body.detail);
  out.optionalString(body.linesUp);
  out.optionalString(body.linesDown);
}

function writeStatusExtra(out: AvroWriter, body: bodies.StatusExtraBody): void {
  out.string(body.name);
  out.string(body.value);
}

function writeStatus(out: AvroWriter, body: bodies.StatusBody): void {
  out.optionalString(body.state);
  out.optionalInt(body.stateCode);
  if (body.qualifiers !== undefined && body.qualifiers.length > 0) {
    out.int(body.qualifiers.length);
    for (let i = 0; i < body.qualifiers.length; i++) {
      const item = body.qualifiers.at(i);
      if (item === undefined) throw new RangeError(`qualifiers has no item ${i}`);
      out.string(item);
    }
  }
  out.int(0);
  out.optionalInt(body.qualifiersCode);
  switch (body.period) {
    case 'OPENING':
      out.encoded(9, 0x504f0e02, 0x4e494e45, 0x47);
      break;
    case 'STANDARD':
      out.encoded(10, 0x54531002, 0x41444e41, 0x4452);
      break;
    case 'CLOSING':
      out.encoded(9, 0x4c430e02, 0x4e49534f, 0x47);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.period);
  }
  out.optionalInt(body.periodCode);
  switch (body.orderEntry) {
    case 'NONE':
      out.encoded(6, 0x4f4e0802, 0x454e, 0x0);
      break;
    case 'ALL':
      out.encoded(5, 0x4c410602, 0x4c, 0x0);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.orderEntry);
  }
  out.optionalInt(body.orderEntryCode);
  out.optionalInt(body.session);
  out.optionalString(body.scheduledEvent);
  out.optionalInt(body.scheduledEventCode);
  out.optionalLong(body.scheduledEventTime);
  out.optionalString(body.reason);
  out.optionalInt(body.reasonCode);
  out.optionalString(body.instrumentState);
  out.optionalInt(body.instrumentStateCode);
  switch (body.tradingSide) {
    case 'BID_ONLY':
      out.encoded(10, 0x49421002, 0x4e4f5f44, 0x594c);
      break;
    case 'ASK_ONLY':
      out.encoded(10, 0x53411002, 0x4e4f5f4b, 0x594c);
      break;
    case 'BOTH':
      out.encoded(6, 0x4f420802, 0x4854, 0x0);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.tradingSide);
  }
  out.optionalInt(body.tradingSideCode);
  switch (body.change) {
    case 'STATUS':
      out.encoded(8, 0x54530c02, 0x53555441, 0x0);
      break;
    case 'BOTH':
      out.encoded(6, 0x4f420802, 0x4854, 0x0);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.change);
  }
  out.optionalInt(body.changeCode);
  switch (body.condition) {
    case 'NORMAL':
      out.encoded(8, 0x4f4e0c02, 0x4c414d52, 0x0);
      break;
    case 'EX_RIGHTS':
      out.encoded(11, 0x58451202, 0x4749525f, 0x535448);
      break;
    case 'SUSPENDED':
      out.encoded(11, 0x55531202, 0x4e455053, 0x444544);
      break;
    case 'NOT_LISTED':
      out.encoded(12, 0x4f4e1402, 0x494c5f54, 0x44455453);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.condition);
  }
  out.optionalString(body.conditionCode);
  out.optionalString(body.inheritedFrom);
  if (body.extras !== undefined && body.extras.length > 0) {
    out.int(body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      writeStatusExtra(out, item);
    }
  }
  out.int(0);
}

function writeInstrumentLeg(out: AvroWriter, body: bodies.InstrumentLegBody): void {
  out.optionalString(body.instrumentId);
  switch (body.side) {
    case 'BUY':
      out.encoded(5, 0x55420602, 0x59, 0x0);
      break;
    case 'SELL':
      out.encoded(6, 0x45530802, 0x4c4c, 0x0);
      break;
    default:
      out.optionalString(body.side);
  }
  out.optionalInt(body.ratio);
  out.optionalLong(body.price);
}

function writeInstrumentMarket(out: AvroWriter, body: bodies.InstrumentMarketBody): void {
  out.optionalInt(body.emm);
  out.optionalInt(body.patternId);
  out.optionalInt(body.tickTableId);
  switch (body.marketModel) {
    case 'IPO':
      out.encoded(5, 0x50490602, 0x4f, 0x0);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.marketModel);
  }
  out.optionalInt(body.marketModelCode);
  out.optionalLong(body.lotSize);
  switch (body.priceNotation) {
    case 'MONEY':
      out.encoded(7, 0x4f4d0a02, 0x59454e, 0x0);
      break;
    case 'PERCENT':
      out.encoded(9, 0x45500e02, 0x4e454352, 0x54);
      break;
    case 'YIELD':
      out.encoded(7, 0x49590a02, 0x444c45, 0x0);
      break;
    default:
      out.optionalString(body.priceNotation);
  }
  out.optionalInt(body.priceNotationCode);
  out.optionalBoolean(body.anonymous);
  if (body.strategyTypes !== undefined && body.strategyTypes.length > 0) {
    out.int(body.strategyTypes.length);
    for (let i = 0; i < body.strategyTypes.length; i++) {
      const item = body.strategyTypes.at(i);
      if (item === undefined) throw new RangeError(`strategyTypes has no item ${i}`);
      out.string(item);
    }
  }
  out.int(0);
}

function writeInstrumentExtra(out: AvroWriter, body: bodies.InstrumentExtraBody): void {
  out.string(body.name);
  out.string(body.value);
}

function writeInstrument(out: AvroWriter, body: bodies.InstrumentBody): void {
  out.optionalLong(body.symbolIndex);
  out.optionalString(body.amr);
  out.optionalString(body.isin);
  out.optionalString(body.name);
  out.optionalString(body.shortName);
  out.optionalString(body.mnemonic);
  out.optionalString(body.tradingCode);
  out.optionalString(body.mic);
  if (body.listingMics !== undefined && body.listingMics.length > 0) {
    out.int(body.listingMics.length);
    for (let i = 0; i < body.listingMics.length; i++) {
      const item = body.listingMics.at(i);
      if (item === undefined) throw new RangeError(`listingMics has no item ${i}`);
      out.string(item);
    }
  }
  out.int(0);
  out.optionalString(body.currency);
  out.optionalString(body.kind);
  out.optionalString(body.cfi);
  out.optionalString(body.segment);
  out.optionalInt(body.segmentCode);
  out.optionalString(body.tradingGroup);
  out.optionalString(body.issuer);
  out.optionalString(body.issuerCountry);
  switch (body.priceNotation) {
    case 'MONEY':
      out.encoded(7, 0x4f4d0a02, 0x59454e, 0x0);
      break;
    case 'PERCENT':
      out.encoded(9, 0x45500e02, 0x4e454352, 0x54);
      break;
    case 'YIELD':
      out.encoded(7, 0x49590a02, 0x444c45, 0x0);
      break;
    default:
      out.optionalString(body.priceNotation);
  }
  out.optionalString(body.quantityNotation);
  out.optionalInt(body.amountDecimals);
  out.optionalInt(body.ratioDecimals);
  out.optionalLong(body.lotSize);
  out.optionalLong(body.parValue);
  out.optionalLong(body.outstanding);
  out.optionalLong(body.previousClose);
  out.optionalString(body.contractId);
  switch (body.contractType) {
    case 'FUTURE':
      out.encoded(8, 0x55460c02, 0x45525554, 0x0);
      break;
    case 'OPTION':
      out.encoded(8, 0x504f0c02, 0x4e4f4954, 0x0);
      break;
    case 'UNDERLYING':
      out.encoded(12, 0x4e551402, 0x4c524544, 0x474e4959);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.contractType);
  }
  out.optionalString(body.contractTypeCode);
  out.optionalString(body.productCode);
  out.optionalString(body.exchangeCode);
  out.optionalInt(body.expiry);
  out.optionalString(body.expiryMonth);
  out.optionalInt(body.lastTradingDay);
  switch (body.optionType) {
    case 'CALL':
      out.encoded(6, 0x41430802, 0x4c4c, 0x0);
      break;
    case 'PUT':
      out.encoded(5, 0x55500602, 0x54, 0x0);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.optionType);
  }
  switch (body.exerciseStyle) {
    case 'EUROPEAN':
      out.encoded(10, 0x55451002, 0x45504f52, 0x4e41);
      break;
    case 'AMERICAN':
      out.encoded(10, 0x4d411002, 0x43495245, 0x4e41);
      break;
    case 'ASIAN':
      out.encoded(7, 0x53410a02, 0x4e4149, 0x0);
      break;
    case 'BERMUDAN':
      out.encoded(10, 0x45421002, 0x44554d52, 0x4e41);
      break;
    case 'PERIODIC':
      out.encoded(10, 0x45501002, 0x444f4952, 0x4349);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.exerciseStyle);
  }
  out.optionalInt(body.exerciseStyleCode);
  out.optionalLong(body.strike);
  out.optionalInt(body.strikeDecimals);
  out.optionalString(body.strikeCurrency);
  out.optionalLong(body.multiplier);
  out.optionalInt(body.multiplierDecimals);
  switch (body.settlementMethod) {
    case 'CASH':
      out.encoded(6, 0x41430802, 0x4853, 0x0);
      break;
    case 'PHYSICAL':
      out.encoded(10, 0x48501002, 0x43495359, 0x4c41);
      break;
    case 'OPTIONAL':
      out.encoded(10, 0x504f1002, 0x4e4f4954, 0x4c41);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.settlementMethod);
  }
  out.optionalString(body.settlementMethodCode);
  out.optionalString(body.underlyingId);
  out.optionalString(body.underlyingIsin);
  out.optionalString(body.underlyingMic);
  out.optionalString(body.underlyingType);
  out.optionalString(body.underlyingTypeCode);
  out.optionalString(body.strategyType);
  out.optionalString(body.strategyTypeCode);
  if (body.legs !== undefined && body.legs.length > 0) {
    out.int(body.legs.length);
    for (let i = 0; i < body.legs.length; i++) {
      const item = body.legs.at(i);
      if (item === undefined) throw new RangeError(`legs has no item ${i}`);
      writeInstrumentLeg(out, item);
    }
  }
  out.int(0);
  if (body.markets !== undefined && body.markets.length > 0) {
    out.int(body.markets.length);
    for (let i = 0; i < body.markets.length; i++) {
      const item = body.markets.at(i);
      if (item === undefined) throw new RangeError(`markets has no item ${i}`);
      writeInstrumentMarket(out, item);
    }
  }
  out.int(0);
  out.optionalInt(body.changedDay);
  if (body.extras !== undefined && body.extras.length > 0) {
    out.int(body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      writeInstrumentExtra(out, item);
    }
  }
  out.int(0);
}

function writeTradeReportLeg(out: AvroWriter, body: bodies.TradeReportLegBody): void {
  out.optionalString(body.instrumentId);
  out.optionalInt(body.ratio);
  out.optionalLong(body.price);
  out.optionalLong(body.quantity);
  out.optionalInt(body.priceDecimals);
  out.optionalInt(body.quantityDecimals);
}

function writeTradeReportExtra(out: AvroWriter, body: bodies.TradeReportExtraBody): void {
  out.string(body.name);
  out.string(body.value);
}

function writeTradeReport(out: AvroWriter, body: bodies.TradeReportBody): void {
  out.string(body.action);
  out.optionalString(body.reportId);
  out.optionalString(body.resentReportId);
  out.optionalString(body.executionId);
  out.optionalString(body.transactionId);
  out.optionalString(body.tradeId);
  out.optionalString(body.tradeType);
  out.optionalInt(body.tradeTypeCode);
  out.optionalLong(body.price);
  out.optionalString(body.priceText);
  switch (body.priceNotation) {
    case 'MONEY':
      out.encoded(7, 0x4f4d0a02, 0x59454e, 0x0);
      break;
    case 'PERCENT':
      out.encoded(9, 0x45500e02, 0x4e454352, 0x54);
      break;
    case 'YIELD':
      out.encoded(7, 0x49590a02, 0x444c45, 0x0);
      break;
    default:
      out.optionalString(body.priceNotation);
  }
  out.optionalString(body.currency);
  out.optionalLong(body.quantity);
  out.optionalString(body.quantityText);
  out.optionalLong(body.notional);
  out.optionalInt(body.notionalDecimals);
  out.optionalString(body.notionalCurrency);
  switch (body.aggressor) {
    case 'BUY':
      out.encoded(5, 0x55420602, 0x59, 0x0);
      break;
    case 'SELL':
      out.encoded(6, 0x45530802, 0x4c4c, 0x0);
      break;
    case 'UNKNOWN':
      out.encoded(9, 0x4e550e02, 0x574f4e4b, 0x4e);
      break;
    default:
      out.optionalString(body.aggressor);
  }
  out.optionalString(body.isin);
  out.optionalString(body.venue);
  out.optionalString(body.publicationVenue);
  out.optionalLong(body.tradeTime);
  out.optionalLong(body.reportTime);
  out.optionalLong(body.publicationTime);
  out.optionalInt(body.settlementDay);
  out.optionalBoolean(body.cleared);
  switch (body.marketMechanism) {
    case 'ORDER_BOOK':
      out.encoded(12, 0x524f1402, 0x5f524544, 0x4b4f4f42);
      break;
    case 'DARK_BOOK':
      out.encoded(11, 0x41441202, 0x425f4b52, 0x4b4f4f);
      break;
    case 'OFF_BOOK':
      out.encoded(10, 0x464f1002, 0x4f425f46, 0x4b4f);
      break;
    case 'HYBRID':
      out.encoded(8, 0x59480c02, 0x44495242, 0x0);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.marketMechanism);
  }
  out.optionalInt(body.marketMechanismCode);
  out.optionalString(body.tradingMode);
  out.optionalString(body.tradingModeCode);
  if (body.flags !== undefined && body.flags.length > 0) {
    out.int(body.flags.length);
    for (let i = 0; i < body.flags.length; i++) {
      const item = body.flags.at(i);
      if (item === undefined) throw new RangeError(`flags has no item ${i}`);
      out.string(item);
    }
  }
  out.int(0);
  if (body.waivers !== undefined && body.waivers.length > 0) {
    out.int(body.waivers.length);
    for (let i = 0; i < body.waivers.length; i++) {
      const item = body.waivers.at(i);
      if (item === undefined) throw new RangeError(`waivers has no item ${i}`);
      out.string(item);
    }
  }
  out.int(0);
  if (body.deferrals !== undefined && body.deferrals.length > 0) {
    out.int(body.deferrals.length);
    for (let i = 0; i < body.deferrals.length; i++) {
      const item = body.deferrals.at(i);
      if (item === undefined) throw new RangeError(`deferrals has no item ${i}`);
      out.string(item);
    }
  }
  out.int(0);
  if (body.qualifiers !== undefined && body.qualifiers.length > 0) {
    out.int(body.qualifiers.length);
    for (let i = 0; i < body.qualifiers.length; i++) {
      const item = body.qualifiers.at(i);
      if (item === undefined) throw new RangeError(`qualifiers has no item ${i}`);
      out.string(item);
    }
  }
  out.int(0);
  out.optionalInt(body.qualifiersCode);
  out.optionalString(body.strategyType);
  out.optionalString(body.strategyTypeCode);
  if (body.legs !== undefined && body.legs.length > 0) {
    out.int(body.legs.length);
    for (let i = 0; i < body.legs.length; i++) {
      const item = body.legs.at(i);
      if (item === undefined) throw new RangeError(`legs has no item ${i}`);
      writeTradeReportLeg(out, item);
    }
  }
  out.int(0);
  out.optionalLong(body.fromTime);
  out.optionalLong(body.untilTime);
  if (body.extras !== undefined && body.extras.length > 0) {
    out.int(body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      writeTradeReportExtra(out, item);
    }
  }
  out.int(0);
}

function writePriceExtra(out: AvroWriter, body: bodies.PriceExtraBody): void {
  out.string(body.name);
  out.string(body.value);
}

function writePrice(out: AvroWriter, body: bodies.PriceBody): void {
  switch (body.action) {
    case 'SET':
      out.encoded(4, 0x54455306, 0x0, 0x0);
      break;
    case 'CLEAR':
      out.encoded(6, 0x454c430a, 0x5241, 0x0);
      break;
    default:
      out.string(body.action);
  }
  out.optionalString(body.priceType);
  out.optionalInt(body.priceTypeCode);
  out.optionalLong(body.price);
  switch (body.priceNotation) {
    case 'MONEY':
      out.encoded(7, 0x4f4d0a02, 0x59454e, 0x0);
      break;
    case 'PERCENT':
      out.encoded(9, 0x45500e02, 0x4e454352, 0x54);
      break;
    case 'YIELD':
      out.encoded(7, 0x49590a02, 0x444c45, 0x0);
      break;
    default:
      out.optionalString(body.priceNotation);
  }
  out.optionalLong(body.quantity);
  out.optionalInt(body.orders);
  out.optionalLong(body.factor);
  out.optionalLong(body.imbalanceQuantity);
  switch (body.imbalanceSide) {
    case 'NONE':
      out.encoded(6, 0x4f4e0802, 0x454e, 0x0);
      break;
    case 'BUY':
      out.encoded(5, 0x55420602, 0x59, 0x0);
      break;
    case 'SELL':
      out.encoded(6, 0x45530802, 0x4c4c, 0x0);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.imbalanceSide);
  }
  out.optionalInt(body.imbalanceSideCode);
  out.optionalString(body.basis);
  out.optionalInt(body.basisCode);
  out.optionalLong(body.bidPrice);
  out.optionalLong(body.askPrice);
  out.optionalLong(body.quoteTime);
  out.optionalString(body.firmId);
  out.optionalString(body.mic);
  out.optionalString(body.currency);
  if (body.extras !== undefined && body.extras.length > 0) {
    out.int(body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      writePriceExtra(out, item);
    }
  }
  out.int(0);
}

function writeStatisticsFigure(out: AvroWriter, body: bodies.StatisticsFigureBody): void {
  out.optionalString(body.statistic);
  out.optionalInt(body.statisticCode);
  out.optionalLong(body.value);
  out.optionalInt(body.decimals);
  out.optionalInt(body.day);
}

function writeStatisticsExtra(out: AvroWriter, body: bodies.StatisticsExtraBody): void {
  out.string(body.name);
  out.string(body.value);
}

function writeStatistics(out: AvroWriter, body: bodies.StatisticsBody): void {
  if (body.figures !== undefined && body.figures.length > 0) {
    out.int(body.figures.length);
    for (let i = 0; i < body.figures.length; i++) {
      const item = body.figures.at(i);
      if (item === undefined) throw new RangeError(`figures has no item ${i}`);
      writeStatisticsFigure(out, item);
    }
  }
  out.int(0);
  if (body.extras !== undefined && body.extras.length > 0) {
    out.int(body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      writeStatisticsExtra(out, item);
    }
  }
  out.int(0);
}

function writeIndexExtra(out: AvroWriter, body: bodies.IndexExtraBody): void {
  out.string(body.name);
  out.string(body.value);
}

function writeIndex(out: AvroWriter, body: bodies.IndexBody): void {
  switch (body.kind) {
    case 'LEVEL':
      out.encoded(6, 0x56454c0a, 0x4c45, 0x0);
      break;
    case 'SUMMARY':
      out.encoded(8, 0x4d55530e, 0x5952414d, 0x0);
      break;
    default:
      out.string(body.kind);
  }
  out.optionalLong(body.level);
  out.optionalString(body.levelType);
  out.optionalInt(body.levelTypeCode);
  switch (body.levelRole) {
    case 'LEVEL':
      out.encoded(7, 0x454c0a02, 0x4c4556, 0x0);
      break;
    case 'HIGH':
      out.encoded(6, 0x49480802, 0x4847, 0x0);
      break;
    case 'LOW':
      out.encoded(5, 0x4f4c0602, 0x57, 0x0);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.levelRole);
  }
  out.optionalInt(body.levelRoleCode);
  out.optionalLong(body.changeFromClose);
  out.optionalLong(body.tradedCapitalisation);
  out.optionalInt(body.tradedConstituents);
  out.optionalInt(body.ratioDecimals);
  out.optionalLong(body.openingLevel);
  out.optionalLong(body.openingTime);
  out.optionalLong(body.highLevel);
  out.optionalLong(body.highTime);
  out.optionalLong(body.lowLevel);
  out.optionalLong(body.lowTime);
  out.optionalLong(body.closingLevel);
  out.optionalLong(body.closingTime);
  out.optionalLong(body.referenceLevel);
  out.optionalLong(body.referenceTime);
  out.optionalLong(body.liquidationLevel);
  out.optionalLong(body.liquidationTime);
  if (body.extras !== undefined && body.extras.length > 0) {
    out.int(body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      writeIndexExtra(out, item);
    }
  }
  out.int(0);
}

function writeTimetablePhase(out: AvroWriter, body: bodies.TimetablePhaseBody): void {
  out.optionalLong(body.startTime);
  out.optionalString(body.state);
  out.optionalInt(body.stateCode);
  if (body.qualifiers !== undefined && body.qualifiers.length > 0) {
    out.int(body.qualifiers.length);
    for (let i = 0; i < body.qualifiers.length; i++) {
      const item = body.qualifiers.at(i);
      if (item === undefined) throw new RangeError(`qualifiers has no item ${i}`);
      out.string(item);
    }
  }
  out.int(0);
  out.optionalInt(body.qualifiersCode);
  switch (body.period) {
    case 'OPENING':
      out.encoded(9, 0x504f0e02, 0x4e494e45, 0x47);
      break;
    case 'STANDARD':
      out.encoded(10, 0x54531002, 0x41444e41, 0x4452);
      break;
    case 'CLOSING':
      out.encoded(9, 0x4c430e02, 0x4e49534f, 0x47);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.period);
  }
  out.optionalInt(body.periodCode);
  switch (body.orderEntry) {
    case 'NONE':
      out.encoded(6, 0x4f4e0802, 0x454e, 0x0);
      break;
    case 'ALL':
      out.encoded(5, 0x4c410602, 0x4c, 0x0);
      break;
    case 'OTHER':
      out.encoded(7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      out.optionalString(body.orderEntry);
  }
  out.optionalInt(body.orderEntryCode);
  out.optionalInt(body.session);
  out.optionalString(body.scheduledEvent);
  out.optionalInt(body.scheduledEventCode);
}

function writeTimetableExtra(out: AvroWriter, body: bodies.TimetableExtraBody): void {
  out.string(body.name);
  out.string(body.value);
}

function writeTimetable(out: AvroWriter, body: bodies.TimetableBody): void {
  out.optionalInt(body.patternId);
  out.optionalString(body.tradingGroup);
  if (body.phases !== undefined && body.phases.length > 0) {
    out.int(body.phases.length);
    for (let i = 0; i < body.phases.length; i++) {
      const item = body.phases.at(i);
      if (item === undefined) throw new RangeError(`phases has no item ${i}`);
      writeTimetablePhase(out, item);
    }
  }
  out.int(0);
  if (body.extras !== undefined && body.extras.length > 0) {
    out.int(body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      writeTimetableExtra(out, item);
    }
  }
  out.int(0);
}

function writeNoticeExtra(out: AvroWriter, body: bodies.NoticeExtraBody): void {
  out.string(body.name);
  out.string(body.value);
}

function writeNotice(out: AvroWriter, body: bodies.NoticeBody): void {
  out.optionalString(body.noticeType);
  out.optionalInt(body.noticeTypeCode);
  switch (body.side) {
    case 'BID':
      out.encoded(5, 0x49420602, 0x44, 0x0);
      break;
    case 'ASK':
      out.encoded(5, 0x53410602, 0x4b, 0x0);
      break;
    default:
      out.optionalString(body.side);
  }
  out.optionalLong(body.price);
  out.optionalLong(body.quantity);
  out.optionalInt(body.orders);
  out.optionalLong(body.orderId);
  out.optionalString(body.firmId);
  out.optionalString(body.title);
  out.optionalString(body.text);
  if (body.extras !== undefined && body.extras.length > 0) {
    out.int(body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      writeNoticeExtra(out, item);
    }
  }
  out.int(0);
}

function writeExecutionLeg(out: AvroWriter, body: bodies.ExecutionLegBody): void {
  out.optionalString(body.instrumentId);
  switch (body.side) {
    case 'BID':
      out.encoded(5, 0x49420602, 0x44, 0x0);
      break;
    case 'ASK':
      out.encoded(5, 0x53410602, 0x4b, 0x0);
      break;
    default:
      out.optionalString(body.side);
  }
  out.optionalLong(body.price);
  out.optionalLong(body.quantity);
  out.optionalLong(body.executionId);
  out.optionalString(body.tradeId);
}

function writeExecution(out: AvroWriter, body: bodies.ExecutionBody): void {
  switch (body.action) {
    case 'ACCEPTED':
      out.encoded(9, 0x43434110, 0x45545045, 0x44);
      break;
    case 'REPLACED':
      out.encoded(9, 0x50455210, 0x4543414c, 0x44);
      break;
    case 'RESTATED':
      out.encoded(9, 0x53455210, 0x45544154, 0x44);
      break;
    case 'FILLED':
      out.encoded(7, 0x4c49460c, 0x44454c, 0x0);
      break;
    case 'EXPIRED':
      out.encoded(8, 0x5058450e, 0x44455249, 0x0);
      break;
    case 'CANCELLED':
      out.encoded(10, 0x4e414312, 0x4c4c4543, 0x4445);
      break;
    case 'REJECTED':
      out.encoded(9, 0x4a455210, 0x45544345, 0x44);
      break;
    case 'BUSTED':
      out.encoded(7, 0x5355420c, 0x444554, 0x0);
      break;
    default:
      out.string(body.action);
  }
  out.optionalInt(body.actionCode);
  out.int(body.templateId);
  out.optionalInt(body.errorCode);
  out.optionalLong(body.logicalAccessId);
  out.optionalString(body.firmId);
  out.optionalLong(body.orderId);
  out.optionalLong(body.requestId);
  out.optionalLong(body.clientOrderId);
  out.optionalLong(body.publicOrderId);
  switch (body.side) {
    case 'BID':
      out.encoded(5, 0x49420602, 0x44, 0x0);
      break;
    case 'ASK':
      out.encoded(5, 0x53410602, 0x4b, 0x0);
      break;
    default:
      out.optionalString(body.side);
  }
  out.optionalLong(body.price);
  out.optionalLong(body.quantity);
  out.optionalLong(body.leavesQuantity);
  out.optionalLong(body.executionId);
  out.optionalString(body.tradeId);
  if (body.legs !== undefined && body.legs.length > 0) {
    out.int(body.legs.length);
    for (let i = 0; i < body.legs.length; i++) {
      const item = body.legs.at(i);
      if (item === undefined) throw new RangeError(`legs has no item ${i}`);
      writeExecutionLeg(out, item);
    }
  }
  out.int(0);
  out.optionalString(body.parentInstrumentId);
  out.optionalLong(body.parentExecutionId);
  out.optionalLong(body.clientSendTime);
  out.optionalLong(body.gatewayInTime);
  out.optionalLong(body.gatewayToEngineTime);
  out.optionalLong(body.engineInTime);
  out.optionalLong(body.engineOutTime);
  out.optionalLong(body.gatewayFromEngineTime);
  out.optionalLong(body.toEngineLatency);
  out.optionalLong(body.engineLatency);
  out.optionalLong(body.fromEngineLatency);
  out.optionalLong(body.roundTripLatency);
  out.optionalInt(body.ordersAhead);
  out.optionalLong(body.quantityAhead);
  out.optionalInt(body.clientShortCode);
  out.optionalInt(body.traderShortCode);
}

function writeSession(out: AvroWriter, body: bodies.SessionBody): void {
  out.string(body.action);
  out.optionalInt(body.actionCode);
  out.optionalLong(body.logicalAccessId);
  out.string(body.client);
  out.string(body.gateway);
  out.optionalLong(body.firstMissing);
  out.optionalLong(body.lastMissing);
  out.optionalLong(body.missedBytes);
  out.optionalInt(body.errorCode);
  out.optionalLong(body.requestId);
  out.optionalLong(body.clientSequence);
  if (body.instrumentIds !== undefined && body.instrumentIds.length > 0) {
    out.int(body.instrumentIds.length);
    for (let i = 0; i < body.instrumentIds.length; i++) {
      const item = body.instrumentIds.at(i);
      if (item === undefined) throw new RangeError(`instrumentIds has no item ${i}`);
      out.string(item);
    }
  }
  out.int(0);
  out.optionalLong(body.validUntil);
}

function writeDeclaration(out: AvroWriter, body: bodies.DeclarationBody): void {
  out.string(body.action);
  out.optionalInt(body.actionCode);
  out.int(body.templateId);
  out.optionalInt(body.errorCode);
  out.optionalLong(body.logicalAccessId);
  out.optionalString(body.firmId);
  out.optionalLong(body.declarationId);
  out.optionalLong(body.requestId);
  out.optionalInt(body.operationTypeCode);
  switch (body.side) {
    case 'BID':
      out.encoded(5, 0x49420602, 0x44, 0x0);
      break;
    case 'ASK':
      out.encoded(5, 0x53410602, 0x4b, 0x0);
      break;
    case 'CROSS':
      out.encoded(7, 0x52430a02, 0x53534f, 0x0);
      break;
    default:
      out.optionalString(body.side);
  }
  out.optionalLong(body.price);
  out.optionalLong(body.quantity);
  out.optionalString(body.tradeId);
}

export interface TopicWriter<Body> {
  readonly topic: Topic;
  readonly number: number;
  readonly write: (out: AvroWriter, body: Body) => void;
}

export const WRITERS: { readonly [T in Topic]: TopicWriter<bodies.Bodies[T]> } = {
  trades: { topic: 'trades', number: 0, write: writeTrade },
  bbo: { topic: 'bbo', number: 1, write: writeBbo },
  depth: { topic: 'depth', number: 2, write: writeDepth },
  orders: { topic: 'orders', number: 3, write: writeOrder },
  feed: { topic: 'feed', number: 4, write: writeFeed },
  status: { topic: 'status', number: 5, write: writeStatus },
  instruments: { topic: 'instruments', number: 6, write: writeInstrument },
  'trade-reports': { topic: 'trade-reports', number: 7, write: writeTradeReport },
  prices: { topic: 'prices', number: 8, write: writePrice },
  statistics: { topic: 'statistics', number: 9, write: writeStatistics },
  indices: { topic: 'indices', number: 10, write: writeIndex },
  timetables: { topic: 'timetables', number: 11, write: writeTimetable },
  notices: { topic: 'notices', number: 12, write: writeNotice },
  executions: { topic: 'executions', number: 13, write: writeExecution },
  sessions: { topic: 'sessions', number: 14, write: writeSession },
  declarations: { topic: 'declarations', number: 15, write: writeDeclaration },
};
