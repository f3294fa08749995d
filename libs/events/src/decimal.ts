import { Int64 } from './int64';
import { fitsLong } from './ranges';

/** `value / 10^decimals`. */
export interface Decimal {
  readonly value: bigint;
  readonly decimals: number;
}

const [SPACE, PLUS, MINUS, ZERO] = [0x20, 0x2b, 0x2d, 0x30];
const POWERS = Array.from({ length: 19 }, (_, power) => 10n ** BigInt(power));
/** Below this, a number takes another digit exactly. A long has at most four more. */
const HEAD_LIMIT = 1e14;
const halves = new Int64();

/**
 * Decimal text as an exact integer: at `preferred` decimals where those hold it, else at the fewest that do.
 * Null for anything that is not a number, or does not fit a long.
 */
export function parseDecimal(text: string | null, preferred: number | null = null): Decimal | null {
  if (text === null) return null;
  let at = 0;
  let end = text.length;
  while (at < end && text.charCodeAt(at) === SPACE) at++;
  while (at < end && text.charCodeAt(end - 1) === SPACE) end--;
  const sign = at < end ? text.charCodeAt(at) : 0;
  if (sign === PLUS || sign === MINUS) at++;
  const point = text.indexOf('.');
  if (end - at === (point < 0 ? 0 : 1)) return null;
  if (point >= 0) while (text.charCodeAt(end - 1) === ZERO) end--;
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  for (; at < end; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (at === point) continue;
    if (digit < 0 || digit > 9 || tailDigits === 4) return null;
    if (head < HEAD_LIMIT) head = head * 10 + digit;
    else {
      tail = tail * 10 + digit;
      tailDigits++;
    }
  }
  const size = tailDigits === 0 ? bigintOf(head) : bigintOf(head) * POWERS[tailDigits] + bigintOf(tail);
  if (tailDigits > 0 && !fitsLong(size)) return null;
  const value = sign === MINUS ? -size : size;
  const decimals = point < 0 ? 0 : end - point - 1;
  if (preferred === null || preferred <= decimals) return { value, decimals };
  const finer = scaled({ value, decimals }, preferred);
  return fitsLong(finer) ? { value: finer, decimals: preferred } : { value, decimals };
}

/** As `BigInt` of a safe integer, without its call into the runtime. */
function bigintOf(value: number): bigint {
  return halves.set(Math.floor(value / 2 ** 32), value).toBigInt() as bigint;
}

/** The number in units of 10^-decimals, which must be no fewer than its own. It may not fit a long. */
export function scaled(number: Decimal, decimals: number): bigint;
export function scaled(number: Decimal | null, decimals: number): bigint | null;
export function scaled(number: Decimal | null, decimals: number): bigint | null {
  if (number === null) return null;
  const more = decimals - number.decimals;
  return more === 0 ? number.value : number.value * (more < POWERS.length ? POWERS[more] : 10n ** BigInt(more));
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
