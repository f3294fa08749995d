import { Int64 } from '@tickbridge/events';
import type { Epoch } from '@tickbridge/feed';
import type { Carried, ChannelBooks } from '../channel-books';
import { reconcile, type Reconciliation } from '../reconciliation';
import { Stamp } from '../stamp';
import type { Channel } from './channel';
import type { RecoveryPolicy } from './recovery-policy';
import type { RecoveryQueue } from './recovery-queue';
import type { Snapshot } from './snapshot-channel';
import type { VenuePacket } from './venue';

/** An audit is given up when the snapshot channel has brought nothing for this long. */
const AUDIT_PATIENCE_MILLIS = 60_000;
/** A snapshot waits for its use behind one newer at most. */
const KEPT_SNAPSHOTS = 2;
const REVIEW_MILLIS = 250;
/** A snapshot that lists none of this many books of a channel, but others, is another channel's. One undoes a guess. */
const STRANGERS = 4;

/**
 * Why a snapshot is wanted. `loss`: packets are missing. `restart`: books alone are stated afresh, by the exchange and
 * perhaps not all, or by us. `doubt`: some book is unknown or contradicted. `audit`: to check what is believed right.
 */
export type Purpose = 'loss' | 'restart' | 'doubt' | 'audit';

interface Attempt<P extends VenuePacket<P>> {
  readonly purpose: Purpose;
  readonly queue: RecoveryQueue<P>;
  readonly sinceMillis: number;
  /** Every known book has been sent again since the loss. It goes on, for those that have not been heard of. */
  mended: boolean;
}

/** Knows when one channel needs a snapshot, chooses one by the venue's policy, and makes the books those that it gives. */
export class Recovery<P extends VenuePacket<P>> {
  /** Real time will bring nothing more. */
  inputEnded = false;
  private attempt: Attempt<P> | null = null;
  private candidates: Snapshot<P>[] = [];
  private doubted = false;
  private nextAuditMillis = NaN;
  private nextReviewMillis = 0;
  private republications = 0;

  constructor(private readonly channel: Channel<P>) {}

  get purpose(): Purpose | null {
    return this.attempt?.purpose ?? null;
  }

  get lacksState(): boolean {
    return this.attempt !== null && this.attempt.purpose !== 'audit' && !this.attempt.mended;
  }

  /** Starts afresh for this purpose, with an empty queue, or ends. */
  enter(purpose: Purpose | null, auditWithinMillis = Infinity): void {
    const { channel, policy } = this;
    const { snapshots, setting, health, books } = channel;
    const now = books.nowMillis;
    this.attempt = purpose && {
      purpose,
      queue: policy.onBegin(purpose, this.purpose),
      sinceMillis: now,
      mended: false,
    };
    if (purpose === null) {
      policy.onEnd?.();
      this.nextAuditMillis = now + Math.min((snapshots && setting.auditIntervalMillis) ?? NaN, auditWithinMillis);
    }
    health.wantSnapshots(purpose !== null);
    snapshots?.want(channel, purpose !== null);
  }

  /** The day's first packet has been heard, so every book is empty. */
  beginDay(): void {
    this.channel.books.beginDay();
    this.doubted = false;
    this.enter(null);
  }

  /** Returns the purpose that the new epoch begins with. */
  onEpoch(epoch: Epoch, previous: Epoch | null): Purpose | null {
    this.doubted = false;
    this.candidates = this.candidates.filter(({ restarts }) => restarts === epoch.restarts);
    return this.policy.onEpoch(epoch, previous);
  }

  /** A standby's snapshots were not published, and the last leader's last statistics may not have reached Redis. */
  onTakeOver(): void {
    this.fetchUnkeptState();
  }

  /** Some book needs a snapshot. The queue starts at the next packet, so this only takes note. */
  onDoubt(): void {
    this.doubted = true;
  }

  onSnapshot(snapshot: Snapshot<P>): void {
    const misfit = this.policy.misfitOf?.(snapshot) ?? null;
    if (misfit !== null) this.blamePairing(misfit);
    else if (this.candidates.push(snapshot) > KEPT_SNAPSHOTS) this.candidates.shift();
  }

  /** Call after a real-time packet has been applied. */
  afterPacket(packet: P): void {
    this.attempt?.queue.add(packet);
    if (this.doubted) this.resolveDoubt();
  }

  advance(epoch: Epoch): void {
    const { channel, policy } = this;
    const { waiting } = channel.arbiter;
    const now = channel.books.nowMillis;
    if (this.doubted) this.resolveDoubt();
    if (this.republications !== channel.setting.market.republications) this.fetchUnkeptState();
    policy.advance?.(epoch);
    const { attempt } = this;
    if (attempt === null) {
      if (this.candidates.length > 0 && !waiting) this.candidates = [];
      if (now >= this.nextAuditMillis && !epoch.ended && !this.inputEnded && policy.isAuditable) this.enter('audit');
      return;
    }
    const fitting = this.candidates.filter((each) => policy.fits(each, epoch) && attempt.queue.isReachedBy(each));
    const usable = fitting.findLast((each) => policy.isReady(each, epoch));
    if (usable !== undefined) return this.use(usable, attempt);
    if ((now >= this.nextReviewMillis || this.inputEnded) && !waiting) this.review(attempt, now);
    if (this.attempt !== null && attempt.purpose !== 'audit' && !this.inputEnded)
      policy.onLacking?.(epoch, fitting.length > 0 || channel.snapshots?.busy === true);
  }

  /** The books have been reconciled. `next` is why a snapshot is still needed, if one is. */
  conclude(result: Reconciliation, next: Purpose | null, wasAudit = false): void {
    this.enter(next, wasAudit ? Infinity : this.policy.firstAuditMillis);
    const isOver = next === null || (next === 'audit' && !wasAudit);
    if (isOver || result.differing.length > 0) this.channel.health.recovered(wasAudit, result);
  }

  blamePairing(fault: string): void {
    const { health, snapshots } = this.channel;
    const text = `its snapshot channel ${snapshots?.id} ${fault}; check the pairing in \`snapshot.id\``;
    health.raise('WRONG_PAIRING', text);
  }

  private get policy(): RecoveryPolicy<P> {
    return this.channel.decoder.policy;
  }

  private fetchUnkeptState(): void {
    const { snapshots, arbiter, setting } = this.channel;
    this.republications = setting.market.republications;
    if (snapshots === null || arbiter.current?.ended !== false || !this.policy.givesUnkeptState) return;
    this.enter(this.purpose === 'loss' ? 'loss' : 'restart');
  }

  private resolveDoubt(): void {
    this.doubted = false;
    if (this.attempt === null || this.attempt.purpose === 'audit') this.enter('doubt');
    else this.attempt.mended = false;
  }

  /** Ends a recovery that has no more need, or no more hope, of a snapshot. */
  private review(attempt: Attempt<P>, now: number): void {
    const { books, health, snapshots } = this.channel;
    const { purpose, sinceMillis } = attempt;
    this.nextReviewMillis = now + REVIEW_MILLIS;
    if (purpose === 'audit') {
      if (now - Math.max(sinceMillis, snapshots?.heardMillis ?? 0) > AUDIT_PATIENCE_MILLIS) this.enter(null);
      return;
    }
    const isMended = this.policy.isMended();
    const hasBooks = Object.values(books.carries).includes(true);
    attempt.mended = isMended && hasBooks && purpose === 'loss';
    // Only a snapshot has the rest of the state, and the books that have not been heard of.
    if (!isMended || (purpose !== 'doubt' && snapshots !== null)) return;
    this.enter(null);
    if (hasBooks) health.recovered(false, null);
  }

  private use(snapshot: Snapshot<P>, { purpose, queue }: Attempt<P>): void {
    const { policy } = this;
    const { books } = this.channel;
    const drafted = books.draft();
    const draft = policy.draft(drafted, snapshot);
    this.eachMessage(snapshot, (packet, at) => draft.read(packet, at));
    draft.afterSnapshot?.();
    const proof = misfitOf(books, drafted, snapshot.isGuess) ?? policy.proofOf(snapshot, draft);
    if (proof === null) return;
    this.candidates = [];
    if (typeof proof === 'string') {
      this.blamePairing(proof);
      return purpose === 'audit' ? this.enter(null) : undefined;
    }

    const stateLost = purpose === 'loss' || purpose === 'restart';
    const changedStates: Reconciliation['differing'] = (books.changedStates = []);
    this.eachMessage(snapshot, (packet, at) => draft.restate?.(packet, at, stateLost));
    books.changedStates = null;
    drafted.complete = proof.books && proof.everyListing;
    drafted.quotesComplete = proof.quotes && proof.everyListing;
    const stamp = new Stamp().stamp({ marketSequence: Int64.of(snapshot.last), eventTime: Int64.of(snapshot.time) });
    draft.catchUp(queue, stamp);
    const result = reconcile(books, drafted, stamp, purpose === 'audit' ? 'AUDIT' : 'RECOVERY', proof);
    if (!stateLost && !proof.ahead) result.differing = result.differing.concat(changedStates);
    this.conclude(result, policy.afterSnapshot(result, proof, draft), purpose === 'audit');
  }

  private eachMessage({ parts }: Snapshot<P>, visit: (packet: P, at: number) => void): void {
    for (const { packet, from, to } of parts) {
      for (let at = from; at < to; at = packet.after(at)) visit(packet, at);
      this.channel.emitter.log.boundary();
    }
  }
}

/** Why a draft that holds only its snapshot cannot be of these books, if it cannot. */
function misfitOf(books: ChannelBooks, draft: ChannelBooks, isGuess: boolean): string | null {
  const [ours, theirs] = [books.heard, draft.heard].map(kindOf);
  if (ours !== null && theirs !== null && ours !== theirs) return `holds ${theirs}, but the channel gives ${ours}`;
  const known = books.listings.filter(({ main, quote }) => main !== null || quote !== null);
  const isStranger = known.every(({ number }) => draft.first(number) === null) && draft.listings.length > 0;
  return isStranger && known.length >= (isGuess ? 1 : STRANGERS) ? 'holds other instruments' : null;
}

export function kindOf({ orders, levels, retail }: Carried): string | null {
  return orders ? 'orders' : levels ? 'price levels' : retail ? 'retail levels' : null;
}
