import { Int64 } from '@tickbridge/events';
import { RecoveryQueue, type Snapshot } from '@tickbridge/market';
import { StartOfDay } from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';
import { isKnown, isHousekeeping, readMarketSequence } from './numbering';

const scratch = new Int64();

/** A recovery's queue that goes by the numbers of messages, not of packets (§3.3). */
export class MessageQueue extends RecoveryQueue<Packet> {
  /** The lowest number heard after the loss, which no lost message's can exceed. */
  private bar: bigint | null = null;
  /** When the first queued packet was sent. */
  private since: bigint | null = null;
  /** No queued message has a number that a snapshot could be held to. */
  private quiet = true;
  private startsAfterNext = false;

  constructor(
    maxBytes: number,
    floor: bigint | null,
    /** Whether packets are missing just before the queue. */
    private afterLoss: boolean,
  ) {
    super(maxBytes, floor);
  }

  /** The numbers so far cannot be trusted, so the packet in hand counts as lost. */
  startAgain(): void {
    this.clear();
    this.floor = this.bar = this.since = null;
    this.afterLoss = this.quiet = this.startsAfterNext = true;
  }

  override add(packet: Packet): void {
    if (this.startsAfterNext) return void (this.startsAfterNext = false);
    this.since ??= packet.sendTime.toBigInt();
    for (const { number, housekeeping } of this.quiet ? numbersIn(packet) : []) {
      if (this.bar === null || number < this.bar) this.bar = number;
      this.quiet &&= housekeeping || number === 0n;
    }
    super.add(packet);
  }

  override isReachedBy({ last, repeatedSince }: Snapshot<Packet>): boolean {
    const { floor, bar, since } = this;
    if (floor === null ? !this.afterLoss : last === null || last < floor) return floor === null;
    // After a restart, 0 is also what a snapshot says before any message at all.
    if (last !== null && last > 0n && (!this.afterLoss || (bar !== null && last >= bar))) return true;
    // A heartbeat's number may be another channel's, which this channel's snapshots never reach. One snapshot's time
    // proves nothing, since its number trails the slowest speed, but that has caught up if the number stands still.
    return this.quiet && since !== null && repeatedSince !== null && repeatedSince > since;
  }

  protected override lastNumberIn(packet: Packet): bigint | null {
    return [...numbersIn(packet)].findLast(({ housekeeping }) => !housekeeping)?.number ?? null;
  }
}

function* numbersIn(packet: Packet): IterableIterator<{ number: bigint; housekeeping: boolean }> {
  for (let frame = packet.start; frame < packet.end; frame = packet.after(frame)) {
    const templateId = packet.templateAt(frame);
    if (!isKnown(packet, templateId) || templateId === StartOfDay.templateId) continue;
    const number = readMarketSequence(packet, frame, scratch).toBigInt();
    if (number !== null) yield { number, housekeeping: isHousekeeping(templateId) };
  }
}
