import type { FeedEvent } from '@tickbridge/events';
import type { CachedBook } from '../cached-book';

/** Without a heartbeat for this long, a channel's open books are STALE. */
export const HEARTBEAT_MILLIS = 5000;
/** Heartbeats come every 2 s, so with less than this left, one is overdue. */
const OVERDUE_MILLIS = 2000;

/**
 * Whether anyone is keeping one book up. Heartbeats alone do not say so: they may come from a new publisher that has
 * never heard of the book. So whatever could hide a restart raises a doubt, which only a later event of the book, or
 * Redis holding it LIVE under a later `alive`, can lift. Times are the publisher's, in milliseconds, so it does not
 * matter which topic is read first.
 */
export class PublisherTrust {
  closed = false;
  private state: FeedEvent['state'] | null = null;
  private beatingUntil = 0;
  private doubtedAt = 0;
  private provedAt = 0;

  vouches(now: number): boolean {
    return this.provedAt >= this.doubtedAt && (this.closed || now < this.beatingUntil);
  }

  /** Whether Redis could tell us something that Kafka has not. */
  wantsCache(now: number): boolean {
    return this.provedAt < this.doubtedAt || (!this.closed && now > this.beatingUntil - OVERDUE_MILLIS);
  }

  /** An event of the book was published at this time. */
  prove(time: number): void {
    this.provedAt = Math.max(this.provedAt, time);
  }

  hear({ action, state }: Pick<FeedEvent, 'action' | 'state'>, time: number): void {
    // A publisher that stops or starts at night changes nothing, until it hears the market open.
    const staysClosed = this.closed && (state === 'WAITING' || action === 'SHUTDOWN');
    const unsettled = state !== this.state && state !== 'LIVE' && state !== 'CLOSED';
    const opened = this.closed && state !== 'CLOSED';
    if (!staysClosed) {
      if (action === 'SHUTDOWN') this.doubt(time + 1);
      else if (time > this.beatingUntil || action === 'TAKEOVER' || unsettled || opened) this.doubt(time);
    }
    this.closed = staysClosed || state === 'CLOSED';
    this.state = state;
    if (action === 'SHUTDOWN') this.beatingUntil = 0;
    else if (action === 'HEARTBEAT') this.beatUntil(time + HEARTBEAT_MILLIS);
  }

  /** Only for a cached value that the follower has already caught up with. */
  seeCache({ book, alive }: CachedBook, now: number): void {
    if (this.state === null) this.closed = book.closed;
    if (alive === null || book.state !== 'LIVE' || alive.time < this.doubtedAt) return;
    this.prove(alive.time);
    // A replay that has ended sends no heartbeats, and its books stay right.
    this.beatUntil((alive.live ? alive.time : now) + HEARTBEAT_MILLIS);
  }

  private doubt(time: number): void {
    this.doubtedAt = Math.max(this.doubtedAt, time);
  }

  private beatUntil(time: number): void {
    this.beatingUntil = Math.max(this.beatingUntil, time);
  }
}
