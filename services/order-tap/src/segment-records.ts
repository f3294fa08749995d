/** TCP segments as a nanosecond pcap of bare IPv4, with only the fields that the tap reads. */
import type { TcpSegment } from '@tickbridge/capture';

export const PCAP_HEADER = Buffer.from('4d3cb2a1' + '02000400' + '0000000000000000' + '00000400' + '65000000', 'hex');
const [IP, TCP, PAYLOAD] = [16, 36, 56];

export function recordOf(segment: TcpSegment): Buffer {
  const record = Buffer.alloc(PAYLOAD + segment.payload.length);
  const length = record.length - IP;
  [segment.seconds, segment.nanos, length, length].forEach((value, at) => record.writeUInt32LE(value >>> 0, 4 * at));
  record[IP] = 0x45;
  // A segment that the network card has merged may be longer than the field, which is then 0.
  record.writeUInt16BE(length > 0xffff ? 0 : length, IP + 2);
  record[IP + 9] = 6;
  record.writeUInt32BE(segment.source, IP + 12);
  record.writeUInt32BE(segment.destination, IP + 16);
  record.writeUInt16BE(segment.sourcePort, TCP);
  record.writeUInt16BE(segment.destinationPort, TCP + 2);
  record.writeUInt32BE(segment.sequence, TCP + 4);
  record.writeUInt32BE(segment.acknowledgement, TCP + 8);
  record[TCP + 12] = 5 << 4;
  record[TCP + 13] = segment.flags;
  segment.payload.copy(record, PAYLOAD);
  return record;
}
