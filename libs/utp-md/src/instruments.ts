import type { Instrument, Market } from '@tickbridge/market';
import { PRICE_DECIMALS } from './wire/prices';

/** UTP has only the central order book. */
export const EMM = 1;

/** Its decimals need no standing data, since every message gives its own scale. */
export function instrumentOf(market: Market, symbolIndex: number): Instrument {
  const instrument = market.numbered('utp', symbolIndex);
  instrument.priceDecimals = PRICE_DECIMALS;
  instrument.quantityDecimals = 0;
  return instrument;
}
