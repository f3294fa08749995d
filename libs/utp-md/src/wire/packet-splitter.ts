import { HEADER } from './control';
import { looksLikeUtp } from './packet';

/** Cuts a TCP stream into packets. It holds one unfinished packet at most, which is under 64 KiB. */
export class PacketSplitter {
  private rest: Buffer = Buffer.alloc(0);

  /** The packets that these bytes finish. Null ends the list where the stream can no longer be followed. */
  split(chunk: Buffer): (Buffer | null)[] {
    const bytes = Buffer.concat([this.rest, chunk]);
    const packets: (Buffer | null)[] = [];
    let at = 0;
    while (bytes.length - at >= HEADER.through('length')) {
      const length = bytes.readUInt16BE(at + HEADER.at.length);
      if (length < HEADER.size) return [...packets, null];
      if (at + length > bytes.length) break;
      packets.push(bytes.subarray(at, (at += length)));
    }
    this.rest = bytes.subarray(at);
    return packets;
  }
}

/** How to find the packets in a captured connection to one of the exchange's servers. */
export const TCP_FRAMING = {
  startsPacket(bytes: Buffer): boolean {
    const length = bytes.length < HEADER.size ? Infinity : bytes.readUInt16BE(HEADER.at.length);
    return length <= bytes.length && looksLikeUtp(bytes, 0, length);
  },
  splitter: (): PacketSplitter => new PacketSplitter(),
};
