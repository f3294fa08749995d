import { MILLIS_PER_DAY } from '@tickbridge/events';
import { ABANDONED_MILLIS, Arbiter, type ArbiterListener, NIGHT_MILLIS, Run, SKEW_MILLIS } from '@tickbridge/feed';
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

  /** The numbering turns out to have started again, unheard, before this packet. What is held is of the new run. */
  restartBefore(packet: Packet, now: number): void {
    const packets = [packet];
    for (let sequence = 0; this.held.size > 0;)
      packets.push(this.held.take((sequence = this.held.lowest(sequence))) as Packet);
    this.gaps = [];
    const run = this.startRun(packet);
    for (const each of packets) this.accept(each, run, now);
  }

  protected runOf(packet: Packet, now: number): Run | null {
    const { current: run } = this;
    const { sequence, sendMillis } = packet;
    if (run !== null && sendMillis <= run.firstSendMillis) {
      const earlier = this.earlierRunOf(packet, run);
      if (earlier !== run && now - run.heardMillis > ABANDONED_MILLIS && sequence > (earlier?.highest ?? 0))
        return this.opens(packet) ? this.startRun(packet) : null;
      return earlier;
    }
    if (run !== null && !succeeds(packet, run)) return run;
    return this.opens(packet) ? this.startRun(packet) : null;
  }

  /** For a packet that was sent no later than the first one heard of the current run. */
  private earlierRunOf(packet: Packet, run: Run): Run | null {
    const { sequence, sendMillis } = packet;
    const before = this.runs.findLast((each) => each !== run && each.firstSendMillis <= sendMillis);
    if (run.firstSequence === 1) {
      // A number that wraps is reset within the same millisecond.
      const nearerBefore =
        before !== undefined && sequence - run.highest > Math.abs(sequence - before.highest) + WRAP_MARGIN;
      return sendMillis === run.firstSendMillis && !nearerBefore ? run : (before ?? this.runJoinedLate(packet, run));
    }
    // The reset was not the first packet heard, so the run began at some time before.
    if (before === undefined)
      return run.firstSendMillis - sendMillis < NIGHT_MILLIS &&
        (sequence <= run.firstSequence || sendMillis === run.firstSendMillis)
        ? run
        : null;
    if (sendMillis <= before.lastSendMillis) return before;
    return sequence <= run.firstSequence || sendMillis === run.firstSendMillis ? run : before;
  }

  /** The oldest run heard has its own stragglers from before its first packet. */
  private runJoinedLate(packet: Packet, current: Run): Run | null {
    const [oldest] = this.runs;
    if (oldest !== current) return oldest.joinedLate ? oldest : null;
    // The first packet heard was a reset, and this one is of the run that it ended.
    const isRecent = current.firstSendMillis - packet.sendMillis < ABANDONED_MILLIS;
    if (current.epoch === 0 || !isRecent || packet.open() !== null) return null;
    const ended = new Run(packet, current.tradingDay, current.epoch - 1);
    ended.joinedLate = true;
    ended.holes.add(1, Infinity);
    this.runs.unshift(ended);
    return ended;
  }

  private startRun(packet: Packet): Run {
    this.flush();
    const previous = this.current;
    const day = Math.floor(packet.sendMillis / MILLIS_PER_DAY);
    const epoch = Math.max(previous?.tradingDay === day ? previous.epoch + 1 : 0, this.leastEpoch(day, packet));
    const run = new Run(packet, day, epoch);
    run.joinedLate = previous === null && !packet.isReset;
    this.expect(run);
    this.switchRun();
    return run;
  }
}

/** Whether a packet sent after a run's first begins another. A repeat is never younger than the packets that followed it. */
function succeeds({ sequence, sendMillis, isReset, isHeartbeat }: Packet, run: Run): boolean {
  if (isReset) return run.firstSequence !== 1 || sendMillis > run.firstSendMillis + SKEW_MILLIS;
  if (sequence + Number(isHeartbeat) <= run.highest) return sendMillis > run.highestMillis + SKEW_MILLIS;
  const last = run.lastSendMillis;
  return (
    sendMillis - last > NIGHT_MILLIS && Math.floor(sendMillis / MILLIS_PER_DAY) > Math.floor(last / MILLIS_PER_DAY)
  );
}
