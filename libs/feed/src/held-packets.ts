import type { SequencedPacket } from './sequenced-packet';

/** How many numbers are tried in turn before all are searched. */
const NEARBY = 64;

/** Packets that came before their turn. */
export class HeldPackets<P extends SequencedPacket<P>> {
  bytes = 0;
  /** In order of arrival. */
  private readonly bySequence = new Map<number, { packet: P; since: number }>();
  private oldest = Infinity;

  get size(): number {
    return this.bySequence.size;
  }

  /** When the packet that has waited longest came; Infinity if there is none. */
  get since(): number {
    if (Number.isNaN(this.oldest)) this.oldest = this.bySequence.values().next().value?.since ?? Infinity;
    return this.oldest;
  }

  has(sequence: number): boolean {
    return this.bySequence.has(sequence);
  }

  add(packet: P, now: number): void {
    if (this.bySequence.size === 0) this.oldest = now;
    this.bySequence.set(packet.sequence, { packet, since: now });
    this.bytes += packet.footprint;
  }

  take(sequence: number): P | undefined {
    const packet = this.bySequence.get(sequence)?.packet;
    if (packet === undefined) return undefined;
    this.bySequence.delete(sequence);
    this.bytes -= packet.footprint;
    this.oldest = NaN;
    return packet;
  }

  /** The lowest number that is held, which is known to be at least `from`. Infinity if there is none. */
  lowest(from: number): number {
    for (let sequence = from; sequence < from + NEARBY; sequence++) if (this.has(sequence)) return sequence;
    let lowest = Infinity;
    for (const sequence of this.bySequence.keys()) lowest = Math.min(lowest, sequence);
    return lowest;
  }
}
