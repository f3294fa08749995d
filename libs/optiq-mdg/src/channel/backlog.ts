import { Int64 } from '@tickbridge/events';
import { PacketQueue } from '@tickbridge/feed';
import { StartOfDay } from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';
import { isKnown, isPulse, readMarketSequence } from './numbering';
import type { Snapshot } from './snapshot-channel';

const scratch = new Int64();

/** Real time since some point, and the rule for which snapshots reach that point (§3.3). */
export class Backlog {
  readonly queue: PacketQueue<Packet>;
  /** The lowest number heard after the loss, which no lost message's can exceed. */
  private bar: bigint | null = null;
  /** When the first queued packet was sent. */
  private since: bigint | null = null;
  /** No queued message has a number that a snapshot could be held to. */
  private quiet = true;

  constructor(
    /** Whether packets are missing just before the queue. */
    private readonly afterLoss: boolean,
    /** The last message known to lie before the queue. */
    private floor: bigint | null,
    maxBytes: number,
  ) {
    this.queue = new PacketQueue<Packet>(maxBytes, (dropped) => {
      for (const { number, pulse } of numbersIn(dropped)) if (!pulse) this.floor = number;
    });
  }

  add(packet: Packet): void {
    this.since ??= packet.sendTime.toBigInt();
    for (const { number, pulse } of this.quiet ? numbersIn(packet) : []) {
      if (this.bar === null || number < this.bar) this.bar = number;
      this.quiet &&= pulse || number === 0n;
    }
    this.queue.push(packet.keep());
  }

  /** Whether the snapshot and the queue together leave nothing out. */
  isReachedBy({ last, repeatedSince }: Snapshot): boolean {
    const { floor, bar, since } = this;
    if (floor === null ? !this.afterLoss : last === null || last < floor) return floor === null;
    // After a restart, 0 is also what a snapshot says before any message at all.
    if (last !== null && last > 0n && (!this.afterLoss || (bar !== null && last >= bar))) return true;
    // A heartbeat's number may be another channel's, which this channel's snapshots never reach. One snapshot's time
    // proves nothing, since its number trails the slowest speed, but that has caught up if the number stands still.
    return this.quiet && since !== null && repeatedSince !== null && repeatedSince > since;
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
