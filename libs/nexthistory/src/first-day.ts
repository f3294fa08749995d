import { FORMATS } from './mapping/formats';
import { type DayName, dayNameOf, framingOf } from './records/framing';
import { LineSplitter } from './text/line-splitter';

export interface FirstDay extends DayName {
  /** Its kind's place in the order of loading: standing data comes first. */
  readonly rank: number;
}

/** What a file starts with, from its first bytes. Null if that cannot be told. */
export function firstDayOf(head: Buffer, fileName: string): FirstDay | null {
  const splitter = new LineSplitter();
  let identifier: string | null = null;
  let rank = FORMATS.length;
  for (const line of [...splitter.push(head), ...splitter.end().lines]) {
    const framing = framingOf(line);
    if (framing?.type === 'header') identifier ??= framing.identifier;
    if (framing?.type !== 'descriptor') continue;
    identifier ??= fileName;
    rank = FORMATS.indexOf(framing.format);
    break;
  }
  const day = dayNameOf(identifier ?? '');
  return day && { ...day, rank };
}
