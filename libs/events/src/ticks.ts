import type { InstrumentEvent } from './generated/events';

/**
 * The tick size at a price, both in units of 10^-priceDecimals of the instrument. A negative price has the tick of its
 * absolute value. Null where it is not known.
 */
export function tickAt({ ticks }: Pick<InstrumentEvent, 'ticks'>, price: bigint): bigint | null {
  if (typeof price !== 'bigint') throw new TypeError('the price must be a bigint, unscaled as events give it');
  const size = price < 0n ? -price : price;
  return ticks.findLast(({ fromPrice }) => fromPrice <= size)?.tickSize ?? null;
}
