import { closeSync, openSync, readSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import type { Schema } from '../layout';
import { decodeText } from '../text';
import { TemplateError } from './element';
import { parseTemplate } from './parse-template';

/** The exchange's templates are under 300 kB. A capture given by mistake must not be read whole. */
export const MAX_TEMPLATE_BYTES = 8 * 1024 * 1024;

export function readTemplate(path: string): Schema {
  return parseTemplate(fileText(readUpToLimit(path)), path);
}

/** Reads rather than asks for the size, which a pipe does not have. */
function readUpToLimit(path: string): Buffer {
  const bytes = Buffer.allocUnsafe(MAX_TEMPLATE_BYTES + 1);
  let length = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    for (let read = 1; read > 0 && length < bytes.length; length += read) {
      read = readSync(descriptor, bytes, length, bytes.length - length, null);
    }
  } catch (error) {
    const { errno = 0, message } = error as NodeJS.ErrnoException;
    throw new TemplateError(path, null, `cannot be read: ${getSystemErrorMap().get(errno)?.[1] ?? message}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (length > MAX_TEMPLATE_BYTES) {
    throw new TemplateError(path, null, `is larger than ${MAX_TEMPLATE_BYTES} bytes, so it is no SBE template`);
  }
  return bytes.subarray(0, length);
}

/** Windows saves XML as UTF-16 too. Without a byte order mark, the NUL half of the first character shows it. */
function fileText(bytes: Buffer): string {
  const [first, second] = bytes;
  const even = bytes.subarray(0, bytes.length & ~1);
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return even.toString('utf16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return even.swap16().toString('utf16le');
  return decodeText(bytes, 0, bytes.length);
}
