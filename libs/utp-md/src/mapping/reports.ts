import { formatDay } from '@tickbridge/events';
import type { Subject } from '@tickbridge/market';
import type * as layouts from '../wire/layouts';
import { PRICE_DECIMALS } from '../wire/prices';
import type { Mapper, Outlet } from './outlet';

const TCS_TYPES = {
  D: 'DELTA_NEUTRAL_CASH_LEG',
  E: 'VWAP',
  H: 'OUT_OF_MARKET',
  I: 'FUND_SERVICE',
  R: 'SECONDARY_LISTING',
} as const;

/**
 * A report is known by its trade's id, whatever packet brings it. Its terms are in the key too, since a deleted trade
 * may be entered again with others. One with no id is known by its time.
 */
function reportIdOf(out: Outlet, { id }: Subject, tradeId: string | null, ...terms: unknown[]): string {
  const day = formatDay(out.tradingDay).replaceAll('-', '');
  return [day, id, tradeId || `@${out.emitter.message.eventTime.toBigInt()}`, ...terms].join('-');
}

export const tcsTrade: Mapper<typeof layouts.TcsTrade> = (reading, subject, out) => {
  const { tcsSubtypeCode, blockTradeCode, tcsTradeId, volume, price } = reading.fields;
  const indicated = reading.meaning('tradeCancelIndicator', { 0: 'NEW', 1: 'CANCEL' });
  const action = indicated === 'OTHER' ? 'SUMMARY' : (indicated ?? (tcsSubtypeCode === 'S' ? 'NEW' : 'SUMMARY'));
  const day = reading.day('dateOriginalDecl');
  const tradeTime = reading.time('timeOriginalDecl', day);
  reading.keep('priceScaleCode');
  if (tradeTime === null) reading.keep('dateOriginalDecl');
  out.publish('trade-reports', subject, {
    action,
    reportId: reportIdOf(out, subject, action === 'SUMMARY' ? null : tcsTradeId, 'TCS', action, volume, price),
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
  const { delayedIndicator, tcsTradeId, quantity, price } = reading.fields;
  const action = reading.meaning('tradeActionIndicator', { 0: 'CANCEL', 1: 'NEW' }) === 'CANCEL' ? 'CANCEL' : 'NEW';
  const tradeTime = reading.time('tradingTime', reading.day('tradingDate'));
  const reportTime = reading.time('reportingTime', reading.day('reportingDate'));
  if (tradeTime === null) reading.keep('tradingDate');
  if (reportTime === null) reading.keep('reportingDate');
  // It names its own currency, so the instrument's coefficient does not apply.
  const own = { id: subject.id, priceDecimals: PRICE_DECIMALS, quantityDecimals: 0, priceNotation: null };
  out.publish('trade-reports', own, {
    action,
    reportId: reportIdOf(out, subject, tcsTradeId, 'OTC', action, quantity, price),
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
