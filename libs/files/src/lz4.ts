import { Xxh32, xxh32 } from '@node-rs/xxhash';
import { uncompressSync } from 'lz4-napi';
import { FileFault } from './file-fault';

const MAGIC = 0x184d_2204;
const FLAG = { dictionary: 1, contentChecksum: 4, contentSize: 8, blockChecksum: 16, independentBlocks: 32 } as const;
const STORED_BLOCK = 0x8000_0000;
/** How far back a block may refer into those before it. */
const HISTORY_BYTES = 64 * 1024;

/** LZ4 frames. lz4-napi unpacks a frame only whole, which a day's capture is too large for, so it is given the blocks. */
export async function* unpackLz4(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  const input = new Input(chunks[Symbol.asyncIterator]());
  while (await input.has(1)) {
    if ((await input.word()) !== MAGIC) throw damaged('what follows a frame is not LZ4');
    yield* frame(input);
  }
}

async function* frame(input: Input): AsyncGenerator<Buffer, void> {
  const [flags, sizes] = await input.take(2);
  if (flags & FLAG.dictionary) throw damaged('it needs a dictionary, so unpack it first');
  await input.take(flags & FLAG.contentSize ? 9 : 1);
  const blockBytes = 1 << (8 + 2 * ((sizes >> 4) & 7));
  // lz4-napi expects room for the result to be named before a block.
  const room = Buffer.alloc(4);
  room.writeUInt32LE(blockBytes);
  const checksum = new Xxh32();
  let history = Buffer.alloc(0);
  for (let header = await input.word(); header !== 0; header = await input.word()) {
    if (header % STORED_BLOCK > blockBytes) throw damaged('a block is longer than its frame allows');
    let block = await input.take(header % STORED_BLOCK);
    if (flags & FLAG.blockChecksum && (await input.word()) !== xxh32(block)) throw damaged('a checksum is wrong');
    try {
      if (header < STORED_BLOCK) block = uncompressSync(Buffer.concat([room, block]), history);
    } catch {
      throw damaged('a block is bad');
    }
    if (!(flags & FLAG.independentBlocks)) history = Buffer.concat([history, block]).subarray(-HISTORY_BYTES);
    checksum.update(block);
    yield block;
  }
  if (flags & FLAG.contentChecksum && (await input.word()) !== checksum.digest()) throw damaged('a checksum is wrong');
}

function damaged(why: string): FileFault {
  return new FileFault('damaged', `LZ4 cannot read it: ${why}`);
}

/** Chunks, cut anew to the lengths that are asked for. */
class Input {
  private held = Buffer.alloc(0);

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  async has(length: number): Promise<boolean> {
    const parts = [this.held];
    for (let total = this.held.length; total < length;) {
      const chunk = await this.chunks.next();
      if (chunk.done) return false;
      parts.push(Buffer.from(chunk.value));
      total += chunk.value.length;
    }
    if (parts.length > 1) this.held = Buffer.concat(parts);
    return true;
  }

  async take(length: number): Promise<Buffer> {
    if (!(await this.has(length))) throw new FileFault('cut-short', 'the LZ4 stream ends early');
    const taken = this.held.subarray(0, length);
    this.held = this.held.subarray(length);
    return taken;
  }

  async word(): Promise<number> {
    return (await this.take(4)).readUInt32LE();
  }
}
