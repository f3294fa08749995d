import { ABANDONED_MILLIS, Arbiter, type ArbiterListener, MAX_EPOCHS } from './arbiter';
import { LINE_SKEW_MILLIS, NIGHT_MILLIS, Epoch, SKEW_MILLIS } from './epoch';
import { RESTART_COUNTS, type SequencedPacket } from './sequenced-packet';

/** A packet whose number is this close after another's may be of its epoch. */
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

  protected epochOf(packet: P, now: number): Epoch | null {
    const newest = this.incoming?.epoch ?? this.current;
    if (newest === null) return this.startEpoch(packet);
    if (packet.sendMillis < newest.firstSendMillis) return this.earlierEpochOf(packet, newest, now);
    if (packet.restarts === newest.restarts) return newest.isSucceededBy(packet) ? this.startEpoch(packet) : newest;

    const before = this.epochs.at(-2);
    const line = newest.progressOf(packet);
    if (before?.restarts === packet.restarts && !before.isSucceededBy(packet)) {
      const isLone = newest.firstSequence !== 1 && newest.highest === newest.firstSequence;
      // A slower line is still in the old epoch whichever is true, so it tells only with the lone packet's own number.
      const tells = line !== undefined || Math.abs(packet.sequence - newest.firstSequence) <= 1;
      if (tells && isLone && newest === this.incoming?.epoch && this.incoming.held.size === 1) {
        // The old epoch goes on, so the lone packet that seemed to start a new one did not.
        this.incoming = null;
        this.epochs.pop();
        this.listener.onCorrupt('its restart count is not that of the packets around it');
      }
      const followsLone = isLone && packet.sequence > before.highest && packet.sequence < newest.highest + NEARBY;
      const skew = line === undefined && !followsLone ? LINE_SKEW_MILLIS : SKEW_MILLIS;
      if (before === this.current || packet.sendMillis <= newest.lastSendMillis + skew) return before;
    }
    // A line whose stamps are early may be the first to show the next epoch. Damage would leave the number running on.
    const startsAgain = line !== undefined && packet.sequence < line.highest && packet.sendMillis > line.highestMillis;
    const younger = packet.sendMillis > newest.lastSendMillis || packet.sequence === 1 || startsAgain;
    return younger ? this.startEpoch(packet) : this.fitsNoEpoch();
  }

  /** For a packet that was sent before the first one heard of the newest epoch. */
  private earlierEpochOf(packet: P, newest: Epoch, now: number): Epoch | null {
    const { sendMillis, restarts } = packet;
    let nearest: Epoch | null = null;
    for (const epoch of this.epochs) {
      if (
        epoch.restarts === restarts &&
        epoch.distanceTo(sendMillis) < (nearest?.distanceTo(sendMillis) ?? NIGHT_MILLIS)
      )
        nearest = epoch;
    }
    const fresh = nearest === null || (nearest !== newest && packet.sequence > nearest.highest);
    if (fresh && now - newest.heardMillis > ABANDONED_MILLIS) return this.startEpoch(packet);
    if (nearest !== null) return nearest;

    // We started just after a restart, and the slower line is still in the epoch before it.
    const oldest = this.epochs[0];
    const number = oldest.number - ((oldest.restarts - restarts + RESTART_COUNTS) % RESTART_COUNTS);
    const fits =
      number >= 0 &&
      number < oldest.number &&
      sendMillis < oldest.firstSendMillis &&
      oldest.distanceTo(sendMillis) < NIGHT_MILLIS;
    if (!fits || this.epochs.length >= MAX_EPOCHS) return this.fitsNoEpoch();
    const epoch = new Epoch(packet, oldest.tradingDay, number);
    epoch.holes.add(1, Infinity);
    this.epochs.unshift(epoch);
    return epoch;
  }

  private fitsNoEpoch(): null {
    this.listener.onCorrupt('its restart count and send time fit none of the packets around it');
    return null;
  }

  private startEpoch(packet: P): Epoch | null {
    if (!this.opens(packet)) return null;
    this.switchEpoch();
    const epoch = Epoch.after(this.epochs.at(-1), packet);
    epoch.catchUpWith(this.publishedEpoch?.(epoch.tradingDay) ?? null);
    this.expect(epoch);
    if (this.current === null) this.switchEpoch();
    return epoch;
  }
}
