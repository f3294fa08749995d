import { createGunzip, createInflateRaw, type Gunzip } from 'node:zlib';
import { FileFault } from './file-fault';

/** Deflate expands at most 1,032 times, so one step unpacks to 65 MiB at the very most. */
const STEP_BYTES = 64 * 1024;
const OUTPUT_BYTES = 256 * 1024;

type Format = 'gzip' | 'zip';

/** `again` gives the same chunks from the start, where that can be done. */
export async function* inflate(
  format: Format,
  chunks: AsyncIterable<Buffer>,
  again: (() => AsyncIterable<Buffer>) | null,
): AsyncGenerator<Buffer, void> {
  const first = new Inflater(format);
  try {
    yield* first.unpack(chunks, Infinity);
  } catch (error) {
    if (!(error instanceof FileFault && error.kind === 'damaged') || again === null) throw error;
    // zlib withholds all the output of a step that fails. Reading again, that step byte by byte, saves it.
    let skip = first.unpacked;
    for await (const chunk of new Inflater(format).unpack(again(), first.consumed)) {
      if (skip < chunk.length) yield chunk.subarray(skip);
      skip = Math.max(0, skip - chunk.length);
    }
    throw error;
  }
}

/** Drives zlib a step at a time. Piping would not do: a stream that fails drops the output that it still holds. */
class Inflater {
  /** The input and the output of the steps that went well. */
  consumed = 0;
  unpacked = 0;
  private readonly stream: Gunzip;
  private output: Buffer[] = [];
  private ended = false;
  private onError: (error: FileFault) => void = () => undefined;

  constructor(format: Format) {
    this.stream = (format === 'gzip' ? createGunzip : createInflateRaw)({ chunkSize: OUTPUT_BYTES });
    this.stream.on('data', (chunk: Buffer) => this.output.push(chunk));
    this.stream.on('end', () => (this.ended = true));
    this.stream.on('error', ({ code, message }: NodeJS.ErrnoException) =>
      this.onError(
        code === 'Z_BUF_ERROR'
          ? new FileFault('cut-short', `the ${format} stream ends early`)
          : new FileFault('damaged', `${format} says "${message}"`),
      ),
    );
  }

  async *unpack(chunks: AsyncIterable<Buffer>, bytewiseFrom: number): AsyncGenerator<Buffer, void> {
    try {
      for await (const chunk of chunks) {
        for (let at = 0; at < chunk.length;) {
          const input = chunk.subarray(at, at + (this.consumed >= bytewiseFrom ? 1 : STEP_BYTES));
          yield* await this.step((done) => this.stream.write(input, (error) => error ?? done()));
          at += input.length;
          this.consumed += input.length;
        }
      }
      yield* await this.step((done) => this.stream.once('end', done).end());
    } finally {
      this.stream.destroy();
    }
  }

  private async step(begin: (done: () => void) => void): Promise<Buffer[]> {
    // Zeros after the last member end the stream before the file ends.
    if (!this.ended) {
      await new Promise<void>((resolve, reject) => {
        this.onError = reject;
        begin(resolve);
      });
    }
    for (const { length } of this.output) this.unpacked += length;
    return this.output.splice(0);
  }
}
