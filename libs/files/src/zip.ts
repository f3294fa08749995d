import { open, stat } from 'node:fs/promises';
import type { Entry } from 'yauzl';
import { FileFault } from './file-fault';

const LOCAL_HEADER_BYTES = 30;
const [STORED, DEFLATED] = [0, 8];

/** One file in a zip archive. */
export interface ZipEntry {
  readonly name: string;
  readonly deflated: boolean;
  /** Where its stored bytes are. */
  readonly start: number;
  readonly length: number;
  /** The size and CRC-32 of its content. Null where the archive ends early. */
  readonly stated: { readonly size: number; readonly crc: number } | null;
}

/** The files in a zip archive, but for hidden ones. Null for any other file: a zip is known by its first bytes. */
export async function zipEntriesOf(path: string): Promise<ZipEntry[] | null> {
  const head = await bytesAt(path, 0, LOCAL_HEADER_BYTES + 1024);
  if (!['PK\x03\x04', 'PK\x05\x06'].includes(head.toString('latin1', 0, 4))) return null;
  // The list of entries is at the end, so a broken download has none. Its first entry can be read all the same.
  const listed = await list(path).catch(() => null);
  if (listed === null) {
    const { size } = await stat(path);
    const start = Math.min(dataStart(head), size);
    const name = head.toString('utf8', LOCAL_HEADER_BYTES, LOCAL_HEADER_BYTES + head.readUInt16LE(26));
    const deflated = isDeflated(head.readUInt16LE(8), head.readUInt16LE(6));
    return [{ name, deflated, start, length: size - start, stated: null }];
  }
  const entries: ZipEntry[] = [];
  for (const entry of listed.filter(({ fileName }) => !/\/$|(^|\/)(\.|__MACOSX\/)/.test(fileName))) {
    const at = entry.relativeOffsetOfLocalHeader;
    entries.push({
      name: entry.fileName,
      deflated: isDeflated(entry.compressionMethod, entry.generalPurposeBitFlag),
      start: at + dataStart(await bytesAt(path, at, LOCAL_HEADER_BYTES)),
      length: entry.compressedSize,
      stated: { size: entry.uncompressedSize, crc: entry.crc32 },
    });
  }
  if (entries.length === 0) throw new FileFault('unreadable', 'the archive is empty');
  return entries;
}

/** An entry's content, and then a fault unless it is what the archive states. */
export async function* checked(chunks: AsyncIterable<Buffer>, { stated }: ZipEntry): AsyncGenerator<Buffer, void> {
  const { crc32 } = await import('@node-rs/crc32');
  let crc = 0;
  for await (const chunk of chunks) {
    crc = crc32(chunk, crc);
    yield chunk;
  }
  if (stated === null) throw new FileFault('cut-short', 'the archive ends early');
  if (crc !== stated.crc) throw new FileFault('damaged', 'its checksum is wrong');
}

function isDeflated(method: number, flags: number): boolean {
  if ((flags & 1) !== 0) throw new FileFault('unreadable', 'the archive is encrypted: unzip it first');
  if (method === STORED || method === DEFLATED) return method === DEFLATED;
  throw new FileFault('unreadable', `zip method ${method} is not read: unzip it first`);
}

function dataStart(localHeader: Buffer): number {
  if (localHeader.length < LOCAL_HEADER_BYTES) throw new FileFault('cut-short', 'the archive ends early');
  return LOCAL_HEADER_BYTES + localHeader.readUInt16LE(26) + localHeader.readUInt16LE(28);
}

async function bytesAt(path: string, position: number, length: number): Promise<Buffer> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position).finally(() => file.close());
  return buffer.subarray(0, bytesRead);
}

async function list(path: string): Promise<Entry[]> {
  const yauzl = await import('yauzl');
  return new Promise((resolve, reject) => {
    yauzl.open(path, (error, zip) => {
      if (error) return reject(error);
      const entries: Entry[] = [];
      zip.on('entry', (entry: Entry) => entries.push(entry));
      zip.on('error', reject).on('end', () => resolve(entries));
    });
  });
}
