import { Int64 } from '@tickbridge/events';
import type { Run } from '@tickbridge/feed';
import { type Adoption, type ChannelBooks, RETRANSMISSION_MILLIS } from '@tickbridge/market';
import type { Packet } from '../wire/packet';
import { Backlog } from './backlog';
import { Freshness } from './freshness';
import type { Mapping } from './message-router';
import { coveredBy, type Purpose, type Recovery, restore } from './recovery';
import type { Snapshot } from './snapshot-channel';

/** An audit that gets no snapshot in this time is given up, and a recovery is warned of. */
export const SNAPSHOT_PATIENCE_MILLIS = 60_000;
/** The snapshot channel may start a moment before real time does. */
const RUN_START_SKEW_MILLIS = 100;
/** A snapshot waits for its use behind one newer at most. */
const KEPT_SNAPSHOTS = 2;

export interface RecovererOwner {
  readonly books: ChannelBooks;
  readonly gapWaitMillis: number;
  /** Null where there are to be no audits. */
  readonly auditIntervalMillis: number | null;
  wantSnapshots(wanted: boolean): void;
  snapshotMapping(draft: ChannelBooks): Mapping;
  /** `adoption` is null where the exchange retransmitted every book, so that no snapshot was needed. */
  onRecovered(purpose: Purpose, adoption: Adoption | null): void;
  warn(kind: string, text: string): void;
}

/** Decides when one channel needs a snapshot, which one will do, and what of real time it already holds. */
export class Recoverer {
  readonly freshness = new Freshness();
  /** The last numbered message of this run that the books hold. */
  readonly lastMessage = new Int64();
  /** The last heartbeat's number: real time has passed everything up to it. */
  readonly lastHeard = new Int64();
  /** When a message of a book retransmission last came. */
  retransmittedMillis = -Infinity;
  private recovery: Recovery | null = null;
  /** Set while the last snapshot used is ahead of real time. */
  private readonly coveredThrough = new Int64();
  private snapshots: { snapshot: Snapshot; sinceMillis: number }[] = [];
  private earliestSnapshotMillis = -Infinity;
  private knewEveryBook = false;
  private doubted = false;
  /**
   * The last number was below the one before, so one of the two is damaged. Too high a number would refuse every
   * snapshot, and too low a one admit an old one: only a snapshot that reaches the next number will do.
   */
  private numberFell = false;
  private requeue = false;
  private nextAuditMillis = NaN;

  constructor(private readonly owner: RecovererOwner) {}

  get purpose(): Purpose | null {
    return this.recovery?.purpose ?? null;
  }

  /** Call before the books are invalidated. `restarted`: the run is not the day's first. */
  onRun(run: Run, previous: Run | null, restarted: boolean, now: number): void {
    for (const number of [this.lastMessage, this.lastHeard, this.coveredThrough]) number.setNull();
    this.snapshots = this.snapshots.filter(({ snapshot }) => snapshot.restarts === run.restarts);
    // The restart count alone would let yesterday's snapshot pass for today's.
    this.earliestSnapshotMillis =
      previous !== null && (previous.restarts === run.restarts || !restarted)
        ? run.firstSendMillis - RUN_START_SKEW_MILLIS
        : -Infinity;
    this.knewEveryBook =
      previous?.tradingDay === run.tradingDay &&
      (this.owner.books.complete || (this.purpose === 'restart' && this.knewEveryBook));
    this.retransmittedMillis = now;
    this.doubted = this.numberFell = false;
    this.freshness.caughtUp();
    this.freshness.lost();
    if (restarted) this.begin('restart', now);
    else this.end(now);
  }

  /** What a snapshot has covered stays covered, or the messages after the loss would take the state back in time. */
  onLoss(now: number): void {
    this.freshness.lost();
    this.begin('loss', now);
  }

  /** Some book needs a snapshot. The queue starts at the next packet, so this only takes note. */
  onDoubt(): void {
    this.doubted = true;
  }

  onSnapshot(snapshot: Snapshot, now: number): void {
    if (this.snapshots.push({ snapshot, sinceMillis: now }) > KEPT_SNAPSHOTS) this.snapshots.shift();
  }

  /** Notes a real-time message's number, and says whether a snapshot has given it already. */
  isCovered(marketSequence: Int64): boolean {
    if (marketSequence.isNull) return false;
    if (!this.coveredThrough.isNull) {
      if (marketSequence.compare(this.coveredThrough) <= 0) return true;
      this.coveredThrough.setNull();
      this.freshness.caughtUp();
    }
    this.numberFell = marketSequence.compare(this.lastMessage) < 0;
    this.requeue ||= this.numberFell;
    this.lastMessage.copy(marketSequence);
    return false;
  }

  /** Call after a real-time packet has been applied. */
  afterPacket(packet: Packet, now: number): void {
    if (this.requeue && this.recovery !== null) this.recovery = { ...this.recovery, backlog: new Backlog(true, null) };
    else this.recovery?.backlog.add(packet, now);
    this.requeue = false;
    if (this.doubted) this.resolveDoubt(now);
  }

  /** `waiting`: packets are held behind a gap that may yet be filled. */
  advance(run: Run, now: number, waiting: boolean): void {
    if (this.doubted) this.resolveDoubt(now);
    const { recovery, owner } = this;
    if (recovery === null) {
      if (this.snapshots.length > 0 && !waiting) this.snapshots = [];
      if (now >= this.nextAuditMillis && !run.ended && owner.books.listings.length > 0) this.begin('audit', now);
      return;
    }
    if (recovery.purpose === 'restart') {
      // Until the retransmission is over, a snapshot may lack books that are about to come.
      if (now - this.retransmittedMillis < RETRANSMISSION_MILLIS) return;
      if (this.knewEveryBook && owner.books.wholeAgain()) {
        owner.books.complete = true;
        this.end(now);
        owner.onRecovered('restart', null);
        return;
      }
      this.knewEveryBook = false;
    }
    const usable = this.snapshots.findLast(
      ({ snapshot, sinceMillis }) =>
        (!waiting || now - sinceMillis > owner.gapWaitMillis) && this.serves(snapshot, recovery, run),
    );
    if (usable !== undefined) this.use(usable.snapshot, recovery, now);
    else if (now - recovery.sinceMillis > SNAPSHOT_PATIENCE_MILLIS && Number.isFinite(now))
      this.losePatience(recovery, now);
  }

  private serves(snapshot: Snapshot, { purpose, backlog }: Recovery, run: Run): boolean {
    if (snapshot.restarts !== run.restarts || snapshot.sendMillis < this.earliestSnapshotMillis) return false;
    // An audit compares at one number, so real time must have reached the snapshot's.
    if (purpose === 'audit' && this.isAhead(snapshot)) return false;
    return backlog.isReachedBy(snapshot);
  }

  private isAhead(snapshot: Snapshot): boolean {
    const covered = coveredBy(snapshot);
    return covered.compare(this.lastMessage) > 0 && covered.compare(this.lastHeard) > 0;
  }

  private use(snapshot: Snapshot, recovery: Recovery, now: number): void {
    const { owner } = this;
    const stateLost = recovery.purpose === 'loss' || recovery.purpose === 'restart';
    const ahead = this.isAhead(snapshot);
    const adoption = restore(owner.books, snapshot, recovery, ahead, (draft) =>
      stateLost ? owner.snapshotMapping(draft) : null,
    );
    if (ahead) adoption.differing = [];
    const covered = coveredBy(snapshot);
    if (covered.compare(this.lastMessage) > 0) {
      this.coveredThrough.copy(covered);
      // The books now hold it, so no later snapshot may be older.
      this.lastMessage.copy(covered);
    }
    this.snapshots = [];
    if (adoption.unresolved > 0) this.begin('doubt', now);
    else this.end(now);
    this.freshness.recovered();
    if (this.coveredThrough.isNull) this.freshness.caughtUp();
    owner.onRecovered(recovery.purpose, adoption);
  }

  private losePatience({ purpose }: Recovery, now: number): void {
    this.owner.warn(
      'no snapshot',
      `no usable snapshot came in ${SNAPSHOT_PATIENCE_MILLIS / 1000} s; check the snapshot channel's lines`,
    );
    if (purpose === 'audit') this.end(now);
  }

  private resolveDoubt(now: number): void {
    this.doubted = false;
    if (this.recovery === null || this.recovery.purpose === 'audit') this.begin('doubt', now);
  }

  private begin(purpose: Purpose, now: number): void {
    this.recovery = {
      purpose,
      backlog: this.numberFell ? new Backlog(true, null) : new Backlog(purpose === 'loss', this.lastMessage.toBigInt()),
      sinceMillis: now,
    };
    this.owner.wantSnapshots(true);
  }

  private end(now: number): void {
    this.recovery = null;
    this.freshness.recovered();
    this.nextAuditMillis = now + (this.owner.auditIntervalMillis ?? NaN);
    this.owner.wantSnapshots(false);
  }
}
