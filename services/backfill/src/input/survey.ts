import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from '@node-rs/crc32';
import { readCaptures } from '@tickbridge/capture';
import { dayNameOf, type FirstDay, firstDayOf, HEAD_BYTES } from '@tickbridge/nexthistory';
import { chunksOf, type Content, contentsOf, whyUnreadable } from './content';

/** pcap in either byte order and resolution, and pcapng. */
const CAPTURE_MAGIC = ['d4c3b2a1', 'a1b2c3d4', '4d3cb2a1', 'a1b23c4d', '0a0d0d0a'];
/** In a directory, other files are passed over unless they turn out to be NextHistory's. */
const DATA_NAME = /\.(csv|zip|gz|pcap|pcapng)$|^mdg\.|_\d{8}$/i;
/** What download tools call a file that they have not finished. */
const UNFINISHED = /^\.|\.(part|partial|filepart|crdownload|tmp|lftp-pget-status)$/i;
const SECONDS_PER_DAY = 86_400;

export interface CsvFile {
  readonly content: Content;
  /** Null if its first lines do not say. */
  readonly first: FirstDay | null;
}

export interface Capture {
  readonly content: Content;
  readonly day: number;
  /** Its name and a checksum of its first datagram: the same for every copy, whole or not, gzipped or not. */
  readonly key: string;
}

export interface Survey {
  readonly tables: CsvFile[];
  readonly captures: Capture[];
  readonly faults: string[];
  /** Files in a directory that are no data of ours. */
  readonly others: string[];
}

/** Finds every file under the paths, and reads the first lines of each. */
export async function survey(paths: readonly string[], signal?: AbortSignal): Promise<Survey> {
  const found: Survey = { tables: [], captures: [], faults: [], others: [] };
  const seen = new Set<string>();
  const visit = async (path: string, expected: boolean): Promise<void> => {
    if (signal?.aborted) return;
    try {
      // A link may lead to a file again, or in a circle.
      const real = await realpath(path);
      if (seen.has(real)) return;
      seen.add(real);
      const stats = await stat(path);
      if (stats.isDirectory()) {
        const names = (await readdir(path)).filter((name) => !UNFINISHED.test(name)).sort();
        for (const name of names) await visit(join(path, name), DATA_NAME.test(name));
      } else if (stats.isFile() && (expected || stats.size > 0)) {
        for (const content of await contentsOf(path)) await classify(content, expected, found);
      } else if (expected) throw new Error('not a regular file');
    } catch (error) {
      found.faults.push(`${path}: ${whyUnreadable(error)}`);
    }
  };
  for (const path of paths) await visit(path, true);
  return found;
}

async function classify(content: Content, expected: boolean, found: Survey): Promise<void> {
  const head = await headOf(content);
  if (CAPTURE_MAGIC.includes(head.toString('hex', 0, 4))) {
    if (content.start > 0) throw new Error('a capture in a zip is not read: unzip it first');
    const { day, checksum } = await firstDatagramOf(content.path);
    const key = `${content.name.replace(/\.gz$/i, '')} (${checksum.toString(16)})`;
    found.captures.push({ content, day: dayNameOf(content.name)?.day ?? day, key });
    return;
  }
  const first = firstDayOf(head, content.name);
  if (first !== null || expected) found.tables.push({ content, first });
  else found.others.push(content.label);
}

async function headOf(content: Content): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const chunk of chunksOf(content)) {
    head = Buffer.concat([head, chunk]);
    if (head.length >= HEAD_BYTES) break;
  }
  return head;
}

async function firstDatagramOf(path: string): Promise<{ day: number; checksum: number }> {
  const stop = new AbortController();
  const first: { day: number; checksum: number }[] = [];
  const [{ fault }] = await readCaptures([path], {
    signal: stop.signal,
    onDatagram: ({ seconds, address, port, bytes, start, end }) => {
      if (stop.signal.aborted) return;
      const checksum = crc32(bytes.subarray(start, end), crc32(`${seconds} ${address} ${port}`));
      first.push({ day: Math.floor(seconds / SECONDS_PER_DAY), checksum });
      stop.abort();
    },
  });
  if (first.length === 0) throw new Error(fault?.message.replace(`${path}: `, '') ?? 'the capture has no datagram');
  return first[0];
}
