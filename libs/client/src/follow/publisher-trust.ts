import type { FeedEvent } from '@tickbridge/events';
import type { CachedBook } from '../cached-book';

/** Without a heartbeat for this long, a channel's open books are STALE. */
export const HEARTBEAT_MILLIS = 5000;
/** Heartbeats come every 2 s, so with less than this left, one is overdue. */
const OVERDUE_MILLIS = 2000;
/** More than an `alive` can lag by. */
const KEPT_BEATS = 32;

/** When a record was published, and under which claim of the group. */
export interface Stamp {
  readonly timestamp: number;
  readonly writer: string;
}

/**
 * Whether anyone is keeping one book up. Heartbeats alone do not say so: they may come from a new publisher that has
 * never heard of the book. So whatever could hide a restart raises a doubt, which only a later event of the book, or
 * Redis holding it LIVE under a later `alive`, can lift. Times are the publisher's, in milliseconds, so it does not
 * matter which topic is read first.
 *
 * One run may follow another with no lapse, no word and a clock that is behind. So the proof must also come from the
 * writer of the latest feed event: Kafka gives each claim a new one, and no clock is involved.
 */
export class PublisherTrust {
  closed = false;
  private state: FeedEvent['state'] | null = null;
  private beatingUntil = 0;
  private doubtedAt = 0;
  private provedAt = 0;
  /** Those of the latest feed event and of the book's, and the last that is known to keep the book up. */
  private writer: string | null = null;
  private bookWriter: string | null = null;
  private keeper: string | null = null;
  /** The times of `writer`'s last heartbeats, and of the last under which Redis held the book LIVE. */
  private beats: number[] = [];
  private cachedBeat: number | null = null;

  vouches(now: number): boolean {
    return this.proved && (this.closed || now < this.beatingUntil);
  }

  /** Whether Redis could tell us something that Kafka has not. */
  wantsCache(now: number): boolean {
    return !this.proved || (!this.closed && now > this.beatingUntil - OVERDUE_MILLIS);
  }

  /** Takes the book's last event. */
  prove({ timestamp, writer }: Stamp): void {
    this.provedAt = Math.max(this.provedAt, timestamp);
    this.bookWriter = writer;
    this.findKeeper();
  }

  hear(event: Pick<FeedEvent, 'action' | 'state' | 'receiveTime'>, { timestamp: time, writer }: Stamp): void {
    const { action, state, receiveTime } = event;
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

    if (writer !== this.writer) {
      if (staysClosed && this.keeper === this.writer) this.keeper = writer;
      this.writer = writer;
      this.beats = [];
    }
    if (action === 'HEARTBEAT' && receiveTime !== null) {
      if (this.beats.push(Number(receiveTime / 1_000_000n)) > KEPT_BEATS) this.beats.shift();
    }
    this.findKeeper();
  }

  /** Only for a cached value that is the follower's own book. */
  seeCache({ book, alive }: CachedBook, now: number): void {
    if (this.state === null) this.closed = book.closed;
    if (alive === null || book.state !== 'LIVE' || alive.time < this.doubtedAt) return;
    this.provedAt = Math.max(this.provedAt, alive.time);
    this.cachedBeat = alive.time;
    if (alive.live) this.findKeeper();
    else this.keeper = this.writer;
    // A replay that has ended sends no heartbeats, and its books stay right.
    this.beatUntil((alive.live ? alive.time : now) + HEARTBEAT_MILLIS);
  }

  private get proved(): boolean {
    return this.provedAt >= this.doubtedAt && this.keeper === this.writer;
  }

  private findKeeper(): void {
    if (this.keeper === this.writer) return;
    if (this.bookWriter === this.writer || this.beats.includes(this.cachedBeat ?? NaN)) this.keeper = this.writer;
  }

  private doubt(time: number): void {
    this.doubtedAt = Math.max(this.doubtedAt, time);
  }

  private beatUntil(time: number): void {
    this.beatingUntil = Math.max(this.beatingUntil, time);
  }
}
