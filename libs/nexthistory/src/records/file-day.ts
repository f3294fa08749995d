import { formatDay, parseDay } from '@tickbridge/events';
import { ValueFault } from '@tickbridge/files/csv';
import { FORMATS } from '../mapping/formats';
import type { FileFormat } from '../mapping/mapper';
import { own } from '../text/own';
import type { FileKind } from './layout';
import type { Row } from './row';

/** A day is told from this many of its first lines. */
export const SAMPLE_LINES = 500;

/** A file's name, which ends in the date on which it was made (§3.3). */
export interface FileName {
  /** In capitals, such as DER_EU_ENXT_ALL_REF_20260604. */
  readonly name: string;
  readonly created: number;
}

/** One trading day of one product. A file holds one or more. */
export interface FileDay extends FileName {
  readonly day: number;
  /** The name with the trading day for its date: the same for every delivery of that day. */
  readonly key: string;
  readonly kind: FileKind;
  /** Its kind's place in the order of loading: standing data comes first. */
  readonly rank: number;
}

/** From a header's identifier or a path. Null if it holds no date. */
export function fileNameOf(identifier: string): FileName | null {
  const [, name, year, month, day] = /^(?:.*[/\\])?(.*(?<!\d)(\d{4})(\d\d)(\d\d))(?!\d)/.exec(identifier) ?? [];
  const created = parseDay(`${year}-${month}-${day}`);
  return created >= 0 && year < '2262' ? { name: own(name.toUpperCase()), created } : null;
}

/** `generated` is the header's time, and `sample` the first rows. */
export function fileDayOf(file: FileName, format: FileFormat, generated: string, sample: Iterable<Row>): FileDay {
  const day = commonestDay(format, file.created, sample) ?? lastCloseBefore(file.created, generated);
  const key = file.name.slice(0, -8) + formatDay(day).replaceAll('-', '');
  return { ...file, day, key, kind: format.kind, rank: FORMATS.indexOf(format) };
}

/** An evening's trades may count to the next day, but no file is of a day after it was made. */
function commonestDay({ dayOf }: FileFormat, created: number, sample: Iterable<Row>): number | undefined {
  const counts = new Map<number, number>();
  for (const row of dayOf === undefined ? [] : sample) {
    try {
      const day = Math.min(dayOf?.(row, created) ?? NaN, created);
      if (day >= 0) counts.set(day, (counts.get(day) ?? 0) + 1);
    } catch (fault) {
      if (!(fault instanceof ValueFault)) throw fault;
    }
  }
  return [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || b - a)[0]?.[0];
}

/** A file that was made in a morning, or at a weekend, is of the weekday before. */
function lastCloseBefore(created: number, generated: string): number {
  const [, date = '', hour] = /^(.*)[ T](\d\d?):\d\d(?!.*PM)/i.exec(generated.replace(/ 12(?=:.*AM)/i, ' 0')) ?? [];
  // A spreadsheet may have put the date's parts in another order.
  const partsOf = (text: string): string => String(text.split(/\D+/).map(Number).sort());
  let day = Number(hour) < 12 && partsOf(date) === partsOf(formatDay(created)) ? created - 1 : created;
  while ((day + 3) % 7 >= 5) day--;
  return day;
}
