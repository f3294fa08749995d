import { type FeedEvent, MILLIS_PER_DAY, parseDay } from '@tickbridge/events';
import type { Placed } from '../fold/origin';
import type { WriterClock } from './clock';

/** `alive` lasts this long from the heartbeat that it stands for. */
export const ALIVE_MILLIS = 5000;
/** A heartbeat that is older than this when Kafka commits it shows a publisher that is behind. */
export const FRESH_HEARTBEAT_MILLIS = 1000;

const EVERY_DAY = '0000-00-00';
export const NO_DAY = '9999-99-99';

/** What one channel's feed events say, and how far Redis has been told. */
export class ChannelWatch {
  /** The time of the last fresh heartbeat; 0 if there is none, or the publisher has said that it stops. */
  heartbeat = 0;
  /** A closed book that an earlier run left is still right if its trading day is this or later. */
  keepClosedFrom = EVERY_DAY;

  /** The live channel's trading day, in days since 1970; 0 until it has heard the exchange. */
  today = 0;
  /** The partition and offset of the feed event that gave `heartbeat`. */
  heartbeatAt = { partition: 0, offset: -1 };

  /** Since when, by the clock's `elapsed`, the channel has lacked nothing. Infinity while it does. */
  wholeSince = 0;

  /** How Redis answered this pass's claim. No claim is made for another group's channel. */
  claim: 'unclaimed' | 'claimed' | 'refused' | 'not ours' = 'unclaimed';
  /** The heartbeat that `alive` stands for; 0 where it is absent, -1 where it is outdated. */
  shownHeartbeat = 0;
  /** The `keepClosedFrom` under which earlier runs' books were last gone through. */
  sweptFor: string | null = null;

  /** The term for which Redis last refused it. */
  heldTerm = 0;
  /** A term above that one, and when it was drawn. */
  bid: { term: number; time: number } | null = null;
  /** The term with which it was last won back. */
  wonTerm = 0;
  /** The books that others left are not the exchange's of any day, closed or not. */
  hasForeignBooks = false;

  /** When the last heartbeat that Kafka committed was made, fresh or not. */
  private provenAt = 0;

  constructor(readonly id: number) {}

  get owesWrites(): boolean {
    if (this.claim === 'refused' || this.claim === 'not ours') return false;
    return this.heartbeat !== this.shownHeartbeat || this.sweptFor !== this.keepClosedFrom;
  }

  /**
   * A successor fences us in Kafka before it writes to Redis. So if Kafka has committed a heartbeat that was made after
   * the bid, whoever holds the channel is no successor, and any successor's bid will be above ours.
   */
  winBack(): boolean {
    if (this.claim !== 'refused' || this.bid === null || this.provenAt <= this.bid.time) return false;
    this.wonTerm = this.bid.term;
    this.bid = null;
    this.hasForeignBooks = true;
    return true;
  }

  hear(event: FeedEvent, place: Placed, live: boolean, clock: WriterClock): void {
    // While nothing is heard, as after a restart at night, nothing says that the market has opened since.
    if (event.state !== 'WAITING') this.keepClosedFrom = event.state === 'CLOSED' ? event.tradingDay : NO_DAY;
    const isWhole = event.state === 'LIVE' || event.state === 'CLOSED';
    // `alive` must stop vouching for quotes at once.
    if (!isWhole && this.wholeSince < Infinity && this.shownHeartbeat > 0) this.shownHeartbeat = -1;
    this.wholeSince = isWhole ? Math.min(this.wholeSince, clock.elapsed()) : Infinity;
    if (!live) return;
    const now = clock.now();
    // A day that has not come is a damaged packet's, and would make everything look old.
    const day = parseDay(event.tradingDay);
    if (event.state !== 'WAITING' && day <= now / MILLIS_PER_DAY + 1) this.today = day;
    const time = Number((event.receiveTime ?? event.eventTime) / 1_000_000n);
    if (event.action === 'HEARTBEAT') this.provenAt = time;
    // A publisher whose lines are dead the next morning must not vouch for yesterday's closed books.
    const isAsleep = event.state === 'CLOSED' || event.state === 'WAITING';
    const isDeaf = isAsleep && event.problems.some(({ kind }) => kind === 'UNHEARD');
    if (event.action === 'SHUTDOWN' || isDeaf) this.heartbeat = 0;
    else if (event.action === 'HEARTBEAT' && Math.abs(now - time) <= FRESH_HEARTBEAT_MILLIS) {
      this.heartbeat = time;
      this.heartbeatAt = place;
    }
  }

  beginPass(): void {
    this.claim = 'unclaimed';
    this.shownHeartbeat = 0;
    this.sweptFor = null;
  }
}
