import type { DepthEvent } from '@tickbridge/events';
import { isInDoubt } from '@tickbridge/trades';
import { FollowedBook } from '../follow/followed-book';
import type { ArchivedDay } from './archived-day';
import type { Archived } from './archived-topic';

/** An IMAGE for one of these reasons may stand in for updates that were never published. */
const REPLACING: readonly DepthEvent['reason'][] = ['INITIAL', 'RECOVERY', 'RESUMED', 'REPUBLISHED', 'TAKEOVER'];
/** A STALE for one of these may come in the night, with the time of the book's last change. */
const OVERNIGHT: readonly DepthEvent['reason'][] = ['NEW_DAY', 'SCALE', 'TAKEOVER'];

/** One book's day. Unlike a live consumer, it can look ahead to see whether the book was right until its next event. */
export class ArchivedBook extends FollowedBook {
  constructor(
    private readonly source: ArchivedDay,
    instrumentId: string,
    emm: number,
  ) {
    super(instrumentId, emm);
  }

  take(event: Archived<DepthEvent>): void {
    const { partition, offset } = event;
    if (this.isLostBefore(event)) this.levels.trusted = false;
    this.apply(event, partition === null ? null : { topic: `${this.source.prefix}.depth`, partition, offset });
  }

  /** Whether the book may have changed unpublished between its last event and this one. */
  missesChangesBefore(event: Archived<DepthEvent>): boolean {
    const { action, reason, epoch, marketSequence } = event;
    if (!this.levels.trusted) return false;
    if (action === 'STALE' || reason === 'AUDIT' || this.isLostBefore(event)) return true;
    const isSame = epoch === this.heading.epoch && marketSequence === this.heading.marketSequence;
    return REPLACING.includes(reason) && !isSame;
  }

  /** With no later event in the archive, the last time at which the book is known. Null if it never changed again. */
  async knownUntil(): Promise<bigint | null> {
    const { channel, eventTime, position } = this.heading;
    const knownUntil = await this.source.knownUntil('depth', channel ?? 0, position);
    return knownUntil !== null && eventTime !== null && knownUntil < eventTime ? eventTime : knownUntil;
  }

  /** Whether an event with no changes missing before it only says the book again. */
  isRestatedBy({ reason }: DepthEvent): boolean {
    return reason === 'PERIODIC' || REPLACING.includes(reason);
  }

  /** Whether a STALE only withdraws a book that was right up to the close. It then says nothing of this day. */
  async isOvernight({ reason, channel, receiveTime }: DepthEvent): Promise<boolean> {
    if (!OVERNIGHT.includes(reason) || !this.levels.trusted) return false;
    const { close, doubts } = await this.source.channel(channel);
    if (close === null || (receiveTime ?? 0n) < (close.receiveTime ?? 0n)) return false;
    return !isInDoubt(
      doubts.filter(({ action }) => !action.startsWith('TRADE')),
      this.heading.eventTime,
      close.eventTime,
    );
  }

  private isLostBefore(event: Archived<DepthEvent>): boolean {
    const { position } = this.heading;
    return position !== null && this.source.losses.isBetween('depth', position, event);
  }
}
