import { fitsLong } from './publish-exact';

export interface Decimal {
  value: bigint;
  decimals: number;
}

const DECIMAL = /^ *([+-]?)(?=\.?\d)(\d*)(?:\.(\d*?)0*)? *$/;

/**
 * MiFID's decimal text as an exact integer: at `preferred` decimals where those hold it, else at the fewest that do.
 * Null for anything that is not a number, or does not fit a long.
 */
export function parseDecimal(text: string | null, preferred: number | null = null): Decimal | null {
  const match = text === null ? null : DECIMAL.exec(text);
  if (match === null) return null;
  const [, sign, whole, fraction = ''] = match;
  const value = BigInt(`${sign}0${whole}${fraction}`);
  if (preferred !== null && preferred > fraction.length) {
    const scaled = value * 10n ** BigInt(preferred - fraction.length);
    if (fitsLong(scaled)) return { value: scaled, decimals: preferred };
  }
  return fitsLong(value) ? { value, decimals: fraction.length } : null;
}
