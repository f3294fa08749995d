import type { PriceBody } from '@tickbridge/events';
import type { Subject } from '@tickbridge/market';
import { isMarketQuote } from '../books/quote-messages';
import type * as layouts from '../wire/layouts';
import { figure } from './statistics';
import type { Mapper, Outlet } from './outlet';
import type { Extra } from './reading';

type Price = Omit<PriceBody, 'action' | 'extras'>;

/** A price of type OTHER has its message's type as its code. */
function publish(
  out: Outlet,
  subject: Subject,
  reading: { extras(): Extra[] },
  prices: Price[],
  action: PriceBody['action'] = 'SET',
): void {
  const extras = reading.extras();
  for (const price of prices)
    out.publish('prices', subject, { action, priceNotation: subject.priceNotation, ...price, extras });
}

const UPDATED_PRICES = {
  0: 'LAST_TRADED',
  2: 'QUOTE_ASK',
  3: 'QUOTE_BID',
  4: 'UNCROSSING',
  5: 'QUOTE_ASK',
  6: 'QUOTE_BID',
  30: 'OTHER',
  31: 'OTHER',
  32: 'OTHER',
  33: 'LAST_TRADED',
  34: 'ADJUSTED_CLOSING',
  41: 'VALUATION',
  42: 'VALUATION',
  51: 'ALTERNATIVE_INDICATIVE',
} as const;
const CHANGE_OF_FIRST_PRICE = 30;

export const priceUpdate: Mapper<typeof layouts.PriceUpdate> = (reading, subject, out) => {
  const priceTypeCode = reading.take('typeOfPrice');
  const priceType = reading.meaning('typeOfPrice', UPDATED_PRICES);
  const price = reading.scaled('price', 'priceScaleCode');
  const isLast = priceType === 'LAST_TRADED';
  // After a cancellation, these correct the day's figures.
  const figures = [
    ...(priceTypeCode === CHANGE_OF_FIRST_PRICE ? figure(reading, 'OPEN', 'price', 'priceScaleCode') : []),
    ...(isLast ? figure(reading, 'LAST', 'price', 'priceScaleCode') : []),
    ...(isLast ? figure(reading, 'CHANGE_FROM_REFERENCE', 'variationLastPrice', 'variationScaleCode') : []),
    ...(reading.fields.highestPrice ? figure(reading, 'HIGH', 'highestPrice', 'priceScaleCode') : []),
    ...(reading.fields.lowestPrice ? figure(reading, 'LOW', 'lowestPrice', 'priceScaleCode') : []),
  ];
  if (isLast && price === 0n) publish(out, subject, reading, [{ priceType, priceTypeCode }], 'CLEAR');
  else publish(out, subject, reading, [{ priceType, priceTypeCode, price }]);
  if (figures.length > 0) out.publish('statistics', subject, { figures });
};

export const settlementPrice: Mapper<typeof layouts.SettlementPrice> = (reading, subject, out) =>
  publish(out, subject, reading, [{ priceType: 'DAILY_SETTLEMENT', price: reading.scaled('price', 'priceScaleCode') }]);

export const vwapClosingPrice: Mapper<typeof layouts.VwapClosingPrice> = (reading, subject, out) => {
  const basis = {
    basis: reading.meaning('closingPriceRule', { 1: 'LAST_TRADE', 2: 'VWAP' }),
    basisCode: reading.take('closingPriceRule'),
  };
  const figures = [
    ...figure(reading, 'TRADE_COUNT', 'nbTrades'),
    ...figure(reading, 'VOLUME', 'qtyShares'),
    ...figure(reading, 'TURNOVER', 'amountTraded', 'priceScaleCode'),
  ];
  const closing = reading.given('closingPrice', 'priceScaleCode');
  const adjusted = reading.given('adjustedClosingPrice', 'priceScaleCode');
  publish(out, subject, reading, [
    { priceType: 'CLOSING', price: closing, ...basis },
    ...(adjusted === null ? [] : [{ priceType: 'ADJUSTED_CLOSING' as const, price: adjusted, ...basis }]),
  ]);
  out.publish('statistics', subject, { figures });
};

export const interbankRate: Mapper<typeof layouts.InterbankRate> = (reading, subject, out) =>
  publish(out, subject, reading, [
    {
      priceType: 'EXTERNAL_REFERENCE',
      price: reading.scaled('euroInterbRate', 'rateScaleCode'),
      currency: reading.text('currency'),
    },
  ]);

export const indicativeMatchingPrice: Mapper<typeof layouts.IndicativeMatchingPrice> = (reading, subject, out) => {
  const price = reading.given('price', 'priceScaleCode');
  const prices = [{ priceType: 'INDICATIVE_MATCHING' as const, price, quantity: reading.count('volume') }];
  publish(out, subject, reading, prices, reading.fields.price === 0 ? 'CLEAR' : 'SET');
};

export const marketImbalance: Mapper<typeof layouts.MarketImbalance> = (reading, subject, out) =>
  publish(out, subject, reading, [
    {
      priceType: 'INDICATIVE_MATCHING',
      price: reading.given('priceNumerator', 'priceScaleCode'),
      quantity: reading.count('volume'),
      imbalanceQuantity: reading.count('totalImbalance'),
    },
  ]);

export const outOfSessionLimits: Mapper<typeof layouts.OutOfSessionLimits> = (reading, subject, out) =>
  publish(out, subject, reading, [
    { priceType: 'OUT_OF_SESSION_LOW', price: reading.given('minPriceTrades', 'tradeScaleCode') },
    { priceType: 'OUT_OF_SESSION_HIGH', price: reading.given('maxPriceTrades', 'tradeScaleCode') },
    { priceType: 'OUT_OF_SESSION_BLOCK_LOW', price: reading.given('minPriceBlockTrades', 'blockTradeScaleCode') },
    { priceType: 'OUT_OF_SESSION_BLOCK_HIGH', price: reading.given('maxPriceBlockTrades', 'blockTradeScaleCode') },
  ]);

export const collars: Mapper<typeof layouts.Collars> = (reading, subject, out) => {
  const kind = reading.meaning('collarType', { S: 'STATIC', D: 'DYNAMIC' }) ?? 'DYNAMIC';
  if (kind === 'OTHER') return publish(out, subject, reading, [{ priceType: kind, priceTypeCode: 537 }]);
  publish(out, subject, reading, [
    { priceType: `${kind}_COLLAR_LOW`, price: reading.scaled('lowCollar', 'lowScaleCode') },
    { priceType: `${kind}_COLLAR_HIGH`, price: reading.scaled('highCollar', 'highScaleCode') },
  ]);
};

export const displayBidAsk: Mapper<typeof layouts.DisplayBidAsk> = (reading, subject, out) =>
  publish(out, subject, reading, [
    {
      priceType: reading.meaning('side', { 2: 'QUOTE_BID', 3: 'QUOTE_ASK' }),
      priceTypeCode: reading.take('side'),
      price: reading.scaled('price', 'priceScaleCode'),
    },
  ]);

export const weightedAverageSpread: Mapper<typeof layouts.WeightedAverageSpread> = (reading, subject, out) =>
  publish(out, subject, reading, [
    {
      priceType: 'OTHER',
      priceTypeCode: 141,
      bidPrice: reading.given('buyingPrice', 'priceScaleCode'),
      askPrice: reading.given('sellingPrice', 'priceScaleCode'),
    },
  ]);

/** A quote that is no level of the book: slot 0, the auction's summary, or one past the tenth. */
export const marketSummary: Mapper<typeof layouts.Quotes> = (reading, subject, out) => {
  const { bidPrice, bidSize, typeOfBidPrice, askPrice, askSize, typeOfAskPrice } = reading.fields;
  const priced = (price: number | null, size: number | null, type: number | null): boolean =>
    size !== 0 && !isMarketQuote(price ?? 0, type ?? 0);
  const summary: Price = {
    priceType: 'OTHER',
    priceTypeCode: 140,
    bidPrice: priced(bidPrice, bidSize, typeOfBidPrice) ? reading.scaled('bidPrice', 'priceScaleCode') : null,
    askPrice: priced(askPrice, askSize, typeOfAskPrice) ? reading.scaled('askPrice', 'priceScaleCode') : null,
  };
  publish(out, subject, reading, [summary], bidSize === 0 && askSize === 0 ? 'CLEAR' : 'SET');
};
