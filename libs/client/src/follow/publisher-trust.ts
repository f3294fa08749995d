import type { FeedEvent } from '@tickbridge/events';
import { type CachedBook, isDayOver } from '../cached-book';
import { HEARTBEAT_MILLIS, HeartbeatLease } from '../heartbeat-lease';

/** More than an `alive` can lag by. */
const KEPT_BEATS = 32;

/** When a record was published, and under which claim of the group. */
export interface Stamp {
  readonly timestamp: number;
  readonly writer: string;
}

/** What is known of one claim of the group. Its times are by its own clock, and are never compared with another's. */
class Claim {
  readonly lease = new HeartbeatLease();
  /** The times of its last heartbeats. */
  readonly beats: number[] = [];
  /** A feed event after this time shows a lapse. */
  beatingUntil = 0;
  doubtedAt = 0;
  provedAt = -1;

  /** The writer is null until the feed topic has named one. */
  constructor(public writer: string | null) {}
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
  private claim = new Claim(null);
  /** The closed channel should have opened by now. */
  private unheard = false;
  private lastEvent: Stamp | null = null;
  /** The time of the last heartbeat under which Redis held the book LIVE. */
  private cachedBeat = NaN;

  /** `tradingDay` is the book's, here and below. */
  vouches(tradingDay: string | null, now: number): boolean {
    return this.proved && (this.closedToday(tradingDay, now) || (this.claim.lease.holds(now) && !this.unheard));
  }

  /** Whether Redis could tell us something that Kafka has not. */
  wantsCache(tradingDay: string | null, now: number): boolean {
    return !this.proved || (!this.closedToday(tradingDay, now) && this.claim.lease.isOverdue(now));
  }

  /** Takes the book's last event. */
  prove(lastEvent: Stamp): void {
    this.lastEvent = lastEvent;
    this.findProof();
  }

  /** `arrival` is by our clock, and null for an event that may be of any age. */
  hear(event: FeedEvent, { timestamp: time, writer }: Stamp, arrival: number | null): void {
    const { action, state, receiveTime } = event;
    if (action === 'FILLED') return;
    if (action === 'RESUMED' && this.claim.writer !== null) this.claim.writer = writer;
    // A publisher that stops or starts at night changes nothing, until it hears the market open.
    const staysClosed = this.closed && (state === 'WAITING' || action === 'SHUTDOWN');
    const unsettled = state !== this.state && state !== 'LIVE' && state !== 'CLOSED';
    const opened = this.closed && state !== 'CLOSED';
    if (writer !== this.claim.writer) this.passTo(writer, time, staysClosed);
    const { claim } = this;
    if (!staysClosed) {
      const lapsed = time > claim.beatingUntil;
      if (action === 'SHUTDOWN') this.doubt(time + 1);
      else if (lapsed || action === 'TAKEOVER' || unsettled || opened) this.doubt(time);
    }
    this.closed = staysClosed || state === 'CLOSED';
    this.unheard &&= this.closed;
    this.state = state;

    if (action === 'SHUTDOWN') {
      claim.beatingUntil = 0;
      claim.lease.end();
    } else if (action === 'HEARTBEAT') {
      claim.beatingUntil = Math.max(claim.beatingUntil, time + HEARTBEAT_MILLIS);
      claim.lease.hear(time, arrival);
      this.unheard = this.closed && event.problems.some(({ kind }) => kind === 'UNHEARD');
      if (receiveTime !== null && claim.beats.push(Number(receiveTime / 1_000_000n)) > KEPT_BEATS) claim.beats.shift();
    }
    this.findProof();
  }

  /** Only for a cached value that is the follower's own book. */
  seeCache({ book, alive, askedAt }: CachedBook): void {
    const { claim } = this;
    if (this.state === null) this.closed = book.closed;
    if (alive === null || book.state !== 'LIVE' || alive.time < claim.doubtedAt) return;
    this.cachedBeat = alive.time;
    this.findProof();
    const isByAnotherClock = Math.abs(alive.time - claim.beatingUntil) > 2 * HEARTBEAT_MILLIS;
    if (claim.writer !== null && alive.live && isByAnotherClock) return;
    claim.beatingUntil = Math.max(claim.beatingUntil, (alive.live ? alive.time : askedAt) + HEARTBEAT_MILLIS);
    if (alive.live) return claim.lease.seeAlive(alive.time, askedAt);
    // A replay that has ended sends no heartbeats, and its books stay right.
    claim.provedAt = Math.max(claim.provedAt, alive.time);
    claim.lease.runFrom(askedAt);
  }

  /** With no word from any publisher, there is no doubt to lift, and only the lease counts. */
  private get proved(): boolean {
    const { claim } = this;
    return claim.writer === null || claim.provedAt >= claim.doubtedAt;
  }

  private closedToday(tradingDay: string | null, now: number): boolean {
    return this.closed && !isDayOver(tradingDay, now);
  }

  private passTo(writer: string, time: number, keepsProof: boolean): void {
    const { proved } = this;
    // What Redis showed before the first feed event was read is of that event's writer.
    if (this.claim.writer === null) this.claim.writer = writer;
    else this.claim = Object.assign(new Claim(writer), { beatingUntil: time });
    if (keepsProof && proved) this.claim.provedAt = 0;
  }

  private findProof(): void {
    const { claim, lastEvent, cachedBeat } = this;
    if (lastEvent?.writer === claim.writer) claim.provedAt = Math.max(claim.provedAt, lastEvent.timestamp);
    if (claim.beats.includes(cachedBeat)) claim.provedAt = Math.max(claim.provedAt, cachedBeat);
  }

  private doubt(time: number): void {
    this.claim.doubtedAt = Math.max(this.claim.doubtedAt, time);
  }
}
