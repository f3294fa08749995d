/* eslint-disable @typescript-eslint/no-unused-vars -- the parameters are there for the rules that override these */
import type { Epoch } from '@tickbridge/feed';
import type { ChannelBooks } from '../channel-books';
import { FULL_PROOF, type Proof, type Reconciliation } from '../reconciliation';
import type { Stamp } from '../stamp';
import type { Channel } from './channel';
import type { Purpose } from './recovery';
import { RecoveryQueue } from './recovery-queue';
import type { Snapshot } from './snapshot-channel';
import type { VenuePacket } from './venue';

/** A channel's books, built afresh from a snapshot beside the real ones. None of them is published. */
export interface Draft<P> {
  /** Applies a message of the snapshot, if it is about a book. */
  read(packet: P, at: number): void;
  afterSnapshot?(): void;
  /** Publishes a message of the snapshot that is about no book. Unless `stateLost`, it can only differ by a fault. */
  restate?(packet: P, at: number, stateLost: boolean): void;
  /** Applies what the snapshot lacks of the queue, and moves `stamp` on to the last message applied. */
  catchUp(queue: Iterable<P>, stamp: Stamp): void;
}

/**
 * A venue's rules of trust. These are right where a snapshot names the last real-time packet that it holds, and holds
 * every book. A venue overrides those that differ.
 */
export abstract class RecoveryPolicy<P extends VenuePacket<P>> {
  /** How soon an audit checks a recovery. */
  readonly firstAuditMillis: number = Infinity;

  constructor(protected readonly channel: Channel<P>) {}

  /** Whether a snapshot has anything to be compared with. */
  get isAuditable(): boolean {
    const { orders, levels } = this.channel.books.carries;
    return orders || levels;
  }

  /** Whether the channel is there for state that no replica keeps, and that a snapshot gives again. */
  get givesUnkeptState(): boolean {
    return false;
  }

  abstract draft(books: ChannelBooks, snapshot: Snapshot<P>): Draft<P>;

  /** Why a new epoch needs a snapshot, if it does. It is asked while the books are still the last epoch's. */
  onEpoch(_run: Epoch, _previous: Epoch | null): Purpose | null {
    return 'loss';
  }

  /** A recovery begins, or begins again, with the next packet. */
  onBegin(_purpose: Purpose, _previous: Purpose | null): RecoveryQueue<P> {
    const { setting, arbiter } = this.channel;
    return new RecoveryQueue(setting.recoveryQueueBytes, BigInt((arbiter.current as Epoch).next - 1));
  }

  /** Whether a snapshot is of this epoch. */
  fits({ sendMillis }: Snapshot<P>, epoch: Epoch): boolean {
    return sendMillis >= Math.max(epoch.firstSendMillis, epoch.renumberedMillis);
  }

  /** Whether one that fits can be used now. Until real time has passed it, it may be from after an unheard restart. */
  isReady({ last, sendMillis }: Snapshot<P>, epoch: Epoch): boolean {
    const { inputEnded, purpose } = this.channel.recovery;
    const isPassed = Number(last) < epoch.next;
    return inputEnded ? isPassed || purpose !== 'audit' : isPassed && sendMillis <= epoch.lastSendMillis;
  }

  /** How much a snapshot proves, or else why it is not this channel's. Null: it cannot be used yet after all. */
  proofOf(_snapshot: Snapshot<P>, _draft: Draft<P>): Proof | string | null {
    return FULL_PROOF;
  }

  /** Why another snapshot is needed after this one, if it is. */
  afterSnapshot({ unresolved }: Reconciliation, _proof: Proof, _draft: Draft<P>): Purpose | null {
    this.channel.health.clear('WRONG_PAIRING');
    return unresolved > 0 ? 'doubt' : null;
  }

  /** Whether the exchange has, by itself, sent every known book again. */
  isMended(): boolean {
    return this.channel.books.wholeAgain();
  }

  /** Why a snapshot that has just come is plainly not this channel's. */
  misfitOf?(snapshot: Snapshot<P>): string | null;
  /** Comes before each step of the recovery, even where there is none. */
  advance?(epoch: Epoch): void;
  /** Comes at each step at which state is lacking. `isOnItsWay`: a snapshot fits, or is being sent. */
  onLacking?(epoch: Epoch, isOnItsWay: boolean): void;
  /** A snapshot that was being sent has lost a packet. */
  onBrokenSnapshot?(): void;
  onEnd?(): void;
}
