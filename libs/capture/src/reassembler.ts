import type { Ipv4Packet } from './ipv4-packet';

/** Datagrams awaited at once, at 72 KiB each. One more gives up the oldest. */
export const MAX_PARTIAL_DATAGRAMS = 64;
/** Short, since a busy sender's 16-bit ids soon come round, and pieces of two datagrams must never be joined. */
export const FRAGMENT_WAIT_MILLIS = 250;

const MAX_PAYLOAD_BYTES = 0xffff;
const UNIT = 8;

class PartialDatagram {
  source = 0;
  destination = 0;
  protocol = 0;
  id = 0;
  since = 0;
  /** Unknown until the last fragment comes. */
  length = -1;
  readonly bytes = Buffer.allocUnsafeSlow(MAX_PAYLOAD_BYTES);
  /** 1 for each unit of 8 bytes that has come. */
  readonly present = new Uint8Array((MAX_PAYLOAD_BYTES + 1) / UNIT + 1);
}

/** Joins IPv4 fragments, in any order and with repeats. */
export class Reassembler {
  private readonly partials: PartialDatagram[] = [];
  private readonly spare: PartialDatagram[] = [];
  private givenUp = 0;

  /** Datagrams that were given up, or are still awaited. */
  get incomplete(): number {
    return this.givenUp + this.partials.length;
  }

  /** True if this fragment completes a datagram: the packet is then changed to hold all of it. */
  add(packet: Ipv4Packet, millis: number): boolean {
    const partial = this.partialOf(packet, millis);
    const from = packet.fragmentOffset;
    const to = from + packet.end - packet.start;
    if (packet.snapped || to > MAX_PAYLOAD_BYTES || (packet.moreFragments && to % UNIT !== 0)) return false;
    packet.bytes.copy(partial.bytes, from, packet.start, packet.end);
    partial.present.fill(1, from / UNIT, Math.ceil(to / UNIT));
    if (!packet.moreFragments) partial.length = to;
    if (partial.length < 0 || partial.present.indexOf(0) * UNIT < partial.length) return false;
    this.release(this.partials.indexOf(partial));
    packet.bytes = partial.bytes;
    packet.start = 0;
    packet.end = partial.length;
    return true;
  }

  private partialOf({ source, destination, protocol, id }: Ipv4Packet, millis: number): PartialDatagram {
    const { partials } = this;
    while (partials.length > 0 && Math.abs(millis - partials[0].since) > FRAGMENT_WAIT_MILLIS) this.giveUpOldest();
    for (const known of partials) {
      const sameEnds = known.source === source && known.destination === destination;
      if (sameEnds && known.id === id && known.protocol === protocol) return known;
    }
    if (partials.length === MAX_PARTIAL_DATAGRAMS) this.giveUpOldest();
    const partial = this.spare.pop() ?? new PartialDatagram();
    Object.assign(partial, { source, destination, protocol, id, since: millis, length: -1 });
    partial.present.fill(0);
    partials.push(partial);
    return partial;
  }

  private giveUpOldest(): void {
    this.givenUp++;
    this.release(0);
  }

  private release(index: number): void {
    this.spare.push(...this.partials.splice(index, 1));
  }
}
