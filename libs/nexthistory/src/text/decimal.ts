import { bigintOf } from './halves';
import type { RowCells } from './row-cells';
import { notA, quoted, ValueFault } from './value-fault';

/** `units / 10^decimals`, with the fewest decimals that hold it, so that 5.0 and 5 are one value. */
export interface Decimal {
  readonly units: bigint;
  readonly decimals: number;
}

export const MAX_DECIMALS = 18;
/** So many digits always make an exact integer in a JavaScript number. */
const SAFE_DIGITS = 15;
const LONG_MAX = 2n ** 63n - 1n;
/** One less is the null of `Int64`. */
const LONG_MIN = -LONG_MAX;
const POWERS = Array.from({ length: MAX_DECIMALS + 1 }, (_, power) => 10n ** BigInt(power));
/** The most units that still fit after so many more decimals. */
const LARGEST = POWERS.map((power) => LONG_MAX / power);

const PLAIN = /^([-+−]?)(\d*)(?:([.,])(\d*))?$/;
const GROUPED = /^([-+−]?)([1-9]\d{0,2}([.,' \u00a0\u202f])\d{3}(?:\3\d{3})*)(?:(?!\3)([.,])(\d+))?$/;
/** Either a fraction or a thousand. */
const TWO_READINGS = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Whether a cell can only be a number with a decimal comma. */
export function showsDecimalComma(cell: string): boolean {
  return /^-?\d+,\d+$/.test(cell) && !TWO_READINGS.test(cell);
}

/** Reads one file's numbers. The exchange writes a decimal point; a re-saved file may have a comma. */
export class DecimalReader {
  /** The file has shown that its decimal mark is a comma. */
  comma = false;

  read(cells: RowCells, cell: number): Decimal {
    const usual = this.comma ? null : readUsual(cells.bytes, cells.start(cell), cells.end(cell));
    return usual ?? this.readAny(cells.text(cell));
  }

  private readAny(text: string): Decimal {
    const plain = PLAIN.exec(text);
    const grouped = plain === null ? GROUPED.exec(text) : null;
    const [sign, whole, mark, fraction = ''] = plain?.slice(1) ?? [1, 2, 4, 5].map((at) => grouped?.[at]);
    if (whole === undefined || whole + fraction === '') throw notA('a number', text);
    if (TWO_READINGS.test(text) && (mark === ',') !== this.comma) {
      throw new ValueFault(`${quoted(text)} may be a fraction or thousands: save it with a decimal point, ungrouped`);
    }
    if (mark === ',') this.comma = true;
    const kept = fraction.slice(0, MAX_DECIMALS).replace(/0+$/, '');
    const units = BigInt(`0${whole.replace(/\D/g, '')}${kept}`);
    if (units > LONG_MAX || /[1-9]/.test(fraction.slice(MAX_DECIMALS))) {
      throw new ValueFault(`${quoted(text)} does not fit a 64-bit integer`);
    }
    return { units: sign === '' || sign === '+' ? units : -units, decimals: kept.length };
  }
}

/** The exchange's own forms: up to 15 digits, or an order's id. Null for any other text. */
function readUsual(bytes: Uint8Array, start: number, end: number): Decimal | null {
  if (end - start > SAFE_DIGITS) return readLongId(bytes, start, end);
  const negative = bytes[start] === 0x2d;
  let units = 0;
  let point = -1;
  let digits = 0;
  for (let at = negative ? start + 1 : start; at < end; at++) {
    const digit = bytes[at] - 0x30;
    if (digit >= 0 && digit <= 9) {
      units = units * 10 + digit;
      digits++;
    } else if (digit === -2 && point < 0) point = digits;
    else return null;
  }
  if (digits === 0) return null;
  let decimals = point < 0 ? 0 : digits - point;
  for (; decimals > 0 && units % 10 === 0; decimals--) units /= 10;
  return { units: bigintOf(negative ? -units : units), decimals };
}

/** Up to 19 digits that are sure to fit 64 bits. */
function readLongId(bytes: Uint8Array, start: number, end: number): Decimal | null {
  if (end - start > 19 || (end - start === 19 && bytes[start] > 0x38)) return null;
  let [billions, rest] = [0, 0];
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - 0x30;
    if (digit < 0 || digit > 9) return null;
    if (at < end - 9) billions = billions * 10 + digit;
    else rest = rest * 10 + digit;
  }
  return { units: bigintOf(billions) * 1_000_000_000n + bigintOf(rest), decimals: 0 };
}

export function fitsLong(value: bigint): boolean {
  return value <= LONG_MAX && value >= LONG_MIN;
}

/** The value in units of 10^-decimals, which must be no fewer than its own. */
export function scaled(value: Decimal, decimals: number): bigint;
export function scaled(value: Decimal | null, decimals: number): bigint | null;
export function scaled(value: Decimal | null, decimals: number): bigint | null {
  if (value === null) return null;
  return decimals === value.decimals ? value.units : value.units * POWERS[decimals - value.decimals];
}

/** `usual` decimals if they hold every value exactly in 64 bits, and otherwise the fewest that do. */
export function commonScale(usual: number, values: readonly (Decimal | null)[]): number {
  let fewest = 0;
  for (const value of values) if (value !== null && value.decimals > fewest) fewest = value.decimals;
  if (usual > fewest && holds(usual, values)) return usual;
  if (holds(fewest, values)) return fewest;
  throw new ValueFault('its numbers do not fit 64-bit integers at one scale');
}

function holds(decimals: number, values: readonly (Decimal | null)[]): boolean {
  for (const value of values) {
    if (value === null) continue;
    const largest = LARGEST[decimals - value.decimals];
    if (value.units > largest || (value.units < 0n && -value.units > largest)) return false;
  }
  return true;
}

export function formatDecimal({ units, decimals }: Decimal): string {
  if (decimals === 0) return String(units);
  const digits = String(units < 0n ? -units : units).padStart(decimals + 1, '0');
  return `${units < 0n ? '-' : ''}${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}
