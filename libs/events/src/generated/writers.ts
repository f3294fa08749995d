// Generated from libs/events/src/topics by `npm run generate`. Do not edit.

import type { AvroWriter } from '../avro-writer';
import type * as bodies from './bodies';
import type { Topic } from './events';

function writeTradeExtra(out: AvroWriter, body: bodies.TradeExtraBody): void {
  let at = out.roomAt(out.position, 39);
  at = out.string(at, body.name, 39);
  at = out.string(at, body.value, 39);
  out.position = at;
}

function writeTrade(out: AvroWriter, body: bodies.TradeBody): void {
  let at = out.roomAt(out.position, 182);
  switch (body.action) {
    case 'NEW':
      at = out.encoded(at, 4, 0x57454e06, 0x0, 0x0);
      break;
    case 'CANCEL':
      at = out.encoded(at, 7, 0x4e41430c, 0x4c4543, 0x0);
      break;
    default:
      at = out.string(at, body.action, 182);
  }
  at = body.price == null ? out.zero(at) : out.optionalLong(at, body.price);
  at = body.quantity == null ? out.zero(at) : out.optionalLong(at, body.quantity);
  switch (body.aggressor) {
    case 'BUY':
      at = out.encoded(at, 4, 0x59554206, 0x0, 0x0);
      break;
    case 'SELL':
      at = out.encoded(at, 5, 0x4c455308, 0x4c, 0x0);
      break;
    case 'UNKNOWN':
      at = out.encoded(at, 8, 0x4b4e550e, 0x4e574f4e, 0x0);
      break;
    default:
      at = out.string(at, body.aggressor, 182);
  }
  at = out.string(at, body.tradeType, 182);
  at = body.tradeTypeCode == null ? out.zero(at) : out.int(out.present(at), body.tradeTypeCode);
  switch (body.category) {
    case 'LIT':
      at = out.encoded(at, 4, 0x54494c06, 0x0, 0x0);
      break;
    case 'DARK':
      at = out.encoded(at, 5, 0x52414408, 0x4b, 0x0);
      break;
    case 'OFF_BOOK':
      at = out.encoded(at, 9, 0x46464f10, 0x4f4f425f, 0x4b);
      break;
    case 'OTHER':
      at = out.encoded(at, 6, 0x48544f0a, 0x5245, 0x0);
      break;
    default:
      at = out.string(at, body.category, 182);
  }
  switch (body.priceNotation) {
    case 'MONEY':
      at = out.encoded(at, 7, 0x4f4d0a02, 0x59454e, 0x0);
      break;
    case 'PERCENT':
      at = out.encoded(at, 9, 0x45500e02, 0x4e454352, 0x54);
      break;
    case 'YIELD':
      at = out.encoded(at, 7, 0x49590a02, 0x444c45, 0x0);
      break;
    default:
      at = body.priceNotation == null ? out.zero(at) : out.string(out.present(at), body.priceNotation, 182);
  }
  at = out.string(at, body.tradeId, 182);
  at = body.originalTradeId == null ? out.zero(at) : out.string(out.present(at), body.originalTradeId, 182);
  at = body.originalEventTime == null ? out.zero(at) : out.optionalLong(at, body.originalEventTime);
  if (body.extras !== undefined && body.extras.length > 0) {
    at = out.int(at, body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      out.position = at;
      writeTradeExtra(out, item);
      at = out.position;
      out.roomAt(at, 182);
    }
  }
  at = out.zero(at);
  switch (body.correction) {
    case 'VOID':
      at = out.encoded(at, 6, 0x4f560802, 0x4449, 0x0);
      break;
    case 'RESENT':
      at = out.encoded(at, 8, 0x45520c02, 0x544e4553, 0x0);
      break;
    case 'NAMED':
      at = out.encoded(at, 7, 0x414e0a02, 0x44454d, 0x0);
      break;
    default:
      at = body.correction == null ? out.zero(at) : out.string(out.present(at), body.correction, 182);
  }
  out.position = at;
}

function writeBboExtra(out: AvroWriter, body: bodies.BboExtraBody): void {
  let at = out.roomAt(out.position, 39);
  at = out.string(at, body.name, 39);
  at = out.string(at, body.value, 39);
  out.position = at;
}

function writeBbo(out: AvroWriter, body: bodies.BboBody): void {
  let at = out.roomAt(out.position, 104);
  at = body.bidPrice == null ? out.zero(at) : out.optionalLong(at, body.bidPrice);
  at = body.bidQuantity == null ? out.zero(at) : out.optionalLong(at, body.bidQuantity);
  at = body.bidOrders == null ? out.zero(at) : out.int(out.present(at), body.bidOrders);
  at = body.askPrice == null ? out.zero(at) : out.optionalLong(at, body.askPrice);
  at = body.askQuantity == null ? out.zero(at) : out.optionalLong(at, body.askQuantity);
  at = body.askOrders == null ? out.zero(at) : out.int(out.present(at), body.askOrders);
  if (body.extras !== undefined && body.extras.length > 0) {
    at = out.int(at, body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      out.position = at;
      writeBboExtra(out, item);
      at = out.position;
      out.roomAt(at, 104);
    }
  }
  at = out.zero(at);
  out.position = at;
}

function writeDepthLevel(out: AvroWriter, body: bodies.DepthLevelBody): void {
  let at = out.roomAt(out.position, 65);
  switch (body.side) {
    case 'BID':
      at = out.encoded(at, 4, 0x44494206, 0x0, 0x0);
      break;
    case 'ASK':
      at = out.encoded(at, 4, 0x4b534106, 0x0, 0x0);
      break;
    default:
      at = out.string(at, body.side, 65);
  }
  at = body.price == null ? out.zero(at) : out.optionalLong(at, body.price);
  at = out.long(at, body.quantity);
  at = body.orders == null ? out.zero(at) : out.int(out.present(at), body.orders);
  out.position = at;
}

function writeDepth(out: AvroWriter, body: bodies.DepthBody): void {
  let at = out.roomAt(out.position, 65);
  switch (body.book) {
    case 'MAIN':
      at = out.encoded(at, 5, 0x49414d08, 0x4e, 0x0);
      break;
    case 'RETAIL':
      at = out.encoded(at, 7, 0x5445520c, 0x4c4941, 0x0);
      break;
    case 'RFC':
      at = out.encoded(at, 4, 0x43465206, 0x0, 0x0);
      break;
    case 'RFQ':
      at = out.encoded(at, 4, 0x51465206, 0x0, 0x0);
      break;
    default:
      at = out.string(at, body.book, 65);
  }
  switch (body.action) {
    case 'IMAGE':
      at = out.encoded(at, 6, 0x414d490a, 0x4547, 0x0);
      break;
    case 'UPDATE':
      at = out.encoded(at, 7, 0x4450550c, 0x455441, 0x0);
      break;
    case 'STALE':
      at = out.encoded(at, 6, 0x4154530a, 0x454c, 0x0);
      break;
    default:
      at = out.string(at, body.action, 65);
  }
  at = body.reason == null ? out.zero(at) : out.string(out.present(at), body.reason, 65);
  if (body.levels !== undefined && body.levels.length > 0) {
    at = out.int(at, body.levels.length);
    for (let i = 0; i < body.levels.length; i++) {
      const item = body.levels.at(i);
      if (item === undefined) throw new RangeError(`levels has no item ${i}`);
      out.position = at;
      writeDepthLevel(out, item);
      at = out.position;
      out.roomAt(at, 65);
    }
  }
  at = out.zero(at);
  out.position = at;
}

function writeOrderExtra(out: AvroWriter, body: bodies.OrderExtraBody): void {
  let at = out.roomAt(out.position, 39);
  at = out.string(at, body.name, 39);
  at = out.string(at, body.value, 39);
  out.position = at;
}

function writeOrder(out: AvroWriter, body: bodies.OrderBody): void {
  let at = out.roomAt(out.position, 182);
  switch (body.action) {
    case 'ADD':
      at = out.encoded(at, 4, 0x44444106, 0x0, 0x0);
      break;
    case 'MODIFY':
      at = out.encoded(at, 7, 0x444f4d0c, 0x594649, 0x0);
      break;
    case 'DELETE':
      at = out.encoded(at, 7, 0x4c45440c, 0x455445, 0x0);
      break;
    case 'CLEAR':
      at = out.encoded(at, 6, 0x454c430a, 0x5241, 0x0);
      break;
    case 'STALE':
      at = out.encoded(at, 6, 0x4154530a, 0x454c, 0x0);
      break;
    default:
      at = out.string(at, body.action, 182);
  }
  at = body.orderId == null ? out.zero(at) : out.optionalLong(at, body.orderId);
  at = body.previousOrderId == null ? out.zero(at) : out.optionalLong(at, body.previousOrderId);
  switch (body.side) {
    case 'BID':
      at = out.encoded(at, 5, 0x49420602, 0x44, 0x0);
      break;
    case 'ASK':
      at = out.encoded(at, 5, 0x53410602, 0x4b, 0x0);
      break;
    default:
      at = body.side == null ? out.zero(at) : out.string(out.present(at), body.side, 182);
  }
  at = body.price == null ? out.zero(at) : out.optionalLong(at, body.price);
  at = body.quantity == null ? out.zero(at) : out.optionalLong(at, body.quantity);
  at = out.boolean(at, body.last);
  at = body.orderType == null ? out.zero(at) : out.string(out.present(at), body.orderType, 182);
  at = body.orderTypeCode == null ? out.zero(at) : out.int(out.present(at), body.orderTypeCode);
  at = body.pegOffset == null ? out.zero(at) : out.int(out.present(at), body.pegOffset);
  if (body.extras !== undefined && body.extras.length > 0) {
    at = out.int(at, body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      out.position = at;
      writeOrderExtra(out, item);
      at = out.position;
      out.roomAt(at, 182);
    }
  }
  at = out.zero(at);
  at = body.priorityTime == null ? out.zero(at) : out.optionalLong(at, body.priorityTime);
  at = body.originCode == null ? out.zero(at) : out.string(out.present(at), body.originCode, 182);
  out.position = at;
}

function writeFeedLine(out: AvroWriter, body: bodies.FeedLineBody): void {
  let at = out.roomAt(out.position, 52);
  at = out.string(at, body.name, 52);
  at = out.boolean(at, body.up);
  at = out.long(at, body.since);
  out.position = at;
}

function writeFeedProblem(out: AvroWriter, body: bodies.FeedProblemBody): void {
  let at = out.roomAt(out.position, 78);
  switch (body.scope) {
    case 'CHANNEL':
      at = out.encoded(at, 8, 0x4148430e, 0x4c454e4e, 0x0);
      break;
    case 'SERVICE':
      at = out.encoded(at, 8, 0x5245530e, 0x45434956, 0x0);
      break;
    default:
      at = out.string(at, body.scope, 78);
  }
  at = out.string(at, body.kind, 78);
  at = body.line == null ? out.zero(at) : out.string(out.present(at), body.line, 78);
  at = out.string(at, body.text, 78);
  at = out.long(at, body.since);
  out.position = at;
}

function writeFeed(out: AvroWriter, body: bodies.FeedBody): void {
  let at = out.roomAt(out.position, 247);
  at = out.string(at, body.action, 247);
  switch (body.state) {
    case 'WAITING':
      at = out.encoded(at, 8, 0x4941570e, 0x474e4954, 0x0);
      break;
    case 'LIVE':
      at = out.encoded(at, 5, 0x56494c08, 0x45, 0x0);
      break;
    case 'RECOVERING':
      at = out.encoded(at, 11, 0x43455214, 0x5245564f, 0x474e49);
      break;
    case 'SILENT':
      at = out.encoded(at, 7, 0x4c49530c, 0x544e45, 0x0);
      break;
    case 'CLOSED':
      at = out.encoded(at, 7, 0x4f4c430c, 0x444553, 0x0);
      break;
    default:
      at = out.string(at, body.state, 247);
  }
  at = body.line == null ? out.zero(at) : out.string(out.present(at), body.line, 247);
  at = body.firstPacket == null ? out.zero(at) : out.optionalLong(at, body.firstPacket);
  at = body.lastPacket == null ? out.zero(at) : out.optionalLong(at, body.lastPacket);
  at = body.tradesInDoubt == null ? out.zero(at) : out.boolean(out.present(at), body.tradesInDoubt);
  at = body.fromTime == null ? out.zero(at) : out.optionalLong(at, body.fromTime);
  at = body.untilTime == null ? out.zero(at) : out.optionalLong(at, body.untilTime);
  at = body.count == null ? out.zero(at) : out.optionalLong(at, body.count);
  at = body.differences == null ? out.zero(at) : out.int(out.present(at), body.differences);
  at = body.subjectId == null ? out.zero(at) : out.string(out.present(at), body.subjectId, 247);
  at = body.otherChannel == null ? out.zero(at) : out.int(out.present(at), body.otherChannel);
  at = body.detail == null ? out.zero(at) : out.string(out.present(at), body.detail, 247);
  at = body.linesUp == null ? out.zero(at) : out.string(out.present(at), body.linesUp, 247);
  at = body.linesDown == null ? out.zero(at) : out.string(out.present(at), body.linesDown, 247);
  if (body.lines !== undefined && body.lines.length > 0) {
    at = out.int(at, body.lines.length);
    for (let i = 0; i < body.lines.length; i++) {
      const item = body.lines.at(i);
      if (item === undefined) throw new RangeError(`lines has no item ${i}`);
      out.position = at;
      writeFeedLine(out, item);
      at = out.position;
      out.roomAt(at, 247);
    }
  }
  at = out.zero(at);
  if (body.problems !== undefined && body.problems.length > 0) {
    at = out.int(at, body.problems.length);
    for (let i = 0; i < body.problems.length; i++) {
      const item = body.problems.at(i);
      if (item === undefined) throw new RangeError(`problems has no item ${i}`);
      out.position = at;
      writeFeedProblem(out, item);
      at = out.position;
      out.roomAt(at, 247);
    }
  }
  at = out.zero(at);
  at = body.marketOpen == null ? out.zero(at) : out.boolean(out.present(at), body.marketOpen);
  out.position = at;
}

function writeStatusExtra(out: AvroWriter, body: bodies.StatusExtraBody): void {
  let at = out.roomAt(out.position, 39);
  at = out.string(at, body.name, 39);
  at = out.string(at, body.value, 39);
  out.position = at;
}

function writeStatus(out: AvroWriter, body: bodies.StatusBody): void {
  let at = out.roomAt(out.position, 325);
  at = body.state == null ? out.zero(at) : out.string(out.present(at), body.state, 325);
  at = body.stateCode == null ? out.zero(at) : out.int(out.present(at), body.stateCode);
  if (body.qualifiers !== undefined && body.qualifiers.length > 0) {
    at = out.int(at, body.qualifiers.length);
    for (let i = 0; i < body.qualifiers.length; i++) {
      const item = body.qualifiers.at(i);
      if (item === undefined) throw new RangeError(`qualifiers has no item ${i}`);
      at = out.string(at, item, 325);
      out.roomAt(at, 325);
    }
  }
  at = out.zero(at);
  at = body.qualifiersCode == null ? out.zero(at) : out.int(out.present(at), body.qualifiersCode);
  switch (body.period) {
    case 'OPENING':
      at = out.encoded(at, 9, 0x504f0e02, 0x4e494e45, 0x47);
      break;
    case 'STANDARD':
      at = out.encoded(at, 10, 0x54531002, 0x41444e41, 0x4452);
      break;
    case 'CLOSING':
      at = out.encoded(at, 9, 0x4c430e02, 0x4e49534f, 0x47);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.period == null ? out.zero(at) : out.string(out.present(at), body.period, 325);
  }
  at = body.periodCode == null ? out.zero(at) : out.int(out.present(at), body.periodCode);
  switch (body.orderEntry) {
    case 'NONE':
      at = out.encoded(at, 6, 0x4f4e0802, 0x454e, 0x0);
      break;
    case 'ALL':
      at = out.encoded(at, 5, 0x4c410602, 0x4c, 0x0);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.orderEntry == null ? out.zero(at) : out.string(out.present(at), body.orderEntry, 325);
  }
  at = body.orderEntryCode == null ? out.zero(at) : out.int(out.present(at), body.orderEntryCode);
  at = body.session == null ? out.zero(at) : out.int(out.present(at), body.session);
  at = body.scheduledEvent == null ? out.zero(at) : out.string(out.present(at), body.scheduledEvent, 325);
  at = body.scheduledEventCode == null ? out.zero(at) : out.int(out.present(at), body.scheduledEventCode);
  at = body.scheduledEventTime == null ? out.zero(at) : out.optionalLong(at, body.scheduledEventTime);
  at = body.reason == null ? out.zero(at) : out.string(out.present(at), body.reason, 325);
  at = body.reasonCode == null ? out.zero(at) : out.int(out.present(at), body.reasonCode);
  at = body.instrumentState == null ? out.zero(at) : out.string(out.present(at), body.instrumentState, 325);
  at = body.instrumentStateCode == null ? out.zero(at) : out.int(out.present(at), body.instrumentStateCode);
  switch (body.tradingSide) {
    case 'BID_ONLY':
      at = out.encoded(at, 10, 0x49421002, 0x4e4f5f44, 0x594c);
      break;
    case 'ASK_ONLY':
      at = out.encoded(at, 10, 0x53411002, 0x4e4f5f4b, 0x594c);
      break;
    case 'BOTH':
      at = out.encoded(at, 6, 0x4f420802, 0x4854, 0x0);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.tradingSide == null ? out.zero(at) : out.string(out.present(at), body.tradingSide, 325);
  }
  at = body.tradingSideCode == null ? out.zero(at) : out.int(out.present(at), body.tradingSideCode);
  switch (body.change) {
    case 'STATUS':
      at = out.encoded(at, 8, 0x54530c02, 0x53555441, 0x0);
      break;
    case 'BOTH':
      at = out.encoded(at, 6, 0x4f420802, 0x4854, 0x0);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.change == null ? out.zero(at) : out.string(out.present(at), body.change, 325);
  }
  at = body.changeCode == null ? out.zero(at) : out.int(out.present(at), body.changeCode);
  switch (body.condition) {
    case 'NORMAL':
      at = out.encoded(at, 8, 0x4f4e0c02, 0x4c414d52, 0x0);
      break;
    case 'EX_RIGHTS':
      at = out.encoded(at, 11, 0x58451202, 0x4749525f, 0x535448);
      break;
    case 'SUSPENDED':
      at = out.encoded(at, 11, 0x55531202, 0x4e455053, 0x444544);
      break;
    case 'NOT_LISTED':
      at = out.encoded(at, 12, 0x4f4e1402, 0x494c5f54, 0x44455453);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.condition == null ? out.zero(at) : out.string(out.present(at), body.condition, 325);
  }
  at = body.conditionCode == null ? out.zero(at) : out.string(out.present(at), body.conditionCode, 325);
  at = body.inheritedFrom == null ? out.zero(at) : out.string(out.present(at), body.inheritedFrom, 325);
  if (body.extras !== undefined && body.extras.length > 0) {
    at = out.int(at, body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      out.position = at;
      writeStatusExtra(out, item);
      at = out.position;
      out.roomAt(at, 325);
    }
  }
  at = out.zero(at);
  out.position = at;
}

function writeInstrumentLeg(out: AvroWriter, body: bodies.InstrumentLegBody): void {
  let at = out.roomAt(out.position, 65);
  at = body.instrumentId == null ? out.zero(at) : out.string(out.present(at), body.instrumentId, 65);
  switch (body.side) {
    case 'BUY':
      at = out.encoded(at, 5, 0x55420602, 0x59, 0x0);
      break;
    case 'SELL':
      at = out.encoded(at, 6, 0x45530802, 0x4c4c, 0x0);
      break;
    default:
      at = body.side == null ? out.zero(at) : out.string(out.present(at), body.side, 65);
  }
  at = body.ratio == null ? out.zero(at) : out.int(out.present(at), body.ratio);
  at = body.price == null ? out.zero(at) : out.optionalLong(at, body.price);
  out.position = at;
}

function writeInstrumentMarket(out: AvroWriter, body: bodies.InstrumentMarketBody): void {
  let at = out.roomAt(out.position, 143);
  at = body.emm == null ? out.zero(at) : out.int(out.present(at), body.emm);
  at = body.patternId == null ? out.zero(at) : out.int(out.present(at), body.patternId);
  at = body.tickTableId == null ? out.zero(at) : out.int(out.present(at), body.tickTableId);
  switch (body.marketModel) {
    case 'IPO':
      at = out.encoded(at, 5, 0x50490602, 0x4f, 0x0);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.marketModel == null ? out.zero(at) : out.string(out.present(at), body.marketModel, 143);
  }
  at = body.marketModelCode == null ? out.zero(at) : out.int(out.present(at), body.marketModelCode);
  at = body.lotSize == null ? out.zero(at) : out.optionalLong(at, body.lotSize);
  switch (body.priceNotation) {
    case 'MONEY':
      at = out.encoded(at, 7, 0x4f4d0a02, 0x59454e, 0x0);
      break;
    case 'PERCENT':
      at = out.encoded(at, 9, 0x45500e02, 0x4e454352, 0x54);
      break;
    case 'YIELD':
      at = out.encoded(at, 7, 0x49590a02, 0x444c45, 0x0);
      break;
    default:
      at = body.priceNotation == null ? out.zero(at) : out.string(out.present(at), body.priceNotation, 143);
  }
  at = body.priceNotationCode == null ? out.zero(at) : out.int(out.present(at), body.priceNotationCode);
  at = body.anonymous == null ? out.zero(at) : out.boolean(out.present(at), body.anonymous);
  if (body.strategyTypes !== undefined && body.strategyTypes.length > 0) {
    at = out.int(at, body.strategyTypes.length);
    for (let i = 0; i < body.strategyTypes.length; i++) {
      const item = body.strategyTypes.at(i);
      if (item === undefined) throw new RangeError(`strategyTypes has no item ${i}`);
      at = out.string(at, item, 143);
      out.roomAt(at, 143);
    }
  }
  at = out.zero(at);
  out.position = at;
}

function writeInstrumentExtra(out: AvroWriter, body: bodies.InstrumentExtraBody): void {
  let at = out.roomAt(out.position, 39);
  at = out.string(at, body.name, 39);
  at = out.string(at, body.value, 39);
  out.position = at;
}

function writeInstrumentTick(out: AvroWriter, body: bodies.InstrumentTickBody): void {
  let at = out.roomAt(out.position, 39);
  at = out.long(at, body.fromPrice);
  at = out.long(at, body.tickSize);
  out.position = at;
}

function writeInstrument(out: AvroWriter, body: bodies.InstrumentBody): void {
  let at = out.roomAt(out.position, 728);
  at = body.symbolIndex == null ? out.zero(at) : out.optionalLong(at, body.symbolIndex);
  at = body.amr == null ? out.zero(at) : out.string(out.present(at), body.amr, 728);
  at = body.isin == null ? out.zero(at) : out.string(out.present(at), body.isin, 728);
  at = body.name == null ? out.zero(at) : out.string(out.present(at), body.name, 728);
  at = body.shortName == null ? out.zero(at) : out.string(out.present(at), body.shortName, 728);
  at = body.mnemonic == null ? out.zero(at) : out.string(out.present(at), body.mnemonic, 728);
  at = body.tradingCode == null ? out.zero(at) : out.string(out.present(at), body.tradingCode, 728);
  at = body.mic == null ? out.zero(at) : out.string(out.present(at), body.mic, 728);
  if (body.listingMics !== undefined && body.listingMics.length > 0) {
    at = out.int(at, body.listingMics.length);
    for (let i = 0; i < body.listingMics.length; i++) {
      const item = body.listingMics.at(i);
      if (item === undefined) throw new RangeError(`listingMics has no item ${i}`);
      at = out.string(at, item, 728);
      out.roomAt(at, 728);
    }
  }
  at = out.zero(at);
  at = body.currency == null ? out.zero(at) : out.string(out.present(at), body.currency, 728);
  at = body.kind == null ? out.zero(at) : out.string(out.present(at), body.kind, 728);
  at = body.cfi == null ? out.zero(at) : out.string(out.present(at), body.cfi, 728);
  at = body.segment == null ? out.zero(at) : out.string(out.present(at), body.segment, 728);
  at = body.segmentCode == null ? out.zero(at) : out.int(out.present(at), body.segmentCode);
  at = body.tradingGroup == null ? out.zero(at) : out.string(out.present(at), body.tradingGroup, 728);
  at = body.issuer == null ? out.zero(at) : out.string(out.present(at), body.issuer, 728);
  at = body.issuerCountry == null ? out.zero(at) : out.string(out.present(at), body.issuerCountry, 728);
  switch (body.priceNotation) {
    case 'MONEY':
      at = out.encoded(at, 7, 0x4f4d0a02, 0x59454e, 0x0);
      break;
    case 'PERCENT':
      at = out.encoded(at, 9, 0x45500e02, 0x4e454352, 0x54);
      break;
    case 'YIELD':
      at = out.encoded(at, 7, 0x49590a02, 0x444c45, 0x0);
      break;
    default:
      at = body.priceNotation == null ? out.zero(at) : out.string(out.present(at), body.priceNotation, 728);
  }
  at = body.quantityNotation == null ? out.zero(at) : out.string(out.present(at), body.quantityNotation, 728);
  at = body.amountDecimals == null ? out.zero(at) : out.int(out.present(at), body.amountDecimals);
  at = body.ratioDecimals == null ? out.zero(at) : out.int(out.present(at), body.ratioDecimals);
  at = body.lotSize == null ? out.zero(at) : out.optionalLong(at, body.lotSize);
  at = body.parValue == null ? out.zero(at) : out.optionalLong(at, body.parValue);
  at = body.outstanding == null ? out.zero(at) : out.optionalLong(at, body.outstanding);
  at = body.previousClose == null ? out.zero(at) : out.optionalLong(at, body.previousClose);
  at = body.contractId == null ? out.zero(at) : out.string(out.present(at), body.contractId, 728);
  switch (body.contractType) {
    case 'FUTURE':
      at = out.encoded(at, 8, 0x55460c02, 0x45525554, 0x0);
      break;
    case 'OPTION':
      at = out.encoded(at, 8, 0x504f0c02, 0x4e4f4954, 0x0);
      break;
    case 'UNDERLYING':
      at = out.encoded(at, 12, 0x4e551402, 0x4c524544, 0x474e4959);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.contractType == null ? out.zero(at) : out.string(out.present(at), body.contractType, 728);
  }
  at = body.contractTypeCode == null ? out.zero(at) : out.string(out.present(at), body.contractTypeCode, 728);
  at = body.productCode == null ? out.zero(at) : out.string(out.present(at), body.productCode, 728);
  at = body.exchangeCode == null ? out.zero(at) : out.string(out.present(at), body.exchangeCode, 728);
  at = body.expiry == null ? out.zero(at) : out.int(out.present(at), body.expiry);
  at = body.expiryMonth == null ? out.zero(at) : out.string(out.present(at), body.expiryMonth, 728);
  at = body.lastTradingDay == null ? out.zero(at) : out.int(out.present(at), body.lastTradingDay);
  switch (body.optionType) {
    case 'CALL':
      at = out.encoded(at, 6, 0x41430802, 0x4c4c, 0x0);
      break;
    case 'PUT':
      at = out.encoded(at, 5, 0x55500602, 0x54, 0x0);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.optionType == null ? out.zero(at) : out.string(out.present(at), body.optionType, 728);
  }
  switch (body.exerciseStyle) {
    case 'EUROPEAN':
      at = out.encoded(at, 10, 0x55451002, 0x45504f52, 0x4e41);
      break;
    case 'AMERICAN':
      at = out.encoded(at, 10, 0x4d411002, 0x43495245, 0x4e41);
      break;
    case 'ASIAN':
      at = out.encoded(at, 7, 0x53410a02, 0x4e4149, 0x0);
      break;
    case 'BERMUDAN':
      at = out.encoded(at, 10, 0x45421002, 0x44554d52, 0x4e41);
      break;
    case 'PERIODIC':
      at = out.encoded(at, 10, 0x45501002, 0x444f4952, 0x4349);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.exerciseStyle == null ? out.zero(at) : out.string(out.present(at), body.exerciseStyle, 728);
  }
  at = body.exerciseStyleCode == null ? out.zero(at) : out.int(out.present(at), body.exerciseStyleCode);
  at = body.strike == null ? out.zero(at) : out.optionalLong(at, body.strike);
  at = body.strikeDecimals == null ? out.zero(at) : out.int(out.present(at), body.strikeDecimals);
  at = body.strikeCurrency == null ? out.zero(at) : out.string(out.present(at), body.strikeCurrency, 728);
  at = body.multiplier == null ? out.zero(at) : out.optionalLong(at, body.multiplier);
  at = body.multiplierDecimals == null ? out.zero(at) : out.int(out.present(at), body.multiplierDecimals);
  switch (body.settlementMethod) {
    case 'CASH':
      at = out.encoded(at, 6, 0x41430802, 0x4853, 0x0);
      break;
    case 'PHYSICAL':
      at = out.encoded(at, 10, 0x48501002, 0x43495359, 0x4c41);
      break;
    case 'OPTIONAL':
      at = out.encoded(at, 10, 0x504f1002, 0x4e4f4954, 0x4c41);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.settlementMethod == null ? out.zero(at) : out.string(out.present(at), body.settlementMethod, 728);
  }
  at = body.settlementMethodCode == null ? out.zero(at) : out.string(out.present(at), body.settlementMethodCode, 728);
  at = body.underlyingId == null ? out.zero(at) : out.string(out.present(at), body.underlyingId, 728);
  at = body.underlyingIsin == null ? out.zero(at) : out.string(out.present(at), body.underlyingIsin, 728);
  at = body.underlyingMic == null ? out.zero(at) : out.string(out.present(at), body.underlyingMic, 728);
  at = body.underlyingType == null ? out.zero(at) : out.string(out.present(at), body.underlyingType, 728);
  at = body.underlyingTypeCode == null ? out.zero(at) : out.string(out.present(at), body.underlyingTypeCode, 728);
  at = body.strategyType == null ? out.zero(at) : out.string(out.present(at), body.strategyType, 728);
  at = body.strategyTypeCode == null ? out.zero(at) : out.string(out.present(at), body.strategyTypeCode, 728);
  if (body.legs !== undefined && body.legs.length > 0) {
    at = out.int(at, body.legs.length);
    for (let i = 0; i < body.legs.length; i++) {
      const item = body.legs.at(i);
      if (item === undefined) throw new RangeError(`legs has no item ${i}`);
      out.position = at;
      writeInstrumentLeg(out, item);
      at = out.position;
      out.roomAt(at, 728);
    }
  }
  at = out.zero(at);
  if (body.markets !== undefined && body.markets.length > 0) {
    at = out.int(at, body.markets.length);
    for (let i = 0; i < body.markets.length; i++) {
      const item = body.markets.at(i);
      if (item === undefined) throw new RangeError(`markets has no item ${i}`);
      out.position = at;
      writeInstrumentMarket(out, item);
      at = out.position;
      out.roomAt(at, 728);
    }
  }
  at = out.zero(at);
  at = body.changedDay == null ? out.zero(at) : out.int(out.present(at), body.changedDay);
  if (body.extras !== undefined && body.extras.length > 0) {
    at = out.int(at, body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      out.position = at;
      writeInstrumentExtra(out, item);
      at = out.position;
      out.roomAt(at, 728);
    }
  }
  at = out.zero(at);
  if (body.ticks !== undefined && body.ticks.length > 0) {
    at = out.int(at, body.ticks.length);
    for (let i = 0; i < body.ticks.length; i++) {
      const item = body.ticks.at(i);
      if (item === undefined) throw new RangeError(`ticks has no item ${i}`);
      out.position = at;
      writeInstrumentTick(out, item);
      at = out.position;
      out.roomAt(at, 728);
    }
  }
  at = out.zero(at);
  out.position = at;
}

function writeTradeReportLeg(out: AvroWriter, body: bodies.TradeReportLegBody): void {
  let at = out.roomAt(out.position, 91);
  at = body.instrumentId == null ? out.zero(at) : out.string(out.present(at), body.instrumentId, 91);
  at = body.ratio == null ? out.zero(at) : out.int(out.present(at), body.ratio);
  at = body.price == null ? out.zero(at) : out.optionalLong(at, body.price);
  at = body.quantity == null ? out.zero(at) : out.optionalLong(at, body.quantity);
  at = body.priceDecimals == null ? out.zero(at) : out.int(out.present(at), body.priceDecimals);
  at = body.quantityDecimals == null ? out.zero(at) : out.int(out.present(at), body.quantityDecimals);
  out.position = at;
}

function writeTradeReportExtra(out: AvroWriter, body: bodies.TradeReportExtraBody): void {
  let at = out.roomAt(out.position, 39);
  at = out.string(at, body.name, 39);
  at = out.string(at, body.value, 39);
  out.position = at;
}

function writeTradeReport(out: AvroWriter, body: bodies.TradeReportBody): void {
  let at = out.roomAt(out.position, 598);
  at = out.string(at, body.action, 598);
  at = body.reportId == null ? out.zero(at) : out.string(out.present(at), body.reportId, 598);
  at = body.resentReportId == null ? out.zero(at) : out.string(out.present(at), body.resentReportId, 598);
  at = body.executionId == null ? out.zero(at) : out.string(out.present(at), body.executionId, 598);
  at = body.transactionId == null ? out.zero(at) : out.string(out.present(at), body.transactionId, 598);
  at = body.tradeId == null ? out.zero(at) : out.string(out.present(at), body.tradeId, 598);
  at = body.tradeType == null ? out.zero(at) : out.string(out.present(at), body.tradeType, 598);
  at = body.tradeTypeCode == null ? out.zero(at) : out.int(out.present(at), body.tradeTypeCode);
  at = body.price == null ? out.zero(at) : out.optionalLong(at, body.price);
  at = body.priceText == null ? out.zero(at) : out.string(out.present(at), body.priceText, 598);
  switch (body.priceNotation) {
    case 'MONEY':
      at = out.encoded(at, 7, 0x4f4d0a02, 0x59454e, 0x0);
      break;
    case 'PERCENT':
      at = out.encoded(at, 9, 0x45500e02, 0x4e454352, 0x54);
      break;
    case 'YIELD':
      at = out.encoded(at, 7, 0x49590a02, 0x444c45, 0x0);
      break;
    default:
      at = body.priceNotation == null ? out.zero(at) : out.string(out.present(at), body.priceNotation, 598);
  }
  at = body.currency == null ? out.zero(at) : out.string(out.present(at), body.currency, 598);
  at = body.quantity == null ? out.zero(at) : out.optionalLong(at, body.quantity);
  at = body.quantityText == null ? out.zero(at) : out.string(out.present(at), body.quantityText, 598);
  at = body.notional == null ? out.zero(at) : out.optionalLong(at, body.notional);
  at = body.notionalDecimals == null ? out.zero(at) : out.int(out.present(at), body.notionalDecimals);
  at = body.notionalCurrency == null ? out.zero(at) : out.string(out.present(at), body.notionalCurrency, 598);
  switch (body.aggressor) {
    case 'BUY':
      at = out.encoded(at, 5, 0x55420602, 0x59, 0x0);
      break;
    case 'SELL':
      at = out.encoded(at, 6, 0x45530802, 0x4c4c, 0x0);
      break;
    case 'UNKNOWN':
      at = out.encoded(at, 9, 0x4e550e02, 0x574f4e4b, 0x4e);
      break;
    default:
      at = body.aggressor == null ? out.zero(at) : out.string(out.present(at), body.aggressor, 598);
  }
  at = body.isin == null ? out.zero(at) : out.string(out.present(at), body.isin, 598);
  at = body.venue == null ? out.zero(at) : out.string(out.present(at), body.venue, 598);
  at = body.publicationVenue == null ? out.zero(at) : out.string(out.present(at), body.publicationVenue, 598);
  at = body.tradeTime == null ? out.zero(at) : out.optionalLong(at, body.tradeTime);
  at = body.reportTime == null ? out.zero(at) : out.optionalLong(at, body.reportTime);
  at = body.publicationTime == null ? out.zero(at) : out.optionalLong(at, body.publicationTime);
  at = body.settlementDay == null ? out.zero(at) : out.int(out.present(at), body.settlementDay);
  at = body.cleared == null ? out.zero(at) : out.boolean(out.present(at), body.cleared);
  switch (body.marketMechanism) {
    case 'ORDER_BOOK':
      at = out.encoded(at, 12, 0x524f1402, 0x5f524544, 0x4b4f4f42);
      break;
    case 'DARK_BOOK':
      at = out.encoded(at, 11, 0x41441202, 0x425f4b52, 0x4b4f4f);
      break;
    case 'OFF_BOOK':
      at = out.encoded(at, 10, 0x464f1002, 0x4f425f46, 0x4b4f);
      break;
    case 'HYBRID':
      at = out.encoded(at, 8, 0x59480c02, 0x44495242, 0x0);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.marketMechanism == null ? out.zero(at) : out.string(out.present(at), body.marketMechanism, 598);
  }
  at = body.marketMechanismCode == null ? out.zero(at) : out.int(out.present(at), body.marketMechanismCode);
  at = body.tradingMode == null ? out.zero(at) : out.string(out.present(at), body.tradingMode, 598);
  at = body.tradingModeCode == null ? out.zero(at) : out.string(out.present(at), body.tradingModeCode, 598);
  if (body.flags !== undefined && body.flags.length > 0) {
    at = out.int(at, body.flags.length);
    for (let i = 0; i < body.flags.length; i++) {
      const item = body.flags.at(i);
      if (item === undefined) throw new RangeError(`flags has no item ${i}`);
      at = out.string(at, item, 598);
      out.roomAt(at, 598);
    }
  }
  at = out.zero(at);
  if (body.waivers !== undefined && body.waivers.length > 0) {
    at = out.int(at, body.waivers.length);
    for (let i = 0; i < body.waivers.length; i++) {
      const item = body.waivers.at(i);
      if (item === undefined) throw new RangeError(`waivers has no item ${i}`);
      at = out.string(at, item, 598);
      out.roomAt(at, 598);
    }
  }
  at = out.zero(at);
  if (body.deferrals !== undefined && body.deferrals.length > 0) {
    at = out.int(at, body.deferrals.length);
    for (let i = 0; i < body.deferrals.length; i++) {
      const item = body.deferrals.at(i);
      if (item === undefined) throw new RangeError(`deferrals has no item ${i}`);
      at = out.string(at, item, 598);
      out.roomAt(at, 598);
    }
  }
  at = out.zero(at);
  if (body.qualifiers !== undefined && body.qualifiers.length > 0) {
    at = out.int(at, body.qualifiers.length);
    for (let i = 0; i < body.qualifiers.length; i++) {
      const item = body.qualifiers.at(i);
      if (item === undefined) throw new RangeError(`qualifiers has no item ${i}`);
      at = out.string(at, item, 598);
      out.roomAt(at, 598);
    }
  }
  at = out.zero(at);
  at = body.qualifiersCode == null ? out.zero(at) : out.int(out.present(at), body.qualifiersCode);
  at = body.strategyType == null ? out.zero(at) : out.string(out.present(at), body.strategyType, 598);
  at = body.strategyTypeCode == null ? out.zero(at) : out.string(out.present(at), body.strategyTypeCode, 598);
  if (body.legs !== undefined && body.legs.length > 0) {
    at = out.int(at, body.legs.length);
    for (let i = 0; i < body.legs.length; i++) {
      const item = body.legs.at(i);
      if (item === undefined) throw new RangeError(`legs has no item ${i}`);
      out.position = at;
      writeTradeReportLeg(out, item);
      at = out.position;
      out.roomAt(at, 598);
    }
  }
  at = out.zero(at);
  at = body.fromTime == null ? out.zero(at) : out.optionalLong(at, body.fromTime);
  at = body.untilTime == null ? out.zero(at) : out.optionalLong(at, body.untilTime);
  if (body.extras !== undefined && body.extras.length > 0) {
    at = out.int(at, body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      out.position = at;
      writeTradeReportExtra(out, item);
      at = out.position;
      out.roomAt(at, 598);
    }
  }
  at = out.zero(at);
  switch (body.resentAction) {
    case 'NEW':
      at = out.encoded(at, 5, 0x454e0602, 0x57, 0x0);
      break;
    case 'CANCEL':
      at = out.encoded(at, 8, 0x41430c02, 0x4c45434e, 0x0);
      break;
    case 'AMEND':
      at = out.encoded(at, 7, 0x4d410a02, 0x444e45, 0x0);
      break;
    case 'RESTATE':
      at = out.encoded(at, 9, 0x45520e02, 0x54415453, 0x45);
      break;
    case 'SUMMARY':
      at = out.encoded(at, 9, 0x55530e02, 0x52414d4d, 0x59);
      break;
    case 'PACKAGE':
      at = out.encoded(at, 9, 0x41500e02, 0x47414b43, 0x45);
      break;
    default:
      at = body.resentAction == null ? out.zero(at) : out.string(out.present(at), body.resentAction, 598);
  }
  at = body.firstSequence == null ? out.zero(at) : out.optionalLong(at, body.firstSequence);
  at = body.lastSequence == null ? out.zero(at) : out.optionalLong(at, body.lastSequence);
  at = body.count == null ? out.zero(at) : out.int(out.present(at), body.count);
  out.position = at;
}

function writePriceExtra(out: AvroWriter, body: bodies.PriceExtraBody): void {
  let at = out.roomAt(out.position, 39);
  at = out.string(at, body.name, 39);
  at = out.string(at, body.value, 39);
  out.position = at;
}

function writePrice(out: AvroWriter, body: bodies.PriceBody): void {
  let at = out.roomAt(out.position, 273);
  switch (body.action) {
    case 'SET':
      at = out.encoded(at, 4, 0x54455306, 0x0, 0x0);
      break;
    case 'CLEAR':
      at = out.encoded(at, 6, 0x454c430a, 0x5241, 0x0);
      break;
    default:
      at = out.string(at, body.action, 273);
  }
  at = body.priceType == null ? out.zero(at) : out.string(out.present(at), body.priceType, 273);
  at = body.priceTypeCode == null ? out.zero(at) : out.int(out.present(at), body.priceTypeCode);
  at = body.price == null ? out.zero(at) : out.optionalLong(at, body.price);
  switch (body.priceNotation) {
    case 'MONEY':
      at = out.encoded(at, 7, 0x4f4d0a02, 0x59454e, 0x0);
      break;
    case 'PERCENT':
      at = out.encoded(at, 9, 0x45500e02, 0x4e454352, 0x54);
      break;
    case 'YIELD':
      at = out.encoded(at, 7, 0x49590a02, 0x444c45, 0x0);
      break;
    default:
      at = body.priceNotation == null ? out.zero(at) : out.string(out.present(at), body.priceNotation, 273);
  }
  at = body.quantity == null ? out.zero(at) : out.optionalLong(at, body.quantity);
  at = body.orders == null ? out.zero(at) : out.int(out.present(at), body.orders);
  at = body.factor == null ? out.zero(at) : out.optionalLong(at, body.factor);
  at = body.imbalanceQuantity == null ? out.zero(at) : out.optionalLong(at, body.imbalanceQuantity);
  switch (body.imbalanceSide) {
    case 'NONE':
      at = out.encoded(at, 6, 0x4f4e0802, 0x454e, 0x0);
      break;
    case 'BUY':
      at = out.encoded(at, 5, 0x55420602, 0x59, 0x0);
      break;
    case 'SELL':
      at = out.encoded(at, 6, 0x45530802, 0x4c4c, 0x0);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.imbalanceSide == null ? out.zero(at) : out.string(out.present(at), body.imbalanceSide, 273);
  }
  at = body.imbalanceSideCode == null ? out.zero(at) : out.int(out.present(at), body.imbalanceSideCode);
  at = body.basis == null ? out.zero(at) : out.string(out.present(at), body.basis, 273);
  at = body.basisCode == null ? out.zero(at) : out.int(out.present(at), body.basisCode);
  at = body.bidPrice == null ? out.zero(at) : out.optionalLong(at, body.bidPrice);
  at = body.askPrice == null ? out.zero(at) : out.optionalLong(at, body.askPrice);
  at = body.quoteTime == null ? out.zero(at) : out.optionalLong(at, body.quoteTime);
  at = body.firmId == null ? out.zero(at) : out.string(out.present(at), body.firmId, 273);
  at = body.mic == null ? out.zero(at) : out.string(out.present(at), body.mic, 273);
  at = body.currency == null ? out.zero(at) : out.string(out.present(at), body.currency, 273);
  if (body.extras !== undefined && body.extras.length > 0) {
    at = out.int(at, body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      out.position = at;
      writePriceExtra(out, item);
      at = out.position;
      out.roomAt(at, 273);
    }
  }
  at = out.zero(at);
  out.position = at;
}

function writeStatisticsFigure(out: AvroWriter, body: bodies.StatisticsFigureBody): void {
  let at = out.roomAt(out.position, 78);
  at = body.statistic == null ? out.zero(at) : out.string(out.present(at), body.statistic, 78);
  at = body.statisticCode == null ? out.zero(at) : out.int(out.present(at), body.statisticCode);
  at = body.value == null ? out.zero(at) : out.optionalLong(at, body.value);
  at = body.decimals == null ? out.zero(at) : out.int(out.present(at), body.decimals);
  at = body.day == null ? out.zero(at) : out.int(out.present(at), body.day);
  out.position = at;
}

function writeStatisticsExtra(out: AvroWriter, body: bodies.StatisticsExtraBody): void {
  let at = out.roomAt(out.position, 39);
  at = out.string(at, body.name, 39);
  at = out.string(at, body.value, 39);
  out.position = at;
}

function writeStatistics(out: AvroWriter, body: bodies.StatisticsBody): void {
  let at = out.roomAt(out.position, 39);
  if (body.figures !== undefined && body.figures.length > 0) {
    at = out.int(at, body.figures.length);
    for (let i = 0; i < body.figures.length; i++) {
      const item = body.figures.at(i);
      if (item === undefined) throw new RangeError(`figures has no item ${i}`);
      out.position = at;
      writeStatisticsFigure(out, item);
      at = out.position;
      out.roomAt(at, 39);
    }
  }
  at = out.zero(at);
  if (body.extras !== undefined && body.extras.length > 0) {
    at = out.int(at, body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      out.position = at;
      writeStatisticsExtra(out, item);
      at = out.position;
      out.roomAt(at, 39);
    }
  }
  at = out.zero(at);
  out.position = at;
}

function writeIndexExtra(out: AvroWriter, body: bodies.IndexExtraBody): void {
  let at = out.roomAt(out.position, 39);
  at = out.string(at, body.name, 39);
  at = out.string(at, body.value, 39);
  out.position = at;
}

function writeIndex(out: AvroWriter, body: bodies.IndexBody): void {
  let at = out.roomAt(out.position, 312);
  switch (body.kind) {
    case 'LEVEL':
      at = out.encoded(at, 6, 0x56454c0a, 0x4c45, 0x0);
      break;
    case 'SUMMARY':
      at = out.encoded(at, 8, 0x4d55530e, 0x5952414d, 0x0);
      break;
    default:
      at = out.string(at, body.kind, 312);
  }
  at = body.level == null ? out.zero(at) : out.optionalLong(at, body.level);
  at = body.levelType == null ? out.zero(at) : out.string(out.present(at), body.levelType, 312);
  at = body.levelTypeCode == null ? out.zero(at) : out.int(out.present(at), body.levelTypeCode);
  switch (body.levelRole) {
    case 'LEVEL':
      at = out.encoded(at, 7, 0x454c0a02, 0x4c4556, 0x0);
      break;
    case 'HIGH':
      at = out.encoded(at, 6, 0x49480802, 0x4847, 0x0);
      break;
    case 'LOW':
      at = out.encoded(at, 5, 0x4f4c0602, 0x57, 0x0);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.levelRole == null ? out.zero(at) : out.string(out.present(at), body.levelRole, 312);
  }
  at = body.levelRoleCode == null ? out.zero(at) : out.int(out.present(at), body.levelRoleCode);
  at = body.changeFromClose == null ? out.zero(at) : out.optionalLong(at, body.changeFromClose);
  at = body.tradedCapitalisation == null ? out.zero(at) : out.optionalLong(at, body.tradedCapitalisation);
  at = body.tradedConstituents == null ? out.zero(at) : out.int(out.present(at), body.tradedConstituents);
  at = body.ratioDecimals == null ? out.zero(at) : out.int(out.present(at), body.ratioDecimals);
  at = body.openingLevel == null ? out.zero(at) : out.optionalLong(at, body.openingLevel);
  at = body.openingTime == null ? out.zero(at) : out.optionalLong(at, body.openingTime);
  at = body.highLevel == null ? out.zero(at) : out.optionalLong(at, body.highLevel);
  at = body.highTime == null ? out.zero(at) : out.optionalLong(at, body.highTime);
  at = body.lowLevel == null ? out.zero(at) : out.optionalLong(at, body.lowLevel);
  at = body.lowTime == null ? out.zero(at) : out.optionalLong(at, body.lowTime);
  at = body.closingLevel == null ? out.zero(at) : out.optionalLong(at, body.closingLevel);
  at = body.closingTime == null ? out.zero(at) : out.optionalLong(at, body.closingTime);
  at = body.referenceLevel == null ? out.zero(at) : out.optionalLong(at, body.referenceLevel);
  at = body.referenceTime == null ? out.zero(at) : out.optionalLong(at, body.referenceTime);
  at = body.liquidationLevel == null ? out.zero(at) : out.optionalLong(at, body.liquidationLevel);
  at = body.liquidationTime == null ? out.zero(at) : out.optionalLong(at, body.liquidationTime);
  if (body.extras !== undefined && body.extras.length > 0) {
    at = out.int(at, body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      out.position = at;
      writeIndexExtra(out, item);
      at = out.position;
      out.roomAt(at, 312);
    }
  }
  at = out.zero(at);
  out.position = at;
}

function writeTimetablePhase(out: AvroWriter, body: bodies.TimetablePhaseBody): void {
  let at = out.roomAt(out.position, 169);
  at = body.startTime == null ? out.zero(at) : out.optionalLong(at, body.startTime);
  at = body.state == null ? out.zero(at) : out.string(out.present(at), body.state, 169);
  at = body.stateCode == null ? out.zero(at) : out.int(out.present(at), body.stateCode);
  if (body.qualifiers !== undefined && body.qualifiers.length > 0) {
    at = out.int(at, body.qualifiers.length);
    for (let i = 0; i < body.qualifiers.length; i++) {
      const item = body.qualifiers.at(i);
      if (item === undefined) throw new RangeError(`qualifiers has no item ${i}`);
      at = out.string(at, item, 169);
      out.roomAt(at, 169);
    }
  }
  at = out.zero(at);
  at = body.qualifiersCode == null ? out.zero(at) : out.int(out.present(at), body.qualifiersCode);
  switch (body.period) {
    case 'OPENING':
      at = out.encoded(at, 9, 0x504f0e02, 0x4e494e45, 0x47);
      break;
    case 'STANDARD':
      at = out.encoded(at, 10, 0x54531002, 0x41444e41, 0x4452);
      break;
    case 'CLOSING':
      at = out.encoded(at, 9, 0x4c430e02, 0x4e49534f, 0x47);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.period == null ? out.zero(at) : out.string(out.present(at), body.period, 169);
  }
  at = body.periodCode == null ? out.zero(at) : out.int(out.present(at), body.periodCode);
  switch (body.orderEntry) {
    case 'NONE':
      at = out.encoded(at, 6, 0x4f4e0802, 0x454e, 0x0);
      break;
    case 'ALL':
      at = out.encoded(at, 5, 0x4c410602, 0x4c, 0x0);
      break;
    case 'OTHER':
      at = out.encoded(at, 7, 0x544f0a02, 0x524548, 0x0);
      break;
    default:
      at = body.orderEntry == null ? out.zero(at) : out.string(out.present(at), body.orderEntry, 169);
  }
  at = body.orderEntryCode == null ? out.zero(at) : out.int(out.present(at), body.orderEntryCode);
  at = body.session == null ? out.zero(at) : out.int(out.present(at), body.session);
  at = body.scheduledEvent == null ? out.zero(at) : out.string(out.present(at), body.scheduledEvent, 169);
  at = body.scheduledEventCode == null ? out.zero(at) : out.int(out.present(at), body.scheduledEventCode);
  out.position = at;
}

function writeTimetableExtra(out: AvroWriter, body: bodies.TimetableExtraBody): void {
  let at = out.roomAt(out.position, 39);
  at = out.string(at, body.name, 39);
  at = out.string(at, body.value, 39);
  out.position = at;
}

function writeTimetable(out: AvroWriter, body: bodies.TimetableBody): void {
  let at = out.roomAt(out.position, 65);
  at = body.patternId == null ? out.zero(at) : out.int(out.present(at), body.patternId);
  at = body.tradingGroup == null ? out.zero(at) : out.string(out.present(at), body.tradingGroup, 65);
  if (body.phases !== undefined && body.phases.length > 0) {
    at = out.int(at, body.phases.length);
    for (let i = 0; i < body.phases.length; i++) {
      const item = body.phases.at(i);
      if (item === undefined) throw new RangeError(`phases has no item ${i}`);
      out.position = at;
      writeTimetablePhase(out, item);
      at = out.position;
      out.roomAt(at, 65);
    }
  }
  at = out.zero(at);
  if (body.extras !== undefined && body.extras.length > 0) {
    at = out.int(at, body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      out.position = at;
      writeTimetableExtra(out, item);
      at = out.position;
      out.roomAt(at, 65);
    }
  }
  at = out.zero(at);
  out.position = at;
}

function writeNoticeExtra(out: AvroWriter, body: bodies.NoticeExtraBody): void {
  let at = out.roomAt(out.position, 39);
  at = out.string(at, body.name, 39);
  at = out.string(at, body.value, 39);
  out.position = at;
}

function writeNotice(out: AvroWriter, body: bodies.NoticeBody): void {
  let at = out.roomAt(out.position, 156);
  at = body.noticeType == null ? out.zero(at) : out.string(out.present(at), body.noticeType, 156);
  at = body.noticeTypeCode == null ? out.zero(at) : out.int(out.present(at), body.noticeTypeCode);
  switch (body.side) {
    case 'BID':
      at = out.encoded(at, 5, 0x49420602, 0x44, 0x0);
      break;
    case 'ASK':
      at = out.encoded(at, 5, 0x53410602, 0x4b, 0x0);
      break;
    default:
      at = body.side == null ? out.zero(at) : out.string(out.present(at), body.side, 156);
  }
  at = body.price == null ? out.zero(at) : out.optionalLong(at, body.price);
  at = body.quantity == null ? out.zero(at) : out.optionalLong(at, body.quantity);
  at = body.orders == null ? out.zero(at) : out.int(out.present(at), body.orders);
  at = body.orderId == null ? out.zero(at) : out.optionalLong(at, body.orderId);
  at = body.firmId == null ? out.zero(at) : out.string(out.present(at), body.firmId, 156);
  at = body.title == null ? out.zero(at) : out.string(out.present(at), body.title, 156);
  at = body.text == null ? out.zero(at) : out.string(out.present(at), body.text, 156);
  if (body.extras !== undefined && body.extras.length > 0) {
    at = out.int(at, body.extras.length);
    for (let i = 0; i < body.extras.length; i++) {
      const item = body.extras.at(i);
      if (item === undefined) throw new RangeError(`extras has no item ${i}`);
      out.position = at;
      writeNoticeExtra(out, item);
      at = out.position;
      out.roomAt(at, 156);
    }
  }
  at = out.zero(at);
  out.position = at;
}

function writeExecutionLeg(out: AvroWriter, body: bodies.ExecutionLegBody): void {
  let at = out.roomAt(out.position, 91);
  at = body.instrumentId == null ? out.zero(at) : out.string(out.present(at), body.instrumentId, 91);
  switch (body.side) {
    case 'BID':
      at = out.encoded(at, 5, 0x49420602, 0x44, 0x0);
      break;
    case 'ASK':
      at = out.encoded(at, 5, 0x53410602, 0x4b, 0x0);
      break;
    default:
      at = body.side == null ? out.zero(at) : out.string(out.present(at), body.side, 91);
  }
  at = body.price == null ? out.zero(at) : out.optionalLong(at, body.price);
  at = body.quantity == null ? out.zero(at) : out.optionalLong(at, body.quantity);
  at = body.executionId == null ? out.zero(at) : out.optionalLong(at, body.executionId);
  at = body.tradeId == null ? out.zero(at) : out.string(out.present(at), body.tradeId, 91);
  out.position = at;
}

function writeExecution(out: AvroWriter, body: bodies.ExecutionBody): void {
  let at = out.roomAt(out.position, 520);
  at = out.string(at, body.action, 520);
  at = body.actionCode == null ? out.zero(at) : out.int(out.present(at), body.actionCode);
  at = out.int(at, body.templateId);
  at = body.errorCode == null ? out.zero(at) : out.int(out.present(at), body.errorCode);
  at = body.logicalAccessId == null ? out.zero(at) : out.optionalLong(at, body.logicalAccessId);
  at = body.firmId == null ? out.zero(at) : out.string(out.present(at), body.firmId, 520);
  at = body.orderId == null ? out.zero(at) : out.optionalLong(at, body.orderId);
  at = body.requestId == null ? out.zero(at) : out.optionalLong(at, body.requestId);
  at = body.clientOrderId == null ? out.zero(at) : out.optionalLong(at, body.clientOrderId);
  at = body.publicOrderId == null ? out.zero(at) : out.optionalLong(at, body.publicOrderId);
  switch (body.side) {
    case 'BID':
      at = out.encoded(at, 5, 0x49420602, 0x44, 0x0);
      break;
    case 'ASK':
      at = out.encoded(at, 5, 0x53410602, 0x4b, 0x0);
      break;
    default:
      at = body.side == null ? out.zero(at) : out.string(out.present(at), body.side, 520);
  }
  at = body.price == null ? out.zero(at) : out.optionalLong(at, body.price);
  at = body.quantity == null ? out.zero(at) : out.optionalLong(at, body.quantity);
  at = body.leavesQuantity == null ? out.zero(at) : out.optionalLong(at, body.leavesQuantity);
  at = body.executionId == null ? out.zero(at) : out.optionalLong(at, body.executionId);
  at = body.tradeId == null ? out.zero(at) : out.string(out.present(at), body.tradeId, 520);
  if (body.legs !== undefined && body.legs.length > 0) {
    at = out.int(at, body.legs.length);
    for (let i = 0; i < body.legs.length; i++) {
      const item = body.legs.at(i);
      if (item === undefined) throw new RangeError(`legs has no item ${i}`);
      out.position = at;
      writeExecutionLeg(out, item);
      at = out.position;
      out.roomAt(at, 520);
    }
  }
  at = out.zero(at);
  at = body.parentInstrumentId == null ? out.zero(at) : out.string(out.present(at), body.parentInstrumentId, 520);
  at = body.parentExecutionId == null ? out.zero(at) : out.optionalLong(at, body.parentExecutionId);
  at = body.clientSendTime == null ? out.zero(at) : out.optionalLong(at, body.clientSendTime);
  at = body.gatewayInTime == null ? out.zero(at) : out.optionalLong(at, body.gatewayInTime);
  at = body.gatewayToEngineTime == null ? out.zero(at) : out.optionalLong(at, body.gatewayToEngineTime);
  at = body.engineInTime == null ? out.zero(at) : out.optionalLong(at, body.engineInTime);
  at = body.engineOutTime == null ? out.zero(at) : out.optionalLong(at, body.engineOutTime);
  at = body.gatewayFromEngineTime == null ? out.zero(at) : out.optionalLong(at, body.gatewayFromEngineTime);
  at = body.toEngineLatency == null ? out.zero(at) : out.optionalLong(at, body.toEngineLatency);
  at = body.engineLatency == null ? out.zero(at) : out.optionalLong(at, body.engineLatency);
  at = body.fromEngineLatency == null ? out.zero(at) : out.optionalLong(at, body.fromEngineLatency);
  at = body.roundTripLatency == null ? out.zero(at) : out.optionalLong(at, body.roundTripLatency);
  at = body.ordersAhead == null ? out.zero(at) : out.int(out.present(at), body.ordersAhead);
  at = body.quantityAhead == null ? out.zero(at) : out.optionalLong(at, body.quantityAhead);
  at = body.clientShortCode == null ? out.zero(at) : out.int(out.present(at), body.clientShortCode);
  at = body.traderShortCode == null ? out.zero(at) : out.int(out.present(at), body.traderShortCode);
  at = body.evaluatedPrice == null ? out.zero(at) : out.optionalLong(at, body.evaluatedPrice);
  at = body.provisional == null ? out.zero(at) : out.boolean(out.present(at), body.provisional);
  at = body.provisionalExecutionId == null ? out.zero(at) : out.optionalLong(at, body.provisionalExecutionId);
  at = body.finalInstrumentId == null ? out.zero(at) : out.string(out.present(at), body.finalInstrumentId, 520);
  at = body.finalExecutionId == null ? out.zero(at) : out.optionalLong(at, body.finalExecutionId);
  at = body.transactionId == null ? out.zero(at) : out.optionalLong(at, body.transactionId);
  out.position = at;
}

function writeSession(out: AvroWriter, body: bodies.SessionBody): void {
  let at = out.roomAt(out.position, 312);
  at = out.string(at, body.action, 312);
  at = body.actionCode == null ? out.zero(at) : out.int(out.present(at), body.actionCode);
  at = body.logicalAccessId == null ? out.zero(at) : out.optionalLong(at, body.logicalAccessId);
  at = out.string(at, body.client, 312);
  at = out.string(at, body.gateway, 312);
  at = body.firstMissing == null ? out.zero(at) : out.optionalLong(at, body.firstMissing);
  at = body.lastMissing == null ? out.zero(at) : out.optionalLong(at, body.lastMissing);
  at = body.missedBytes == null ? out.zero(at) : out.optionalLong(at, body.missedBytes);
  at = body.errorCode == null ? out.zero(at) : out.int(out.present(at), body.errorCode);
  at = body.requestId == null ? out.zero(at) : out.optionalLong(at, body.requestId);
  at = body.clientSequence == null ? out.zero(at) : out.optionalLong(at, body.clientSequence);
  if (body.instrumentIds !== undefined && body.instrumentIds.length > 0) {
    at = out.int(at, body.instrumentIds.length);
    for (let i = 0; i < body.instrumentIds.length; i++) {
      const item = body.instrumentIds.at(i);
      if (item === undefined) throw new RangeError(`instrumentIds has no item ${i}`);
      at = out.string(at, item, 312);
      out.roomAt(at, 312);
    }
  }
  at = out.zero(at);
  at = body.validUntil == null ? out.zero(at) : out.optionalLong(at, body.validUntil);
  at = body.templateId == null ? out.zero(at) : out.int(out.present(at), body.templateId);
  at = body.actionName == null ? out.zero(at) : out.string(out.present(at), body.actionName, 312);
  at = body.referenceId == null ? out.zero(at) : out.optionalLong(at, body.referenceId);
  switch (body.side) {
    case 'BID':
      at = out.encoded(at, 5, 0x49420602, 0x44, 0x0);
      break;
    case 'ASK':
      at = out.encoded(at, 5, 0x53410602, 0x4b, 0x0);
      break;
    default:
      at = body.side == null ? out.zero(at) : out.string(out.present(at), body.side, 312);
  }
  at = body.price == null ? out.zero(at) : out.optionalLong(at, body.price);
  at = body.quantity == null ? out.zero(at) : out.optionalLong(at, body.quantity);
  at = body.orders == null ? out.zero(at) : out.int(out.present(at), body.orders);
  at = body.targetAccessId == null ? out.zero(at) : out.optionalLong(at, body.targetAccessId);
  at = body.clientShortCode == null ? out.zero(at) : out.int(out.present(at), body.clientShortCode);
  at = body.traderShortCode == null ? out.zero(at) : out.int(out.present(at), body.traderShortCode);
  out.position = at;
}

function writeDeclaration(out: AvroWriter, body: bodies.DeclarationBody): void {
  let at = out.roomAt(out.position, 182);
  at = out.string(at, body.action, 182);
  at = body.actionCode == null ? out.zero(at) : out.int(out.present(at), body.actionCode);
  at = out.int(at, body.templateId);
  at = body.errorCode == null ? out.zero(at) : out.int(out.present(at), body.errorCode);
  at = body.logicalAccessId == null ? out.zero(at) : out.optionalLong(at, body.logicalAccessId);
  at = body.firmId == null ? out.zero(at) : out.string(out.present(at), body.firmId, 182);
  at = body.declarationId == null ? out.zero(at) : out.optionalLong(at, body.declarationId);
  at = body.requestId == null ? out.zero(at) : out.optionalLong(at, body.requestId);
  at = body.operationTypeCode == null ? out.zero(at) : out.int(out.present(at), body.operationTypeCode);
  switch (body.side) {
    case 'BID':
      at = out.encoded(at, 5, 0x49420602, 0x44, 0x0);
      break;
    case 'ASK':
      at = out.encoded(at, 5, 0x53410602, 0x4b, 0x0);
      break;
    case 'CROSS':
      at = out.encoded(at, 7, 0x52430a02, 0x53534f, 0x0);
      break;
    default:
      at = body.side == null ? out.zero(at) : out.string(out.present(at), body.side, 182);
  }
  at = body.price == null ? out.zero(at) : out.optionalLong(at, body.price);
  at = body.quantity == null ? out.zero(at) : out.optionalLong(at, body.quantity);
  at = body.tradeId == null ? out.zero(at) : out.string(out.present(at), body.tradeId, 182);
  out.position = at;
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
