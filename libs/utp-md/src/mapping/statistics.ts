import type { StatisticsFigureBody } from '@tickbridge/events';
import { decimalsOfScale } from '../instruments';
import type * as layouts from '../wire/layouts';
import type { Mapper } from './outlet';
import type { Reading } from './reading';

const MAX_LONG = 2n ** 63n - 1n;
const PRICES: readonly StatisticsFigureBody['statistic'][] = ['OPEN', 'HIGH', 'LOW', 'LAST', 'CLOSE'];

/** A figure at the scale that the message gave it. None, if the message ends before it. */
export function figure<Fields>(
  reading: Reading<Fields>,
  statistic: StatisticsFigureBody['statistic'],
  name: keyof Fields & string,
  scaleName?: keyof Fields & string,
): StatisticsFigureBody[] {
  const value = reading.fields[name] as number | bigint | null;
  const scale = scaleName === undefined ? 0 : (reading.fields[scaleName] as number | null);
  if (value === null || scale === null || value > MAX_LONG) return [];
  for (const used of [name, scaleName]) if (used !== undefined) reading.take(used);
  if (!PRICES.includes(statistic)) return [{ statistic, value: BigInt(value), decimals: scale }];
  // No trade stands at the price 0: there has been none, or the only one is cancelled.
  return [{ statistic, value: BigInt(value) || null, decimals: decimalsOfScale(scale, reading.priceDecimals) }];
}

/** The trade itself has been published from its 220. */
export const tradeFullInformation: Mapper<typeof layouts.TradeFullInformation> = (reading, subject, out) => {
  const figures = [
    ...figure(reading, 'LAST', 'price', 'priceScaleCode'),
    ...figure(reading, 'HIGH', 'highestPrice', 'priceScaleCode'),
    ...figure(reading, 'LOW', 'lowestPrice', 'priceScaleCode'),
    ...figure(reading, 'VOLUME', 'cumulativeQuantity'),
    ...figure(reading, 'CHANGE_FROM_REFERENCE', 'variationLastPrice', 'variationScaleCode'),
  ];
  out.publish('statistics', subject, { figures, extras: reading.extras() });
};

export const auctionSummary: Mapper<typeof layouts.AuctionSummary> = (reading, subject, out) => {
  const figures = [
    ...figure(reading, 'OPEN', 'firstPrice', 'priceScaleCode'),
    ...figure(reading, 'LAST', 'lastPrice', 'priceScaleCode'),
    ...figure(reading, 'HIGH', 'highestPrice', 'priceScaleCode'),
    ...figure(reading, 'LOW', 'lowestPrice', 'priceScaleCode'),
    ...figure(reading, 'VOLUME', 'cumulativeQuantity'),
    ...figure(reading, 'CHANGE_FROM_REFERENCE', 'variation', 'variationScaleCode'),
  ];
  out.publish('statistics', subject, { figures, extras: reading.extras() });
};

export const dailySummary: Mapper<typeof layouts.DailySummary> = (reading, subject, out) => {
  const day = reading.day('date');
  const figures = [
    ...figure(reading, 'OPEN', 'openPrice', 'scaleCode'),
    ...figure(reading, 'HIGH', 'highestPrice', 'scaleCode'),
    ...figure(reading, 'LOW', 'lowestPrice', 'scaleCode'),
    ...figure(reading, 'CLOSE', 'closePrice', 'scaleCode'),
    ...figure(reading, 'LAST', 'lastPrice', 'scaleCode'),
    ...figure(reading, 'VOLUME', 'volume'),
    ...figure(reading, 'TURNOVER', 'capitalAmount', 'capitalScaleCode'),
  ].map((each) => ({ ...each, day: day === out.tradingDay ? null : day }));
  reading.keep('scaleCode');
  out.publish('statistics', subject, { figures, extras: reading.extras() });
};

export const marketActivitySummary: Mapper<typeof layouts.MarketActivitySummary> = (reading, subject, out) => {
  const figures = [
    ...figure(reading, 'TRADE_COUNT', 'nbTrades'),
    ...figure(reading, 'VOLUME', 'qtyShares'),
    ...figure(reading, 'TURNOVER', 'amountTraded', 'priceScaleCode'),
  ];
  out.publish('statistics', subject, { figures, extras: reading.extras() });
};
