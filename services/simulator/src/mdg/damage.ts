import type { Random } from '../random';

const HEADER_BYTES = 16;
const FLAGS_AT = 12;

/**
 * A copy of a packet that a handler can tell is corrupt. MDG has no checksum, so only broken framing shows: the
 * first frame is made too long, or the end is cut off. An LZ4 block ends in five literal bytes, so a cut breaks it.
 */
export function damage(packet: Buffer, random: Random): Buffer {
  const compressed = (packet[FLAGS_AT] & 1) === 1;
  if (compressed || random.chance(0.5)) return packet.subarray(0, packet.length - random.between(1, 4));
  const copy = Buffer.from(packet);
  copy.writeUInt16LE(random.between(packet.length, 0xffff), HEADER_BYTES);
  return copy;
}

/** Line B's copy of a packet, where that line is stamped as it is sent: after A's, by its lag and a little more. */
export function stampedLater(packet: Buffer, lagMillis: number): Buffer {
  const copy = Buffer.from(packet);
  copy.writeBigUInt64LE(packet.readBigUInt64LE(0) + BigInt(Math.round(lagMillis * 1e6) + 7001));
  return copy;
}
