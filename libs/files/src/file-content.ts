import { open } from 'node:fs/promises';
import { addAbortSignal } from 'node:stream';
import { getSystemErrorMap } from 'node:util';
import { FileFault } from './file-fault';
import { inflate } from './inflate';
import { checked, type ZipEntry } from './zip';

export const STANDARD_INPUT = '-';

const READ_BYTES = 256 * 1024;
const MAGIC_BYTES = 4;

type Compression = 'gzip' | 'zstd' | 'lz4';

/** By a file's first four bytes. `pzstd` begins with a frame that is to be skipped. */
function compressionOf(head: Buffer): Compression | null {
  const magic = head.toString('hex', 0, MAGIC_BYTES);
  if (magic.startsWith('1f8b')) return 'gzip';
  if (/^(28b52ffd|5.2a4d18)$/.test(magic)) return 'zstd';
  return magic === '04224d18' ? 'lz4' : null;
}

/**
 * The content of a file, a zip's entry, a pipe or `-`, unpacked if it is compressed. A chunk is valid until the next is asked for.
 * What can be read comes first, and then a `FileFault` if there is one. Checksums come after what they cover.
 */
export class FileContent {
  /** Of the file as stored. */
  bytesRead = 0;
  compression: Compression | null = null;
  private regular = false;

  /** The signal ends a wait for standard input. */
  constructor(
    private readonly path: string,
    private readonly signal?: AbortSignal,
    private readonly entry: ZipEntry | null = null,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer, void> {
    const { entry } = this;
    const stored = this.stored();
    if (entry !== null) return yield* checked(entry.deflated ? inflate('zip', stored, null) : stored, entry);
    try {
      let head = Buffer.alloc(0);
      // A pipe may give its first bytes one at a time.
      while (head.length < MAGIC_BYTES) {
        const { done, value } = await stored.next();
        if (done) break;
        head = Buffer.concat([head, value]);
      }
      this.compression = compressionOf(head);
      if (head.length > 0) yield* await this.unpacked(startingWith(head, stored));
    } finally {
      await stored.return();
    }
  }

  private async unpacked(chunks: AsyncIterable<Buffer>): Promise<AsyncIterable<Buffer>> {
    switch (this.compression) {
      case 'gzip':
        return inflate('gzip', chunks, this.regular ? () => this.stored() : null);
      case 'zstd':
        return (await import('./zstd')).unpackZstd(chunks);
      case 'lz4':
        return (await import('./lz4')).unpackLz4(chunks);
      case null:
        return chunks;
    }
  }

  private async *stored(): AsyncGenerator<Buffer, void> {
    let position = 0;
    try {
      for await (const chunk of this.path === STANDARD_INPUT ? this.standardInput() : this.file()) {
        position += chunk.length;
        this.bytesRead = Math.max(this.bytesRead, position);
        yield chunk;
      }
    } catch (error) {
      throw new FileFault('unreadable', whyUnreadable(error));
    }
  }

  /** A stream, unlike a read of the descriptor, can be abandoned while the input is quiet. */
  private standardInput(): AsyncIterable<Buffer> {
    return this.signal === undefined ? process.stdin : addAbortSignal(this.signal, process.stdin);
  }

  private async *file(): AsyncGenerator<Buffer, void> {
    const file = await open(this.path);
    try {
      this.regular = (await file.stat()).isFile();
      let [buffer, spare] = [Buffer.allocUnsafeSlow(READ_BYTES), Buffer.allocUnsafeSlow(READ_BYTES)];
      const { entry } = this;
      let left = entry?.length ?? Infinity;
      const read = async (into: Buffer): Promise<number> => {
        const position = entry && entry.start + entry.length - left;
        const { bytesRead } = await file.read(into, 0, Math.min(into.length, left), position);
        left -= bytesRead;
        return bytesRead;
      };
      let length = await read(buffer);
      while (length > 0) {
        // A pipe cannot be read ahead, since closing it would wait for that read.
        const ahead = this.regular ? read(spare) : null;
        // Its failure is thrown in its turn, if that comes.
        ahead?.catch(() => undefined);
        yield buffer.subarray(0, length);
        length = await (ahead ?? read(spare));
        [buffer, spare] = [spare, buffer];
      }
    } finally {
      await file.close();
    }
  }
}

async function* startingWith(head: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  yield head;
  yield* rest;
}

export function whyUnreadable(error: unknown): string {
  const { code, errno, message } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT') return 'no such file';
  if (code === 'EISDIR') return 'it is a directory';
  return `cannot be read: ${getSystemErrorMap().get(errno ?? 0)?.[1] ?? message}`;
}
