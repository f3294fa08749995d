import { MILLIS_PER_DAY } from '@tickbridge/events';
import { HeldPackets, MAX_HELD_BYTES, MAX_RUNS, NIGHT_MILLIS, Run, SKEW_MILLIS } from '@tickbridge/feed';
import type { Packet } from '../wire/packet';

/** A run that is silent for this long, while packets from before it come, was started by a damaged header. */
const ABANDONED_MILLIS = 5000;
/** More packets than any service sends in a millisecond. */
const WRAP_MARGIN = 1000;
/** Past this many gaps awaited at once, the oldest is given up early. */
export const MAX_GAPS = 1000;

/** The packets that followed one reset. */
export class UtpRun extends Run {
  /** When the highest packet was sent, or the heartbeat that first named it. */
  highestMillis = -Infinity;
  /** Whether the run was first heard without its reset, and with no run before it. */
  joinedLate = false;
  /** When the highest packet was sent, as the group showed a reset that we had not heard. Earlier ones may be of either side of it. */
  renumberedMillis = -Infinity;
}

/** Packets that are known to be missing. */
export interface Gap {
  readonly first: number;
  readonly last: number;
  readonly sinceMillis: number;
  /** When the packet or heartbeat that showed the gap was sent. */
  readonly followingMillis: number;
  /** The fingerprint of the packet before it, if that was heard. */
  readonly before: number | null;
  asked: boolean;
}

export interface SequencerListener {
  /** The packets that follow belong to `run`. */
  onRun(run: UtpRun, previous: UtpRun | null): void;
  onPacket(packet: Packet, run: UtpRun): void;
  /** Neither line has brought these in half the time that they are awaited. */
  onMissing(gap: Gap, run: UtpRun): void;
  /** These packets are given up. */
  onGap(first: number, last: number, followingMillis: number): void;
  /** A packet that came after it was given up, or after its run had been left. Each comes once at most. */
  onLate(packet: Packet, run: UtpRun): void;
  onCorrupt(fault: string): void;
}

/**
 * Merges one service's lines and retransmissions into one stream. A header does not say which reset it follows, so the
 * send time does; and a heartbeat takes no number, but shows a loss.
 */
export class Sequencer {
  current: UtpRun | null = null;
  private held = new HeldPackets<Packet>();
  private gaps: Gap[] = [];
  private highestPrint: number | null = null;
  /** Oldest first. */
  private readonly runs: UtpRun[] = [];

  constructor(
    private readonly listener: SequencerListener,
    private readonly waitMillis: number,
    /** Counts in the resets that others heard and we did not. */
    private readonly leastEpoch: (tradingDay: number, first: Packet) => number = () => 0,
  ) {}

  get waiting(): boolean {
    return this.current !== null && this.current.next <= this.current.highest;
  }

  /** True if this is news of the exchange: a packet's first good copy, or a heartbeat's. */
  receive(packet: Packet, now: number): boolean {
    const run = this.runOf(packet, now);
    return run !== null && this.accept(packet, run, now);
  }

  /** Takes a packet whose run is known. */
  accept(packet: Packet, run: UtpRun, now: number): boolean {
    const { sequence, sendMillis, isHeartbeat } = packet;
    const live = run === this.current;
    const late = !live || sequence < run.next;
    const repeat = isHeartbeat
      ? !live || (sequence <= run.highest && sendMillis <= run.lastSendMillis)
      : late
        ? !run.holes.has(sequence)
        : this.held.size > 0 && this.held.has(sequence);
    if (!repeat && !this.opens(packet)) return false;
    run.heardMillis = now;
    if (repeat) return false;

    if (sendMillis > run.lastSendMillis && (sequence >= run.highest || isHeartbeat)) run.lastSendMillis = sendMillis;
    if (live && sequence > run.highest) this.reach(packet, run, now);
    if (isHeartbeat) return true;
    if (late) {
      run.holes.fill(sequence);
      this.listener.onLate(packet, run);
    } else if (sequence === run.next) {
      this.deliverFrom(packet, run);
    } else {
      this.held.add(packet.keep(), now);
    }
    while (this.gaps.length > MAX_GAPS || (this.held.bytes > MAX_HELD_BYTES && this.gaps.length > 0))
      this.giveUpGap(run);
    return true;
  }

  advance(now: number): void {
    const run = this.current;
    if (run === null || this.gaps.length === 0) return;
    while (this.gaps.length > 0 && this.gaps[0].last < run.next) this.gaps.shift();
    for (const gap of this.gaps) {
      if (now - gap.sinceMillis < this.waitMillis / 2) break;
      this.ask(gap, run);
    }
    while (this.gaps.length > 0 && now - this.gaps[0].sinceMillis >= this.waitMillis) this.giveUpGap(run);
  }

  /** Gives up everything that is awaited. */
  flush(): void {
    while (this.current !== null && this.gaps.length > 0) this.giveUpGap(this.current);
  }

  /** Whether any of a gap's packets has still not come. */
  lacks({ first, last }: Pick<Gap, 'first' | 'last'>, run: UtpRun): boolean {
    for (let sequence = first; sequence <= last; sequence++) {
      const awaited = run === this.current && sequence >= run.next;
      if (awaited ? !this.held.has(sequence) : run.holes.has(sequence)) return true;
    }
    return false;
  }

  /** The numbering turns out to have started again, unheard, before this packet. What is held is of the new run. */
  restartBefore(packet: Packet, now: number): void {
    const held: Packet[] = [];
    while (this.held.size > 0) held.push(this.held.takeLowest(held.at(-1)?.sequence ?? 0) as Packet);
    this.gaps = [];
    const run = this.startRun(packet);
    for (const each of [packet, ...held]) this.accept(each, run, now);
  }

  private reach(packet: Packet, run: UtpRun, now: number): void {
    const last = packet.isHeartbeat ? packet.sequence : packet.sequence - 1;
    if (last > run.highest) {
      const before = this.highestPrint;
      this.gaps.push({
        first: run.highest + 1,
        last,
        sinceMillis: now,
        followingMillis: packet.sendMillis,
        before,
        asked: false,
      });
    }
    run.highest = packet.sequence;
    run.highestMillis = packet.sendMillis;
    this.highestPrint = packet.isHeartbeat ? null : packet.fingerprint;
  }

  private ask(gap: Gap, run: UtpRun): void {
    if (gap.asked) return;
    gap.asked = true;
    if (this.lacks(gap, run)) this.listener.onMissing(gap, run);
  }

  private opens(packet: Packet): boolean {
    const fault = packet.open();
    if (fault !== null) this.listener.onCorrupt(fault);
    return fault === null;
  }

  private deliverFrom(first: Packet | undefined, run: UtpRun): void {
    for (let packet = first; packet !== undefined; packet = this.held.size > 0 ? this.held.take(run.next) : undefined) {
      run.next = packet.sequence + 1;
      this.listener.onPacket(packet, run);
    }
  }

  private giveUpGap(run: UtpRun): void {
    const gap = this.gaps.shift() as Gap;
    this.ask(gap, run);
    while (run.next <= gap.last) {
      const [first, following] = [run.next, this.held.takeLowest(run.next)];
      const inside = following !== undefined && following.sequence <= gap.last + 1;
      if (following !== undefined && !inside) this.held.add(following, gap.sinceMillis);
      run.next = inside ? following.sequence : gap.last + 1;
      run.holes.add(first, run.next - 1);
      this.listener.onGap(first, run.next - 1, inside ? following.sendMillis : gap.followingMillis);
      if (inside) this.deliverFrom(following, run);
    }
  }

  /** Null for a packet that fits no run and may not start one. */
  private runOf(packet: Packet, now: number): UtpRun | null {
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
  private earlierRunOf(packet: Packet, run: UtpRun): UtpRun | null {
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
  private runJoinedLate(packet: Packet, current: UtpRun): UtpRun | null {
    const [oldest] = this.runs;
    if (oldest !== current) return oldest.joinedLate ? oldest : null;
    // The first packet heard was a reset, and this one is of the run that it ended.
    const isRecent = current.firstSendMillis - packet.sendMillis < ABANDONED_MILLIS;
    if (current.epoch === 0 || !isRecent || packet.open() !== null) return null;
    const ended = new UtpRun(packet, current.tradingDay, current.epoch - 1);
    ended.joinedLate = true;
    ended.holes.add(1, Infinity);
    this.runs.unshift(ended);
    return ended;
  }

  private startRun(packet: Packet): UtpRun {
    this.flush();
    const previous = this.current;
    previous?.holes.add(previous.next, Infinity);
    const day = Math.floor(packet.sendMillis / MILLIS_PER_DAY);
    const epoch = Math.max(previous?.tradingDay === day ? previous.epoch + 1 : 0, this.leastEpoch(day, packet));
    const run = new UtpRun(packet, day, epoch);
    run.joinedLate = previous === null && !packet.isReset;
    if (this.runs.push(run) > MAX_RUNS) this.runs.shift();
    this.current = run;
    this.held = new HeldPackets();
    this.highestPrint = null;
    this.listener.onRun(run, previous);
    return run;
  }
}

/** Whether a packet sent after a run's first begins another. A repeat is never younger than the packets that followed it. */
function succeeds({ sequence, sendMillis, isReset, isHeartbeat }: Packet, run: UtpRun): boolean {
  if (isReset) return run.firstSequence !== 1 || sendMillis > run.firstSendMillis + SKEW_MILLIS;
  if (sequence + Number(isHeartbeat) <= run.highest) return sendMillis > run.highestMillis + SKEW_MILLIS;
  const last = run.lastSendMillis;
  return (
    sendMillis - last > NIGHT_MILLIS && Math.floor(sendMillis / MILLIS_PER_DAY) > Math.floor(last / MILLIS_PER_DAY)
  );
}
