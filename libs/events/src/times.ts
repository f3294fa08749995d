import { MILLIS_PER_DAY, parseDay } from './days';
import { fitsLong } from './ranges';

export const NANOS_PER_MILLI = 1_000_000n;
export const NANOS_PER_SECOND = 1_000_000_000n;
export const NANOS_PER_DAY = BigInt(MILLIS_PER_DAY) * NANOS_PER_MILLI;

const ISO =
  /^(\d{4}-\d\d-\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)? ?(?:Z|([+-])([01]\d):?([0-5]\d)?)?)?$/i;
const UNITS: Record<string, bigint> = {
  ms: NANOS_PER_MILLI,
  s: NANOS_PER_SECOND,
  m: 60n * NANOS_PER_SECOND,
  min: 60n * NANOS_PER_SECOND,
  h: 3600n * NANOS_PER_SECOND,
  d: NANOS_PER_DAY,
};

/** ISO 8601 in UTC, to the nanosecond. */
export function formatTime(nanos: bigint): string {
  const fraction = ((nanos % NANOS_PER_SECOND) + NANOS_PER_SECOND) % NANOS_PER_SECOND;
  const second = new Date(Number((nanos - fraction) / NANOS_PER_MILLI)).toISOString().slice(0, -5);
  return `${second}.${fraction.toString().padStart(9, '0')}Z`;
}

/** ISO 8601, in UTC unless it names a zone, or nanoseconds since 1970. Fewer digits would be in some other unit. */
export function parseTime(text: string): bigint {
  const [, date = '', hours = 0, minutes = 0, seconds = 0, fraction = '', sign, zoneHours = 0, zoneMinutes = 0] =
    ISO.exec(text.trim()) ?? [];
  const zone = (+zoneHours * 60 + +zoneMinutes) * (sign === '-' ? -1 : 1);
  const whole = ((parseDay(date) * 24 + +hours) * 60 + +minutes - zone) * 60 + +seconds;
  let nanos = /^\d{18,19}$/.test(text) ? BigInt(text) : null;
  if (!Number.isNaN(whole)) nanos = BigInt(whole) * NANOS_PER_SECOND + BigInt(fraction.padEnd(9, '0'));
  if (nanos !== null && fitsLong(nanos)) return nanos;
  throw new RangeError(
    `"${text}" is not a time: write 2026-01-05, 2026-01-05T08:00:01.5Z, 2026-01-05T09:00+01:00, or nanoseconds since 1970`,
  );
}

/** A length of time such as `5m`, in nanoseconds; null for anything else. */
export function parseDuration(text: string): bigint | null {
  const [, count, unit] = /^([1-9]\d{0,8})(ms|s|m|min|h|d)$/.exec(text) ?? [];
  return count === undefined ? null : BigInt(count) * UNITS[unit];
}
