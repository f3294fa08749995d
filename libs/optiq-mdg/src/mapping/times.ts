import { parseDay } from '@tickbridge/events';
import { longOrNull } from './publish-exact';

const SECONDS_PER_DAY = 86_400;
const NANOS_PER_SECOND = 1_000_000_000n;
const MIFID_TIME = /^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,9})?Z?$/;
const SECOND_LENGTH = 'YYYY-MM-DDThh:mm:ss'.length;
const FRACTION_DIGITS = 9;
const LAST_HHMMSS = 235_959n;

// Reading a date and a time of day is slow, and nearly every report has the same second as the last.
let lastSecond = '';
let lastNanos = 0n;
// A report is mostly published at the time of its trade, which the trades of one match share.
let lastText: string | null = null;
let lastTime: bigint | null = null;

/** YYYY-MM-DDThh:mm:ss.ddddddZ as nanoseconds since 1970; null for anything else. */
export function parseMifidTime(text: string | null): bigint | null {
  if (text !== lastText) {
    lastTime = readMifidTime(text);
    lastText = text;
  }
  return lastTime;
}

function readMifidTime(text: string | null): bigint | null {
  if (text === null || !MIFID_TIME.test(text)) return null;
  const second = text.slice(0, SECOND_LENGTH);
  if (second !== lastSecond) {
    const [date, ...clock] = second.split(/[T:]/);
    const [hours, minutes, seconds] = clock.map(Number);
    const day = parseDay(date);
    if (Number.isNaN(day)) return null;
    [lastSecond, lastNanos] = [second, nanosAt(day, hours, minutes, seconds)];
  }
  const end = text[text.length - 1] === 'Z' ? text.length - 1 : text.length;
  let fraction = 0;
  for (let at = SECOND_LENGTH + 1; at <= SECOND_LENGTH + FRACTION_DIGITS; at++)
    fraction = fraction * 10 + (at < end ? text.charCodeAt(at) - 0x30 : 0);
  return longOrNull(lastNanos + BigInt(fraction));
}

/** A timetable's hhmmss, which is UTC, on its day; null if it is no time of day. */
export function phaseStart(day: number, hhmmss: bigint | null): bigint | null {
  if (hhmmss === null || hhmmss > LAST_HHMMSS) return null;
  const digits = Number(hhmmss);
  const [minutes, seconds] = [Math.floor(digits / 100) % 100, digits % 100];
  return minutes < 60 && seconds < 60 ? nanosAt(day, Math.floor(digits / 10_000), minutes, seconds) : null;
}

/** A Scheduled Event Time is hhmmss on cash markets by §5.2, and nanoseconds by §8. Its size tells which. */
export function scheduledTime(day: number, value: bigint | null): bigint | null {
  return value !== null && value <= LAST_HHMMSS ? phaseStart(day, value) : value;
}

/** Seconds since midnight UTC, on a day; null if that is no time of day. */
export function timeOfDay(day: number, seconds: number | null): bigint | null {
  return seconds === null || seconds >= SECONDS_PER_DAY ? null : nanosAt(day, 0, 0, seconds);
}

export function dayOf(nanos: bigint): number {
  return Number(nanos / NANOS_PER_SECOND / BigInt(SECONDS_PER_DAY));
}

export interface Maturity {
  expiry: number | null;
  expiryMonth: string;
}

/** YYYYMMDD, whose day is 00 where only the month is fixed; null for anything else. */
export function parseMaturity(text: string | null): Maturity | null {
  const match = text === null ? null : /^([1-9]\d{3})(0[1-9]|1[0-2])(\d\d)?$/.exec(text);
  if (match === null) return null;
  const [, year, month, day = '00'] = match;
  const expiryMonth = `${year}-${month}`;
  const expiry = day === '00' ? null : parseDay(`${expiryMonth}-${day}`);
  return Number.isNaN(expiry) ? null : { expiry, expiryMonth };
}

function nanosAt(day: number, hours: number, minutes: number, seconds: number): bigint {
  return BigInt(day * SECONDS_PER_DAY + hours * 3600 + minutes * 60 + seconds) * NANOS_PER_SECOND;
}
