import { Int64 } from '@tickbridge/events';
import type { Epoch } from '@tickbridge/feed';
import {
  type Channel,
  type ChannelBooks,
  kindOf,
  type Proof,
  type Purpose,
  type Reconciliation,
  RecoveryPolicy,
  RETRANSMISSION_MILLIS,
  type Snapshot,
} from '@tickbridge/market';
import type { Packet } from '../wire/packet';
import { coveredBy, MdgDraft } from './draft';
import { Freshness } from './freshness';
import { MessageQueue } from './message-queue';
import type { Mapping } from './message-router';
import { SnapshotContents } from './snapshot-contents';

/** A snapshot may copy a half-built book, so it settles a clear that nothing follows only after this long. */
const ABANDONED_MILLIS = 10_000;
/** The snapshot channel may start a moment before real time does. */
const EPOCH_START_SKEW_MILLIS = 100;

/** Which of MDG's snapshots will do for one channel, how much it proves, and what of real time it holds. */
export class SnapshotPolicy extends RecoveryPolicy<Packet> {
  /** A conflated channel may never correct what a snapshot caught. */
  override readonly firstAuditMillis = 10_000;
  readonly freshness = new Freshness();
  /** The last heartbeat's number: real time has passed everything up to it. */
  readonly lastHeard = new Int64();
  /** The last numbered message of this epoch that the books hold. */
  private readonly lastMessage = new Int64();
  /** Set while the last snapshot used is ahead of real time. */
  private readonly coveredThrough = new Int64();
  private readonly contents = new SnapshotContents(this.channel.books);
  /** Snapshots that cannot replace everything, so that real time must not skip what they hold. */
  private readonly partial = new WeakSet<Snapshot<Packet>>();
  /** Snapshots with no book, from before the books were sent again. Using one would give up the queue that the next needs. */
  private readonly premature = new WeakSet<Snapshot<Packet>>();
  /** What the snapshot in use leaves out. */
  private leaves = { books: false, anything: false };
  private queue: MessageQueue | null = null;
  /** The last number before the present recovery or audit began. */
  private begunAfter: bigint | null = null;
  private earliestSnapshotMillis = -Infinity;
  private knewEveryBook = false;
  /**
   * Set after a restart, when snapshots may hold only the books that have been retransmitted so far. It is the first
   * live change since the last such book, once there is one: a snapshot that holds it lacks only empty books.
   */
  private resumed: { at: bigint | null } | null = null;
  private suspicions: ReadonlySet<string> = new Set();
  /**
   * The last number was below the one before, so one of the two is damaged. Too high a number would refuse every
   * snapshot, and too low a one admit an old one: only a snapshot that reaches the next number will do.
   */
  private numberFell = false;

  constructor(
    channel: Channel<Packet>,
    private readonly mappingOf: (draft: ChannelBooks) => Mapping,
  ) {
    super(channel);
  }

  /** Statuses are audited too. */
  override get isAuditable(): boolean {
    return this.channel.books.listings.length > 0;
  }

  /** Prices and statistics, on a channel that has no books. */
  override get givesUnkeptState(): boolean {
    return this.freshness.latest.hasAny && !Object.values(this.channel.books.carries).includes(true);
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
    if (this.numberFell) this.queue?.startAgain();
    this.lastMessage.copy(marketSequence);
    return false;
  }

  /** Call after a real-time packet has been applied. */
  afterPacket(): void {
    const { resumed } = this;
    if (resumed === null) return;
    resumed.at = this.channel.books.retransmissions.changedSince ? (resumed.at ?? this.lastMessage.toBigInt()) : null;
  }

  draft(books: ChannelBooks, snapshot: Snapshot<Packet>): MdgDraft {
    return new MdgDraft(books, snapshot, this.mappingOf(books));
  }

  override onEpoch(epoch: Epoch, previous: Epoch | null): Purpose | null {
    const { books } = this.channel;
    const restarted = epoch.number > 0;
    for (const number of [this.lastMessage, this.lastHeard, this.coveredThrough]) number.setNull();
    // The restart count alone would let yesterday's snapshot pass for today's.
    this.earliestSnapshotMillis =
      previous !== null && (previous.restarts === epoch.restarts || !restarted)
        ? epoch.firstSendMillis - EPOCH_START_SKEW_MILLIS
        : -Infinity;
    this.knewEveryBook =
      previous?.tradingDay === epoch.tradingDay && ((books.complete && books.quotesComplete) || this.knewEveryBook);
    this.resumed = restarted ? { at: null } : null;
    this.numberFell = false;
    this.freshness.caughtUp();
    return restarted ? 'restart' : null;
  }

  /** What a snapshot has covered stays covered, or the messages after a loss would take the state back in time. */
  override onBegin(purpose: Purpose, previous: Purpose | null): MessageQueue {
    const { setting, snapshots, health, books } = this.channel;
    if (snapshots === null)
      health.warn('no snapshot channel', 'it needs a snapshot, but config gives it no snapshot channel');
    if (purpose === 'loss') this.knewEveryBook = false;
    const floor = this.numberFell ? null : this.lastMessage.toBigInt();
    // An examiner wants every snapshot, and one may have been taken before the last had all been sent.
    const isNextAudit = books.examiner !== undefined && purpose === 'audit' && previous === 'audit' && floor !== null;
    const kept = isNextAudit ? this.queue : null;
    if (this.begunAfter !== null) kept?.dropThrough(this.begunAfter);
    this.begunAfter = floor;
    this.freshness.lost(kept !== null);
    if (kept !== null) return kept;
    return (this.queue = new MessageQueue(setting.recoveryQueueBytes, floor, this.numberFell || purpose === 'loss'));
  }

  override onEnd(): void {
    this.queue = null;
    this.knewEveryBook = false;
    this.suspicions = new Set();
    this.freshness.recovered();
  }

  override advance(): void {
    const { channel } = this;
    if (!this.contents.hasGivenForeignBooks) return;
    channel.lose('INCONSISTENT');
    Object.assign(channel.books.carries, channel.books.heard);
    channel.recovery.blamePairing('holds books, but the channel gives only the BBO');
  }

  override fits({ restarts, sendMillis }: Snapshot<Packet>, epoch: Epoch): boolean {
    return restarts === epoch.restarts && sendMillis >= this.earliestSnapshotMillis;
  }

  override isReady(snapshot: Snapshot<Packet>): boolean {
    const { arbiter, books, recovery, setting } = this.channel;
    if (this.premature.has(snapshot)) return false;
    if (arbiter.waiting && books.nowMillis - snapshot.endedMillis <= setting.gapWaitMillis) return false;
    // An audit compares at one number, so real time must have reached the snapshot's.
    return !((recovery.purpose === 'audit' || this.partial.has(snapshot)) && this.isAhead(snapshot));
  }

  override proofOf(snapshot: Snapshot<Packet>, draft: MdgDraft): Proof | string | null {
    const { carries, retransmissions, nowMillis } = this.channel.books;
    // It says nothing, and its use would empty the queue that the next snapshot needs.
    const isOvertaken = snapshot.last === 0n && (this.lastMessage.toBigInt() ?? 0n) > 0n;
    if (draft.isBlank && isOvertaken && this.channel.recovery.purpose === 'restart') return null;
    const misfit = this.contents.admit(draft);
    if (misfit !== null) return misfit;
    const { books, quotes } = this.contents.speaksFor(draft);
    const isResentSince = retransmissions.haveBegun && retransmissions.lastMessage.compare(coveredBy(snapshot)) > 0;
    if (!books && this.contents.lacksBooks && isResentSince) {
      this.premature.add(snapshot);
      return null;
    }
    const [everyListing, ahead] = [this.isPastRestart(snapshot), this.isAhead(snapshot)];
    const leavesBooks = !(books && everyListing) && kindOf(carries) !== null;
    const anything = leavesBooks || (!(quotes && everyListing) && carries.quotes) || retransmissions.open.size > 0;
    this.leaves = { books: leavesBooks, anything };
    if (ahead && anything) {
      this.partial.add(snapshot);
      return null;
    }
    const isAbandoned =
      retransmissions.isPausedFor(ABANDONED_MILLIS, nowMillis) &&
      Int64.of(snapshot.last).compare(retransmissions.lastMessage) >= 0;
    return {
      ...{ books, quotes, everyListing, ahead, suspicions: this.suspicions },
      statuses: draft.holdsStatuses || everyListing,
      endsRetransmission: (listing) => isAbandoned && !retransmissions.underWay.has(listing),
    };
  }

  override afterSnapshot(result: Reconciliation, proof: Proof, { snapshot, isBlank }: MdgDraft): Purpose | null {
    const { books, health, recovery } = this.channel;
    const { retransmissions } = books;
    const { contents, leaves } = this;
    this.passTo(snapshot);
    this.suspicions = result.suspicions;
    if (!leaves.books) health.clear('WRONG_PAIRING');
    else if (contents.lacksBooks && proof.everyListing && retransmissions.open.size === 0)
      recovery.blamePairing('has held no book');
    // A publisher that has just restarted may have nothing yet to put in its snapshots.
    const isTooEarly = isBlank && this.resumed !== null && (!proof.everyListing || leaves.anything);
    if (proof.everyListing) this.resumed = null;
    if (isTooEarly && (recovery.purpose === 'loss' || recovery.purpose === 'restart')) return 'restart';
    const lacksQuotes = contents.held.quotes && !(proof.quotes && proof.everyListing) && !books.wholeAgain();
    const lacksBooks = result.unresolved > 0 || retransmissions.isPausedFor(RETRANSMISSION_MILLIS, books.nowMillis);
    if (lacksBooks || lacksQuotes) return 'doubt';
    return result.suspicions.size > 0 || books.examiner !== undefined ? 'audit' : null;
  }

  override isMended(): boolean {
    const { books, recovery } = this.channel;
    if (recovery.purpose === 'loss' || !books.wholeAgain()) return false;
    // The exchange has retransmitted every book that there was, so one that it has not is empty.
    if (this.knewEveryBook && books.retransmissions.haveBegun) books.complete = books.quotesComplete = true;
    return true;
  }

  private isAhead(snapshot: Snapshot<Packet>): boolean {
    const covered = coveredBy(snapshot);
    return covered.compare(this.lastMessage) > 0 && covered.compare(this.lastHeard) > 0;
  }

  private isPastRestart({ last }: Snapshot<Packet>): boolean {
    const { resumed } = this;
    return resumed === null || (resumed.at !== null && last !== null && last > 0n && last >= resumed.at);
  }

  /** The books now hold the snapshot, so real time skips what it covers, and no later snapshot may be older. */
  private passTo(snapshot: Snapshot<Packet>): void {
    const covered = coveredBy(snapshot);
    if (covered.compare(this.lastMessage) > 0) {
      this.coveredThrough.copy(covered);
      this.lastMessage.copy(covered);
    }
    if (this.coveredThrough.isNull) this.freshness.caughtUp();
  }
}
