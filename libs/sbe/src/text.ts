import { isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';

const SPACE = 0x20;
const LAST_LATIN_LEAD = 0xc3;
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

/** A text field up to its first NUL, without its padding. One that starts with a NUL is null; all spaces is `''`. */
function readText(bytes: Buffer, start: number, size: number): string | null {
  let end = start;
  while (end < start + size && bytes[end] !== 0) end++;
  if (end === start) return null;
  if (bytes[end - 1] >= 0x80) end = start + wholeCharacters(bytes.subarray(start, end));
  while (end > start && bytes[end - 1] === SPACE) end--;
  return decodeText(bytes, start, end);
}

/** The length of a text without a last UTF-8 character that its field has cut. */
function wholeCharacters(text: Buffer): number {
  const whole = new StringDecoder('utf8').write(text);
  const length = Buffer.byteLength(whole);
  if (whole.includes('\ufffd')) return text.length;
  // After plain ASCII, one such byte is likelier a Latin-1 letter, unless it begins those letters in UTF-8.
  const isLatinLetter = length === whole.length && length === text.length - 1 && text[length] > LAST_LATIN_LEAD;
  return isLatinLetter ? text.length : length;
}

/** Where a text lies in its block. */
export interface TextField {
  readonly offset: number;
  readonly size: number;
}

/** A word's cells: where it lies in the block, which of its bits are its field's, what they last were, the field and its end. */
const OFFSET = 0;
const MASK = 1;
const LAST = 2;
const FIELD = 3;
const END = 4;
const WIDTH = 5;

/**
 * The text fields of one kind of block. Most say what they said in the last one, and making a string costs far more
 * than comparing their bytes, four at a time. One loop compares them all, so its branches are easy to predict.
 */
export class TextFields {
  /** Each field's text as of the last `read`. That of a field which lay beyond the block's length is an earlier one. */
  readonly texts: (string | null)[];
  private readonly words: Int32Array;
  private readonly changed: Int32Array;

  constructor(private readonly fields: readonly TextField[]) {
    this.texts = fields.map(() => null);
    this.words = Int32Array.from(fields.flatMap(wordsOf));
    this.changed = new Int32Array(this.words.length / WIDTH);
  }

  /** A block is never at the very start of its bytes: a short text is read with up to three that come before it. */
  read(bytes: Buffer, view: DataView, block: number, length: number): void {
    const { words, changed, fields, texts } = this;
    let count = 0;
    for (let at = 0; at < words.length; at += WIDTH) {
      if (words[at + END] > length) continue;
      const word = view.getInt32(block + words[at + OFFSET], true) & words[at + MASK];
      const difference = word ^ words[at + LAST];
      words[at + LAST] = word;
      changed[count] = words[at + FIELD];
      count += (difference | -difference) >>> 31;
    }
    for (let at = 0, last = -1; at < count; at++) {
      const field = changed[at];
      if (field !== last) texts[field] = readText(bytes, block + fields[field].offset, fields[field].size);
      last = field;
    }
  }
}

/** The last word ends where the text does, so nothing after the text is read. */
function wordsOf({ offset, size }: TextField, field: number): number[] {
  const end = offset + size;
  const mask = size < 4 ? -1 << (32 - 8 * size) : -1;
  const cells: number[] = [];
  for (let at = offset; at < end; at += 4) cells.push(Math.min(at, end - 4), mask, 0, field, end);
  return cells;
}
