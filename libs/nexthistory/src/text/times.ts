import { MILLIS_PER_DAY, parseDay } from '@tickbridge/events';
import { notA, quoted, ValueFault, withoutPointZero } from '@tickbridge/files/csv';

export const NANOS_PER_SECOND = 1e9;
export const SECONDS_PER_DAY = 86_400;
export const NANOS_PER_DAY = SECONDS_PER_DAY * NANOS_PER_SECOND;
const NANOS_PER_HOUR = 3600 * NANOS_PER_SECOND;
/** Nanoseconds since 1970 outgrow 64 bits in 2262. */
const LAST_DAY = parseDay('2261-12-31');

/** A time in UTC. `nanos` counts from that day's midnight, which a number holds exactly. */
export interface Moment {
  readonly day: number;
  readonly nanos: number;
}

const YEAR_FIRST = /^(\d{4})([-/.]?)(\d\d)\2(\d\d)(?:[ T]00:00(?::00)?)?$/;
const DAY_FIRST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/;
const CLOCK = /^(\d\d?):(\d\d):(\d\d)(?:[:.,](\d{1,9}))?$/;

/** A file names the same day on nearly every row. */
let lastDate = { text: '', day: NaN };

/** Days since 1970, from yyyymmdd, yyyy-mm-dd, dd/mm/yyyy or dd.mm.yyyy. */
export function readDate(text: string): number {
  if (text === lastDate.text) return lastDate.day;
  const [, year, , month, day] = YEAR_FIRST.exec(withoutPointZero(text)) ?? [];
  const value = year === undefined ? dayFirst(text, false) : dayOf(year, month, day);
  if (!(value >= 0 && value <= LAST_DAY)) throw notA('a date from 1970 to 2261, with the year or the day first', text);
  lastDate = { text, day: value };
  return value;
}

/** The day that the text would be with its month first, as an American spreadsheet saves it. NaN if none. */
export function monthFirstDate(text: string): number {
  return text.includes('.') ? NaN : dayFirst(text, true);
}

function dayFirst(text: string, swapped: boolean): number {
  const [, first, , second, year] = DAY_FIRST.exec(text) ?? [];
  if (year === undefined) return NaN;
  return swapped ? dayOf(year, first, second) : dayOf(year, second, first);
}

function dayOf(year: string, month: string, day: string): number {
  return parseDay(`${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`);
}

/** Nanoseconds since midnight, from hh:mm:ss with any fraction, or hhmmssmmmµµµ. */
export function readTime(text: string): number {
  // The order files' own form is read in place, since a match makes five strings.
  if (text.length === 18 && text[2] === ':' && text[5] === ':' && text[8] === ':') {
    const nanos = nanosOf(digitsOf(text, 0, 2), digitsOf(text, 3, 5), digitsOf(text, 6, 8), digitsOf(text, 9, 18));
    if (!Number.isNaN(nanos)) return nanos;
  }
  const [, hours, minutes, seconds, fraction = ''] = CLOCK.exec(text) ?? [];
  let nanos = NaN;
  if (hours !== undefined) nanos = nanosOf(+hours, +minutes, +seconds, +fraction * 10 ** (9 - fraction.length));
  else {
    const packed = withoutPointZero(text);
    // A spreadsheet drops a morning's leading zero.
    if (packed.length === 11 || packed.length === 12) nanos = packedTime(packed, packed.length - 12, 6);
  }
  if (Number.isNaN(nanos)) throw notA('a time as hhmmssmmmµµµ, or as hh:mm:ss with a fraction', text);
  return nanos;
}

/** yyyymmddHHMMSSsss. */
export function readTimestamp(text: string): Moment {
  const nanos = text.length === 17 ? packedTime(text, 8, 3) : NaN;
  if (Number.isNaN(nanos)) throw notA('a time as yyyymmddHHMMSSsss', text);
  return { day: readDate(text.slice(0, 8)), nanos };
}

function packedTime(text: string, at: number, places: number): number {
  const fraction = digitsOf(text, at + 6, at + 6 + places) * (places === 3 ? 1e6 : 1e3);
  const hours = digitsOf(text, Math.max(at, 0), at + 2);
  return nanosOf(hours, digitsOf(text, at + 2, at + 4), digitsOf(text, at + 4, at + 6), fraction);
}

function digitsOf(text: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = text.charCodeAt(at) - 0x30;
    if (!(digit >= 0 && digit <= 9)) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

function nanosOf(hours: number, minutes: number, seconds: number, nanos: number): number {
  if (!(hours < 24 && minutes < 60 && seconds < 60)) return NaN;
  return ((hours * 60 + minutes) * 60 + seconds) * NANOS_PER_SECOND + nanos;
}

/** A Paris wall-clock time in UTC. Summer time runs between 01:00 UTC on the last Sundays of March and October. */
export function fromCentralEurope(day: number, text: string): Moment {
  const nanos = readTime(text);
  const year = new Date(day * MILLIS_PER_DAY).getUTCFullYear();
  const hour = day * 24 + Math.floor(nanos / NANOS_PER_HOUR);
  const [spring, autumn] = [2, 9].map((month) => lastSunday(year, month) * 24 + 1);
  const offsets = [1, 2].filter((offset) => (hour - offset >= spring && hour - offset < autumn) === (offset === 2));
  if (offsets.length !== 1) {
    const what =
      offsets.length === 0 ? 'was skipped when the clocks went forward' : 'came twice as the clocks went back';
    throw new ValueFault(`${quoted(text)} ${what}, and the row has no UTC time`);
  }
  const utc = nanos - offsets[0] * NANOS_PER_HOUR;
  return utc < 0 ? { day: day - 1, nanos: utc + NANOS_PER_DAY } : { day, nanos: utc };
}

function lastSunday(year: number, month: number): number {
  const last = new Date(Date.UTC(year, month + 1, 0));
  return last.getTime() / MILLIS_PER_DAY - last.getUTCDay();
}
