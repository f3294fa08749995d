import { isUtf8 } from 'node:buffer';

const SPACE = 0x20;
/** Up to this length, `fromCharCode` is several times quicker than a call into Node. */
const SHORT_TEXT = 12;

/** UTF-8 where the bytes are that, and otherwise Latin-1, which loses none of them. */
export function decodeText(bytes: Buffer, start: number, end: number): string {
  let seen = 0;
  for (let at = start; at < end; at++) seen |= bytes[at];
  if (seen >= 0x80) return bytes.toString(isUtf8(bytes.subarray(start, end)) ? 'utf8' : 'latin1', start, end);
  if (end - start > SHORT_TEXT || start + SHORT_TEXT > bytes.length) return bytes.toString('latin1', start, end);
  // prettier-ignore
  return String.fromCharCode(
    bytes[start], bytes[start + 1], bytes[start + 2], bytes[start + 3], bytes[start + 4], bytes[start + 5],
    bytes[start + 6], bytes[start + 7], bytes[start + 8], bytes[start + 9], bytes[start + 10], bytes[start + 11],
  ).slice(0, end - start);
}

/** A text field without its padding. All NULs is null; all spaces is the empty string. */
function readText(bytes: Buffer, start: number, size: number): string | null {
  let end = start + size;
  while (end > start && bytes[end - 1] === 0) end--;
  if (end === start) return null;
  while (end > start && (bytes[end - 1] === 0 || bytes[end - 1] === SPACE)) end--;
  return decodeText(bytes, start, end);
}

/**
 * Reads one message's text fields. Most say what they said in the last message, and making a string costs far more
 * than comparing their bytes, four at a time.
 */
export class TextFields {
  /** For each field, its last text and then the words that it was read from. */
  private readonly cells: (string | number | null)[] = [];

  /** Returns the field's place. */
  add(size: number): number {
    const place = this.cells.length;
    this.cells.push(null, ...new Array<number>(Math.ceil(size / 4)).fill(0));
    return place;
  }

  read(place: number, bytes: Buffer, view: DataView, start: number, size: number): string | null {
    const { cells } = this;
    const end = start + size;
    let changed = false;
    for (let at = start, cell = place + 1; at < end; at += 4, cell++) {
      const word = size >= 4 ? view.getInt32(Math.min(at, end - 4), true) : shortWord(bytes, start, end);
      if (cells[cell] === word) continue;
      cells[cell] = word;
      changed = true;
    }
    if (changed) cells[place] = readText(bytes, start, size);
    return cells[place] as string | null;
  }
}

/** Tells apart all texts of one to three bytes that have the same length. */
function shortWord(bytes: Buffer, start: number, end: number): number {
  return bytes[start] | (bytes[start + ((end - start) >> 1)] << 8) | (bytes[end - 1] << 16);
}
