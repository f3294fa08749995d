import { HEADER } from '@tickbridge/utp-md';
import type { Random } from '../random';

/** A copy of a packet that a handler can tell is corrupt: its end is cut off, or its first bytes are overwritten. */
export function damageUtp(packet: Buffer, random: Random): Buffer {
  const hasMessages = packet.length > HEADER.size + 4;
  if (!hasMessages || random.chance(0.5)) return packet.subarray(0, packet.length - random.between(1, 4));
  const copy = Buffer.from(packet);
  copy.writeUInt16BE(0xffff, HEADER.size);
  return copy;
}
