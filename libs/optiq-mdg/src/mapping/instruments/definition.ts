import {
  type InstrumentBody,
  type InstrumentEvent,
  type InstrumentLegBody,
  type InstrumentMarketBody,
  type InstrumentTickBody,
  parseDay,
} from '@tickbridge/events';
import { lookUp } from '../codes/code-table';
import { CFI_KINDS } from '../codes/instrument-codes';
import { type Extra, orKeep } from '../extras';
import { MAIN_EMM } from '../subjects';
import { parseMaturity } from '../times';

/** An instrument's record, with the decimals that its envelope will carry. */
export interface Definition extends InstrumentBody {
  priceDecimals: number | null;
  quantityDecimals: number | null;
  legs?: InstrumentLegBody[];
  markets: InstrumentMarketBody[];
  extras: Extra[];
  ticks?: InstrumentTickBody[];
}

export function definitionOf(event: InstrumentEvent): Definition {
  const day = (text: string | null): number | null => (text === null ? null : parseDay(text));
  const { expiry, lastTradingDay, changedDay } = event;
  return { ...event, expiry: day(expiry), lastTradingDay: day(lastTradingDay), changedDay: day(changedDay) };
}

export function longOf(value: number | null): bigint | null {
  return value === null ? null : BigInt(value);
}

export function mainMarket(markets: readonly InstrumentMarketBody[]): InstrumentMarketBody | undefined {
  return markets.find(({ emm }) => emm === MAIN_EMM) ?? markets[0];
}

export function kindOfCfi(cfi: string | null): Definition['kind'] {
  return cfi === null ? null : (lookUp(CFI_KINDS, cfi.slice(0, 2)) ?? lookUp(CFI_KINDS, cfi[0]));
}

/** A listed option says it in its second letter, and a warrant in its fifth. */
export function optionTypeOfCfi(cfi: string | null): Definition['optionType'] {
  const letter = cfi?.startsWith('O') ? cfi[1] : cfi?.startsWith('RW') ? cfi[4] : null;
  return letter === 'C' ? 'CALL' : letter === 'P' ? 'PUT' : null;
}

export function expiryOf(
  name: string,
  text: string | null,
  extras: Extra[],
): Pick<Definition, 'expiry' | 'expiryMonth'> {
  return orKeep(parseMaturity(text), name, text, extras) ?? { expiry: null, expiryMonth: null };
}
