import { parseDay } from '@tickbridge/events';
import { FORMATS } from '../mapping/formats';
import type { FileFormat } from '../mapping/mapper';
import { isBlank, SEPARATORS, splitCells } from '../text/cells';
import { own } from '../text/own';
import { columnKey } from './layout';

/** One trading day of one product. A file holds one or more. */
export interface DayName {
  /** As its header gives it, in capitals, such as DER_EU_ENXT_ALL_REF_20260604. */
  readonly name: string;
  readonly day: number;
}

export type Framing =
  | { type: 'header'; separator: string; identifier: string }
  | { type: 'footer'; separator: string; identifier: string }
  | { type: 'descriptor'; separator: string; format: FileFormat; cells: string[] };

/** Only a line that starts like this can be one of a body's framing records. An AMR too can begin with these letters. */
const MAY_FRAME = /^[\s"]*(?:[HFD]|Record ?Type)[\s"]*[;,\t|]/i;

const DAY_IDENTIFIER = /^\w+_\d{8}$/;

export function mayFrame(line: string): boolean {
  return MAY_FRAME.test(line);
}

/** Recognises a header, a descriptor or a footer, whatever its separator. */
export function framingOf(line: string): Framing | null {
  for (const separator of SEPARATORS) {
    const cells = splitCells(line, separator);
    if (cells.length < 2) continue;
    const first = cells[0].trim().toUpperCase();
    const identifier = cells[1].trim();
    // A column that someone added may be filled on these lines too.
    const framed = (): boolean => cells.slice(3).every(isBlank) || DAY_IDENTIFIER.test(identifier);
    if ((first === 'H' || first === 'F') && framed()) {
      return { type: first === 'H' ? 'header' : 'footer', separator, identifier };
    }
    const keys = new Set(cells.map(columnKey));
    const format = FORMATS.find(({ telltales }) => telltales.some((name) => keys.has(columnKey(name))));
    if (format !== undefined) return { type: 'descriptor', separator, format, cells };
  }
  return null;
}

/** From a header's identifier or a file's name, which both end in yyyymmdd. Null if it holds no date. */
export function dayNameOf(identifier: string): DayName | null {
  const [, name, year, month, day] = /^(?:.*[/\\])?(.*(?<!\d)(\d{4})(\d\d)(\d\d))(?!\d)/.exec(identifier) ?? [];
  const value = parseDay(`${year}-${month}-${day}`);
  return value >= 0 && year < '2262' ? { name: own(name.toUpperCase()), day: value } : null;
}
