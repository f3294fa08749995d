import { Int64 } from '@tickbridge/events';
import { PacketQueue } from '@tickbridge/feed';
import { StartOfDay } from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';
import { isKnown, isPulse, readMarketSequence } from './numbering';
import type { Snapshot } from './snapshot-channel';

const scratch = new Int64();

/** Real time since some point, and the rule for which snapshots reach that point. */
export class Backlog {
  readonly queue = new PacketQueue<Packet>((dropped) => {
    for (const { number, pulse } of numbersIn(dropped)) if (!pulse) this.floor = number;
  });
  /** The first number heard after the loss, which no lost message's can exceed. */
  private bar: bigint | null = null;
  /** When the first packet after the loss was sent, where that packet's numbers prove nothing. */
  private quietSince: bigint | null = null;
  private empty = true;

  constructor(
    /** Whether packets are missing just before the queue. */
    private readonly afterLoss: boolean,
    /** The last message known to lie before the queue. */
    private floor: bigint | null,
  ) {}

  add(packet: Packet, now: number): void {
    if (this.afterLoss && this.bar === null) {
      const numbers = [...numbersIn(packet)];
      this.bar = numbers.at(0)?.number ?? null;
      // A heartbeat's number may be another channel's, which this channel's snapshots never reach.
      if (this.empty && numbers.every(({ number, pulse }) => pulse || number === 0n))
        this.quietSince = packet.sendTime.toBigInt();
    }
    this.empty = false;
    this.queue.push(packet.keep(), now);
  }

  /** Whether the snapshot and the queue together leave nothing out. */
  isReachedBy({ last, time }: Snapshot): boolean {
    // After a restart, 0 is also what a snapshot says before any message at all.
    const proven = last === 0n ? null : last;
    const takenAfterLoss = this.quietSince !== null && time !== null && time > this.quietSince;
    if (this.floor !== null && (last === null || last < this.floor || (proven === null && !takenAfterLoss)))
      return false;
    return !this.afterLoss || takenAfterLoss || (proven !== null && this.bar !== null && proven >= this.bar);
  }
}

function* numbersIn(packet: Packet): IterableIterator<{ number: bigint; pulse: boolean }> {
  for (let frame = packet.start; frame < packet.end; frame = packet.after(frame)) {
    const templateId = packet.templateAt(frame);
    if (!isKnown(packet, templateId) || templateId === StartOfDay.templateId) continue;
    const number = readMarketSequence(packet, frame, scratch).toBigInt();
    if (number !== null) yield { number, pulse: isPulse(templateId) };
  }
}
