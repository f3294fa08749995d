import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { pipeline, type Readable } from 'node:stream';
import { getSystemErrorMap } from 'node:util';
import { constants, createGunzip, createInflateRaw } from 'node:zlib';
import { crc32 } from '@node-rs/crc32';
import { type Entry, open as openZip, type ZipFile } from 'yauzl';

/** Each chunk costs a trip through the thread pool. */
const CHUNK_BYTES = 128 * 1024;
const LOCAL_HEADER_BYTES = 30;
const [STORED, DEFLATED] = [0, 8];

/** A file's content, or that of one file in an archive. */
export interface Content {
  readonly path: string;
  /** Without directories. */
  readonly name: string;
  /** What messages call it. */
  readonly label: string;
  readonly packing: 'none' | 'deflate' | 'gzip';
  /** Where its stored bytes are. */
  readonly start: number;
  readonly length: number;
  /** Of the unpacked bytes, where an archive states it. */
  readonly crc: number | null;
  /** Its archive ends early. */
  readonly cutShort: boolean;
  /** Changes when the content does. */
  readonly fingerprint: string;
}

/** Throws if the file cannot be read. A zip is known by its first bytes, whatever its name. */
export async function contentsOf(path: string): Promise<Content[]> {
  const { size, mtimeMs } = await stat(path);
  const head = await bytesAt(path, 0, LOCAL_HEADER_BYTES + 1024);
  const whole: Content = {
    ...{ path, name: basename(path), label: path, start: 0, length: size, crc: null, cutShort: false },
    packing: head[0] === 0x1f && head[1] === 0x8b ? 'gzip' : 'none',
    fingerprint: `${size}@${mtimeMs}`,
  };
  if (size === 0) throw new Error('the file is empty');
  if (!['PK\x03\x04', 'PK\x05\x06'].includes(head.toString('latin1', 0, 4))) return [whole];
  // The list of entries is at the end, so a broken download has none. Its first entry can be read all the same.
  const zip = await listZip(path).catch(() => null);
  if (zip === null) {
    if (head.length < LOCAL_HEADER_BYTES) throw new Error('truncated: the archive ends early');
    const start = Math.min(dataStart(head), size);
    const name = head.toString('utf8', LOCAL_HEADER_BYTES, LOCAL_HEADER_BYTES + head.readUInt16LE(26));
    const packing = packingOf(head.readUInt16LE(8), head.readUInt16LE(6));
    return [{ ...whole, name: basename(name), packing, start, length: size - start, cutShort: true }];
  }
  const entries = zip.filter(({ fileName }) => !/\/$|(^|\/)(\.|__MACOSX\/)/.test(fileName));
  if (entries.length === 0) throw new Error('the archive is empty');
  const contents: Content[] = [];
  for (const entry of entries) {
    const at = entry.relativeOffsetOfLocalHeader;
    contents.push({
      ...whole,
      name: basename(entry.fileName),
      label: entries.length === 1 ? path : `${path}(${entry.fileName})`,
      packing: packingOf(entry.compressionMethod, entry.generalPurposeBitFlag),
      start: at + dataStart(await bytesAt(path, at, LOCAL_HEADER_BYTES)),
      length: entry.compressedSize,
      crc: entry.crc32,
      fingerprint: `${entry.uncompressedSize}#${entry.crc32}`,
    });
  }
  return contents;
}

/** The unpacked bytes, as far as they go. `onRead` is told how many stored bytes that has taken. */
export async function* chunksOf(content: Content, onRead?: (bytes: number) => void): AsyncGenerator<Buffer, void> {
  const { path, start, length, packing } = content;
  if (length === 0) return;
  const stored = createReadStream(path, { start, end: start + length - 1, highWaterMark: CHUNK_BYTES });
  // With this flush, a stream that ends early gives what it has. The missing footer then tells of it.
  const options = { chunkSize: CHUNK_BYTES, finishFlush: constants.Z_SYNC_FLUSH };
  const unpacker = packing === 'none' ? null : packing === 'gzip' ? createGunzip(options) : createInflateRaw(options);
  const stream: Readable = unpacker === null ? stored : pipeline(stored, unpacker, () => undefined);
  try {
    for await (const chunk of stream) {
      onRead?.(unpacker?.bytesWritten ?? stored.bytesRead);
      yield chunk as Buffer;
    }
  } finally {
    stored.destroy();
  }
}

/** Throws if the archive is damaged. The checksum comes last, and an event cannot be taken back, so this goes first. */
export async function verify(content: Content, onRead: (bytes: number) => void, signal?: AbortSignal): Promise<void> {
  if (content.packing === 'none' && content.crc === null) return;
  let crc = 0;
  for await (const chunk of chunksOf(content, onRead)) {
    if (signal?.aborted) return;
    crc = crc32(chunk, crc);
  }
  if (content.crc !== null && crc !== content.crc) throw new Error('damaged: its checksum is wrong; download it again');
}

export function whyUnreadable(error: unknown): string {
  const { code = '', errno = 0, message } = error as NodeJS.ErrnoException;
  if (code.startsWith('Z_')) return `damaged: zlib says "${message}"; download it again`;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}

function packingOf(method: number, flags: number): Content['packing'] {
  if ((flags & 1) !== 0) throw new Error('the archive is encrypted: unzip it first');
  if (method !== STORED && method !== DEFLATED) throw new Error(`zip method ${method} is not read: unzip it first`);
  return method === STORED ? 'none' : 'deflate';
}

function dataStart(localHeader: Buffer): number {
  if (localHeader.length < LOCAL_HEADER_BYTES) throw new Error('damaged: an entry lies outside the archive');
  return LOCAL_HEADER_BYTES + localHeader.readUInt16LE(26) + localHeader.readUInt16LE(28);
}

async function bytesAt(path: string, position: number, length: number): Promise<Buffer> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position).finally(() => file.close());
  return buffer.subarray(0, bytesRead);
}

function listZip(path: string): Promise<Entry[]> {
  return new Promise((resolve, reject) => {
    openZip(path, (error: Error | null, zip: ZipFile) => {
      if (error) return reject(error);
      const entries: Entry[] = [];
      zip.on('entry', (entry: Entry) => entries.push(entry));
      zip.on('error', reject).on('end', () => resolve(entries));
    });
  });
}
