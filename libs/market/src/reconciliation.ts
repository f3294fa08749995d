import { ASK, BID, Level, type LevelBook, type Side } from '@tickbridge/book';
import { type Book, MAIN, RETAIL } from './book';
import type { ChannelBooks } from './channel-books';
import type { Comparison } from './examiner';
import type { Instrument } from './instrument';
import type { Listing } from './listing';
import { Quote } from './quote';
import type { Stamp } from './stamp';

export interface Reconciliation {
  books: number;
  /** Each had a trusted book, BBO or status that was not the snapshot's. */
  differing: { readonly instrument: Instrument }[];
  /** Books that are still STALE: the snapshot does not speak for them, or the queue contradicts it. */
  unresolved: number;
  /** Differences that were left alone, for the next snapshot to confirm. */
  suspicions: Set<string>;
}

/** How much a snapshot proves. */
export interface Proof {
  /** A book that it lacks is empty. */
  books: boolean;
  /** So is a side of a BBO. */
  quotes: boolean;
  /** False where it may hold only the listings that the exchange has retransmitted so far. */
  everyListing: boolean;
  /** A status that it has not replaced still stands. */
  statuses: boolean;
  /** It was not taken in the middle of this listing's retransmission, which is still open. */
  endsRetransmission(listing: Listing): boolean;
  /** It holds messages that the books have yet to hear, and will skip. */
  ahead: boolean;
  /**
   * Those of the snapshot before. A conflated channel and its snapshot can differ for a moment with neither wrong, so
   * a trusted level or BBO is replaced only for a difference that is among them. Null: replace it at once.
   */
  suspicions: ReadonlySet<string> | null;
}

export const FULL_PROOF: Proof = {
  books: true,
  quotes: true,
  everyListing: true,
  statuses: true,
  endsRetransmission: () => true,
  ahead: false,
  suspicions: null,
};

/**
 * Makes a channel's books those of a draft, which holds a snapshot and the messages since. A book is replaced, never
 * merged. A trusted book is published again only if it differs.
 */
export function reconcile(
  books: ChannelBooks,
  draft: ChannelBooks,
  stamp: Stamp,
  reason: 'RECOVERY' | 'AUDIT',
  proof: Proof,
): Reconciliation {
  const reconciler = new Reconciler(books, stamp, reason, proof);
  books.examiner?.snapshotUsed(books.id);
  for (const kind of ['orders', 'levels', 'retail', 'quotes'] as const) books.carries[kind] ||= draft.carries[kind];
  for (const { number, emm } of draft.listings) books.listing(number, emm);
  for (const listing of books.listings) {
    reconciler.reconcileListing(listing, draft.find(listing.number, listing.emm));
    books.emitter.log.boundary();
  }
  books.complete ||= proof.books && proof.everyListing;
  books.quotesComplete ||= proof.quotes && proof.everyListing;
  books.noteUnlistedQuotes();
  if (proof.statuses) books.confirmStatuses();
  return reconciler.result;
}

class Reconciler {
  readonly result: Reconciliation = { books: 0, differing: [], unresolved: 0, suspicions: new Set() };

  constructor(
    private readonly books: ChannelBooks,
    private readonly stamp: Stamp,
    private readonly reason: 'RECOVERY' | 'AUDIT',
    private readonly proof: Proof,
  ) {}

  reconcileListing(listing: Listing, drafted: Listing | null): void {
    const { books, proof } = this;
    const { carries } = books;
    const quoted = drafted?.quote != null || listing.quote !== null || listing.cleared !== null;
    const isAbandoned = listing.retransmitting && proof.endsRetransmission(listing);
    const halfBuilt = listing.retransmitting && !isAbandoned && !knowsMore(drafted, listing);
    const isCovered = proof.everyListing || isAbandoned;
    // The snapshot may be the first to show that the channel carries levels, so that the clear was for them too.
    if (halfBuilt && carries.levels && !carries.orders && listing.main === null && listing.cleared !== null)
      books.book(listing, MAIN).stamp(listing.cleared).trust = 'building';
    for (const kind of [MAIN, RETAIL] as const) {
      const source = drafted?.book(kind) ?? null;
      const expected = kind === MAIN && quoted && (carries.orders || carries.levels);
      if (source !== null || listing.book(kind) !== null || expected)
        this.reconcileBook(books.book(listing, kind), source, proof.books && isCovered, halfBuilt);
    }
    if (!halfBuilt) for (const book of listing.books) if (book?.trust === 'building') books.distrust(book, 'CLEAR');
    if (carries.quotes && (quoted || listing.main !== null)) {
      const speaksForQuote = (proof.quotes && isCovered) || (drafted?.main != null && drafted.main.trust !== 'stale');
      this.reconcileQuote(listing, drafted?.quote ?? new Quote(), speaksForQuote, halfBuilt);
    }
    listing.seenEmpty = listing.main === null && !halfBuilt && drafted?.quote?.isEmpty ? this.stamp : null;
    if (listing.retransmitting && !halfBuilt) books.retransmissions.close(listing);
  }

  private reconcileBook(book: Book, source: Book | null, lacksOnlyEmpty: boolean, halfBuilt: boolean): void {
    const { books, result } = this;
    if ((source === null || source.trust === 'stale') && !lacksOnlyEmpty) {
      if (book.trust !== 'live') result.unresolved++;
      return;
    }
    if (source?.trust === 'stale') {
      books.distrust(book, 'INCONSISTENT');
      result.unresolved++;
      return;
    }
    result.books++;
    if (book.trust === 'live') {
      const comparison = this.compareBook(book, source);
      if (!this.proof.ahead) books.examiner?.bookCompared(book, source, comparison);
      if (comparison !== 'different') return;
      this.differs(book.listing);
    }
    if (source === null) {
      book.empty(book.kind === MAIN && (book.orders !== null || (books.carries.orders && !books.carries.levels)));
    } else {
      book.take(source);
    }
    book.stamp(this.stamp);
    if (halfBuilt && book.trust !== 'live') book.trust = 'building';
    else books.show(book, this.reason, books.publisher.restating(book));
  }

  private reconcileQuote(listing: Listing, source: Quote, speaksForQuote: boolean, halfBuilt: boolean): void {
    const { publisher } = this.books;
    const quote = (listing.quote ??= new Quote().stamp(this.stamp));
    quote.awaited = halfBuilt && (quote.awaited || speaksForQuote);
    for (const side of [BID, ASK] as const) {
      // Real time's next quotes will be dropped as covered, so what it said last cannot stand.
      const isWanted = !quote.knows(side) || (this.proof.ahead && listing.main !== null);
      // The snapshots of warrants list levels but no BBO.
      if (isWanted && !source.knows(side) && speaksForQuote && !halfBuilt) source.takeBest(side, listing.main);
    }
    if (quote.whole) {
      const sides = ([BID, ASK] as const).filter((side) => source.knows(side));
      const [ours, theirs] = [quote, source].map((each) => sides.map((side) => nameOf(side, each.side(side))));
      const comparison = ours.join() === theirs.join() ? 'same' : this.confirm(listing, 'bbo', ours, theirs);
      if (!this.proof.ahead && sides.length > 0) this.books.examiner?.quoteCompared(listing, quote, source, comparison);
      if (comparison !== 'different') return;
      this.differs(listing);
    }
    if (!quote.merge(source)) return;
    quote.stamp(this.stamp);
    publisher.quote(listing, quote, publisher.restating(quote));
  }

  private compareBook(book: Book, source: Book | null): Comparison {
    if (source === null ? book.levels.size === 0 : book.sameAs(source)) return 'same';
    return book.orders === null ? this.confirm(book.listing, book.kind, levelsOf(book), levelsOf(source)) : 'different';
  }

  private confirm({ number, emm }: Listing, part: number | 'bbo', ours: string[], theirs: string[]): Comparison {
    const { suspicions, ahead } = this.proof;
    if (suspicions === null || ahead) return 'different';
    const only = (whose: string, these: string[], others: ReadonlySet<string>): string[] =>
      these.flatMap((level) => (others.has(level) ? [] : `${number} ${emm} ${part} ${whose} ${level}`));
    const differences = [...only('ours', ours, new Set(theirs)), ...only('theirs', theirs, new Set(ours))];
    if (differences.some((difference) => suspicions.has(difference))) return 'different';
    for (const difference of differences) this.result.suspicions.add(difference);
    return 'passing';
  }

  private differs(listing: Listing): void {
    const { differing } = this.result;
    if (!this.proof.ahead && differing.at(-1) !== listing) differing.push(listing);
  }
}

/** A snapshot that holds more than real time has sent again so far is no mere copy of the half-built book. */
function knowsMore(drafted: Listing | null, listing: Listing): boolean {
  const [ours, theirs] = [listing.main, drafted?.main];
  return (
    ours?.trust === 'building' && ours.unknownSide === null && theirs != null && theirs.levels.size > ours.levels.size
  );
}

function levelsOf(book: { levels: LevelBook } | null): string[] {
  const level = new Level();
  return ([BID, ASK] as const).flatMap((side) =>
    Array.from({ length: book?.levels.count(side) ?? 0 }, (_, rank) =>
      nameOf(side, book?.levels.read(side, rank, level) ?? level),
    ),
  );
}

function nameOf(side: Side, level: Readonly<Level>): string {
  return [side, level.priceHigh, level.priceLow, level.quantityHigh, level.quantityLow, level.orders].join(' ');
}
