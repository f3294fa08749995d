const MULTIPLIER = 0x5bd1e995;
const SEED = 0x9747b28c;

/** The partition that Kafka's Java client gives the key in `bytes` from `start` to `end`: murmur2, without its sign. */
export function partitionOfBytes(bytes: Uint8Array, start: number, end: number, partitions: number): number {
  let hash = SEED ^ (end - start);
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = Math.imul(
      bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24),
      MULTIPLIER,
    );
    hash = Math.imul(hash, MULTIPLIER) ^ Math.imul(word ^ (word >>> 24), MULTIPLIER);
  }
  if (at < end) {
    for (let shift = 0; at < end; at++, shift += 8) hash ^= bytes[at] << shift;
    hash = Math.imul(hash, MULTIPLIER);
  }
  hash = Math.imul(hash ^ (hash >>> 13), MULTIPLIER);
  return ((hash ^ (hash >>> 15)) & 0x7fff_ffff) % partitions;
}

export function partitionOf(key: string, partitions: number): number {
  const bytes = Buffer.from(key);
  return partitionOfBytes(bytes, 0, bytes.length, partitions);
}
