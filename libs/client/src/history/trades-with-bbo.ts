import { type BboEvent, scaled, type TradeEvent } from '@tickbridge/events';
import { exchangeOrder, isInDoubt } from '@tickbridge/trades';
import { isWithin, type Span } from './times';
import { type Top, topsOf } from './tops';
import type { Archived } from './archived-topic';
import type { BookTrades } from './bars';
import type { Located } from './listings';

const SIDES = ['bidPrice', 'bidQuantity', 'bidOrders', 'askPrice', 'askQuantity', 'askOrders'] as const;
const QUOTE_FIELDS = [
  ...(['emm', 'channel', 'epoch', 'sequence', 'origin', 'marketSequence', 'eventTime', 'rebroadcast'] as const),
  ...(['priceDecimals', 'quantityDecimals', ...SIDES, 'partition', 'offset'] as const),
];

type Quote = Pick<Archived<BboEvent>, (typeof QUOTE_FIELDS)[number]>;

/** A trade that was not cancelled, and the BBO that it met, in one scale. A side whose quantity is null was not known. */
export interface TradeWithBbo
  extends
    Omit<TradeEvent, 'action' | 'originalTradeId' | 'originalEventTime' | 'extras'>,
    Pick<BboEvent, (typeof SIDES)[number]> {
  /** Trades of this time may be missing or void. */
  inDoubt: boolean;
  /** It may have been cancelled. */
  ambiguous: boolean;
}

export async function tradesWithBbo({ source, id }: Located, book: BookTrades, span: Span): Promise<TradeWithBbo[]> {
  const trades = book.trades.filter(({ trade }) => isWithin(trade.eventTime, span));
  const rows: TradeWithBbo[] = [];
  let last: Quote | null = null;
  const joinUpTo = (next: Quote | null, knownUntil: bigint | null = null): void => {
    for (let at = rows.length; at < trades.length && (next === null || !isBefore(next, trades[at].trade)); at++) {
      const { trade, fate } = trades[at];
      const isLost = last !== null && next !== null && source.losses.isBetween('bbo', last, next);
      const isKnown = !isLost && trade.eventTime <= (knownUntil ?? trade.eventTime);
      const isMet = last !== null && isKnown && isBefore(last, trade) && !missesQuotes(last, next, trade);
      const inDoubt = isInDoubt(book.doubts, trade.eventTime, trade.eventTime);
      rows.push({ ...joined(trade, isMet ? last : null), inDoubt, ambiguous: fate === 'AMBIGUOUS' });
    }
  };
  for await (const quotes of trades.length === 0 ? [] : quotesOf({ source, id })) {
    for (const quote of quotes) {
      if (quote.emm !== book.emm) continue;
      joinUpTo(quote);
      last = quote;
    }
    if (rows.length === trades.length) break;
  }
  joinUpTo(null, last && (await source.knownUntil('bbo', last.channel, last)));
  return rows;
}

/** The exchange's own BBO, or where it gives none, the best levels of the book. */
async function* quotesOf(instrument: Located): AsyncGenerator<Quote[], void> {
  const pages = await (await instrument.source.topic('bbo')).pages(instrument.id);
  for (const page of pages) yield await page.read(QUOTE_FIELDS);
  if (pages.length === 0) for await (const tops of topsOf(instrument, {}, 1)) yield tops.map(quoteOf);
}

/** It has no number, since a book's may not be of the same series as a trade's. */
function quoteOf({ emm, channel, eventTime, state, priceDecimals, quantityDecimals, bids, asks }: Top): Quote {
  const [bid, ask] = [bids.at(0), asks.at(0)];
  const empty =
    state === 'LIVE' ? { price: null, quantity: 0n, orders: 0 } : { price: null, quantity: null, orders: null };
  const { price: bidPrice, quantity: bidQuantity, orders: bidOrders } = bid ?? empty;
  const { price: askPrice, quantity: askQuantity, orders: askOrders } = ask ?? empty;
  return {
    ...{
      emm,
      channel: channel ?? 0,
      epoch: 0,
      sequence: 0n,
      marketSequence: null,
      origin: 'FEED' as const,
      rebroadcast: false,
      partition: null,
      offset: 0n,
    },
    ...{
      eventTime,
      priceDecimals,
      quantityDecimals,
      bidPrice,
      bidQuantity,
      bidOrders,
      askPrice,
      askQuantity,
      askOrders,
    },
  };
}

function isWithdrawal({ origin, bidQuantity, askQuantity }: Quote): boolean {
  return origin === 'HANDLER' && bidQuantity === null && askQuantity === null;
}

function isNumberedAlike(quote: Quote, trade: TradeEvent): boolean {
  return quote.channel === trade.channel && quote.marketSequence !== null && trade.marketSequence !== null;
}

/** A withdrawal bears the number of the quote that it withdraws, but the sequence of the last message before the loss. */
function isBefore(quote: Quote, trade: TradeEvent): boolean {
  if (!isWithdrawal(quote) || !isNumberedAlike(quote, trade)) return exchangeOrder(quote, trade) < 0;
  return (quote.epoch - trade.epoch || Number(quote.sequence - trade.sequence)) < 0;
}

/** Whether quotes that were never published may lie between the last one and the trade, as after a takeover. */
function missesQuotes(last: Quote, next: Quote | null, trade: TradeEvent): boolean {
  if (next === null || next.origin === 'FEED' || next.rebroadcast) return false;
  if (isWithdrawal(next) && !isNumberedAlike(next, trade)) return true;
  return next.marketSequence !== last.marketSequence;
}

function joined(trade: TradeEvent, quote: Quote | null): Omit<TradeWithBbo, 'inDoubt' | 'ambiguous'> {
  const [priceDecimals, price, bidPrice, askPrice] = inOneScale(trade, quote, 'priceDecimals', trade.price, [
    quote?.bidPrice,
    quote?.askPrice,
  ]);
  const [quantityDecimals, quantity, bidQuantity, askQuantity] = inOneScale(
    trade,
    quote,
    'quantityDecimals',
    trade.quantity,
    [quote?.bidQuantity, quote?.askQuantity],
  );
  const {
    instrumentId,
    emm,
    tradingDay,
    channel,
    epoch,
    sequence,
    index,
    origin,
    marketSequence,
    eventTime,
    sendTime,
  } = trade;
  const {
    receiveTime,
    rebroadcast,
    aggressor,
    tradeType,
    tradeTypeCode,
    category,
    priceNotation,
    tradeId,
    correction,
  } = trade;
  // prettier-ignore
  return {
    instrumentId, emm, tradingDay, channel, epoch, sequence, index, origin, marketSequence, eventTime, sendTime,
    receiveTime, priceDecimals, quantityDecimals, rebroadcast, price, quantity, aggressor, tradeType, tradeTypeCode,
    category, priceNotation, tradeId, correction,
    bidPrice, bidQuantity, bidOrders: quote?.bidOrders ?? null, askPrice, askQuantity, askOrders: quote?.askOrders ?? null,
  };
}

/** The decimals, the trade's amount and the quote's. Where one came before the standing data, both are as on the wire. */
function inOneScale(
  trade: TradeEvent,
  quote: Quote | null,
  scale: 'priceDecimals' | 'quantityDecimals',
  traded: bigint | null,
  [bid = null, ask = null]: (bigint | null | undefined)[],
): [number | null, bigint | null, bigint | null, bigint | null] {
  const [ours, theirs] = [trade[scale], quote?.[scale] ?? null];
  if (ours === theirs || quote === null) return [ours, traded, bid, ask];
  if (ours === null || theirs === null)
    return trade.correction === null ? [ours ?? theirs, traded, bid, ask] : [ours, traded, null, null];
  const decimals = Math.max(ours, theirs);
  const raise = (value: bigint | null, own: number): bigint | null =>
    value === null ? null : scaled({ value, decimals: own }, decimals);
  return [decimals, raise(traded, ours), raise(bid, theirs), raise(ask, theirs)];
}
