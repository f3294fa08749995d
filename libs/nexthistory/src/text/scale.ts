import { type Decimal, fitsLong, formatDecimal, scaled } from '@tickbridge/events';
import { ValueFault } from '@tickbridge/files/csv';

/** `usual` decimals if they hold every number exactly in 64 bits, and otherwise the fewest that do. */
export function commonScale(usual: number, numbers: readonly (Decimal | null)[]): number {
  let fewest = 0;
  for (const number of numbers) if (number !== null && number.decimals > fewest) fewest = number.decimals;
  if (usual > fewest && holds(usual, numbers)) return usual;
  if (holds(fewest, numbers)) return fewest;
  throw new ValueFault('its numbers do not fit 64-bit integers at one scale');
}

function holds(decimals: number, numbers: readonly (Decimal | null)[]): boolean {
  for (const number of numbers) if (!fitsLong(scaled(number, decimals))) return false;
  return true;
}

export function decimalText({ value, decimals }: Decimal): string {
  return formatDecimal(value, decimals);
}
