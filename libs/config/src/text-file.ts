import { readFileSync, statSync } from 'node:fs';
import { textOf } from '@tickbridge/files';

export const MAX_FILE_BYTES = 1024 * 1024;

/** Its message is the cause alone, for the caller to place. */
class UnreadableFile extends Error {}

/** The text of a config, a password or a certificate, the same whichever editor saved it. */
export function readTextFile(path: string): string {
  const text = textOf(readBytes(path));
  if (text.includes('\0')) throw new UnreadableFile('is not a text file in UTF-8');
  return text.replace(/\r\n?/g, '\n');
}

function readBytes(path: string): Buffer {
  try {
    if (statSync(path).size <= MAX_FILE_BYTES) return readFileSync(path);
  } catch (error) {
    throw new UnreadableFile(whyUnreadable(error));
  }
  throw new UnreadableFile(`is larger than ${MAX_FILE_BYTES} bytes`);
}

export function whyUnreadable(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  const known: Record<string, string> = { ENOENT: 'no such file', EISDIR: 'is a directory', EACCES: 'no permission' };
  return known[code ?? ''] ?? `cannot be read (${code})`;
}
