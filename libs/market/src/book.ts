import { LevelBook, OrderBook, type Side } from '@tickbridge/book';
import type { DepthBody } from '@tickbridge/events';
import type { Listing } from './listing';
import type { OpenChanges } from './message-changes';
import { Restated } from './stamp';

export const MAIN = 0;
export const RETAIL = 1;
export const RFC = 2;
export const RFQ = 3;
export type BookKind = typeof MAIN | typeof RETAIL | typeof RFC | typeof RFQ;
export const BOOK_NAMES = ['MAIN', 'RETAIL', 'RFC', 'RFQ'] as const;

export type Reason = NonNullable<DepthBody['reason']>;

/** One book as one channel gives it, and how far it can be trusted. */
export class Book extends Restated {
  /** `building`: cleared and being retransmitted, so right as far as it goes, but not yet to be shown. */
  trust: 'stale' | 'building' | 'live' = 'stale';
  readonly levels: LevelBook;
  /** Null for a book that is given by level. */
  orders: OrderBook | null = null;
  private isShown = false;
  /** What the message in hand has done to it. */
  changes: OpenChanges | null = null;
  /** Of a STALE book that is being cleared side by side, the side that has not been yet. */
  unknownSide: Side | null = null;
  /** Kept by `Crossings`. */
  crossed: 'no' | 'maybe' | 'yes' = 'no';

  constructor(
    readonly listing: Listing,
    readonly kind: BookKind,
  ) {
    super();
    this.levels = new LevelBook(listing.channel.pool);
    if (!listing.isKept) return;
    listing.channel.counts.books++;
    if (this.inSnapshots) listing.channel.counts.staleBooks++;
  }

  /** Whether consumers now trust it: the last word on it was not STALE. */
  get shown(): boolean {
    return this.isShown;
  }

  set shown(shown: boolean) {
    if (this.inSnapshots) this.listing.channel.counts.staleBooks += Number(this.isShown) - Number(shown);
    this.isShown = shown;
  }

  /** Snapshots list no requests for cross or for quote. */
  get inSnapshots(): boolean {
    return this.kind <= RETAIL;
  }

  empty(byOrder: boolean): void {
    this.unknownSide = null;
    (this.orders ?? this.levels).clear();
    this.orders = byOrder ? (this.orders ?? new OrderBook(this.levels)) : null;
  }

  /** Copies, so that the other's pool can go. */
  take({ levels, orders }: Book): void {
    this.empty(orders !== null);
    if (orders === null) this.levels.copy(levels);
    else this.orders?.copy(orders);
  }

  sameAs(other: Book): boolean {
    return this.orders !== null && other.orders !== null
      ? this.orders.equals(other.orders)
      : this.levels.equals(other.levels);
  }
}
