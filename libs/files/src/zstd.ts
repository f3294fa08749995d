import { ZSTDDecoder } from 'zstddec/stream';
import { FileFault } from './file-fault';

/** libzstd's streaming interface, in WebAssembly. */
interface Libzstd {
  memory: { buffer: ArrayBuffer };
  malloc(bytes: number): number;
  free(address: number): void;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  /** 0 at the end of a frame, and below 0 for an error. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

/** The package's own loop takes no input that must be awaited, and spins for ever on an error. So it only loads. */
class Loader extends ZSTDDecoder {
  static library: Libzstd;

  override _init(result: Parameters<ZSTDDecoder['_init']>[0]): void {
    super._init(result);
    Loader.library = result.instance.exports as unknown as Libzstd;
  }
}

const BUFFER_BYTES = 128 * 1024;
/** `ZSTD_inBuffer` and `ZSTD_outBuffer` are three words each: an address, a size and a position. */
const CURSOR_BYTES = 12;
const ERRORS = new Map([
  [-10, 'what follows a frame is not zstd'],
  [-16, 'it needs a window above 128 MiB, so unpack it first'],
  [-22, 'its checksum is wrong'],
]);

export async function* unpackZstd(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  await new Loader().init();
  const zstd = Loader.library;
  const context = zstd.ZSTD_createDCtx();
  const input = zstd.malloc(2 * (CURSOR_BYTES + BUFFER_BYTES));
  const output = input + CURSOR_BYTES + BUFFER_BYTES;
  // The memory moves when it grows, so no view of it is kept.
  const cursor = (at: number): Uint32Array => new Uint32Array(zstd.memory.buffer, at, 3);
  const bytes = (at: number): Buffer => Buffer.from(zstd.memory.buffer, at + CURSOR_BYTES, BUFFER_BYTES);
  let wanted = 0;
  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += cursor(input)[2]) {
        // libzstd leaves a byte unread while it holds output, and withholds the output of a call that fails. Given
        // no more than it asks for, it fails in a call of its own.
        const length = chunk.copy(bytes(input), 0, at, Math.min(chunk.length, at + Math.max(1, wanted)));
        cursor(input).set([input + CURSOR_BYTES, length, 0]);
        cursor(output).set([output + CURSOR_BYTES, BUFFER_BYTES, 0]);
        wanted = zstd.ZSTD_decompressStream(context, output, input);
        if (wanted < 0)
          throw new FileFault('damaged', `zstd cannot read it: ${ERRORS.get(wanted) ?? 'a block is bad'}`);
        const unpacked = cursor(output)[2];
        if (unpacked > 0) yield Buffer.from(bytes(output).subarray(0, unpacked));
      }
    }
    if (wanted > 0) throw new FileFault('cut-short', 'the zstd stream ends early');
  } finally {
    zstd.free(input);
    zstd.ZSTD_freeDCtx(context);
  }
}
