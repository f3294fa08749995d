import { isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';

const SPACE = 0x20;
const LAST_LATIN_LEAD = 0xc3;
/** Up to this length, `fromCharCode` is several times quicker than a call into Node. */
const SHORT_TEXT = 12;

/** UTF-8 where the bytes are that, and otherwise Latin-1, which loses none of them. */
function decodeText(bytes: Buffer, start: number, end: number): string {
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

/** One text field. It mostly says what it said last, and making a string costs far more than comparing its bytes. */
export class TextField {
  private text: string | null = null;
  /** Its last bytes, four at a time, as far as their NUL. */
  private readonly words: Int32Array;

  constructor(private readonly size: number) {
    this.words = new Int32Array(Math.ceil(size / 4));
  }

  /** The last word ends where the field does, so one of under four bytes is read with some that come before it. */
  read(bytes: Buffer, view: DataView, start: number): string | null {
    const { words, size } = this;
    const foreignBits = 8 * Math.max(4 - size, 0);
    let difference = 0;
    for (let at = 0; at < words.length; at++) {
      const word = view.getInt32(start + Math.min(4 * at, size - 4), true) >> foreignBits;
      difference |= word ^ words[at];
      words[at] = word;
      if (word >> 24 === 0) break;
    }
    if (difference !== 0) this.text = readText(bytes, start, size);
    return this.text;
  }
}
