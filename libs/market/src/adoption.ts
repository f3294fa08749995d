import { ASK, BID, Level, type Side } from '@tickbridge/book';
import { type Book, MAIN, RETAIL } from './book';
import type { ChannelBooks } from './channel-books';
import type { Listing } from './listing';
import { Quote } from './quote';
import type { Stamp } from './stamp';

export interface Adoption {
  books: number;
  /** The listings whose trusted book, or in an audit whose BBO, was not the draft's. */
  differing: Listing[];
  /** Books that the draft could not give either, since the snapshot and the queue contradict each other. */
  unresolved: number;
}

/**
 * Makes a channel's books those of a draft, which holds a snapshot and the messages since. A book is replaced, never
 * merged, and one that the draft lacks is empty. A trusted book is published again only if it differs.
 * `ahead`: the draft holds messages that the books have yet to hear.
 */
export function adopt(
  books: ChannelBooks,
  draft: ChannelBooks,
  stamp: Stamp,
  reason: 'RECOVERY' | 'AUDIT',
  ahead = false,
): Adoption {
  const result: Adoption = { books: 0, differing: [], unresolved: 0 };
  const { carries } = books;
  Object.assign(carries, draft.carries);
  for (const { number, emm } of draft.listings) books.listing(number, emm);

  for (const listing of books.listings) {
    const drafted = draft.find(listing.number, listing.emm);
    const quoted = drafted?.quote != null || listing.quote !== null || listing.cleared !== null;
    for (const kind of [MAIN, RETAIL] as const) {
      const source = drafted?.book(kind) ?? null;
      const expected = kind === MAIN && quoted && (carries.orders || carries.levels);
      if (source !== null || listing.book(kind) !== null || expected)
        adoptBook(books.book(listing, kind), source, stamp, reason, result);
    }
    if (carries.quotes && (quoted || listing.main !== null)) {
      const audited = reason === 'AUDIT' && listing.quote?.whole === true;
      const changed = adoptQuote(listing, drafted?.quote ?? new Quote(), stamp, ahead);
      if (audited && changed && result.differing.at(-1) !== listing) result.differing.push(listing);
    }
    books.emitter.log.boundary();
  }
  books.complete = true;
  books.noteUnlistedQuotes();
  return result;
}

function adoptBook(
  book: Book,
  source: Book | null,
  stamp: Stamp,
  reason: 'RECOVERY' | 'AUDIT',
  result: Adoption,
): void {
  const books = book.listing.channel;
  if (source?.trust === 'stale') {
    books.distrust(book, 'INCONSISTENT');
    result.unresolved++;
    return;
  }
  result.books++;
  if (book.trust === 'live') {
    if (source === null ? book.levels.size === 0 : book.sameAs(source)) return;
    result.differing.push(book.listing);
  }
  if (source === null) {
    book.empty(book.kind === MAIN && (book.orders !== null || (books.carries.orders && !books.carries.levels)));
  } else {
    book.take(source);
  }
  book.stamp(stamp);
  if (book.trust !== 'building') books.show(book, reason, books.publisher.restating(book));
}

/** True if that changed the BBO. */
function adoptQuote(listing: Listing, source: Quote, stamp: Stamp, ahead: boolean): boolean {
  const { publisher } = listing.channel;
  const quote = (listing.quote ??= new Quote());
  // Real time's next quotes will be dropped as covered, so what it said last cannot stand.
  const outdated = ahead && listing.main !== null;
  for (const side of [BID, ASK] as const)
    if (!source.knows(side) && (outdated || !quote.knows(side))) quoteFromBook(listing, side, source);
  if (!quote.merge(source)) return false;
  quote.stamp(stamp);
  publisher.quote(listing, quote, publisher.restating(quote));
  return true;
}

/** The snapshots of warrants list levels but no BBO. Without implied volume, the best level is the BBO. */
function quoteFromBook(listing: Listing, side: Side, into: Quote): void {
  const book = listing.main;
  if (book?.trust === 'stale') return;
  if (book === null || book.levels.count(side) === 0) into.empty(side);
  else into.set(side, book.levels.read(side, 0, new Level()));
}
