import { parse } from 'csv-parse/sync';

export const SEPARATORS = [';', ',', '\t', '|'] as const;

/** A line's cells, not trimmed. Euronext quotes nothing, so only a re-saved line pays for a CSV parser. */
export function splitCells(line: string, separator: string): string[] {
  if (!line.includes('"')) return line.split(separator);
  try {
    const options = { delimiter: separator, relax_quotes: true, record_delimiter: '\n', trim: separator !== '\t' };
    return parse(line.replace(/\r+$/, ''), options)[0] ?? [''];
  } catch {
    // A quote that pairs with none is part of the text, as in a name.
    return line.split(separator);
  }
}

/** pandas saves a column of whole numbers as floats once it has a blank. */
export function withoutPointZero(text: string): string {
  return text.endsWith('.0') && /^\d+\.0$/.test(text) ? text.slice(0, -2) : text;
}

export function isBlank(cell: string): boolean {
  return cell.trim() === '';
}
