import { formatDay, parseDay } from '@tickbridge/events';
import { Fault, quoted } from './errors';

// prettier-ignore
const MONTHS = [
  'january', 'february', 'march', 'april', 'may', 'june', 'july', 'august', 'september', 'october', 'november', 'december',
];

const TIME_OF_DAY =
  /(?:T|,?\s+|-(?=\d\d:))\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[AP]M)?\s*(?:Z|UTC|[+-]\d\d:?\d\d)?$|(?<=\d)Z$/i;

type Parts = [year: number, month: number, day: number];

/** Days since 1970, from that number itself or from a written date. Null for the zeros that stand for none. */
export function readDay(text: string): number | null {
  if (/^0+$/.test(text)) return null;
  if (/^\d{1,5}$/.test(text)) return Number(text);
  return dayOf(partsOf(text), text);
}

/** YYYYMMDD, as on the feed, where the day is 00 if only the month is fixed. */
export function readMaturity(text: string): string | null {
  const monthly = /^([1-9]\d{3})[-/.]?(0[1-9]|1[0-2])(?:[-/.]?00)?$/.exec(text);
  if (monthly !== null) return `${monthly[1]}${monthly[2]}00`;
  const day = readDay(text);
  return day === null ? null : formatDay(day).replaceAll('-', '');
}

function partsOf(text: string): Parts {
  const date = text.replace(TIME_OF_DAY, '');
  const yearFirst = /^(\d{4})(\d\d)(\d\d)$/.exec(date) ?? /^(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)$/.exec(date);
  if (yearFirst !== null) return [Number(yearFirst[1]), Number(yearFirst[2]), Number(yearFirst[3])];

  const dayFirst = /^(\d\d?)(?:st|nd|rd|th)?[- ]?([a-z]{3,9})\.?,?[- ]?(\d{4})$/i.exec(date);
  if (dayFirst !== null) return [Number(dayFirst[3]), monthOf(dayFirst[2]), Number(dayFirst[1])];
  const monthFirst = /^([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})$/i.exec(date);
  if (monthFirst !== null) return [Number(monthFirst[3]), monthOf(monthFirst[1]), Number(monthFirst[2])];

  const yearLast = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/.exec(date);
  if (yearLast === null) throw notADate(text);
  const [first, second, year] = [Number(yearLast[1]), Number(yearLast[3]), Number(yearLast[4])];
  // Nobody writes the month first with full stops.
  if (yearLast[2] === '.' || first > 12 || first === second) return [year, second, first];
  if (second > 12) return [year, first, second];
  throw new Fault(`${quoted(text)} could have its day or its month first: write YYYY-MM-DD`);
}

function monthOf(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

function dayOf([year, month, day]: Parts, text: string): number {
  const days = parseDay(`${year}-${String(month).padStart(2, '0')}-${String(day).padStart(2, '0')}`);
  if (Number.isNaN(days)) throw notADate(text);
  return days;
}

function notADate(text: string): Fault {
  return new Fault(`${quoted(text)} is not a date: write YYYY-MM-DD`);
}
