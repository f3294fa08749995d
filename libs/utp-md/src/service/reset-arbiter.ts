import { MILLIS_PER_DAY } from '@tickbridge/events';
import { ABANDONED_MILLIS, Arbiter, type ArbiterListener, NIGHT_MILLIS, Epoch, SKEW_MILLIS } from '@tickbridge/feed';
import type { Packet } from '../wire/packet';

/** More packets than any service sends in a millisecond. */
const WRAP_MARGIN = 1000;

/** A header does not say which reset it follows, so the send time does. */
export class ResetArbiter extends Arbiter<Packet> {
  protected override maxGaps = 1000;

  constructor(
    listener: ArbiterListener<Packet>,
    waitMillis: number,
    private readonly leastEpoch: (tradingDay: number, first: Packet) => number,
  ) {
    super(listener, waitMillis);
  }

  /** The numbering turns out to have started again, unheard, before this packet. What is held is of the new epoch. */
  restartBefore(packet: Packet, now: number): void {
    const packets = [packet];
    for (let sequence = 0; this.held.size > 0;)
      packets.push(this.held.take((sequence = this.held.lowest(sequence))) as Packet);
    this.gaps = [];
    const epoch = this.startEpoch(packet);
    for (const each of packets) this.accept(each, epoch, now);
  }

  protected epochOf(packet: Packet, now: number): Epoch | null {
    const { current: epoch } = this;
    const { sequence, sendMillis } = packet;
    if (epoch !== null && sendMillis <= epoch.firstSendMillis) {
      const earlier = this.earlierEpochOf(packet, epoch);
      if (earlier !== epoch && now - epoch.heardMillis > ABANDONED_MILLIS && sequence > (earlier?.highest ?? 0))
        return this.opens(packet) ? this.startEpoch(packet) : null;
      return earlier;
    }
    if (epoch !== null && !succeeds(packet, epoch)) return epoch;
    return this.opens(packet) ? this.startEpoch(packet) : null;
  }

  /** For a packet that was sent no later than the first one heard of the current epoch. */
  private earlierEpochOf(packet: Packet, epoch: Epoch): Epoch | null {
    const { sequence, sendMillis } = packet;
    const before = this.epochs.findLast((each) => each !== epoch && each.firstSendMillis <= sendMillis);
    if (epoch.firstSequence === 1) {
      // A number that wraps is reset within the same millisecond.
      const nearerBefore =
        before !== undefined && sequence - epoch.highest > Math.abs(sequence - before.highest) + WRAP_MARGIN;
      return sendMillis === epoch.firstSendMillis && !nearerBefore
        ? epoch
        : (before ?? this.epochJoinedLate(packet, epoch));
    }
    // The reset was not the first packet heard, so the epoch began at some time before.
    if (before === undefined)
      return epoch.firstSendMillis - sendMillis < NIGHT_MILLIS &&
        (sequence <= epoch.firstSequence || sendMillis === epoch.firstSendMillis)
        ? epoch
        : null;
    if (sendMillis <= before.lastSendMillis) return before;
    return sequence <= epoch.firstSequence || sendMillis === epoch.firstSendMillis ? epoch : before;
  }

  /** The oldest epoch heard has its own stragglers from before its first packet. */
  private epochJoinedLate(packet: Packet, current: Epoch): Epoch | null {
    const [oldest] = this.epochs;
    if (oldest !== current) return oldest.joinedLate ? oldest : null;
    // The first packet heard was a reset, and this one is of the epoch that it ended.
    const isRecent = current.firstSendMillis - packet.sendMillis < ABANDONED_MILLIS;
    if (current.number === 0 || !isRecent || packet.open() !== null) return null;
    const ended = new Epoch(packet, current.tradingDay, current.number - 1);
    ended.joinedLate = true;
    ended.holes.add(1, Infinity);
    this.epochs.unshift(ended);
    return ended;
  }

  private startEpoch(packet: Packet): Epoch {
    this.flush();
    const previous = this.current;
    const day = Math.floor(packet.sendMillis / MILLIS_PER_DAY);
    const number = Math.max(previous?.tradingDay === day ? previous.number + 1 : 0, this.leastEpoch(day, packet));
    const epoch = new Epoch(packet, day, number);
    epoch.joinedLate = previous === null && !packet.isReset;
    this.expect(epoch);
    this.switchEpoch();
    return epoch;
  }
}

/** Whether a packet sent after an epoch's first begins another. A repeat is never younger than the packets that followed it. */
function succeeds({ sequence, sendMillis, isReset, isHeartbeat }: Packet, epoch: Epoch): boolean {
  if (isReset) return epoch.firstSequence !== 1 || sendMillis > epoch.firstSendMillis + SKEW_MILLIS;
  if (sequence + Number(isHeartbeat) <= epoch.highest) return sendMillis > epoch.highestMillis + SKEW_MILLIS;
  const last = epoch.lastSendMillis;
  return (
    sendMillis - last > NIGHT_MILLIS && Math.floor(sendMillis / MILLIS_PER_DAY) > Math.floor(last / MILLIS_PER_DAY)
  );
}
