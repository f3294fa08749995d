import { Int64 } from '@tickbridge/events';
import type { Run } from '@tickbridge/feed';
import {
  adopt,
  type Adoption,
  type ChannelBooks,
  type ChannelHealth,
  type FeedSetting,
  RETRANSMISSION_MILLIS,
} from '@tickbridge/market';
import type { Packet } from '../wire/packet';
import { Backlog } from './backlog';
import { coveredBy, Draft } from './draft';
import { Freshness } from './freshness';
import type { Mapping } from './message-router';
import type { Snapshot, SnapshotChannel } from './snapshot-channel';
import { SnapshotContents } from './snapshot-contents';

/** An audit is given up when the snapshot channel has been silent for this long. */
const AUDIT_PATIENCE_MILLIS = 60_000;
/** A recovery is checked by an audit this soon, since a conflated channel may never correct what a snapshot caught. */
const FIRST_AUDIT_MILLIS = 10_000;
/** A snapshot may copy a half-built book, so it settles a clear that nothing follows only after this long. */
const ABANDONED_MILLIS = 10_000;
/** The snapshot channel may start a moment before real time does. */
const RUN_START_SKEW_MILLIS = 100;
/** A snapshot waits for its use behind one newer at most. */
const KEPT_SNAPSHOTS = 2;
const WHOLE_CHECK_MILLIS = 250;

/**
 * Why a snapshot is wanted. `loss`: packets are missing. `restart`: the exchange retransmits books alone, and perhaps not
 * all. `doubt`: some book is unknown or contradicted. `audit`: to check what is believed right.
 */
export type Purpose = 'loss' | 'restart' | 'doubt' | 'audit';

interface Recovery {
  readonly purpose: Purpose;
  backlog: Backlog;
  readonly sinceMillis: number;
}

interface Candidate {
  readonly snapshot: Snapshot;
  readonly sinceMillis: number;
  /** It cannot replace everything, so real time must not skip what it holds. */
  awaitsRealTime: boolean;
}

export interface RecovererOwner {
  readonly books: ChannelBooks;
  readonly health: ChannelHealth;
  readonly setting: FeedSetting;
  readonly snapshots: SnapshotChannel | null;
  wantSnapshots(wanted: boolean): void;
  snapshotMapping(draft: ChannelBooks): Mapping;
}

/** Decides when one channel needs a snapshot, which one will do, how much it proves, and what of real time it holds. */
export class Recoverer {
  readonly freshness = new Freshness();
  /** The last numbered message of this run that the books hold. */
  readonly lastMessage = new Int64();
  /** The last heartbeat's number: real time has passed everything up to it. */
  readonly lastHeard = new Int64();
  /** When the snapshot channel last said anything. */
  snapshotsHeardMillis = -Infinity;
  private readonly contents: SnapshotContents;
  private recovery: Recovery | null = null;
  /** Set while the last snapshot used is ahead of real time. */
  private readonly coveredThrough = new Int64();
  private candidates: Candidate[] = [];
  private earliestSnapshotMillis = -Infinity;
  private knewEveryBook = false;
  /**
   * Set after a restart, when snapshots may hold only the books that have been retransmitted so far. It is the first
   * live change since the last such book, once there is one: a snapshot that holds it lacks only empty books.
   */
  private resumed: { at: bigint | null } | null = null;
  private suspicions: ReadonlySet<string> = new Set();
  private doubted = false;
  /**
   * The last number was below the one before, so one of the two is damaged. Too high a number would refuse every
   * snapshot, and too low a one admit an old one: only a snapshot that reaches the next number will do.
   */
  private numberFell = false;
  private requeue = false;
  private nextAuditMillis = NaN;
  private nextCheckMillis = 0;

  constructor(private readonly owner: RecovererOwner) {
    this.contents = new SnapshotContents(owner.books);
  }

  get purpose(): Purpose | null {
    return this.recovery?.purpose ?? null;
  }

  /** Call before the books are invalidated. `restarted`: the run is not the day's first. */
  onRun(run: Run, previous: Run | null, restarted: boolean, now: number): void {
    const { books } = this.owner;
    for (const number of [this.lastMessage, this.lastHeard, this.coveredThrough]) number.setNull();
    books.retransmissions.restart();
    this.candidates = this.candidates.filter(({ snapshot }) => snapshot.restarts === run.restarts);
    // The restart count alone would let yesterday's snapshot pass for today's.
    this.earliestSnapshotMillis =
      previous !== null && (previous.restarts === run.restarts || !restarted)
        ? run.firstSendMillis - RUN_START_SKEW_MILLIS
        : -Infinity;
    this.knewEveryBook =
      previous?.tradingDay === run.tradingDay && ((books.complete && books.quotesComplete) || this.knewEveryBook);
    this.resumed = restarted ? { at: null } : null;
    this.doubted = this.numberFell = false;
    this.freshness.caughtUp();
    if (restarted) this.begin('restart', now);
    else this.end(now);
  }

  /** What a snapshot has covered stays covered, or the messages after the loss would take the state back in time. */
  onLoss(now: number): void {
    this.knewEveryBook = false;
    this.begin('loss', now);
  }

  /** Some book needs a snapshot. The queue starts at the next packet, so this only takes note. */
  onDoubt(): void {
    this.doubted = true;
  }

  onSnapshot(snapshot: Snapshot, now: number): void {
    if (this.candidates.push({ snapshot, sinceMillis: now, awaitsRealTime: false }) > KEPT_SNAPSHOTS)
      this.candidates.shift();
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
    const { recovery, resumed } = this;
    if (this.requeue && recovery !== null) recovery.backlog = this.backlogAfter(true, null);
    else recovery?.backlog.add(packet);
    this.requeue = false;
    if (resumed !== null)
      resumed.at = this.owner.books.retransmissions.changedSince ? (resumed.at ?? this.lastMessage.toBigInt()) : null;
    if (this.doubted) this.resolveDoubt(now);
  }

  /** `waiting`: packets are held behind a gap that may yet be filled. */
  advance(run: Run, now: number, waiting: boolean): void {
    const { books, setting } = this.owner;
    if (this.contents.hasGivenForeignBooks) this.disownBooks(now);
    if (this.doubted) this.resolveDoubt(now);
    const { recovery } = this;
    if (recovery === null) {
      if (this.candidates.length > 0 && !waiting) this.candidates = [];
      if (now >= this.nextAuditMillis && !run.ended && books.listings.length > 0) this.begin('audit', now);
      return;
    }
    const usable = this.candidates.findLast(
      (candidate) =>
        (!waiting || now - candidate.sinceMillis > setting.gapWaitMillis) && this.serves(candidate, recovery, run),
    );
    if (usable !== undefined) this.use(usable, recovery, Number.isFinite(now) ? now : books.nowMillis);
    else if (now >= this.nextCheckMillis && !waiting) this.review(recovery, now);
  }

  /** Ends a recovery that has no more need, or no more hope, of a snapshot. */
  private review({ purpose, sinceMillis }: Recovery, now: number): void {
    const { books, health, snapshots } = this.owner;
    this.nextCheckMillis = now + WHOLE_CHECK_MILLIS;
    if (purpose === 'audit') {
      if (now - Math.max(sinceMillis, this.snapshotsHeardMillis) > AUDIT_PATIENCE_MILLIS) this.end(now);
      return;
    }
    if (purpose === 'loss' || !books.wholeAgain()) return;
    // The exchange has retransmitted every book that there was, so one that it has not is empty.
    if (this.knewEveryBook && books.retransmissions.haveBegun) books.complete = books.quotesComplete = true;
    if (purpose === 'restart' && snapshots !== null) return;
    this.end(now);
    health.recovered(false, null);
  }

  private serves({ snapshot, awaitsRealTime }: Candidate, { purpose, backlog }: Recovery, run: Run): boolean {
    if (snapshot.restarts !== run.restarts || snapshot.sendMillis < this.earliestSnapshotMillis) return false;
    // An audit compares at one number, so real time must have reached the snapshot's.
    if ((purpose === 'audit' || awaitsRealTime) && this.isAhead(snapshot)) return false;
    return backlog.isReachedBy(snapshot);
  }

  private isAhead(snapshot: Snapshot): boolean {
    const covered = coveredBy(snapshot);
    return covered.compare(this.lastMessage) > 0 && covered.compare(this.lastHeard) > 0;
  }

  private use(candidate: Candidate, { purpose, backlog }: Recovery, now: number): void {
    const { books, health } = this.owner;
    const { snapshot } = candidate;
    const draft = new Draft(books, snapshot);
    const misfit = this.contents.admit(draft, snapshot.isGuess);
    if (misfit !== null) return this.refuse(misfit, now);
    const proof = this.proofOf(snapshot, draft, now);
    const { carries, retransmissions } = books;
    const [givesBooks, givesQuotes] = [proof.books && proof.everyListing, proof.quotes && proof.everyListing];
    const leavesBooks = !givesBooks && (carries.orders || carries.levels || carries.retail);
    const isPartial = leavesBooks || (!givesQuotes && carries.quotes) || retransmissions.open.size > 0;
    if (proof.ahead && isPartial) return void (candidate.awaitsRealTime = true);

    const stateLost = purpose === 'loss' || purpose === 'restart';
    const changedStates: Adoption['differing'] = (books.changedStates = []);
    draft.publishRest(this.owner.snapshotMapping(draft.books), !stateLost);
    books.changedStates = null;
    if (!givesBooks) draft.addEmptyBooks();
    draft.books.complete = givesBooks;
    draft.books.quotesComplete = givesQuotes;
    draft.catchUp(backlog.queue);
    const adoption = adopt(books, draft.books, draft.stamp, purpose === 'audit' ? 'AUDIT' : 'RECOVERY', proof);
    if (!stateLost && !proof.ahead) adoption.differing.push(...changedStates);
    this.passTo(snapshot);
    this.suspicions = adoption.suspicions;

    if (!leavesBooks) health.clear('WRONG_PAIRING');
    else if (this.contents.lacksBooks && proof.everyListing && retransmissions.open.size === 0)
      this.blamePairing('has held no book');
    // A publisher that has just restarted may have nothing yet to put in its snapshots.
    const isTooEarly = draft.isBlank && this.resumed !== null && (snapshot.last === 0n || isPartial);
    const lacksQuotes = this.contents.holdsQuotes && !givesQuotes && !books.wholeAgain();
    const lacksBooks = adoption.unresolved > 0 || retransmissions.isPausedFor(RETRANSMISSION_MILLIS, now);
    if (proof.everyListing) this.resumed = null;
    if (isTooEarly && stateLost) this.begin('restart', now);
    else if (lacksBooks || lacksQuotes) this.begin('doubt', now);
    else if (adoption.suspicions.size > 0) this.begin('audit', now);
    else this.end(now, purpose === 'audit' ? Infinity : FIRST_AUDIT_MILLIS);
    const isOver = this.purpose === null || (this.purpose === 'audit' && purpose !== 'audit');
    if (isOver || adoption.differing.length > 0) health.recovered(purpose === 'audit', adoption);
  }

  private proofOf(snapshot: Snapshot, draft: Draft, now: number): NonNullable<Parameters<typeof adopt>[4]> {
    const { retransmissions } = this.owner.books;
    const isAbandoned =
      retransmissions.isPausedFor(ABANDONED_MILLIS, now) &&
      Int64.of(snapshot.last).compare(retransmissions.lastMessage) >= 0;
    return {
      ...this.contents.speaksFor(draft),
      everyListing: this.isPastRestart(snapshot),
      statuses: draft.holdsStatuses || this.isPastRestart(snapshot),
      endsRetransmission: (listing) => isAbandoned && !retransmissions.underWay.has(listing),
      ahead: this.isAhead(snapshot),
      suspicions: this.suspicions,
    };
  }

  private isPastRestart({ last }: Snapshot): boolean {
    const { resumed } = this;
    return resumed === null || (resumed.at !== null && last !== null && last > 0n && last >= resumed.at);
  }

  /** The books now hold the snapshot, so real time skips what it covers, and no later snapshot may be older. */
  private passTo(snapshot: Snapshot): void {
    const covered = coveredBy(snapshot);
    if (covered.compare(this.lastMessage) > 0) {
      this.coveredThrough.copy(covered);
      this.lastMessage.copy(covered);
    }
    if (this.coveredThrough.isNull) this.freshness.caughtUp();
    this.candidates = [];
  }

  private refuse(misfit: string, now: number): void {
    this.candidates = [];
    this.blamePairing(misfit);
    if (this.purpose === 'audit') this.end(now);
  }

  private disownBooks(now: number): void {
    const { books } = this.owner;
    books.invalidate('INCONSISTENT');
    Object.assign(books.carries, books.heard);
    this.onLoss(now);
    this.blamePairing('holds books, but the channel gives only the BBO');
  }

  private blamePairing(fault: string): void {
    const { health, snapshots } = this.owner;
    health.raise(
      'WRONG_PAIRING',
      `its snapshot channel ${snapshots?.id} ${fault}; check the pairing in \`snapshot.id\``,
    );
  }

  private resolveDoubt(now: number): void {
    this.doubted = false;
    if (this.recovery === null || this.recovery.purpose === 'audit') this.begin('doubt', now);
  }

  private backlogAfter(loss: boolean, floor: bigint | null): Backlog {
    return new Backlog(loss, floor, this.owner.setting.recoveryQueueBytes);
  }

  private begin(purpose: Purpose, now: number): void {
    const backlog = this.numberFell
      ? this.backlogAfter(true, null)
      : this.backlogAfter(purpose === 'loss', this.lastMessage.toBigInt());
    this.recovery = { purpose, backlog, sinceMillis: now };
    this.freshness.lost();
    this.owner.wantSnapshots(true);
  }

  private end(now: number, auditWithinMillis = Infinity): void {
    const { snapshots, setting } = this.owner;
    this.recovery = null;
    this.knewEveryBook = false;
    this.suspicions = new Set();
    this.freshness.recovered();
    this.nextAuditMillis = now + Math.min((snapshots && setting.auditIntervalMillis) ?? NaN, auditWithinMillis);
    this.owner.wantSnapshots(false);
  }
}
