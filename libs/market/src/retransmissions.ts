import { type Envelope, Int64 } from '@tickbridge/events';
import type { Listing } from './listing';

/** The listings of one channel that the exchange has begun to send again, and has not yet said are whole. */
export class Retransmissions {
  readonly open = new Set<Listing>();
  /** Those of them of which a level or an order has come, with no loss since: their end is sure to be heard. */
  readonly underWay = new Set<Listing>();
  /** The number and the time of the last message of any of them. */
  readonly lastMessage = new Int64();
  lastMillis = -Infinity;
  /** Whether some book or BBO of the channel has had a live change since that message. */
  changedSince = false;

  note(listing: Listing, message: Envelope, now: number): void {
    if (!listing.retransmitting) this.open.add(listing);
    listing.retransmitting = true;
    this.lastMessage.copy(message.marketSequence);
    this.lastMillis = now;
    this.changedSince = false;
  }

  close(listing: Listing): void {
    listing.retransmitting = false;
    this.open.delete(listing);
    this.underWay.delete(listing);
  }

  /** A new publisher finishes none of the old one's. */
  restart(): void {
    for (const listing of this.open) this.close(listing);
    this.lastMillis = -Infinity;
  }

  /** Whether there has been one since the publisher started. */
  get haveBegun(): boolean {
    return this.lastMillis > -Infinity;
  }

  /** Whether one is open, and the channel has had no message of any for this long. */
  isPausedFor(millis: number, now: number): boolean {
    return this.open.size > 0 && now - this.lastMillis >= millis;
  }
}
