import type { SequencedPacket } from './sequenced-packet';

/** Real-time packets, kept to be applied on top of a snapshot. Past `maxBytes` the oldest give way. */
export class PacketQueue<P extends SequencedPacket<P>> {
  private packets: (P | null)[] = [];
  private head = 0;
  private bytes = 0;

  constructor(
    private readonly maxBytes: number,
    private readonly onDropped: (packet: P) => void,
  ) {}

  /** Takes a packet that has been kept. */
  push(packet: P): void {
    this.packets.push(packet);
    this.bytes += packet.footprint;
    for (let oldest = this.packets[this.head]; oldest && this.bytes > this.maxBytes; oldest = this.packets[this.head]) {
      this.packets[this.head++] = null;
      this.bytes -= oldest.footprint;
      this.onDropped(oldest);
    }
    if (this.head > this.packets.length / 2) {
      this.packets = this.packets.slice(this.head);
      this.head = 0;
    }
  }

  *[Symbol.iterator](): IterableIterator<P> {
    for (const packet of this.packets) if (packet !== null) yield packet;
  }
}
