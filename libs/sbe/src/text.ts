import { isUtf8 } from 'node:buffer';

const SPACE = 0x20;

/** UTF-8 where the bytes are that, and otherwise Latin-1, which loses none of them. */
export function decodeText(bytes: Buffer, start: number, end: number): string {
  let seen = 0;
  for (let at = start; at < end; at++) seen |= bytes[at];
  return bytes.toString(seen >= 0x80 && isUtf8(bytes.subarray(start, end)) ? 'utf8' : 'latin1', start, end);
}

/**
 * A text field without its padding. All NULs is null; all spaces is the empty string. Most fields say what they said
 * in the last message, and making a string costs far more than comparing with `last`.
 */
export function readText(bytes: Buffer, start: number, size: number, last = { text: '' }): string | null {
  let end = start + size;
  while (end > start && bytes[end - 1] === 0) end--;
  if (end === start) return null;
  while (end > start && (bytes[end - 1] === 0 || bytes[end - 1] === SPACE)) end--;
  return spells(bytes, start, end, last.text) ? last.text : (last.text = decodeText(bytes, start, end));
}

/** For ASCII only. */
function spells(bytes: Buffer, start: number, end: number, text: string): boolean {
  if (text.length !== end - start) return false;
  for (let at = end - 1; at >= start; at--)
    if (bytes[at] >= 0x80 || bytes[at] !== text.charCodeAt(at - start)) return false;
  return true;
}
