import type { Ipv4Packet } from './ipv4-packet';
import { IP_PROTOCOL_UDP, UDP_HEADER_BYTES } from './ipv4-packet';
import { ETHER_TYPE_IPV4, type Layer, LINK } from './link-layer';

const IP_PROTOCOL = { ipInIp: 4, gre: 47 } as const;
const GRE_FLAG = { checksum: 0x80, key: 0x20, sequence: 0x10 } as const;
const GRE_TYPE = { bridgedEthernet: 0x6558, erspan: 0x88be, erspan3: 0x22eb } as const;
/** IANA's, and Linux's older one. */
const VXLAN_PORTS = [4789, 8472];
const VXLAN_BYTES = 8;
const VXLAN_HAS_ID = 0x08;

/** If the packet is a tunnel's, as a remote mirror port sends, points `inner` at what it carries. */
export function enterTunnel(packet: Ipv4Packet, inner: Layer): boolean {
  const { bytes, start, end, protocol } = packet;
  if (protocol === IP_PROTOCOL_UDP) {
    const header = start + UDP_HEADER_BYTES;
    // A feed may use the port too, but none has both these bytes.
    if (header + VXLAN_BYTES > end || bytes[header + 7] !== 0 || (bytes[header] & VXLAN_HAS_ID) === 0) return false;
    const isVxlan = VXLAN_PORTS.includes(bytes.readUInt16BE(start + 2));
    return isVxlan && point(inner, packet, header + VXLAN_BYTES, LINK.ethernet);
  }
  if (protocol === IP_PROTOCOL.ipInIp) return point(inner, packet, start, LINK.ipv4);
  if (protocol !== IP_PROTOCOL.gre || start + 4 > end) return false;
  const flags = bytes[start];
  const at = start + 4 + 4 * Object.values(GRE_FLAG).filter((flag) => flags & flag).length;
  switch (bytes.readUInt16BE(start + 2)) {
    case ETHER_TYPE_IPV4:
      return point(inner, packet, at, LINK.ipv4);
    case GRE_TYPE.bridgedEthernet:
      return point(inner, packet, at, LINK.ethernet);
    case GRE_TYPE.erspan:
      // Type I has neither a sequence number nor a header.
      return point(inner, packet, flags & GRE_FLAG.sequence ? at + 8 : at, LINK.ethernet);
    case GRE_TYPE.erspan3: {
      const carriesIp = ((bytes[at + 10] >> 2) & 0x1f) === 2;
      const hasSubheader = (bytes[at + 11] & 1) !== 0;
      return point(inner, packet, at + (hasSubheader ? 20 : 12), carriesIp ? LINK.ipv4 : LINK.ethernet);
    }
    default:
      return false;
  }
}

function point(inner: Layer, { bytes, end }: Ipv4Packet, start: number, linkType: number): true {
  inner.bytes = bytes;
  inner.start = start;
  inner.end = end;
  inner.linkType = linkType;
  return true;
}
