import { closeSync, openSync, readSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { textOf } from '@tickbridge/files';
import type { Schema } from '../layout';
import { TemplateError } from './element';
import { parseTemplate } from './parse-template';

/** The exchange's templates are under 300 kB. A capture given by mistake must not be read whole. */
export const MAX_TEMPLATE_BYTES = 8 * 1024 * 1024;

export function readTemplate(path: string): Schema {
  return parseTemplate(textOf(readUpToLimit(path)), path);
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
