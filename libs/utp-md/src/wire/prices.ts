import type { Int64 } from '@tickbridge/events';

/** Each message has a scale of its own. At this one, every 32-bit price of a coarser scale fits a long. */
export const PRICE_DECIMALS = 9;

const POWERS = Array.from({ length: 256 }, (_, exponent) => 10 ** exponent);

/** Sets a wire price at `PRICE_DECIMALS`. False, with nothing set, if that would round it. */
export function setPrice(into: Int64, price: number, scale: number): boolean {
  if (scale > PRICE_DECIMALS) {
    const excess = POWERS[scale - PRICE_DECIMALS];
    return price % excess === 0 && setPrice(into, price / excess, PRICE_DECIMALS);
  }
  const units = Math.floor(price / POWERS[scale]);
  // Units and billionths are to a price what seconds and nanoseconds are to a time.
  into.setTime(units, (price - units * POWERS[scale]) * POWERS[PRICE_DECIMALS - scale]);
  return true;
}

/** A value at another scale. Null if that would round it, or it would not fit a long. */
export function rescale(value: number | bigint, scale: number, decimals: number): bigint | null {
  const [scaled, divisor] = [BigInt(value) * 10n ** BigInt(decimals), 10n ** BigInt(scale)];
  const result = scaled / divisor;
  return scaled % divisor === 0n && BigInt.asIntN(64, result) === result ? result : null;
}
