/** Datagrams as a nanosecond pcap of Ethernet, IPv4 and UDP. */
import type { Datagram } from '@tickbridge/feed';
import { IP_PROTOCOL_UDP, IPV4_HEADER_BYTES, UDP_HEADER_BYTES } from './ipv4-packet';
import { ETHER_TYPE_IPV4, LINK } from './link-layer';
import { PCAP } from './pcap-parser';

const ETHERNET_HEADER_BYTES = 14;
const HEADERS_BYTES = ETHERNET_HEADER_BYTES + IPV4_HEADER_BYTES + UDP_HEADER_BYTES;
const MAX_PAYLOAD_BYTES = 0xffff - IPV4_HEADER_BYTES - UDP_HEADER_BYTES;
const SNAP_LENGTH = 262_144;
/** 192.0.2.1, which is reserved for documentation. */
const SOURCE_ADDRESS = 0xc000_0201;

export function pcapHeader(): Buffer {
  const header = Buffer.alloc(PCAP.fileHeader);
  header.writeUInt32LE(PCAP.nanoMagic, 0);
  header.writeUInt16LE(2, 4);
  header.writeUInt16LE(4, 6);
  header.writeUInt32LE(SNAP_LENGTH, 16);
  header.writeUInt32LE(LINK.ethernet, 20);
  return header;
}

export function recordBytes({ start, end }: Datagram): number {
  const length = end - start;
  if (length > MAX_PAYLOAD_BYTES) throw new RangeError(`a datagram holds ${MAX_PAYLOAD_BYTES} bytes, not ${length}`);
  return PCAP.recordHeader + HEADERS_BYTES + length;
}

/** Returns where the record ends. `id` numbers the IP packet. */
export function writeRecord(buffer: Buffer, position: number, datagram: Datagram, id: number): number {
  const { seconds, nanos, bytes, start, end, address, port } = datagram;
  const length = end - start;
  let at = buffer.writeUInt32LE(seconds, position);
  at = buffer.writeUInt32LE(nanos, at);
  at = buffer.writeUInt32LE(HEADERS_BYTES + length, at);
  at = buffer.writeUInt32LE(HEADERS_BYTES + length, at);
  at = writeEthernet(buffer, at, address);
  at = writeIpv4(buffer, at, address, UDP_HEADER_BYTES + length, id);
  at = buffer.writeUInt16BE(port, at);
  at = buffer.writeUInt16BE(port, at);
  at = buffer.writeUInt16BE(UDP_HEADER_BYTES + length, at);
  at = buffer.writeUInt16BE(0, at);
  return at + bytes.copy(buffer, at, start, end);
}

function writeEthernet(buffer: Buffer, start: number, address: number): number {
  // A group's hardware address is 01:00:5e and its low 23 bits. The others are locally administered ones.
  const destination = address >>> 28 === 0xe ? 0x0100_5e00_0000 + (address & 0x7f_ffff) : 0x0200_0000_0002;
  buffer.writeUIntBE(destination, start, 6);
  buffer.writeUIntBE(0x0200_0000_0001, start + 6, 6);
  return buffer.writeUInt16BE(ETHER_TYPE_IPV4, start + 12);
}

function writeIpv4(buffer: Buffer, start: number, address: number, payloadLength: number, id: number): number {
  let at = buffer.writeUInt16BE(0x4500, start);
  at = buffer.writeUInt16BE(IPV4_HEADER_BYTES + payloadLength, at);
  at = buffer.writeUInt16BE(id & 0xffff, at);
  at = buffer.writeUInt16BE(0, at);
  at = buffer.writeUInt8(64, at);
  const checksumAt = buffer.writeUInt8(IP_PROTOCOL_UDP, at);
  at = buffer.writeUInt16BE(0, checksumAt);
  at = buffer.writeUInt32BE(SOURCE_ADDRESS, at);
  at = buffer.writeUInt32BE(address, at);
  let sum = 0;
  for (let word = start; word < at; word += 2) sum += buffer.readUInt16BE(word);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  buffer.writeUInt16BE(~sum & 0xffff, checksumAt);
  return at;
}
