import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { backfill, type BackfillOptions } from '@tickbridge/backfill';
import { ZipFile } from 'yazl';

export function eventsUnder(directory: string, topic: string) {
  const path = join(directory, topic === 'books' ? 'books.jsonl' : `md.${topic}.jsonl`);
  const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : [];
  return lines.map((line) => JSON.parse(line));
}

/** Each file of events or books, as its size and hash. */
export function contentsUnder(directory: string) {
  const names = readdirSync(directory).filter((name) => name.endsWith('.jsonl'));
  return names.map((name) => {
    const bytes = readFileSync(join(directory, name));
    return `${name} ${bytes.length} ${createHash('sha1').update(bytes).digest('hex')}`;
  });
}

/** A backfill in this process, with what it said. */
export async function load(input: string, directory: string, options: Partial<BackfillOptions> = {}) {
  const said: string[] = [];
  const hear = (text: string) => void said.push(text);
  const sink = { directory, prefix: 'md' };
  return { ...(await backfill({ paths: [input], sink, onFault: hear, onWarning: hear, ...options })), said };
}

export function zipped(name: string, text: string, options: { compress?: boolean; forceZip64Format?: boolean } = {}) {
  const zip = new ZipFile();
  zip.addBuffer(Buffer.from(text), name, options);
  zip.end({ forceZip64Format: options.forceZip64Format ?? false, comment: '' });
  return buffer(zip.outputStream);
}
