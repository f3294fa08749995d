import { ABANDONED_MILLIS, Arbiter, type ArbiterListener, MAX_RUNS } from './arbiter';
import { LINE_SKEW_MILLIS, NIGHT_MILLIS, Run, SKEW_MILLIS } from './run';
import { RESTART_COUNTS, type SequencedPacket } from './sequenced-packet';

/** A packet whose number is this close after another's may be of its run. */
const NEARBY = 16;

/** For a header that counts its publisher's restarts, and in which every packet takes a number. */
export class RestartCountArbiter<P extends SequencedPacket<P>> extends Arbiter<P> {
  constructor(
    listener: ArbiterListener<P>,
    waitMillis: number,
    private readonly publishedEpoch?: (tradingDay: number) => number | null,
  ) {
    super(listener, waitMillis);
  }

  protected runOf(packet: P, now: number): Run | null {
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
    this.expect(run);
    if (this.current === null) this.switchRun();
    return run;
  }
}
