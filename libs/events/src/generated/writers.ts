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
}

function writeBbo(out: AvroWriter, body: bodies.BboBody): void {
  out.optionalLong(body.bidPrice);
  out.optionalLong(body.bidQuantity);
  out.optionalInt(body.bidOrders);
  out.optionalLong(body.askPrice);
  out.optionalLong(body.askQuantity);
  out.optionalInt(body.askOrders);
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
  out.optionalString(body.firmId);
  out.optionalInt(body.accountTypeCode);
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
}

function writeStatus(out: AvroWriter, body: bodies.StatusBody): void {
  out.optionalString(body.state);
}

function writeInstrument(out: AvroWriter, body: bodies.InstrumentBody): void {
  out.optionalString(body.isin);
  out.optionalString(body.name);
  out.optionalString(body.mnemonic);
  out.optionalString(body.mic);
  out.optionalString(body.currency);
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
};
