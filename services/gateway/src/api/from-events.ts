/** The client's values in the gateway's JSON, where a 64-bit integer is a decimal string. */
import type * as client from '@tickbridge/client';
import type { Book, Instrument, Level, Quote, Status, Trade } from './shapes';

export type Strategy = Pick<client.InstrumentEvent, 'strategyType' | 'legs'>;

export function long(value: bigint | null): string | null {
  return value === null ? null : String(value);
}

export function levelOf({ price, quantity, orders }: client.BookLevel): Level {
  return { price: long(price), quantity: String(quantity), orders };
}

/** It leaves out `position`: a book that may be cut short must not be used to join Kafka. */
export function bookOf(book: client.Book, levels: number): Book {
  const { instrumentId, emm, state, closed, priceDecimals, quantityDecimals, tradingDay, channel, epoch } = book;
  return {
    ...{ instrumentId, emm, state, closed, priceDecimals, quantityDecimals, tradingDay, channel, epoch },
    marketSequence: long(book.marketSequence),
    eventTime: long(book.eventTime),
    bids: book.bids.slice(0, levels).map(levelOf),
    asks: book.asks.slice(0, levels).map(levelOf),
  };
}

export function quoteOf(quote: client.Quote): Quote {
  const fields = Object.entries(quote).map(([name, value]) => [
    name,
    typeof value === 'bigint' ? String(value) : value,
  ]);
  return Object.fromEntries(fields) as Quote;
}

export function instrumentOf(event: client.InstrumentEvent): Instrument {
  return {
    instrumentId: event.instrumentId,
    isin: event.isin,
    mnemonic: event.mnemonic ?? event.productCode,
    name: event.name ?? event.shortName,
    mic: event.mic,
    currency: event.currency,
    kind: event.kind,
    expiry: event.expiry ?? event.expiryMonth,
    optionType: event.optionType,
    strike: long(event.strike),
    strikeDecimals: event.strikeDecimals,
    contractId: event.contractId,
  };
}

export function strategyOf({ strategyType, legs }: client.InstrumentEvent): Strategy | undefined {
  return legs.length === 0 ? undefined : { strategyType, legs };
}

export function tradeOf(event: client.TradeEvent): Trade {
  return {
    tradeId: event.tradeId,
    action: event.action,
    price: long(event.price),
    quantity: long(event.quantity),
    priceDecimals: event.priceDecimals,
    quantityDecimals: event.quantityDecimals,
    aggressor: event.aggressor,
    category: event.category,
    tradeType: event.tradeType,
    originalTradeId: event.originalTradeId,
    correction: event.correction,
    marketSequence: long(event.marketSequence),
    eventTime: String(event.eventTime),
  };
}

export function statusOf({ state, reason, orderEntry, tradingDay, eventTime }: client.StatusEvent): Status {
  return { state, reason, orderEntry, tradingDay, eventTime: String(eventTime) };
}
