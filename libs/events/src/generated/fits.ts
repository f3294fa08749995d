// Generated from libs/events/src/topics by `npm run generate`. Do not edit.

import { fitsEach, fitsInt, fitsLong } from '../ranges';
import type * as bodies from './bodies';
import type { Topic } from './events';

function fitsTrade(body: bodies.TradeBody): boolean {
  return (
    fitsLong(body.price) && fitsLong(body.quantity) && fitsInt(body.tradeTypeCode) && fitsLong(body.originalEventTime)
  );
}

function fitsBbo(body: bodies.BboBody): boolean {
  return (
    fitsLong(body.bidPrice) &&
    fitsLong(body.bidQuantity) &&
    fitsInt(body.bidOrders) &&
    fitsLong(body.askPrice) &&
    fitsLong(body.askQuantity) &&
    fitsInt(body.askOrders)
  );
}

function fitsDepthLevel(body: bodies.DepthLevelBody): boolean {
  return fitsLong(body.price) && fitsLong(body.quantity) && fitsInt(body.orders);
}

function fitsDepth(body: bodies.DepthBody): boolean {
  return fitsEach(body.levels, fitsDepthLevel);
}

function fitsOrder(body: bodies.OrderBody): boolean {
  return (
    fitsLong(body.orderId) &&
    fitsLong(body.previousOrderId) &&
    fitsLong(body.price) &&
    fitsLong(body.quantity) &&
    fitsInt(body.orderTypeCode) &&
    fitsInt(body.pegOffset) &&
    fitsLong(body.priorityTime)
  );
}

function fitsFeedLine(body: bodies.FeedLineBody): boolean {
  return fitsLong(body.since);
}

function fitsFeedProblem(body: bodies.FeedProblemBody): boolean {
  return fitsLong(body.since);
}

function fitsFeed(body: bodies.FeedBody): boolean {
  return (
    fitsLong(body.firstPacket) &&
    fitsLong(body.lastPacket) &&
    fitsLong(body.fromTime) &&
    fitsLong(body.untilTime) &&
    fitsLong(body.count) &&
    fitsInt(body.differences) &&
    fitsInt(body.otherChannel) &&
    fitsEach(body.lines, fitsFeedLine) &&
    fitsEach(body.problems, fitsFeedProblem)
  );
}

function fitsStatus(body: bodies.StatusBody): boolean {
  return (
    fitsInt(body.stateCode) &&
    fitsInt(body.qualifiersCode) &&
    fitsInt(body.periodCode) &&
    fitsInt(body.orderEntryCode) &&
    fitsInt(body.session) &&
    fitsInt(body.scheduledEventCode) &&
    fitsLong(body.scheduledEventTime) &&
    fitsInt(body.reasonCode) &&
    fitsInt(body.instrumentStateCode) &&
    fitsInt(body.tradingSideCode) &&
    fitsInt(body.changeCode)
  );
}

function fitsInstrumentLeg(body: bodies.InstrumentLegBody): boolean {
  return fitsInt(body.ratio) && fitsLong(body.price);
}

function fitsInstrumentMarket(body: bodies.InstrumentMarketBody): boolean {
  return (
    fitsInt(body.emm) &&
    fitsInt(body.patternId) &&
    fitsInt(body.tickTableId) &&
    fitsInt(body.marketModelCode) &&
    fitsLong(body.lotSize) &&
    fitsInt(body.priceNotationCode)
  );
}

function fitsInstrumentTick(body: bodies.InstrumentTickBody): boolean {
  return fitsLong(body.fromPrice) && fitsLong(body.tickSize);
}

function fitsInstrument(body: bodies.InstrumentBody): boolean {
  return (
    fitsLong(body.symbolIndex) &&
    fitsInt(body.segmentCode) &&
    fitsInt(body.amountDecimals) &&
    fitsInt(body.ratioDecimals) &&
    fitsLong(body.lotSize) &&
    fitsLong(body.parValue) &&
    fitsLong(body.outstanding) &&
    fitsLong(body.previousClose) &&
    fitsInt(body.expiry) &&
    fitsInt(body.lastTradingDay) &&
    fitsInt(body.exerciseStyleCode) &&
    fitsLong(body.strike) &&
    fitsInt(body.strikeDecimals) &&
    fitsLong(body.multiplier) &&
    fitsInt(body.multiplierDecimals) &&
    fitsEach(body.legs, fitsInstrumentLeg) &&
    fitsEach(body.markets, fitsInstrumentMarket) &&
    fitsInt(body.changedDay) &&
    fitsEach(body.ticks, fitsInstrumentTick)
  );
}

function fitsTradeReportLeg(body: bodies.TradeReportLegBody): boolean {
  return (
    fitsInt(body.ratio) &&
    fitsLong(body.price) &&
    fitsLong(body.quantity) &&
    fitsInt(body.priceDecimals) &&
    fitsInt(body.quantityDecimals)
  );
}

function fitsTradeReport(body: bodies.TradeReportBody): boolean {
  return (
    fitsInt(body.tradeTypeCode) &&
    fitsLong(body.price) &&
    fitsLong(body.quantity) &&
    fitsLong(body.notional) &&
    fitsInt(body.notionalDecimals) &&
    fitsLong(body.tradeTime) &&
    fitsLong(body.reportTime) &&
    fitsLong(body.publicationTime) &&
    fitsInt(body.settlementDay) &&
    fitsInt(body.marketMechanismCode) &&
    fitsInt(body.qualifiersCode) &&
    fitsEach(body.legs, fitsTradeReportLeg) &&
    fitsLong(body.fromTime) &&
    fitsLong(body.untilTime) &&
    fitsLong(body.firstSequence) &&
    fitsLong(body.lastSequence) &&
    fitsInt(body.count)
  );
}

function fitsPrice(body: bodies.PriceBody): boolean {
  return (
    fitsInt(body.priceTypeCode) &&
    fitsLong(body.price) &&
    fitsLong(body.quantity) &&
    fitsInt(body.orders) &&
    fitsLong(body.factor) &&
    fitsLong(body.imbalanceQuantity) &&
    fitsInt(body.imbalanceSideCode) &&
    fitsInt(body.basisCode) &&
    fitsLong(body.bidPrice) &&
    fitsLong(body.askPrice) &&
    fitsLong(body.quoteTime)
  );
}

function fitsStatisticsFigure(body: bodies.StatisticsFigureBody): boolean {
  return fitsInt(body.statisticCode) && fitsLong(body.value) && fitsInt(body.decimals) && fitsInt(body.day);
}

function fitsStatistics(body: bodies.StatisticsBody): boolean {
  return fitsEach(body.figures, fitsStatisticsFigure);
}

function fitsIndex(body: bodies.IndexBody): boolean {
  return (
    fitsLong(body.level) &&
    fitsInt(body.levelTypeCode) &&
    fitsInt(body.levelRoleCode) &&
    fitsLong(body.changeFromClose) &&
    fitsLong(body.tradedCapitalisation) &&
    fitsInt(body.tradedConstituents) &&
    fitsInt(body.ratioDecimals) &&
    fitsLong(body.openingLevel) &&
    fitsLong(body.openingTime) &&
    fitsLong(body.highLevel) &&
    fitsLong(body.highTime) &&
    fitsLong(body.lowLevel) &&
    fitsLong(body.lowTime) &&
    fitsLong(body.closingLevel) &&
    fitsLong(body.closingTime) &&
    fitsLong(body.referenceLevel) &&
    fitsLong(body.referenceTime) &&
    fitsLong(body.liquidationLevel) &&
    fitsLong(body.liquidationTime)
  );
}

function fitsTimetablePhase(body: bodies.TimetablePhaseBody): boolean {
  return (
    fitsLong(body.startTime) &&
    fitsInt(body.stateCode) &&
    fitsInt(body.qualifiersCode) &&
    fitsInt(body.periodCode) &&
    fitsInt(body.orderEntryCode) &&
    fitsInt(body.session) &&
    fitsInt(body.scheduledEventCode)
  );
}

function fitsTimetable(body: bodies.TimetableBody): boolean {
  return fitsInt(body.patternId) && fitsEach(body.phases, fitsTimetablePhase);
}

function fitsNotice(body: bodies.NoticeBody): boolean {
  return (
    fitsInt(body.noticeTypeCode) &&
    fitsLong(body.price) &&
    fitsLong(body.quantity) &&
    fitsInt(body.orders) &&
    fitsLong(body.orderId)
  );
}

function fitsExecutionLeg(body: bodies.ExecutionLegBody): boolean {
  return fitsLong(body.price) && fitsLong(body.quantity) && fitsLong(body.executionId);
}

function fitsExecution(body: bodies.ExecutionBody): boolean {
  return (
    fitsInt(body.actionCode) &&
    fitsInt(body.templateId) &&
    fitsInt(body.errorCode) &&
    fitsLong(body.logicalAccessId) &&
    fitsLong(body.orderId) &&
    fitsLong(body.requestId) &&
    fitsLong(body.clientOrderId) &&
    fitsLong(body.publicOrderId) &&
    fitsLong(body.price) &&
    fitsLong(body.quantity) &&
    fitsLong(body.leavesQuantity) &&
    fitsLong(body.executionId) &&
    fitsEach(body.legs, fitsExecutionLeg) &&
    fitsLong(body.parentExecutionId) &&
    fitsLong(body.clientSendTime) &&
    fitsLong(body.gatewayInTime) &&
    fitsLong(body.gatewayToEngineTime) &&
    fitsLong(body.engineInTime) &&
    fitsLong(body.engineOutTime) &&
    fitsLong(body.gatewayFromEngineTime) &&
    fitsLong(body.toEngineLatency) &&
    fitsLong(body.engineLatency) &&
    fitsLong(body.fromEngineLatency) &&
    fitsLong(body.roundTripLatency) &&
    fitsInt(body.ordersAhead) &&
    fitsLong(body.quantityAhead) &&
    fitsInt(body.clientShortCode) &&
    fitsInt(body.traderShortCode) &&
    fitsLong(body.evaluatedPrice) &&
    fitsLong(body.provisionalExecutionId) &&
    fitsLong(body.finalExecutionId) &&
    fitsLong(body.transactionId)
  );
}

function fitsSession(body: bodies.SessionBody): boolean {
  return (
    fitsInt(body.actionCode) &&
    fitsLong(body.logicalAccessId) &&
    fitsLong(body.firstMissing) &&
    fitsLong(body.lastMissing) &&
    fitsLong(body.missedBytes) &&
    fitsInt(body.errorCode) &&
    fitsLong(body.requestId) &&
    fitsLong(body.clientSequence) &&
    fitsLong(body.validUntil) &&
    fitsInt(body.templateId) &&
    fitsLong(body.referenceId) &&
    fitsLong(body.price) &&
    fitsLong(body.quantity) &&
    fitsInt(body.orders) &&
    fitsLong(body.targetAccessId) &&
    fitsInt(body.clientShortCode) &&
    fitsInt(body.traderShortCode)
  );
}

function fitsDeclaration(body: bodies.DeclarationBody): boolean {
  return (
    fitsInt(body.actionCode) &&
    fitsInt(body.templateId) &&
    fitsInt(body.errorCode) &&
    fitsLong(body.logicalAccessId) &&
    fitsLong(body.declarationId) &&
    fitsLong(body.requestId) &&
    fitsInt(body.operationTypeCode) &&
    fitsLong(body.price) &&
    fitsLong(body.quantity)
  );
}

export const FITS: { readonly [T in Topic]: (body: bodies.Bodies[T]) => boolean } = {
  trades: fitsTrade,
  bbo: fitsBbo,
  depth: fitsDepth,
  orders: fitsOrder,
  feed: fitsFeed,
  status: fitsStatus,
  instruments: fitsInstrument,
  'trade-reports': fitsTradeReport,
  prices: fitsPrice,
  statistics: fitsStatistics,
  indices: fitsIndex,
  timetables: fitsTimetable,
  notices: fitsNotice,
  executions: fitsExecution,
  sessions: fitsSession,
  declarations: fitsDeclaration,
};
