import { ShortBytes } from './short-bytes';

/** Where a record's key lies. A `BatchCursor` is one. */
export interface KeySpan {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly keyStart: number;
  readonly keyEnd: number;
  readonly keyHash: number;
}

const MULTIPLIER = 0x5bd1e995;
const SEED = 0x9747b28c;
const scratch = Buffer.alloc(64);
const scratchView = new DataView(scratch.buffer);

/** An instrument's id, with its bytes at hand if they are few, as nearly all are. Its owner extends it, to spare a wait for memory. */
export class EventKey extends ShortBytes {
  /** Meaningless unless it holds the bytes. */
  readonly keyHash: number;

  constructor(readonly id: string) {
    super();
    this.take(scratchView, 0, scratch.write(id));
    this.keyHash = keyHashOf(scratch, 0, this.size);
  }

  isAt({ bytes, view, keyStart, keyEnd }: KeySpan): boolean {
    return this.size > 0 ? this.matches(view, keyStart, keyEnd) : bytes.toString('utf8', keyStart, keyEnd) === this.id;
  }
}

export function spanOf(id: string): KeySpan {
  const bytes = Buffer.from(id);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return { bytes, view, keyStart: 0, keyEnd: bytes.length, keyHash: keyHashOf(bytes, 0, bytes.length) };
}

/** murmur2 without its sign. Modulo the number of partitions, it is the partition that Kafka's Java client chooses. */
export function keyHashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = SEED ^ (end - start);
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const whole = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    const word = Math.imul(whole, MULTIPLIER);
    hash = Math.imul(hash, MULTIPLIER) ^ Math.imul(word ^ (word >>> 24), MULTIPLIER);
  }
  if (at < end) {
    for (let shift = 0; at < end; at++, shift += 8) hash ^= bytes[at] << shift;
    hash = Math.imul(hash, MULTIPLIER);
  }
  hash = Math.imul(hash ^ (hash >>> 13), MULTIPLIER);
  return (hash ^ (hash >>> 15)) & 0x7fff_ffff;
}

/** A signed 32-bit hash of a key and a number, for tables in memory. */
export function hashOfKey({ keyHash }: Pick<KeySpan, 'keyHash'>, salt: number): number {
  return keyHash ^ Math.imul(salt, 0x9e37_79b1);
}
