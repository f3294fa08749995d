import type { InstrumentView } from '@tickbridge/events';
import type { Definition } from './definition';

/** Kept in `extras` with the decimals as the exchange gave them. It also marks a definition that has been converted. */
const WIRE_DECIMALS = { priceDecimals: 'wirePriceDecimals', strikeDecimals: 'wireStrikeDecimals' } as const;
const INDICATORS = { priceDecimals: 'tradingCurrencyIndicator', strikeDecimals: 'strikeCurrencyIndicator' } as const;

/**
 * Folds the Currency Coefficient into the decimals, so that a price in pence reads as pounds (§8). Where no number of
 * decimals can say it, they are null.
 */
export function inCurrencyUnits(definition: Definition): Definition {
  const { extras, ratioDecimals } = definition;
  const extra = (name: string): string | undefined => extras.find((each) => each.name === name)?.value;
  for (const field of ['priceDecimals', 'strikeDecimals'] as const) {
    const decimals = definition[field];
    if (decimals == null || extra(INDICATORS[field]) !== '1' || extra(WIRE_DECIMALS[field]) !== undefined) continue;
    const zeros = /^1(0*)$/.exec(extra('currencyCoefficient') ?? '')?.[1].length;
    const folded = zeros === undefined || ratioDecimals == null ? -1 : decimals + ratioDecimals - zeros;
    definition[field] = folded < 0 ? null : folded;
    extras.push({ name: WIRE_DECIMALS[field], value: String(decimals) });
  }
  return definition;
}

/** Whether a record's prices are quoted with a coefficient, which the first release did not fold into its decimals. */
export function hasCoefficient({ extras }: InstrumentView): boolean {
  while (extras.next()) if (extras.value === '1' && extras.name === INDICATORS.priceDecimals) return true;
  return false;
}
