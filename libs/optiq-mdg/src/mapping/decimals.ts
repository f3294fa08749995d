import { fitsLong } from '@tickbridge/events';

export interface Decimal {
  value: bigint;
  decimals: number;
}

const DECIMAL = /^ *([+-]?)(?=\.?\d)(\d*)(?:\.(\d*?)0*)? *$/;
const ZERO = 0x30;

/**
 * MiFID's decimal text as an exact integer: at `preferred` decimals where those hold it, else at the fewest that do.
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
