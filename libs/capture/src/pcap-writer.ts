import { closeSync, openSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import type { Datagram } from '@tickbridge/feed';
import { IP_PROTOCOL_UDP, IPV4_HEADER_BYTES, UDP_HEADER_BYTES } from './ipv4-packet';
import { ETHER_TYPE_IPV4, LINK } from './link-layer';
import { PCAP } from './pcap-parser';

const ETHERNET_HEADER_BYTES = 14;
const HEADERS_BYTES = ETHERNET_HEADER_BYTES + IPV4_HEADER_BYTES + UDP_HEADER_BYTES;
const MAX_PAYLOAD_BYTES = 0xffff - IPV4_HEADER_BYTES - UDP_HEADER_BYTES;
const BUFFER_BYTES = 1024 * 1024;
const SNAP_LENGTH = 262_144;
/** 192.0.2.1, which is reserved for documentation. */
const SOURCE_ADDRESS = 0xc000_0201;

/**
 * Writes datagrams as a nanosecond pcap of Ethernet, IPv4 and UDP, gzipped if the name ends in `.gz`. It is
 * synchronous, so that a synchronous producer cannot outrun the disk.
 */
export class PcapWriter {
  private readonly buffer = Buffer.alloc(BUFFER_BYTES);
  private readonly gzipped: boolean;
  private descriptor: number | null;
  private position: number = PCAP.fileHeader;
  private packets = 0;

  constructor(private readonly path: string) {
    this.descriptor = openSync(path, 'w');
    this.gzipped = path.toLowerCase().endsWith('.gz');
    this.buffer.writeUInt32LE(PCAP.nanoMagic, 0);
    this.buffer.writeUInt16LE(2, 4);
    this.buffer.writeUInt16LE(4, 6);
    this.buffer.writeUInt32LE(SNAP_LENGTH, 16);
    this.buffer.writeUInt32LE(LINK.ethernet, 20);
  }

  write({ seconds, nanos, bytes, start, end, address, port }: Datagram): void {
    const length = end - start;
    if (this.descriptor === null) throw new Error(`${this.path} is already closed`);
    if (length > MAX_PAYLOAD_BYTES) throw new RangeError(`a datagram holds ${MAX_PAYLOAD_BYTES} bytes, not ${length}`);
    if (this.position + PCAP.recordHeader + HEADERS_BYTES + length > BUFFER_BYTES) this.flush(this.descriptor);
    const { buffer } = this;
    let at = buffer.writeUInt32LE(seconds, this.position);
    at = buffer.writeUInt32LE(nanos, at);
    at = buffer.writeUInt32LE(HEADERS_BYTES + length, at);
    at = buffer.writeUInt32LE(HEADERS_BYTES + length, at);
    at = this.writeEthernet(at, address);
    at = this.writeIpv4(at, address, UDP_HEADER_BYTES + length);
    at = buffer.writeUInt16BE(port, at);
    at = buffer.writeUInt16BE(port, at);
    at = buffer.writeUInt16BE(UDP_HEADER_BYTES + length, at);
    at = buffer.writeUInt16BE(0, at);
    this.position = at + bytes.copy(buffer, at, start, end);
  }

  close(): void {
    const { descriptor } = this;
    if (descriptor === null) return;
    this.descriptor = null;
    try {
      this.flush(descriptor);
    } finally {
      closeSync(descriptor);
    }
  }

  private writeEthernet(start: number, address: number): number {
    const { buffer } = this;
    // A group's hardware address is 01:00:5e and its low 23 bits. The others are locally administered ones.
    const destination = address >>> 28 === 0xe ? 0x0100_5e00_0000 + (address & 0x7f_ffff) : 0x0200_0000_0002;
    buffer.writeUIntBE(destination, start, 6);
    buffer.writeUIntBE(0x0200_0000_0001, start + 6, 6);
    return buffer.writeUInt16BE(ETHER_TYPE_IPV4, start + 12);
  }

  private writeIpv4(start: number, address: number, payloadLength: number): number {
    const { buffer } = this;
    let at = buffer.writeUInt16BE(0x4500, start);
    at = buffer.writeUInt16BE(IPV4_HEADER_BYTES + payloadLength, at);
    at = buffer.writeUInt16BE(this.packets++ & 0xffff, at);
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

  private flush(descriptor: number): void {
    const content = this.buffer.subarray(0, this.position);
    // Gzip members that follow one another are one gzip file.
    writeFileSync(descriptor, this.gzipped ? gzipSync(content) : content);
    this.position = 0;
  }
}
