import { formatDay } from '@tickbridge/events';
import type * as layouts from '../wire/layouts';
import type { Mapper, Outlet } from './outlet';

const TCS_TYPES = {
  D: 'DELTA_NEUTRAL_CASH_LEG',
  E: 'VWAP',
  H: 'OUT_OF_MARKET',
  I: 'FUND_SERVICE',
  R: 'SECONDARY_LISTING',
} as const;

/** No refresh repeats a report, so its place on the wire tells it from all others. */
function reportIdOf(out: Outlet): string {
  return `${formatDay(out.tradingDay).replaceAll('-', '')}-${out.place}`;
}

export const tcsTrade: Mapper<typeof layouts.TcsTrade> = (reading, subject, out) => {
  const { tcsSubtypeCode, tradeCancelIndicator, blockTradeCode } = reading.fields;
  const action = tradeCancelIndicator === '1' ? 'CANCEL' : tcsSubtypeCode === 'R' ? 'SUMMARY' : 'NEW';
  const day = reading.day('dateOriginalDecl');
  const tradeTime = reading.time('timeOriginalDecl', day);
  reading.keep('priceScaleCode');
  if (tradeTime === null) reading.keep('dateOriginalDecl');
  out.publish('trade-reports', subject, {
    action,
    reportId: reportIdOf(out),
    executionId: reading.text('tcsTradeId'),
    tradeType: blockTradeCode === 'B' ? 'BLOCK' : reading.meaning('tradeType', TCS_TYPES),
    tradeTypeCode: reading.charCode('tradeType'),
    price: reading.scaled('price', 'priceScaleCode'),
    priceNotation: subject.priceNotation,
    quantity: reading.count('volume'),
    aggressor: action === 'SUMMARY' ? null : 'UNKNOWN',
    venue: reading.text('tradingVenue'),
    tradeTime,
    marketMechanism: 'OFF_BOOK',
    tradingMode: 'REPORTED_ON_EXCHANGE',
    flags: action === 'CANCEL' ? ['CANC'] : [],
    extras: reading.extras(),
  });
};

export const tradePublication: Mapper<typeof layouts.TradePublication> = (reading, subject, out) => {
  const { tradeActionIndicator, delayedIndicator } = reading.fields;
  const action = tradeActionIndicator === '0' ? 'CANCEL' : 'NEW';
  const tradeTime = reading.time('tradingTime', reading.day('tradingDate'));
  const reportTime = reading.time('reportingTime', reading.day('reportingDate'));
  if (tradeTime === null) reading.keep('tradingDate');
  if (reportTime === null) reading.keep('reportingDate');
  out.publish('trade-reports', subject, {
    action,
    reportId: reportIdOf(out),
    executionId: reading.text('tcsTradeId'),
    tradeType: 'PUBLICATION',
    price: reading.scaled('price', 'priceScaleCode'),
    priceNotation: subject.priceNotation,
    currency: reading.text('priceNotation'),
    quantity: reading.count('quantity'),
    aggressor: 'UNKNOWN',
    isin: reading.text('isin'),
    venue: reading.text('venue'),
    tradeTime,
    reportTime,
    marketMechanism: 'OFF_BOOK',
    tradingMode: reading.fields.venue === 'SI' ? 'SYSTEMATIC_INTERNALISER' : 'REPORTED_OFF_EXCHANGE',
    flags: action === 'CANCEL' ? ['CANC'] : [],
    qualifiers: delayedIndicator === '1' ? ['DEFERRED'] : [],
    extras: reading.extras(),
  });
};
