import { CellPool } from '@tickbridge/book';
import type { Envelope } from '@tickbridge/events';
import { IntMap } from '@tickbridge/feed';
import { Book, type BookKind, type Reason } from './book';
import { Crossings } from './crossings';
import { Emitter } from './emitter';
import type { Examiner } from './examiner';
import type { Instrument } from './instrument';
import { Listing } from './listing';
import type { OrderDescriber, OrderLister } from './order-event';
import { Retransmissions } from './retransmissions';
import { StatePublisher } from './state-publisher';
import type { KeptStatus } from './status';

/** After this long without a message, a retransmission is over if it has no end marker, and otherwise overdue. */
export const RETRANSMISSION_MILLIS = 1000;

export interface ChannelBooksOptions {
  instrumentOf(number: number): Instrument;
  describeOrder: OrderDescriber;
  /** By rising id, if left out. */
  inPriority?: OrderLister;
  /** As in `FeedOptions`. */
  givesEveryCopy?: boolean;
  onOverlap(listing: Listing, holder: number): void;
  /** A book needs a snapshot. `fault` says what contradicted it; null if it was merely never given. */
  onDoubt(listing: Listing, fault: string | null): void;
  /** Whether the channel's retransmissions have no end marker, so that only time can end them. */
  lacksEndMarkers?(): boolean;
  /** Whether the exchange has ended the channel's day. */
  closed?(): boolean;
  /** The service is stopping. */
  onRetire(): void;
}

/** What a channel has been seen to carry. */
export interface Carried {
  orders: boolean;
  levels: boolean;
  retail: boolean;
  quotes: boolean;
}

/** One channel's books and BBOs, and their trust: every change of it is published from here. */
export class ChannelBooks {
  readonly listings: Listing[] = [];
  readonly publisher: StatePublisher;
  crossings = new Crossings();
  retransmissions = new Retransmissions();
  /** What the channel's own messages have carried, and what they or its snapshots have. */
  readonly heard: Carried = { orders: false, levels: false, retail: false, quotes: false };
  readonly carries: Carried = { ...this.heard };
  /** Counts the live changes of a BBO, until the channel has given a level or an order. */
  loneQuotes = 0;
  /** No book has changed unheard, so one that has not been mentioned is empty. */
  complete = false;
  /** The same for the BBOs. */
  quotesComplete = false;
  /** Nothing has been lost since the day began, so the same holds for the books that snapshots leave out. */
  pristine = false;
  /** Why consumers have been told not to trust books that may still be right. */
  suspended: Reason | null = null;
  nowMillis = 0;
  pool = new CellPool();
  /** Kept by the books. Those that snapshots leave out never count as stale. */
  counts = { books: 0, staleBooks: 0 };
  /** Each instrument's first listing. */
  byNumber = new IntMap<Listing>();
  /** How often something has been missed, and how many of those losses a snapshot has made good. */
  losses = 0;
  lossesMended = 0;
  /** Where set, it collects the statuses that change a trading state. */
  changedStates: KeptStatus[] | null = null;
  examiner: Examiner | undefined = undefined;
  /** It has refused a listing. It takes no more today, since it would take one whose changes it has missed for empty. */
  private isFull = false;
  /** A draft's listings that the real books lack. */
  private additions = 0;
  /** Statuses that were to be restated while they were in doubt. */
  private readonly withheld = new Set<KeptStatus>();

  constructor(
    readonly emitter: Emitter,
    readonly options: ChannelBooksOptions,
    /** Whether the market can take this many more listings. */
    private readonly hasRoom: (listings: number) => boolean,
    /** Of a draft, which is built from a snapshot beside the real books, and publishes nothing. */
    private readonly real: ChannelBooks | null = null,
  ) {
    this.publisher = new StatePublisher(emitter, options.describeOrder, options.inPriority);
  }

  get id(): number {
    return this.emitter.message.channel;
  }

  get tradingDay(): number {
    return this.emitter.message.tradingDay;
  }

  /** Empty books, to be filled from a snapshot. */
  draft(): ChannelBooks {
    const { log, now } = this.emitter;
    const draft = new ChannelBooks(
      new Emitter(log, this.id, 0, now),
      { ...this.options, onDoubt: () => undefined },
      this.hasRoom,
      this,
    );
    draft.examiner = this.examiner;
    draft.complete = draft.quotesComplete = true;
    Object.assign(draft.carries, this.carries);
    return draft;
  }

  /** An instrument's listings, one for each EMM, are chained from this one. */
  first(number: number): Listing | null {
    return this.byNumber.get(number);
  }

  find(number: number, emm: number): Listing | null {
    let listing = this.first(number);
    while (listing !== null && listing.emm !== emm) listing = listing.next;
    return listing;
  }

  /** `number` is a signed 32-bit integer, which is the cheapest key for a map. */
  listing(number: number, emm: number): Listing {
    return this.find(number, emm) ?? this.addListing(number, emm);
  }

  book(listing: Listing, kind: BookKind): Book {
    return listing.book(kind) ?? listing.keep(new Book(listing, kind));
  }

  *books(): IterableIterator<Book> {
    for (const listing of this.listings) for (const book of listing.books) if (book !== null) yield book;
  }

  /** The day's first packet has been heard, so every book is empty. */
  beginDay(): void {
    this.complete = this.quotesComplete = this.pristine = true;
  }

  /** Whether a snapshot would have nothing to add. */
  wholeAgain(): boolean {
    const isWhole = ({ books, quote }: Listing): boolean =>
      quote?.whole !== false && books.every((book) => !book?.inSnapshots || book.trust !== 'stale');
    return this.retransmissions.open.size === 0 && this.listings.every(isWhole);
  }

  /** The message in hand is a part of the listing's retransmission. */
  retransmits(listing: Listing): void {
    this.retransmissions.note(listing, this.emitter.message, this.nowMillis);
  }

  /** The book is being retransmitted, or still is. */
  build(book: Book): void {
    book.trust = 'building';
    this.retransmits(book.listing);
  }

  /** Trusts the book, and publishes it whole. */
  show(book: Book, reason: Reason, envelope: Envelope): void {
    book.trust = 'live';
    if (this.real !== null || this.suspended !== null) return;
    if (!this.publisher.image(book, reason, envelope, this.nowMillis)) this.distrust(book, 'TOO_LARGE');
    else if (reason !== 'PERIODIC' && reason !== 'SCALE') this.publisher.allOrders(book, envelope);
  }

  /** No more is to come of it, so a side that it has not cleared stays unknown. */
  closeRetransmission(listing: Listing): void {
    this.retransmissions.close(listing);
    if (listing.main?.unknownSide == null) return;
    this.distrust(listing.main, 'CLEAR');
    this.options.onDoubt(listing, null);
  }

  /** Publishes what a retransmission has given, as of its last message. */
  endRetransmission(listing: Listing): void {
    const { publisher } = this;
    const { quote } = listing;
    this.closeRetransmission(listing);
    for (const book of listing.books)
      if (book?.trust === 'building') this.show(book, 'RETRANSMISSION', publisher.restating(book, true));
    if (quote?.endRetransmission(listing.main) && this.suspended === null)
      publisher.quote(listing, quote, publisher.restating(quote, true));
  }

  distrust(book: Book, reason: Reason): void {
    if (book.shown) this.publisher.stale(book, reason);
    book.trust = 'stale';
    book.empty(book.orders !== null);
  }

  /** Something was missed: nothing on the channel is known any more. */
  invalidate(reason: Reason): void {
    for (const listing of this.listings) this.forget(listing, reason);
    this.complete = this.quotesComplete = this.pristine = false;
    this.retransmissions.changedSince = false;
    this.retransmissions.underWay.clear();
    this.losses++;
    this.suspended = null;
  }

  /** Nothing of one listing is known any more. */
  forget(listing: Listing, reason: Reason): void {
    listing.cleared = listing.seenEmpty = null;
    listing.quoteUnlisted = false;
    for (const book of listing.books) if (book !== null) this.distrust(book, reason);
    this.withdrawQuote(listing);
    listing.quote?.forget();
    this.emitter.log.boundary();
  }

  /** The listing's decimals are about to change. After the close they are the next day's, and nothing is owed. */
  rescale(listing: Listing): void {
    this.forget(listing, 'SCALE');
    if (this.options.closed?.() !== true) this.options.onDoubt(listing, null);
  }

  /** A status in doubt may be older than the one that consumers have, so it waits for the snapshot. */
  restateStatus(status: KeptStatus): void {
    if (status.said.trusted) this.publisher.status(status);
    else this.withheld.add(status);
  }

  /** Call once a snapshot's statuses have been published. */
  confirmStatuses(): void {
    this.lossesMended = this.losses;
    for (const status of this.withheld) {
      if (status.instrument.statusIn(status.said.emm) === status) this.publisher.status(status);
      this.emitter.log.boundary();
    }
    this.withheld.clear();
  }

  /** Call once a snapshot has been applied, and nothing since. */
  noteUnlistedQuotes(): void {
    for (const listing of this.listings)
      listing.quoteUnlisted = listing.quote === null && (listing.main?.levels.size ?? 0) > 0;
  }

  /** Forgets the day, once it has been invalidated. */
  reset(): void {
    for (const { instrument } of this.listings)
      instrument.listings = instrument.listings.filter(({ channel }) => channel !== this);
    this.listings.length = 0;
    this.isFull = false;
    this.counts = { books: 0, staleBooks: 0 };
    this.byNumber = new IntMap();
    this.pool = new CellPool();
    this.crossings = new Crossings();
    this.retransmissions = new Retransmissions();
    this.withheld.clear();
  }

  /** The channel is another group's, so its books are free for this one's other channels. Those must be restated. */
  resign(): void {
    this.emitter.feedNothing();
    for (const listing of this.listings) listing.resign();
  }

  /** Tells consumers to stop trusting the books, but keeps them, in case nothing turns out to be lost. */
  suspend(reason: Reason): void {
    for (const listing of this.listings) {
      for (const book of listing.books) if (book?.shown) this.publisher.stale(book, reason);
      this.withdrawQuote(listing);
      this.emitter.log.boundary();
    }
    this.suspended = reason;
  }

  /** Publishes afresh all that is known of a listing. */
  restate(listing: Listing, reason: Reason): void {
    // Consumers may not have had our earlier STALE either.
    const afresh = reason === 'REPUBLISHED' || reason === 'TAKEOVER';
    for (const book of listing.books) {
      if (book?.trust === 'live' && this.suspended === null) this.show(book, reason, this.publisher.restating(book));
      else if (book !== null && afresh) this.publisher.stale(book, this.suspended ?? reason);
    }
    const { quote } = listing;
    if (quote !== null && this.suspended === null && !quote.blank)
      this.publisher.quote(listing, quote, this.publisher.restating(quote));
    else if (quote !== null && afresh) this.publisher.unknownQuote(listing, quote);
    this.emitter.log.boundary();
  }

  resume(): void {
    this.suspended = null;
    for (const listing of this.listings) this.restate(listing, 'RESUMED');
  }

  /**
   * The rest of a retransmission may be in packets that are awaited, while `settled` is false, or in lost ones that
   * only the next packet will show. So its quiet second must be over by `deliveredMillis`, when the last came in order.
   */
  advance(now: number, settled: boolean, deliveredMillis = now): void {
    this.nowMillis = now;
    if (!settled) return;
    const { retransmissions, options } = this;
    if (retransmissions.isPausedFor(RETRANSMISSION_MILLIS, deliveredMillis)) {
      for (const listing of retransmissions.open) {
        // One snapshot serves them all.
        if (options.lacksEndMarkers?.() !== true) {
          options.onDoubt(listing, null);
          break;
        }
        this.endRetransmission(listing);
        this.emitter.log.boundary();
      }
    }
    for (const book of this.crossings.overdue(now)) {
      this.distrust(book, 'INCONSISTENT');
      options.onDoubt(book.listing, 'the book stays crossed in continuous trading');
    }
  }

  private withdrawQuote(listing: Listing): void {
    if (listing.quote?.blank === false && this.suspended === null) this.publisher.unknownQuote(listing, listing.quote);
  }

  private addListing(number: number, emm: number): Listing {
    const instrument = this.options.instrumentOf(number);
    const listing = new Listing(this, number, instrument, emm, this.admits(instrument, number, emm));
    if (!listing.isKept) return listing;
    listing.next = this.first(number);
    this.byNumber.set(number, listing);
    this.listings.push(listing);
    // `push` would make room for sixteen more.
    if (this.real === null) instrument.listings = instrument.listings.concat(listing);
    return listing;
  }

  private admits(instrument: Instrument, number: number, emm: number): boolean {
    const books = this.real ?? this;
    if (books !== this && books.find(number, emm) !== null) return true;
    books.isFull ||= !instrument.isKept || !this.hasRoom(books === this ? 1 : ++this.additions);
    return !books.isFull;
  }
}
