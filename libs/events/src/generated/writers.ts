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
  out.string(body.origin);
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
  out.string(body.action);
  out.optionalLong(body.price);
  out.optionalLong(body.quantity);
  out.string(body.aggressor);
  out.string(body.tradeType);
  out.optionalInt(body.tradeTypeCode);
  out.string(body.category);
  out.optionalString(body.priceNotation);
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
  out.string(body.side);
  out.optionalLong(body.price);
  out.long(body.quantity);
  out.optionalInt(body.orders);
}

function writeDepth(out: AvroWriter, body: bodies.DepthBody): void {
  out.string(body.book);
  out.string(body.action);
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
  out.string(body.action);
  out.optionalLong(body.orderId);
  out.optionalLong(body.previousOrderId);
  out.optionalString(body.side);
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
  out.string(body.state);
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
  out.optionalString(body.period);
  out.optionalInt(body.periodCode);
  out.optionalString(body.orderEntry);
  out.optionalInt(body.orderEntryCode);
  out.optionalInt(body.session);
  out.optionalString(body.scheduledEvent);
  out.optionalInt(body.scheduledEventCode);
  out.optionalLong(body.scheduledEventTime);
  out.optionalString(body.reason);
  out.optionalInt(body.reasonCode);
  out.optionalString(body.instrumentState);
  out.optionalInt(body.instrumentStateCode);
  out.optionalString(body.tradingSide);
  out.optionalInt(body.tradingSideCode);
  out.optionalString(body.change);
  out.optionalInt(body.changeCode);
  out.optionalString(body.condition);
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
  out.optionalString(body.side);
  out.optionalInt(body.ratio);
  out.optionalLong(body.price);
}

function writeInstrumentMarket(out: AvroWriter, body: bodies.InstrumentMarketBody): void {
  out.optionalInt(body.emm);
  out.optionalInt(body.patternId);
  out.optionalInt(body.tickTableId);
  out.optionalString(body.marketModel);
  out.optionalInt(body.marketModelCode);
  out.optionalLong(body.lotSize);
  out.optionalString(body.priceNotation);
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
  out.optionalString(body.priceNotation);
  out.optionalString(body.quantityNotation);
  out.optionalInt(body.amountDecimals);
  out.optionalInt(body.ratioDecimals);
  out.optionalLong(body.lotSize);
  out.optionalLong(body.parValue);
  out.optionalLong(body.outstanding);
  out.optionalLong(body.previousClose);
  out.optionalString(body.contractId);
  out.optionalString(body.contractType);
  out.optionalString(body.contractTypeCode);
  out.optionalString(body.productCode);
  out.optionalString(body.exchangeCode);
  out.optionalInt(body.expiry);
  out.optionalString(body.expiryMonth);
  out.optionalInt(body.lastTradingDay);
  out.optionalString(body.optionType);
  out.optionalString(body.exerciseStyle);
  out.optionalInt(body.exerciseStyleCode);
  out.optionalLong(body.strike);
  out.optionalInt(body.strikeDecimals);
  out.optionalString(body.strikeCurrency);
  out.optionalLong(body.multiplier);
  out.optionalInt(body.multiplierDecimals);
  out.optionalString(body.settlementMethod);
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
  out.optionalString(body.priceNotation);
  out.optionalString(body.currency);
  out.optionalLong(body.quantity);
  out.optionalString(body.quantityText);
  out.optionalLong(body.notional);
  out.optionalInt(body.notionalDecimals);
  out.optionalString(body.notionalCurrency);
  out.optionalString(body.aggressor);
  out.optionalString(body.isin);
  out.optionalString(body.venue);
  out.optionalString(body.publicationVenue);
  out.optionalLong(body.tradeTime);
  out.optionalLong(body.reportTime);
  out.optionalLong(body.publicationTime);
  out.optionalInt(body.settlementDay);
  out.optionalBoolean(body.cleared);
  out.optionalString(body.marketMechanism);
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
  out.string(body.action);
  out.optionalString(body.priceType);
  out.optionalInt(body.priceTypeCode);
  out.optionalLong(body.price);
  out.optionalString(body.priceNotation);
  out.optionalLong(body.quantity);
  out.optionalInt(body.orders);
  out.optionalLong(body.factor);
  out.optionalLong(body.imbalanceQuantity);
  out.optionalString(body.imbalanceSide);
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
  out.string(body.kind);
  out.optionalLong(body.level);
  out.optionalString(body.levelType);
  out.optionalInt(body.levelTypeCode);
  out.optionalString(body.levelRole);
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
  out.optionalString(body.period);
  out.optionalInt(body.periodCode);
  out.optionalString(body.orderEntry);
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
  out.optionalString(body.side);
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
  out.optionalString(body.side);
  out.optionalLong(body.price);
  out.optionalLong(body.quantity);
  out.optionalLong(body.executionId);
  out.optionalString(body.tradeId);
}

function writeExecution(out: AvroWriter, body: bodies.ExecutionBody): void {
  out.string(body.action);
  out.optionalInt(body.actionCode);
  out.int(body.templateId);
  out.optionalInt(body.errorCode);
  out.optionalLong(body.logicalAccessId);
  out.optionalString(body.firmId);
  out.optionalLong(body.orderId);
  out.optionalLong(body.requestId);
  out.optionalLong(body.clientOrderId);
  out.optionalLong(body.publicOrderId);
  out.optionalString(body.side);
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
  out.optionalString(body.side);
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
