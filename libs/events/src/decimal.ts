import { fitsLong } from './ranges';

/** `value / 10^decimals`. */
export interface Decimal {
  readonly value: bigint;
  readonly decimals: number;
}

const DECIMAL = /^ *([+-]?)(?=\.?\d)(\d*)(?:\.(\d*?)0*)? *$/;
const ZERO = 0x30;

/**
 * Decimal text as an exact integer: at `preferred` decimals where those hold it, else at the fewest that do.
 * Null for anything that is not a number, or does not fit a long.
 */
export function parseDecimal(text: string | null, preferred: number | null = null): Decimal | null {
  return text === null ? null : (parseSmall(text, preferred ?? 0) ?? parseAny(text, preferred));
}

/** Nearly every value is bare digits and a point, and below 2^53, where a number is exact. Null for any other. */
function parseSmall(text: string, preferred: number): Decimal | null {
  const point = text.indexOf('.');
  let end = text.length;
  if (end === 0 || point === 0) return null;
  if (point > 0) while (text.charCodeAt(end - 1) === ZERO) end--;
  let value = 0;
  for (let at = 0; at < end; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) value = value * 10 + digit;
    else if (at !== point) return null;
  }
  let decimals = point < 0 ? 0 : end - point - 1;
  for (; decimals < preferred; decimals++) value *= 10;
  return value <= Number.MAX_SAFE_INTEGER ? { value: BigInt(value), decimals } : null;
}

function parseAny(text: string, preferred: number | null): Decimal | null {
  const match = DECIMAL.exec(text);
  if (match === null) return null;
  const [, sign, whole, fraction = ''] = match;
  const value = BigInt(`${sign}0${whole}${fraction}`);
  if (preferred !== null && preferred > fraction.length) {
    const scaled = value * 10n ** BigInt(preferred - fraction.length);
    if (fitsLong(scaled)) return { value: scaled, decimals: preferred };
  }
  return fitsLong(value) ? { value, decimals: fraction.length } : null;
}

/**
 * `value / 10^decimals` as exact text, with every decimal place. Where the decimals are not known it is the bare
 * integer, never a guess. A null value, such as a market order's price, stays null.
 */
export function formatDecimal(value: bigint, decimals: number | null): string;
export function formatDecimal(value: bigint | null, decimals: number | null): string | null;
export function formatDecimal(value: bigint | null, decimals: number | null): string | null {
  if (value === null) return null;
  if (decimals === null) return value.toString();
  if (!Number.isInteger(decimals)) throw new RangeError(`decimals must be a whole number, not ${decimals}`);
  if (decimals <= 0) return (value * 10n ** BigInt(-decimals)).toString();
  const digits = (value < 0n ? -value : value).toString().padStart(decimals + 1, '0');
  return `${value < 0n ? '-' : ''}${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}
