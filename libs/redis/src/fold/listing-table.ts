import { hashOfKey, type KeySpan, spanOf } from '@tickbridge/events';
import { IntMap } from '@tickbridge/feed';
import { Listing } from './listing';

/** Finds a listing by the bytes of its key, so that no event costs a string. */
export class ListingTable {
  all: Listing[] = [];
  private byHash = new IntMap<Listing>();

  /** The listing with this key; made if it is new. `likely` spares the search if it is the one. */
  obtain(key: KeySpan, emm: number, likely: Listing | null = null): Listing {
    if (likely?.emm === emm && likely.isAt(key)) return likely;
    return this.findAt(key, emm) ?? this.add(new Listing(key.bytes.toString('utf8', key.keyStart, key.keyEnd), emm));
  }

  find(instrumentId: string, emm: number): Listing | undefined {
    return this.findAt(spanOf(instrumentId), emm) ?? undefined;
  }

  /** Nearly always the listing whose key and EMM have this `hashOfKey`, without waiting for its memory to make sure. */
  likely(hash: number): Listing | null {
    return this.byHash.get(hash);
  }

  /** Removes the listings that fail the test. */
  retain(keeps: (listing: Listing) => boolean): void {
    const kept = this.all.filter(keeps);
    this.all = [];
    this.byHash = new IntMap();
    for (const listing of kept) this.add(listing);
  }

  private findAt(key: KeySpan, emm: number): Listing | null {
    let listing = this.likely(hashOfKey(key, emm));
    while (listing !== null && !(listing.emm === emm && listing.isAt(key))) listing = listing.sameHash;
    return listing;
  }

  private add(listing: Listing): Listing {
    const hash = hashOfKey(spanOf(listing.id), listing.emm);
    listing.sameHash = this.likely(hash);
    this.all.push(listing);
    return this.byHash.set(hash, listing);
  }
}
