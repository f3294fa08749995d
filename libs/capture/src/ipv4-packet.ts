export const IP_PROTOCOL_UDP = 17;
export const IPV4_HEADER_BYTES = 20;
export const UDP_HEADER_BYTES = 8;

/** An IPv4 header and where its payload lies, whatever the transport. It is changed in place. */
export class Ipv4Packet {
  protocol = 0;
  source = 0;
  destination = 0;
  id = 0;
  /** In bytes. */
  fragmentOffset = 0;
  moreFragments = false;
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  /** Before any trailer or padding. */
  end = 0;
  /** The capture holds less than the header announces. */
  snapped = false;

  get isFragment(): boolean {
    return this.moreFragments || this.fragmentOffset > 0;
  }

  /** False if no IPv4 header is there. Its checksum is ignored: a sender's own capture has it unfilled. */
  read(bytes: Buffer, start: number, end: number): boolean {
    if (end - start < IPV4_HEADER_BYTES || bytes[start] >> 4 !== 4) return false;
    const headerLength = (bytes[start] & 0x0f) * 4;
    // Segmentation offload leaves the length 0.
    const totalLength = (bytes[start + 2] << 8) | bytes[start + 3] || end - start;
    if (headerLength < IPV4_HEADER_BYTES || totalLength < headerLength) return false;
    this.id = (bytes[start + 4] << 8) | bytes[start + 5];
    this.moreFragments = (bytes[start + 6] & 0x20) !== 0;
    this.fragmentOffset = (((bytes[start + 6] & 0x1f) << 8) | bytes[start + 7]) * 8;
    this.protocol = bytes[start + 9];
    this.source = bytes.readUInt32BE(start + 12);
    this.destination = bytes.readUInt32BE(start + 16);
    this.bytes = bytes;
    this.snapped = start + totalLength > end;
    this.end = this.snapped ? end : start + totalLength;
    this.start = Math.min(start + headerLength, this.end);
    return true;
  }
}
