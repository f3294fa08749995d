import { gunzipSync } from 'node:zlib';
import { decompressFrameSync } from 'lz4-napi';
import { ATTRIBUTE, BATCH, CODEC } from './batch-format';

/** A batch that unpacks to more is refused. Our own largest holds one 16 MiB IMAGE. */
export const MAX_BATCH_BYTES = 64 * 1024 * 1024;

/** Java's snappy puts this and two version numbers before its blocks. librdkafka writes one bare block. */
const JAVA_SNAPPY = Buffer.from('\x82SNAPPY\0', 'latin1');
const JAVA_SNAPPY_HEADER_BYTES = 16;

type Unpacker = (packed: Buffer) => Buffer;

const unpackers: Record<number, Unpacker | undefined> = {
  [CODEC.none]: (packed) => packed,
  [CODEC.gzip]: (packed) => gunzipSync(packed, { maxOutputLength: MAX_BATCH_BYTES }),
  // LZ4 takes no limit, but cannot unpack to more than 255 times its size.
  [CODEC.lz4]: (packed) => decompressFrameSync(packed),
};

/** We write neither, so they are loaded only when a broker turns out to use them. */
const LOADERS: Record<number, (() => Promise<Unpacker>) | undefined> = {
  [CODEC.snappy]: loadSnappy,
  [CODEC.zstd]: loadZstd,
};

/** Loads what `unpack` needs for the batches in one partition's fetched bytes. */
export async function loadCodecs(fetched: Buffer): Promise<void> {
  for (let at = 0; at + BATCH.records <= fetched.length;) {
    const codec = fetched.readInt16BE(at + BATCH.attributes) & ATTRIBUTE.codecMask;
    unpackers[codec] ??= await LOADERS[codec]?.();
    at += BATCH.leaderEpoch + fetched.readUInt32BE(at + BATCH.length);
  }
}

export function unpack(packed: Buffer, codec: number): Buffer {
  const unpacker = unpackers[codec];
  if (unpacker === undefined) throw new Error(`codec ${codec} is not known`);
  return unpacker(packed);
}

async function loadZstd(): Promise<Unpacker> {
  const decoder = new (await import('zstddec')).ZSTDDecoder();
  await decoder.init();
  return (packed) => {
    // A broker's frame does not state its size. Room that is not written to costs no memory.
    const { buffer, length } = decoder.decode(packed, MAX_BATCH_BYTES);
    // Which is how the package reports an error.
    if (length === 0) throw new Error(`it is not zstd, or is larger than ${MAX_BATCH_BYTES} bytes`);
    return Buffer.from(buffer);
  };
}

async function loadSnappy(): Promise<Unpacker> {
  const { snappyUncompress } = await import('hyparquet/src/snappy.js');
  return (packed) => {
    const blocks = snappyBlocks(packed);
    const size = blocks.reduce((sum, block) => sum + unpackedSize(block), 0);
    if (!(size <= MAX_BATCH_BYTES)) throw new Error(`it is larger than ${MAX_BATCH_BYTES} bytes`);
    const unpacked = Buffer.allocUnsafe(size);
    let at = 0;
    for (const block of blocks) snappyUncompress(block, unpacked.subarray(at, (at += unpackedSize(block))));
    return unpacked;
  };
}

function snappyBlocks(packed: Buffer): Buffer[] {
  if (!JAVA_SNAPPY.equals(packed.subarray(0, JAVA_SNAPPY.length))) return [packed];
  const blocks: Buffer[] = [];
  for (let at = JAVA_SNAPPY_HEADER_BYTES; at < packed.length;) {
    blocks.push(packed.subarray(at + 4, (at += 4 + packed.readUInt32BE(at))));
  }
  return blocks;
}

/** The varint that a block starts with. */
function unpackedSize(block: Buffer): number {
  let size = 0;
  for (let at = 0, byte = 0x80; byte & 0x80; at++) size += ((byte = block[at]) & 0x7f) * 0x80 ** at;
  return size;
}
