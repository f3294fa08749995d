import { type Decimal, fitsLong, type InstrumentTickBody } from '@tickbridge/events';

/** The exchange numbers the tables of each market apart. */
export type TickMarket = 'cash' | 'derivatives';

/** In the unit that the instrument is quoted in. */
export interface TickBand {
  readonly fromPrice: Decimal;
  readonly tickSize: Decimal;
}

export const NO_TICKS: InstrumentTickBody[] = [];

/** The tables that standing data names by their Tick Size Index ID. */
export class TickTables {
  private readonly tables = new Map<string, { bands: readonly TickBand[]; byDecimals: InstrumentTickBody[][] }>();

  /** The bands are in rising order. */
  set(market: TickMarket, id: number, bands: readonly TickBand[]): void {
    this.tables.set(`${market} ${id}`, { bands, byDecimals: [] });
  }

  /** A table in an instrument's own units. All that have the same table and decimals share one list. */
  ticks(market: TickMarket, id: number | null | undefined, decimals: number | null): InstrumentTickBody[] {
    const table = this.tables.size === 0 ? undefined : this.tables.get(`${market} ${id}`);
    if (table === undefined || decimals === null) return NO_TICKS;
    return (table.byDecimals[decimals] ??= inUnits(table.bands, decimals));
  }
}

/** The one tick, `numerator / denominator` whole units, of every price. */
export function fixedTick(numerator: bigint, denominator: bigint): InstrumentTickBody[] {
  if (numerator <= 0n || denominator <= 0n) return NO_TICKS;
  const tickSize = stepOf(numerator, denominator);
  return fitsLong(tickSize) ? [{ fromPrice: 0n, tickSize }] : NO_TICKS;
}

function inUnits(bands: readonly TickBand[], decimals: number): InstrumentTickBody[] {
  const fraction = (number: Decimal): [bigint, bigint] => [
    number.value * 10n ** BigInt(decimals),
    10n ** BigInt(number.decimals),
  ];
  const ticks = bands.map((band) => {
    const [price, unit] = fraction(band.fromPrice);
    return { fromPrice: (price + unit - 1n) / unit, tickSize: stepOf(...fraction(band.tickSize)) };
  });
  const held = ticks.filter(({ fromPrice }, at) => fitsLong(fromPrice) && fromPrice !== ticks[at + 1]?.fromPrice);
  return held.every(({ tickSize }) => fitsLong(tickSize)) ? held : NO_TICKS;
}

/** A tick may be finer than the instrument's decimals. Its prices are then apart by the first multiple that they hold. */
function stepOf(numerator: bigint, denominator: bigint): bigint {
  let [divisor, rest] = [numerator, denominator];
  while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
  return numerator / divisor;
}
