import type { PacketRange } from '@tickbridge/events';
import { isFenced } from '@tickbridge/kafka';
import type { Clock } from '@tickbridge/outbox';
import type { Checkpoint } from '../ledger/checkpoint';
import type { Ledger } from '../ledger/ledger';

/** A leader that has written nothing for so long, while the ledger could be read, counts as dead. */
export const LEADER_SILENCE_MILLIS = 1500;
/** Standbys wait up to this much longer, at random, so that they seldom claim at once. */
const SPREAD_MILLIS = 150;
/** A standby that is not in step lets one that is go first. */
export const OUT_OF_STEP_MILLIS = 400;
/** Whoever fenced this run has so long to show in the ledger. Nobody does if a transaction merely timed out. */
const FENCED_MILLIS = 1000;
/** How long an idle leader may lack packets that a standby holds, and how often that standby may act on it. */
export const LACKING_MILLIS = 3000;
export const RESCUE_INTERVAL_MILLIS = 60_000;
/** How long the leader has to say that a trade retransmission was whole, and a standby to read that back. */
const CONCLUDING_MILLIS = 10_000;
/** A longer step between two readings is a pause of ours, and says nothing of the leader. */
const LONGEST_STEP_MILLIS = 250;

export interface Candidate {
  /** It hears every channel that the leader hears, and has every book that the leader has. */
  readonly isInStep: boolean;
  /** It lists every channel that the leader publishes. */
  readonly coversLeader: boolean;
  /** It has seen Kafka lose packets, and the leader has not. */
  readonly knowsOfLoss: boolean;
  /** For how long it alone has known a trade retransmission to be whole. No trade is corrected until Kafka has that. */
  readonly concludedMillis: number;
  /** The channels that it is ready to publish, and the leader does not. */
  unpublished(): number[];
  /** The queued packets that the ledger lacks. */
  lacked(): PacketRange[];
  /** False, having forgotten them, if they hold no fact and the leader has gone past them. */
  isWorthRescuing(): boolean;
}

/** Decides when a replica claims its group. Timing never bears on safety: Kafka lets only the last claimant write. */
export class Election {
  private readAt: number | null = null;
  private quietMillis = 0;
  private spreadMillis = 0;
  private claimant: string | null = null;
  private wasFenced = false;
  private watched: { packets: PacketRange[]; millis: number } | null = null;
  private rescuedAt = -Infinity;

  constructor(
    private readonly ledger: Ledger,
    private readonly run: string,
    private readonly clock: Clock,
    private readonly candidate: Candidate,
  ) {}

  /** The ledger has been read to its end. `isNew`: it had a new checkpoint. */
  noteReading(isNew: boolean): void {
    const { checkpoint } = this.ledger;
    const claimant = this.ledger.claimant?.run ?? null;
    const now = this.clock.now();
    const step = Math.min(Math.max(now - (this.readAt ?? now), 0), LONGEST_STEP_MILLIS);
    this.readAt = now;
    this.quietMillis += step;
    if (this.watched !== null) this.watched.millis += step;
    if (isNew || claimant !== this.claimant) {
      this.quietMillis = 0;
      this.spreadMillis = SPREAD_MILLIS * this.clock.random();
    }
    this.claimant = claimant;
    if (!isNew || checkpoint === null) return;
    if (checkpoint.run !== this.run || checkpoint.byFill) this.wasFenced = false;
    if (checkpoint.run !== this.run && !checkpoint.byFill) this.watch(checkpoint);
  }

  noteFailure(error: unknown): void {
    this.wasFenced ||= isFenced(error);
    this.readAt = this.watched = null;
    this.quietMillis = 0;
  }

  noteClaim(): void {
    this.wasFenced = false;
  }

  /** Null while it should not claim. A replica that `isStopping` claims only to publish what it alone holds. */
  reasonToClaim(isStopping: boolean): string | null {
    const { checkpoint, claimant } = this.ledger;
    const { candidate, quietMillis } = this;
    const isContested = claimant !== null && claimant.run !== this.run;
    if (!isContested && (!this.wasFenced || quietMillis >= FENCED_MILLIS)) {
      if (checkpoint === null) return 'it has no leader';
      if (checkpoint.run === this.run) return 'nobody else has';
      if (checkpoint.closing) return 'its leader has stopped';
      if (checkpoint.resigning && !isStopping && candidate.isInStep) return 'its leader is stopping';
      if (this.mayRescue(isStopping)) return 'its leader lacks packets that this replica has';
      if (candidate.knowsOfLoss && this.mayUnseat) return 'its leader has not said that Kafka lost packets';
      if (candidate.concludedMillis >= CONCLUDING_MILLIS && this.mayUnseat && !isStopping)
        return 'its leader has not heard the whole of a trade retransmission';
      const unpublished = isStopping ? [] : candidate.unpublished();
      if (unpublished.length > 0 && this.mayUnseat) return `its leader does not publish channel ${unpublished[0]}`;
    }
    const overdue = quietMillis - LEADER_SILENCE_MILLIS - this.spreadMillis;
    if (overdue < 0 || (overdue < OUT_OF_STEP_MILLIS && (isStopping || !candidate.isInStep))) return null;
    return `its leader has written nothing for ${Math.round(quietMillis)} ms`;
  }

  /** Whether it may take the lead from a live leader, which must leave no channel worse off. */
  private get mayUnseat(): boolean {
    return this.candidate.isInStep && this.candidate.coversLeader;
  }

  /** Watches one sample of packets at a time, so that a leader that is always far behind is noticed too. */
  private watch({ queueEmpty, ranges }: Checkpoint): void {
    if (!queueEmpty) this.watched = null;
    else if (this.watched?.packets.every((range) => ranges.covers(range)) !== false) {
      const packets = this.candidate.lacked();
      this.watched = packets.length === 0 ? null : { packets, millis: 0 };
    }
  }

  private mayRescue(isStopping: boolean): boolean {
    const { watched, candidate } = this;
    // Only a checkpoint from after the wait shows that the packets are still lacking.
    if (watched === null || watched.millis - this.quietMillis < LACKING_MILLIS) return false;
    this.watched = null;
    if (isStopping) return true;
    const now = this.clock.now();
    if (!candidate.isWorthRescuing() || Math.abs(now - this.rescuedAt) < RESCUE_INTERVAL_MILLIS) return false;
    if (!this.mayUnseat) return false;
    this.rescuedAt = now;
    return true;
  }
}
