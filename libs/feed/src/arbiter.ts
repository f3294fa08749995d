import { HeldPackets } from './held-packets';
import { LINE_SKEW_MILLIS, NIGHT_MILLIS, Run, SKEW_MILLIS } from './run';
import { RESTART_COUNTS, type SequencedPacket } from './sequenced-packet';

/** How long a missing packet is awaited, where config does not say. */
export const DEFAULT_GAP_WAIT_MILLIS = 200;
/** Past this many bytes waiting behind a gap, the gap is given up early. */
export const MAX_HELD_BYTES = 32 * 1024 * 1024;
/** How many runs are remembered, for the packets that a slow line still brings. */
export const MAX_RUNS = 4;
/** A run that is silent for this long, while other packets come, was started by a damaged header. */
const ABANDONED_MILLIS = 5000;
/** A lone packet this far ahead, yet older than those before it, has a damaged number. */
const IMPLAUSIBLE_JUMP = 1000;
/** A packet whose number is this close after another's may be of its run. */
const NEARBY = 16;

export interface ArbiterListener<P> {
  /** The packets that follow belong to `run`. */
  onRun(run: Run, previous: Run | null): void;
  onPacket(packet: P, run: Run): void;
  /** These packets are given up. `following` is delivered next. */
  onGap(first: number, last: number, following: P, run: Run): void;
  /** A packet that came after it was given up, or after its run had been left. Each comes once at most. */
  onLate(packet: P, run: Run): void;
  onCorrupt(fault: string): void;
}

/** Merges one channel's lines into one stream: each packet once, in order, with every loss and restart announced. */
export class Arbiter<P extends SequencedPacket<P>> {
  current: Run | null = null;
  private held = new HeldPackets<P>();
  /** A new run waits like the far side of a gap, since the slower line may still hold the old run's last packets. */
  private incoming: { run: Run; held: HeldPackets<P> } | null = null;
  /** Oldest first, the current and incoming ones included. */
  private readonly runs: Run[] = [];
  private deliveredSendMillis = -Infinity;

  constructor(
    private readonly listener: ArbiterListener<P>,
    private readonly waitMillis: number,
    private readonly publishedEpoch?: (tradingDay: number) => number | null,
  ) {}

  /** Whether packets are waiting for others. */
  get waiting(): boolean {
    return this.held.size > 0 || this.incoming !== null;
  }

  /** True if this is the first good copy of the packet. */
  receive(packet: P, now: number): boolean {
    const run = this.runOf(packet, now);
    if (run === null) return false;
    const { sequence } = packet;
    const held = run === this.current ? this.held : run === this.incoming?.run ? this.incoming.held : null;
    const late = held === null || sequence < run.next;
    const repeat = late ? !run.holes.has(sequence) : held.size > 0 && held.has(sequence);
    if (!repeat && !this.opens(packet)) return false;
    run.hear(packet, now);
    if (repeat) return false;

    run.note(packet);
    if (late) {
      run.holes.fill(sequence);
      this.listener.onLate(packet, run);
    } else if (run === this.current && sequence === run.next) {
      this.deliverFrom(packet, run);
    } else {
      held.add(packet.keep(), now);
      if (held !== this.held && held.bytes > MAX_HELD_BYTES) this.switchRun();
      while (this.held.bytes > MAX_HELD_BYTES) this.giveUpGap();
    }
    return true;
  }

  advance(now: number): void {
    if (!this.waiting) return;
    const due = now - this.waitMillis;
    if (this.incoming !== null && this.incoming.held.since <= due) this.switchRun();
    while (this.held.size > 0 && this.held.since <= due) this.giveUpGap();
  }

  /** Gives up everything that is awaited. */
  flush(): void {
    this.advance(Infinity);
  }

  /** Forgets all that was heard, for a stream that is numbered by another source from now on. */
  reset(): void {
    this.current = this.incoming = null;
    this.held = new HeldPackets();
    this.runs.length = 0;
  }

  private opens(packet: P): boolean {
    const fault = packet.open();
    if (fault !== null) this.listener.onCorrupt(fault);
    return fault === null;
  }

  private deliverFrom(first: P | undefined, run: Run): void {
    for (let packet = first; packet !== undefined; packet = this.held.size > 0 ? this.held.take(run.next) : undefined) {
      run.next = packet.sequence + 1;
      this.deliveredSendMillis = packet.sendMillis;
      this.listener.onPacket(packet, run);
    }
  }

  private giveUpGap(): void {
    const run = this.current;
    const packet = run === null ? undefined : this.held.takeLowest(run.next);
    if (run === null || packet === undefined) return;
    const isLoneJump = packet.sequence - run.next > IMPLAUSIBLE_JUMP && !this.held.has(packet.sequence + 1);
    if (isLoneJump && packet.sendMillis < this.deliveredSendMillis - SKEW_MILLIS) {
      run.highest = run.next - 1;
      this.listener.onCorrupt(`its sequence number ${packet.sequence} is far ahead of younger packets`);
      return;
    }
    run.holes.add(run.next, packet.sequence - 1);
    this.listener.onGap(run.next, packet.sequence - 1, packet, run);
    this.deliverFrom(packet, run);
  }

  private switchRun(): void {
    if (this.incoming === null) return;
    const { run, held } = this.incoming;
    while (this.held.size > 0) this.giveUpGap();
    const previous = this.current;
    previous?.holes.add(previous.next, Infinity);
    this.incoming = null;
    this.current = run;
    this.held = held;
    this.deliveredSendMillis = -Infinity;
    this.listener.onRun(run, previous);
    this.deliverFrom(held.take(run.next), run);
  }

  /** Null for a packet that fits no run and may not start one. */
  private runOf(packet: P, now: number): Run | null {
    const newest = this.incoming?.run ?? this.current;
    if (newest === null) return this.startRun(packet);
    if (packet.sendMillis < newest.firstSendMillis) return this.earlierRunOf(packet, newest, now);
    if (packet.restarts === newest.restarts) return newest.isSucceededBy(packet) ? this.startRun(packet) : newest;

    const before = this.runs.at(-2);
    const line = newest.progressOf(packet);
    if (before?.restarts === packet.restarts && !before.isSucceededBy(packet)) {
      const isLone = newest.firstSequence !== 1 && newest.highest === newest.firstSequence;
      // A slower line is still in the old run whichever is true, so it tells only with the lone packet's own number.
      const tells = line !== undefined || Math.abs(packet.sequence - newest.firstSequence) <= 1;
      if (tells && isLone && newest === this.incoming?.run && this.incoming.held.size === 1) {
        // The old run goes on, so the lone packet that seemed to start a new one did not.
        this.incoming = null;
        this.runs.pop();
        this.listener.onCorrupt('its restart count is not that of the packets around it');
      }
      const followsLone = isLone && packet.sequence > before.highest && packet.sequence < newest.highest + NEARBY;
      const skew = line === undefined && !followsLone ? LINE_SKEW_MILLIS : SKEW_MILLIS;
      if (before === this.current || packet.sendMillis <= newest.lastSendMillis + skew) return before;
    }
    // A line whose stamps are early may be the first to show the next run. Damage would leave the number running on.
    const startsAgain = line !== undefined && packet.sequence < line.highest && packet.sendMillis > line.highestMillis;
    const younger = packet.sendMillis > newest.lastSendMillis || packet.sequence === 1 || startsAgain;
    return younger ? this.startRun(packet) : this.fitsNoRun();
  }

  /** For a packet that was sent before the first one heard of the newest run. */
  private earlierRunOf(packet: P, newest: Run, now: number): Run | null {
    const { sendMillis, restarts } = packet;
    let nearest: Run | null = null;
    for (const run of this.runs) {
      if (run.restarts === restarts && run.distanceTo(sendMillis) < (nearest?.distanceTo(sendMillis) ?? NIGHT_MILLIS))
        nearest = run;
    }
    const fresh = nearest === null || (nearest !== newest && packet.sequence > nearest.highest);
    if (fresh && now - newest.heardMillis > ABANDONED_MILLIS) return this.startRun(packet);
    if (nearest !== null) return nearest;

    // We started just after a restart, and the slower line is still in the run before it.
    const oldest = this.runs[0];
    const epoch = oldest.epoch - ((oldest.restarts - restarts + RESTART_COUNTS) % RESTART_COUNTS);
    const fits =
      epoch >= 0 &&
      epoch < oldest.epoch &&
      sendMillis < oldest.firstSendMillis &&
      oldest.distanceTo(sendMillis) < NIGHT_MILLIS;
    if (!fits || this.runs.length >= MAX_RUNS) return this.fitsNoRun();
    const run = new Run(packet, oldest.tradingDay, epoch);
    run.holes.add(1, Infinity);
    this.runs.unshift(run);
    return run;
  }

  private fitsNoRun(): null {
    this.listener.onCorrupt('its restart count and send time fit none of the packets around it');
    return null;
  }

  private startRun(packet: P): Run | null {
    if (!this.opens(packet)) return null;
    this.switchRun();
    const run = Run.after(this.runs.at(-1), packet);
    run.catchUpWith(this.publishedEpoch?.(run.tradingDay) ?? null);
    if (this.runs.push(run) > MAX_RUNS) this.runs.shift();
    this.incoming = { run, held: new HeldPackets() };
    if (this.current === null) this.switchRun();
    return run;
  }
}
