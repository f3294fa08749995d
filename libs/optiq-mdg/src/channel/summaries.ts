import type { Level } from '@tickbridge/book';
import { Int64, type TradeBody } from '@tickbridge/events';
import type { Listing } from '@tickbridge/market';

class Summary {
  /** Null once it is used up. */
  listing: Listing | null = null;
  aggressor: 'BUY' | 'SELL' = 'BUY';
  readonly remaining = new Int64();
  readonly eventTime = new Int64();
}

/**
 * Each listing's execution summary, until its trades have all come. They nearly always come before the next summary,
 * so the latest is kept out of the `Map`, whose every change would leave garbage in the old generation.
 */
export class Summaries {
  private latest = new Summary();
  private readonly earlier = new Map<Listing, Summary>();

  clear(): void {
    this.latest.listing = null;
    this.earlier.clear();
  }

  /** Replaces the listing's summary. One with no quantity only withdraws it. */
  set(listing: Listing, aggressor: Summary['aggressor'], { quantityHigh, quantityLow }: Level, eventTime: Int64): void {
    this.delete(listing);
    if (quantityHigh < 0 || (quantityHigh | quantityLow) === 0) return;
    if (this.latest.listing !== null) {
      this.earlier.set(this.latest.listing, this.latest);
      this.latest = new Summary();
    }
    this.latest.listing = listing;
    this.latest.aggressor = aggressor;
    this.latest.eventTime.copy(eventTime);
    this.latest.remaining.set(quantityHigh, quantityLow);
  }

  /** Counts a trade against its summary, and gives its aggressor. A summary holds only for its own event. */
  use(listing: Listing, quantity: Int64, eventTime: Int64): TradeBody['aggressor'] {
    const summary = this.latest.listing === listing ? this.latest : this.earlier.get(listing);
    if (summary === undefined || !summary.eventTime.equals(eventTime)) return 'UNKNOWN';
    const { remaining } = summary;
    if (quantity.isNull || remaining.subtract(quantity).high < 0 || remaining.isZero) this.delete(listing);
    return summary.aggressor;
  }

  private delete(listing: Listing): void {
    if (this.latest.listing === listing) this.latest.listing = null;
    else if (this.earlier.size > 0) this.earlier.delete(listing);
  }
}
