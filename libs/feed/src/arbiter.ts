import { HeldPackets } from './held-packets';
import { type Run, SKEW_MILLIS } from './run';
import type { SequencedPacket } from './sequenced-packet';

/** How long a missing packet is awaited, where config does not say. */
export const DEFAULT_GAP_WAIT_MILLIS = 200;
/** Past this many bytes waiting behind a gap, the gap is given up early. */
export const MAX_HELD_BYTES = 32 * 1024 * 1024;
/** How many runs are remembered, for the packets that a slow line still brings. */
export const MAX_RUNS = 4;
/** A run that is silent for this long, while packets from before it come, was started by a damaged header. */
export const ABANDONED_MILLIS = 5000;
/** A lone packet this far ahead, yet older than those before it, has a damaged number. */
const IMPLAUSIBLE_JUMP = 1000;

/** Packets that are known to be missing. */
export interface Gap<P> {
  readonly first: number;
  readonly last: number;
  readonly sinceMillis: number;
  /** The packet or heartbeat that showed the gap. */
  readonly following: P;
  /** The fingerprint of the packet before it, if that was heard. */
  readonly before: number | null;
  asked: boolean;
}

export interface ArbiterListener<P> {
  /** The packets that follow belong to `run`. */
  onRun(run: Run, previous: Run | null): void;
  onPacket(packet: P, run: Run): void;
  /** Neither line has brought these in half the time that they are awaited. */
  onMissing?(gap: Gap<P>, run: Run): void;
  /** These packets are given up. `following` is the next packet, or the heartbeat that showed them. */
  onGap(first: number, last: number, following: P, run: Run): void;
  /** A packet that came after it was given up, or after its run had been left. Each comes once at most. */
  onLate?(packet: P, run: Run): void;
  onCorrupt(fault: string): void;
}

/**
 * Merges one channel's lines into one stream: each packet once, in order, with every loss and restart announced. A
 * subclass tells which run a packet belongs to.
 */
export abstract class Arbiter<P extends SequencedPacket<P>> {
  current: Run | null = null;
  protected held = new HeldPackets<P>();
  /** Oldest first. */
  protected gaps: Gap<P>[] = [];
  /** A new run may wait like the far side of a gap, since the slower line may still hold the old run's last packets. */
  protected incoming: { run: Run; held: HeldPackets<P>; gaps: Gap<P>[] } | null = null;
  /** Oldest first, the current and incoming ones included. */
  protected readonly runs: Run[] = [];
  /** Past this many, the oldest is given up early. Only heartbeats can show gaps that hold no bytes. */
  protected maxGaps = Infinity;
  private highestPrint: number | null = null;
  private deliveredSendMillis = -Infinity;

  constructor(
    protected readonly listener: ArbiterListener<P>,
    private readonly waitMillis: number,
  ) {}

  /** Whether any packet is awaited. */
  get waiting(): boolean {
    return this.gaps.length > 0 || this.incoming !== null;
  }

  /** True if this is news of the exchange: the first good copy of a packet or of a heartbeat. */
  receive(packet: P, now: number): boolean {
    const run = this.runOf(packet, now);
    return run !== null && this.accept(packet, run, now);
  }

  /** The same, for a packet whose run is known. */
  accept(packet: P, run: Run, now: number): boolean {
    const { sequence, isHeartbeat } = packet;
    const incoming = run === this.incoming?.run ? this.incoming : null;
    const held = run === this.current ? this.held : (incoming?.held ?? null);
    const late = held === null || sequence < run.next;
    let repeat: boolean;
    if (isHeartbeat) repeat = held === null || (sequence <= run.highest && packet.sendMillis <= run.lastSendMillis);
    else repeat = late ? !run.holes.has(sequence) : held.size > 0 && held.has(sequence);
    if (!repeat && !this.opens(packet)) return false;
    run.hear(packet, now);
    if (repeat) return false;

    const kept = held !== null && sequence > run.highest ? this.reach(packet, run, now) : null;
    run.note(packet);
    if (isHeartbeat) {
      // It takes no number, and has shown what it can.
    } else if (late) {
      run.holes.fill(sequence);
      this.listener.onLate?.(packet, run);
    } else if (incoming === null && sequence === run.next) {
      this.deliverFrom(packet, run);
    } else {
      held.add(kept ?? packet.keep(), now);
      if (incoming !== null && held.bytes > MAX_HELD_BYTES) this.switchRun();
    }
    while (this.gaps.length > (this.held.bytes > MAX_HELD_BYTES ? 0 : this.maxGaps)) this.giveUpGap();
    return true;
  }

  advance(now: number): void {
    if (!this.waiting) return;
    const due = now - this.waitMillis;
    if (this.incoming !== null && this.incoming.held.since <= due) this.switchRun();
    for (const gap of this.listener.onMissing === undefined ? [] : this.gaps) {
      if (gap.sinceMillis > now - this.waitMillis / 2) break;
      this.ask(gap);
    }
    while (this.gaps.length > 0 && this.gaps[0].sinceMillis <= due) this.giveUpGap();
  }

  /** Gives up everything that is awaited. */
  flush(): void {
    this.switchRun();
    while (this.gaps.length > 0) this.giveUpGap();
  }

  /** Forgets all that was heard, for a stream whose numbering may have changed unheard. */
  reset(): void {
    this.current = this.incoming = null;
    this.held = new HeldPackets();
    this.gaps = [];
    this.runs.length = 0;
  }

  /** Whether any of these packets has still not come. */
  lacks(first: number, last: number, run: Run): boolean {
    for (let sequence = first; sequence <= last; sequence++) {
      const awaited = run === this.current && sequence >= run.next;
      if (awaited ? !this.held.has(sequence) : run.holes.has(sequence)) return true;
    }
    return false;
  }

  /** Null for a packet that fits no run and may not start one. */
  protected abstract runOf(packet: P, now: number): Run | null;

  protected opens(packet: P): boolean {
    const fault = packet.open();
    if (fault !== null) this.listener.onCorrupt(fault);
    return fault === null;
  }

  /** Makes a new run the incoming one. */
  protected expect(run: Run): void {
    if (this.runs.push(run) > MAX_RUNS) this.runs.shift();
    this.incoming = { run, held: new HeldPackets(), gaps: [] };
    this.highestPrint = null;
  }

  /** Makes the incoming run the current one. */
  protected switchRun(): void {
    if (this.incoming === null) return;
    const { run, held, gaps } = this.incoming;
    while (this.gaps.length > 0) this.giveUpGap();
    const previous = this.current;
    previous?.holes.add(previous.next, Infinity);
    this.incoming = null;
    this.current = run;
    this.held = held;
    this.gaps = gaps;
    this.deliveredSendMillis = -Infinity;
    this.listener.onRun(run, previous);
    this.deliverFrom(held.take(run.next), run);
  }

  /** Takes note of a run's highest packet so far. Returns a kept copy if it shows a gap. */
  private reach(packet: P, run: Run, now: number): P | null {
    const before = this.highestPrint;
    const last = packet.isHeartbeat ? packet.sequence : packet.sequence - 1;
    this.highestPrint = packet.isHeartbeat ? null : (packet.fingerprint ?? null);
    if (last <= run.highest) return null;
    const gap = { first: run.highest + 1, last, sinceMillis: now, following: packet.keep(), before, asked: false };
    (run === this.incoming?.run ? this.incoming.gaps : this.gaps).push(gap);
    return gap.following;
  }

  private ask(gap: Gap<P>): void {
    const { listener } = this;
    const run = this.current as Run;
    if (!gap.asked && listener.onMissing && this.lacks(gap.first, gap.last, run)) listener.onMissing(gap, run);
    gap.asked = true;
  }

  private deliverFrom(first: P | undefined, run: Run): void {
    for (let packet = first; packet !== undefined; packet = this.held.size > 0 ? this.held.take(run.next) : undefined) {
      run.next = packet.sequence + 1;
      this.deliveredSendMillis = packet.sendMillis;
      this.listener.onPacket(packet, run);
    }
    while (this.gaps.length > 0 && this.gaps[0].last < run.next) this.gaps.shift();
  }

  /** Gives up the oldest gap, as far as the first packet that is held. */
  private giveUpGap(): void {
    const { held } = this;
    const [run, gap] = [this.current as Run, this.gaps[0]];
    this.ask(gap);
    const first = run.next;
    const lowest = held.lowest(first);
    const packet = lowest <= gap.last + 1 ? held.take(lowest) : undefined;
    const isLoneJump = packet !== undefined && lowest - first > IMPLAUSIBLE_JUMP && !held.has(lowest + 1);
    if (isLoneJump && packet.sendMillis < this.deliveredSendMillis - SKEW_MILLIS) {
      run.highest = first - 1;
      if (lowest > gap.last) this.gaps.shift();
      this.deliverFrom(undefined, run);
      return this.listener.onCorrupt(`its sequence number ${lowest} is far ahead of younger packets`);
    }
    run.next = Math.min(lowest, gap.last + 1);
    run.holes.add(first, run.next - 1);
    this.listener.onGap(first, run.next - 1, packet ?? gap.following, run);
    this.deliverFrom(packet, run);
  }
}
