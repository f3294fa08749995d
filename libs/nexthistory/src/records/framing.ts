import { isBlank, SEPARATORS, splitCells } from '@tickbridge/files/csv';
import { FORMATS } from '../mapping/formats';
import type { FileFormat } from '../mapping/mapper';
import { columnKey } from './layout';

export type Framing =
  | { type: 'header'; separator: string; identifier: string; time: string }
  | { type: 'footer' }
  | { type: 'descriptor'; separator: string; format: FileFormat; cells: string[] };

/** Only a line that starts like this can be one of a body's framing records. An AMR too can begin with these letters. */
const MAY_FRAME = /[ \t"\ufeff]*(?:[HFD]|Record ?Type)[ "]*[;,\t|]/iy;

const DAY_IDENTIFIER = /^\w+_\d{8}$/;

export function mayFrame(text: string, lineStart: number): boolean {
  MAY_FRAME.lastIndex = lineStart;
  return MAY_FRAME.test(text);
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
    if (first === 'F' && framed()) return { type: 'footer' };
    if (first === 'H' && framed()) return { type: 'header', separator, identifier, time: cells[2]?.trim() ?? '' };
    const keys = new Set(cells.map(columnKey));
    const format = FORMATS.find(({ telltales }) => telltales.some((name) => keys.has(columnKey(name))));
    if (format !== undefined) return { type: 'descriptor', separator, format, cells };
  }
  return null;
}
