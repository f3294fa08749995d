import type { Frame } from './frame';

export const LINK = { null: 0, ethernet: 1, raw: 101, loop: 108, cooked: 113, ipv4: 228, cooked2: 276 } as const;
export const ETHER_TYPE_IPV4 = 0x0800;
export const UNKNOWN_LINK = -0x2_0000;

/** A frame, or what a tunnel carries. */
export type Layer = Pick<Frame, 'bytes' | 'start' | 'end' | 'linkType'>;

/** Systems wrote raw IP under these numbers before 101 was agreed. */
const OLD_RAW = 12;
const OLD_RAW_OPENBSD = 14;
const AF_INET = 2;
const NOT_IPV4 = ~0;
const VLAN_TAGS = [0x8100, 0x88a8, 0x9100];
/** Arista's switches put a subtype, a version and a time of 64 or 48 bits before the EtherType. */
const ARISTA = { etherType: 0xd28b, timestamp: 1, format64: 0x10, format48: 0x20 } as const;

/**
 * Where the frame's IPv4 header starts, which may be at or past its end. Without one, UNKNOWN_LINK, or else `~` of the
 * frame's EtherType, which is 0 where it has none.
 */
export function ipv4Start(frame: Layer): number {
  const { bytes, start, end } = frame;
  switch (frame.linkType) {
    case LINK.ethernet:
      return afterTags(frame, start + 12, start + 14);
    case LINK.cooked:
      return afterTags(frame, start + 14, start + 16);
    case LINK.cooked2:
      return afterTags(frame, start, start + 20);
    case LINK.raw:
    case LINK.ipv4:
    case OLD_RAW:
    case OLD_RAW_OPENBSD:
      return start < end && bytes[start] >> 4 === 4 ? start : NOT_IPV4;
    case LINK.null:
    case LINK.loop:
      // The family is in the byte order of the capturing host, which need not be the file's.
      if (end - start < 4) return NOT_IPV4;
      return bytes.readUInt32LE(start) === AF_INET || bytes.readUInt32BE(start) === AF_INET ? start + 4 : NOT_IPV4;
    default:
      return UNKNOWN_LINK;
  }
}

function afterTags({ bytes, end }: Layer, firstType: number, firstPayload: number): number {
  for (let type = firstType, payload = firstPayload; payload <= end; type = payload - 2) {
    const etherType = (bytes[type] << 8) | bytes[type + 1];
    if (etherType === ETHER_TYPE_IPV4) return payload;
    const isTimestamp = etherType === ARISTA.etherType && bytes[payload + 1] === ARISTA.timestamp;
    if (VLAN_TAGS.includes(etherType)) payload += 4;
    else if (isTimestamp && bytes[payload + 3] === ARISTA.format64) payload += 14;
    else if (isTimestamp && bytes[payload + 3] === ARISTA.format48) payload += 12;
    else return ~etherType;
  }
  return NOT_IPV4;
}
