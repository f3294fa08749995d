import { encodeMessage, Referential } from '@tickbridge/utp-md';
import type { Instrument } from '../market/instruments';
import { scaled, stampsOf } from './wire-values';

/** Every book is in this one class. */
export const CLASS_CODE = 'Z1';
const STOCK_TYPES = { SHARE: 41, INDEX: 68, other: 75 } as const;

export function referential(instrument: Instrument, close: bigint, period: 'M' | 'E', time: bigint): Buffer {
  const { symbol, kind, name, isin, mnemonic, mic } = instrument;
  const [previous, tick] = [close, instrument.tick].map((price) => scaled(instrument, price));
  return encodeMessage(Referential, {
    ...{ symbolIndex: symbol, ...stampsOf(time), periodIndicator: period, mic, micList: mic, mnemo: mnemonic },
    instrumentName: name.slice(0, Referential.formats.instrumentName.size),
    instrumentCode: isin,
    instrumentCategory: kind === 'SHARE' ? 'A' : 'D',
    typeOfInstrument: kind === 'SHARE' || kind === 'INDEX' ? STOCK_TYPES[kind] : STOCK_TYPES.other,
    instrumentGroupCode: kind === 'INDEX' ? null : CLASS_CODE,
    tradingCurrency: 'EUR',
    quantityNotation: 'UNT',
    typeOfUnitExp: 1,
    lotSize: 1n,
    lastAdjPrice: previous.prices[0],
    lastAdjPriceScaleCode: previous.scale,
    fixPriceTick: tick.prices[0],
    fixPriceTickScaleCode: tick.scale,
  });
}
