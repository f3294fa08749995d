import { isUtf8 } from 'node:buffer';

const SPACE = 0x20;

/** UTF-8 where the bytes are that, and otherwise Latin-1, which loses none of them. */
export function decodeText(bytes: Buffer, start: number, end: number): string {
  let seen = 0;
  for (let at = start; at < end; at++) seen |= bytes[at];
  return bytes.toString(seen >= 0x80 && isUtf8(bytes.subarray(start, end)) ? 'utf8' : 'latin1', start, end);
}

/** A text field without its padding. All NULs is null; all spaces is the empty string. */
export function readText(bytes: Buffer, start: number, size: number): string | null {
  let end = start + size;
  while (end > start && bytes[end - 1] === 0) end--;
  if (end === start) return null;
  while (end > start && (bytes[end - 1] === 0 || bytes[end - 1] === SPACE)) end--;
  return decodeText(bytes, start, end);
}
