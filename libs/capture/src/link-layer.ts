import type { Frame } from './frame';

export const LINK = { null: 0, ethernet: 1, raw: 101, loop: 108, cooked: 113, ipv4: 228, cooked2: 276 } as const;
export const ETHER_TYPE_IPV4 = 0x0800;
export const NOT_IPV4 = -1;
export const UNKNOWN_LINK = -2;

/** Systems wrote raw IP under these numbers before 101 was agreed. */
const OLD_RAW = 12;
const OLD_RAW_OPENBSD = 14;
const AF_INET = 2;

/** Where the frame's IPv4 header starts, or NOT_IPV4, or UNKNOWN_LINK. It may be at or past the frame's end. */
export function ipv4Start(frame: Frame): number {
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

function afterTags({ bytes, end }: Frame, firstType: number, firstPayload: number): number {
  for (let type = firstType, payload = firstPayload; payload <= end; type = payload + 2, payload += 4) {
    const etherType = (bytes[type] << 8) | bytes[type + 1];
    if (etherType === ETHER_TYPE_IPV4) return payload;
    const isVlanTag = etherType === 0x8100 || etherType === 0x88a8 || etherType === 0x9100;
    if (!isVlanTag) break;
  }
  return NOT_IPV4;
}
