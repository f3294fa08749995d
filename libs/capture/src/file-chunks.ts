import { open } from 'node:fs/promises';
import { addAbortSignal } from 'node:stream';
import { getSystemErrorMap } from 'node:util';
import { createGunzip } from 'node:zlib';
import { CaptureFault } from './frame';

export const STANDARD_INPUT = '-';

const PLAIN_READ_BYTES = 256 * 1024;
/** Deflate expands at most 1,032 times, so one step unpacks to 65 MiB at the very most. */
const GZIP_STEP_BYTES = 64 * 1024;

/** A file's content, unpacked if it starts as gzip does. A chunk is valid until the next is asked for. */
export class FileChunks {
  /** Of the file as stored. */
  bytesRead = 0;
  gzipped = false;
  private unpacked = 0;
  private failedStep = 0;

  /** `rereadable` is false for a pipe. */
  constructor(
    private readonly path: string,
    private readonly rereadable: boolean,
    private readonly signal?: AbortSignal,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer, void> {
    try {
      yield* this.content(Infinity);
    } catch (error) {
      if (!(error instanceof CaptureFault && error.kind === 'damaged' && this.rereadable)) throw error;
      // zlib withholds all the output of a step that fails. Reading again, that step byte by byte, saves it.
      let skip = this.unpacked;
      for await (const chunk of this.content(this.failedStep)) {
        if (skip < chunk.length) yield chunk.subarray(skip);
        skip = Math.max(0, skip - chunk.length);
      }
      throw error;
    }
  }

  private async *content(bytewiseFrom: number): AsyncGenerator<Buffer, void> {
    let gunzip: Gunzip | undefined;
    let position = 0;
    try {
      const chunks =
        this.path === STANDARD_INPUT ? standardInputChunks(this.signal) : storedChunks(this.path, this.rereadable);
      for await (const chunk of chunks) {
        if (position === 0 && chunk[0] === 0x1f && chunk[1] === 0x8b) gunzip = new Gunzip();
        this.gzipped = gunzip !== undefined;
        if (gunzip === undefined) {
          this.bytesRead = position += chunk.length;
          yield chunk;
          continue;
        }
        for (let at = 0; at < chunk.length;) {
          const step = chunk.subarray(at, at + (position >= bytewiseFrom ? 1 : GZIP_STEP_BYTES));
          this.failedStep = position;
          for (const output of await gunzip.write(step)) {
            this.unpacked += output.length;
            yield output;
          }
          at += step.length;
          position += step.length;
          this.bytesRead = Math.max(this.bytesRead, position);
        }
      }
      if (gunzip !== undefined) yield* await gunzip.end();
    } finally {
      gunzip?.destroy();
    }
  }
}

/** A pipe cannot be read ahead, since closing it would wait for that read. */
async function* storedChunks(path: string, readsAhead: boolean): AsyncGenerator<Buffer, void> {
  const file = await open(path).catch(throwUnreadable);
  try {
    let [buffer, spare] = [Buffer.allocUnsafeSlow(PLAIN_READ_BYTES), Buffer.allocUnsafeSlow(PLAIN_READ_BYTES)];
    const read = async (into: Buffer, at = 0): Promise<number> =>
      at + (await file.read(into, at, into.length - at, null).catch(throwUnreadable)).bytesRead;
    let length = await read(buffer);
    // A pipe may hand over one byte, and it takes two to recognise gzip.
    if (length === 1) length = await read(buffer, 1);
    while (length > 0) {
      const ahead = readsAhead ? read(spare) : null;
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

/** A stream, unlike a read of the descriptor, can be abandoned while the input is quiet. */
async function* standardInputChunks(signal?: AbortSignal): AsyncGenerator<Buffer, void> {
  const input = signal === undefined ? process.stdin : addAbortSignal(signal, process.stdin);
  // It takes two bytes to recognise gzip.
  let start: Buffer | null = Buffer.alloc(0);
  try {
    for await (const chunk of input as AsyncIterable<Buffer>) {
      const bytes: Buffer = start === null ? chunk : Buffer.concat([start, chunk]);
      start = start !== null && bytes.length < 2 ? bytes : null;
      if (start === null) yield bytes;
    }
  } catch (error) {
    throwUnreadable(error as NodeJS.ErrnoException);
  }
  if (start?.length) yield start;
}

function throwUnreadable({ code, errno, message }: NodeJS.ErrnoException): never {
  if (code === 'ENOENT') throw new CaptureFault('unreadable', 'no such file');
  if (code === 'EISDIR') throw new CaptureFault('unreadable', 'is a directory: name the captures in it');
  throw new CaptureFault('unreadable', `cannot be read: ${getSystemErrorMap().get(errno ?? 0)?.[1] ?? message}`);
}

/** Drives zlib a step at a time. Piping would not do: a stream that fails drops the output that it still holds. */
class Gunzip {
  private readonly stream = createGunzip({ chunkSize: PLAIN_READ_BYTES });
  private output: Buffer[] = [];
  private ended = false;
  private onError: (error: CaptureFault) => void = () => undefined;

  constructor() {
    this.stream.on('data', (chunk: Buffer) => this.output.push(chunk));
    this.stream.on('end', () => (this.ended = true));
    this.stream.on('error', ({ code, message }: NodeJS.ErrnoException) =>
      this.onError(
        code === 'Z_BUF_ERROR'
          ? new CaptureFault('cut-short', 'the gzip stream ends early')
          : new CaptureFault('damaged', `gzip says "${message}"`),
      ),
    );
  }

  write(input: Buffer): Promise<Buffer[]> {
    return this.step((done) => this.stream.write(input, (error) => error ?? done()));
  }

  end(): Promise<Buffer[]> {
    return this.step((done) => this.stream.once('end', done).end());
  }

  destroy(): void {
    this.stream.destroy();
  }

  private async step(begin: (done: () => void) => void): Promise<Buffer[]> {
    // Zeros after the last member end the stream before the file ends.
    if (!this.ended) {
      await new Promise<void>((resolve, reject) => {
        this.onError = reject;
        begin(resolve);
      });
    }
    return this.output.splice(0);
  }
}
