import type { Instant } from '@tickbridge/feed';
import type { Ipv4Packet } from '../ipv4-packet';

export const IP_PROTOCOL_TCP = 6;
export const TCP_FLAG = { fin: 0x01, syn: 0x02, rst: 0x04, ack: 0x10 } as const;
const HEADER_BYTES = 20;

/** One TCP segment. Like a datagram, it and its bytes are valid only during the call that hands it over. */
export class TcpSegment implements Instant {
  seconds = 0;
  nanos = 0;
  /** IPv4 addresses, as unsigned 32-bit integers. */
  source = 0;
  destination = 0;
  sourcePort = 0;
  destinationPort = 0;
  sequence = 0;
  acknowledgement = 0;
  flags = 0;
  /** As much as the capture kept. */
  payload: Buffer = Buffer.alloc(0);

  /** False if no TCP header is there. */
  read({ bytes, start, end, source, destination }: Ipv4Packet, time: Instant): boolean {
    if (end - start < HEADER_BYTES) return false;
    const headerLength = (bytes[start + 12] >> 4) * 4;
    if (headerLength < HEADER_BYTES || start + headerLength > end) return false;
    this.seconds = time.seconds;
    this.nanos = time.nanos;
    this.source = source;
    this.destination = destination;
    this.sourcePort = bytes.readUInt16BE(start);
    this.destinationPort = bytes.readUInt16BE(start + 2);
    this.sequence = bytes.readUInt32BE(start + 4);
    this.acknowledgement = bytes.readUInt32BE(start + 8);
    this.flags = bytes[start + 13];
    this.payload = bytes.subarray(start + headerLength, end);
    return true;
  }
}
