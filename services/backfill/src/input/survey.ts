import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from '@node-rs/crc32';
import { readCaptures } from '@tickbridge/capture';
import { EventLog } from '@tickbridge/events';
import { FileFault, textsOf, whyUnreadable } from '@tickbridge/files';
import { NumberFormat } from '@tickbridge/files/csv';
import { type FileDay, fileNameOf, FileReader } from '@tickbridge/nexthistory';
import { type Content, ContentReader, contentsOf } from './content';

/** pcap in either byte order and resolution, and pcapng. */
const CAPTURE_MAGIC = ['d4c3b2a1', 'a1b2c3d4', '4d3cb2a1', 'a1b23c4d', '0a0d0d0a'];
/** In a directory, other files are passed over unless they turn out to be NextHistory's. */
const DATA_NAME = /\.(csv|zip|gz|zst|lz4|pcap|pcapng)$|^mdg\.|_\d{8}$/i;
/** What download tools call a file that they have not finished. */
const UNFINISHED = /^\.|\.(part|partial|filepart|crdownload|tmp|lftp-pget-status)$/i;
const SECONDS_PER_DAY = 86_400;
/** A capture that starts at midnight in Paris starts up to this long before its day does in UTC. */
const EARLY_SECONDS = 2 * 3600;
/** A file that has not shown its day in this many characters is not searched further. */
const HEAD_LENGTH = 1024 * 1024;

const NO_EVENTS = new EventLog(() => undefined, 0);

export interface CsvFile {
  readonly content: Content;
  /** Null if its first lines do not say. */
  readonly first: FileDay | null;
}

export interface Capture {
  readonly content: Content;
  readonly day: number;
  /** The date in its name, or else that of its first packet. */
  readonly created: number;
  /** Its name and a checksum of its first datagram: the same for every copy, whole or not, packed or not. */
  readonly key: string;
}

export interface Survey {
  readonly tables: CsvFile[];
  readonly captures: Capture[];
  readonly faults: string[];
  /** Captures with no datagram, as a channel's is on a quiet day. */
  readonly quiet: string[];
  /** Files in a directory that are no data of ours. */
  readonly others: string[];
}

/** Finds every file under the paths, and reads the first lines of each. */
export async function survey(paths: readonly string[], signal?: AbortSignal): Promise<Survey> {
  const found: Survey = { tables: [], captures: [], faults: [], quiet: [], others: [] };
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
      } else if (expected) throw new FileFault('unreadable', 'not a regular file');
    } catch (error) {
      found.faults.push(`${path}: ${error instanceof FileFault ? error.message : whyUnreadable(error)}`);
    }
  };
  for (const path of paths) await visit(path, true);
  return found;
}

async function classify(content: Content, expected: boolean, found: Survey): Promise<void> {
  if (await isCapture(content)) {
    const capture = await captureOf(content);
    return void (capture === null ? found.quiet.push(content.label) : found.captures.push(capture));
  }
  const days: FileDay[] = [];
  const wants = (day: FileDay): boolean => {
    days.push(day);
    return false;
  };
  const reader = new FileReader(NO_EVENTS, { fileName: content.name, numbers: new NumberFormat(), wants });
  let length = 0;
  for await (const text of textsOf(new ContentReader(content))) {
    reader.push(text);
    if (days.length > 0 || (length += text.length) > HEAD_LENGTH) break;
  }
  reader.end();
  if (reader.recognised || expected) found.tables.push({ content, first: days.at(0) ?? null });
  else found.others.push(content.label);
}

async function isCapture(content: Content): Promise<boolean> {
  for await (const head of new ContentReader(content)) return CAPTURE_MAGIC.includes(head.toString('hex', 0, 4));
  return false;
}

async function captureOf(content: Content): Promise<Capture | null> {
  const { path, name, entry } = content;
  if (entry !== null) throw new FileFault('unreadable', 'a capture in a zip is not read: unzip it first');
  const stop = new AbortController();
  let capture: Capture | null = null;
  const [{ fault }] = await readCaptures([path], {
    signal: stop.signal,
    onDatagram: ({ seconds, address, port, bytes, start, end }) => {
      if (stop.signal.aborted) return;
      stop.abort();
      const checksum = crc32(bytes.subarray(start, end), crc32(`${seconds} ${address} ${port}`));
      const created = fileNameOf(name)?.created ?? Math.floor(seconds / SECONDS_PER_DAY);
      const day = Math.min(created, Math.floor((seconds + EARLY_SECONDS) / SECONDS_PER_DAY));
      capture = { content, day, created, key: `${name.replace(/\.(gz|zst|lz4)$/i, '')} (${checksum.toString(16)})` };
    },
  });
  if (capture === null && fault !== null) throw new FileFault('unreadable', fault.message.replace(`${path}: `, ''));
  return capture;
}
