import type { SequencedPacket } from '@tickbridge/feed';
import type { Snapshot } from './snapshot-channel';

/** Real-time packets, kept to be applied on top of a snapshot. Past `maxBytes` the oldest give way. */
export class RecoveryQueue<P extends SequencedPacket<P>> {
  private packets: (P | null)[] = [];
  private head = 0;
  private bytes = 0;

  constructor(
    private readonly maxBytes: number,
    /** The last number that is known to lie before the queue. */
    protected floor: bigint | null,
  ) {}

  add(packet: P): void {
    this.packets.push(packet.keep());
    this.bytes += packet.footprint;
    if (this.bytes > this.maxBytes) this.dropWhile(() => this.bytes > this.maxBytes);
  }

  /** Lets go of the packets that hold nothing past this number. */
  dropThrough(number: bigint): void {
    this.dropWhile((oldest) => (this.lastNumberIn(oldest) ?? number) <= number);
  }

  private dropWhile(isSpare: (oldest: P) => boolean): void {
    for (let oldest = this.packets[this.head]; oldest && isSpare(oldest); oldest = this.packets[this.head]) {
      this.packets[this.head++] = null;
      this.bytes -= oldest.footprint;
      this.floor = this.lastNumberIn(oldest) ?? this.floor;
    }
    if (this.head > this.packets.length / 2) {
      this.packets = this.packets.slice(this.head);
      this.head = 0;
    }
  }

  /** Whether the snapshot and the queue together leave nothing out. */
  isReachedBy({ last }: Snapshot<P>): boolean {
    return this.floor === null || (last !== null && last >= this.floor);
  }

  *[Symbol.iterator](): IterableIterator<P> {
    for (const packet of this.packets) if (packet !== null) yield packet;
  }

  protected clear(): void {
    this.packets = [];
    this.head = this.bytes = 0;
  }

  protected lastNumberIn(packet: P): bigint | null {
    return BigInt(packet.sequence);
  }
}
