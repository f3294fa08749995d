import type { SequencedPacket } from './sequenced-packet';

/** A recovery queue holds this many bytes at most, and no packet older than this. */
export const MAX_QUEUE_BYTES = 256 * 1024 * 1024;
export const MAX_QUEUE_MILLIS = 60_000;

/** Real-time packets, kept to be applied on top of a snapshot. The oldest give way at the limits. */
export class PacketQueue<P extends SequencedPacket<P>> {
  private entries: ({ packet: P; since: number } | null)[] = [];
  private head = 0;
  private bytes = 0;

  constructor(private readonly onDropped: (packet: P) => void) {}

  /** Takes a packet that has been kept. */
  push(packet: P, now: number): void {
    this.entries.push({ packet, since: now });
    this.bytes += packet.footprint;
    for (let oldest = this.entries[this.head]; oldest; oldest = this.entries[this.head]) {
      if (this.bytes <= MAX_QUEUE_BYTES && now - oldest.since <= MAX_QUEUE_MILLIS) break;
      this.entries[this.head++] = null;
      this.bytes -= oldest.packet.footprint;
      this.onDropped(oldest.packet);
    }
    if (this.head > this.entries.length / 2) {
      this.entries = this.entries.slice(this.head);
      this.head = 0;
    }
  }

  *[Symbol.iterator](): IterableIterator<P> {
    for (const entry of this.entries) if (entry !== null) yield entry.packet;
  }
}
