import type { InstrumentEvent } from '@tickbridge/events';
import type { Instrument, Market } from '@tickbridge/market';
import { PRICE_DECIMALS } from './wire/prices';

/** UTP has only the central order book. */
export const EMM = 1;

/** Every message gives its own scale, so only a currency coefficient can change these decimals. */
export function instrumentOf(market: Market, symbolIndex: number): Instrument {
  const instrument = market.numbered('utp', symbolIndex);
  if (instrument.quantityDecimals === null) {
    instrument.priceDecimals = PRICE_DECIMALS;
    instrument.quantityDecimals = 0;
  }
  return instrument;
}

/**
 * Folds a 555's `CurrencyCoef` into some decimals, so that a price in pence reads as pounds (§3.1.18.3). Null where no
 * number of decimals can say it.
 */
export function inCurrencyUnits(
  decimals: number,
  extras: Readonly<InstrumentEvent['extras']>,
  indicator: 'tradingCurrencyIndicator' | 'strikeCurrencyIndicator',
): number | null {
  const extra = (name: string): string | undefined => extras.find((each) => each.name === name)?.value;
  if (extra(indicator) !== '1') return decimals;
  const zeros = /^1(0*)$/.exec(extra('currencyCoef') ?? '')?.[1].length ?? NaN;
  const folded = decimals + Number(extra('currencyCoefScaleCode')) - zeros;
  return folded >= 0 ? folded : null;
}

/** The decimals of a price that keeps the scale of its message, given those of its instrument. */
export function decimalsOfScale(scale: number, priceDecimals: number | null): number | null {
  return priceDecimals === null ? null : scale + priceDecimals - PRICE_DECIMALS;
}
