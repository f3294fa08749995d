import { compressSync } from 'lz4-napi';
import { FRAME, writeLong } from '@tickbridge/sbe';
import { EndOfDay, EndOfSnapshot, HealthStatus, StartOfDay, StartOfSnapshot } from './generated/offsets';
import { COMPRESSED_FLAG, HEADER, MAX_UNPACKED_BYTES } from './packet';

/** lz4-napi puts the unpacked size before a block; the exchange sends none. */
const LZ4_SIZE_PREFIX_BYTES = 4;

/** The header's 32 bits and three more in the flags. */
const MAX_SEQUENCE = 2 ** 35 - 1;

const FLAG_OF_TEMPLATE = new Map<number, number>([
  [StartOfSnapshot.templateId, 1 << 7],
  [EndOfSnapshot.templateId, 1 << 8],
  [StartOfDay.templateId, 1 << 9],
  [EndOfDay.templateId, 1 << 9],
  [HealthStatus.templateId, 1 << 9],
]);

export interface PacketHeader {
  channel: number;
  sequence: number;
  /** Nanoseconds since 1970 UTC. */
  sendTime: bigint;
  /** The publisher's restarts today; the wire keeps the low three bits. */
  restarts?: number;
  compress?: boolean;
}

/** One UDP payload, from frames as `encodeMessage` gives them. */
export function encodePacket(header: PacketHeader, messages: readonly Buffer[]): Buffer {
  const { channel, sequence, sendTime, restarts = 0, compress = false } = header;
  if (!Number.isInteger(sequence) || sequence < 0 || sequence > MAX_SEQUENCE) {
    throw new RangeError(`packet sequence number ${sequence} is not a whole number from 0 to ${MAX_SEQUENCE}`);
  }
  let flags = (compress ? COMPRESSED_FLAG : 0) | ((restarts & 7) << 1) | (Math.floor(sequence / 2 ** 32) << 4);
  for (const message of messages) flags |= FLAG_OF_TEMPLATE.get(message.readUInt16LE(FRAME.templateId)) ?? 0;

  const packet = Buffer.concat([Buffer.allocUnsafe(HEADER.body), ...(compress ? [pack(messages)] : messages)]);
  writeLong(packet, sendTime, HEADER.sendTime);
  packet.writeUInt32LE(sequence >>> 0, HEADER.sequence);
  packet.writeUInt16LE(flags, HEADER.flags);
  packet.writeUInt16LE(channel, HEADER.channel);
  return packet;
}

function pack(messages: readonly Buffer[]): Buffer {
  const body = Buffer.concat(messages);
  if (body.length > MAX_UNPACKED_BYTES) {
    throw new RangeError(`a compressed packet holds at most ${MAX_UNPACKED_BYTES} bytes, not ${body.length}`);
  }
  return compressSync(body).subarray(LZ4_SIZE_PREFIX_BYTES);
}
