import type { ChannelProgress, PublishedBook, Epoch } from '@tickbridge/feed';
import { type Book, BOOK_NAMES, MAIN, type Reason } from '../book';
import type { ChannelBooks } from '../channel-books';
import type { Listing } from '../listing';
import type { Market } from '../market';

/** Carries one channel's books on from what another process published, without ever taking them back in time. */
export class Takeover {
  /** How far the last leader had come, for as long as we have not. */
  private ahead: ChannelProgress | null = null;
  /** Books that the last leader closed and we have never heard. They stand until the channel opens again. */
  private inherited: PublishedBook[] = [];
  /** The last leader's books, where the channel has not shown us that it carries any. They may all have been empty. */
  private unshown: PublishedBook[] = [];

  constructor(
    private readonly market: Market,
    private readonly books: ChannelBooks,
  ) {}

  get behind(): boolean {
    return this.ahead !== null;
  }

  /** Whether the last leader ended the day, and nothing has been heard since. */
  get closed(): boolean {
    return this.ahead?.closed === true;
  }

  /** True if the books are to be restated now. */
  takeOver(progress: ChannelProgress | undefined, published: PublishedBook[], epoch: Epoch | null): boolean {
    const behind = progress !== undefined && (epoch === null || !reaches(epoch, epoch.next - 1, progress));
    this.ahead = null;
    this.books.emitter.muteState(false);
    this.inherited = published;
    const { orders, levels } = this.books.carries;
    this.unshown = orders || levels ? [] : published.filter(({ part }) => part === 'MAIN' || part === 'orders');
    if (!behind) {
      if (epoch?.ended) this.trustEmpty();
      if (!this.heardOnlyTheClose(progress, epoch)) this.withdraw('TAKEOVER', (book) => !this.knows(book));
      return true;
    }
    if (epoch !== null || !progress.closed) this.withdraw('TAKEOVER', () => true);
    this.ahead = progress;
    this.books.emitter.muteState(true);
    return false;
  }

  /** Call when everything up to a packet has been applied or given up. */
  passed(epoch: Epoch, packet: number): void {
    const { ahead } = this;
    if (ahead === null) return;
    if (!reaches(epoch, packet, ahead)) return;
    const newDay = epoch.tradingDay > ahead.tradingDay;
    this.ahead = null;
    this.books.emitter.muteState(false);
    if (newDay) this.withdraw('NEW_DAY', () => true);
    // The books that stand are right until a snapshot or the morning replaces them.
    if (this.inherited.length === 0) this.market.restate('TAKEOVER', new Map([[this.books, ahead]]));
  }

  /** Call when a new day begins. */
  newDay(): void {
    if (this.ahead === null) this.withdraw('NEW_DAY', (book) => !this.knows(book));
  }

  /** Call while the day has ended and no snapshot is awaited, so that nothing more will be learnt of any book. */
  settle(): void {
    if (this.ahead !== null || this.unshown.length === 0) return;
    for (const book of this.trustEmpty()) {
      this.books.show(book, 'TAKEOVER', this.books.publisher.restating(book));
      this.market.log.boundary();
    }
    this.unshown = [];
  }

  /** A process that starts in the evening still hears the repeats of the end of day, and nothing of any book. */
  private heardOnlyTheClose(progress: ChannelProgress | undefined, epoch: Epoch | null): boolean {
    if (progress?.closed !== true || epoch?.ended !== true) return false;
    return (
      epoch.tradingDay === progress.tradingDay && epoch.number === progress.epoch && this.books.listings.length === 0
    );
  }

  private trustEmpty(): Book[] {
    const byOrder = this.unshown.some(({ part }) => part === 'orders');
    return this.unshown.flatMap((published) => {
      const listing = this.listingOf(published);
      if (listing?.main !== null || listing.seenEmpty === null || !listing.quote?.isEmpty) return [];
      const book = this.books.book(listing, MAIN).stamp(listing.seenEmpty);
      book.empty(byOrder);
      book.trust = 'live';
      return book;
    });
  }

  private listingOf({ instrumentId, emm }: PublishedBook): Listing | undefined {
    return this.market
      .instrument(instrumentId)
      .listings.find((each) => each.channel === this.books && each.emm === emm);
  }

  private withdraw(reason: Reason, chosen: (book: PublishedBook) => boolean): void {
    if (reason === 'NEW_DAY') this.unshown = [];
    for (const book of this.inherited.splice(0).filter(chosen)) {
      this.books.publisher.withdraw(this.market.instrument(book.instrumentId), book.emm, book.part, reason);
      this.market.log.boundary();
    }
  }

  /** Whether restating this channel says something of the book. */
  private knows(book: PublishedBook): boolean {
    const { part } = book;
    const listing = this.listingOf(book);
    if (listing === undefined) return false;
    if (part === 'bbo') return listing.quote !== null;
    return part === 'orders' ? listing.main?.orders != null : listing.books[BOOK_NAMES.indexOf(part)] !== null;
  }
}

/** The repeats of an end of day change nothing, so having heard one of them is having heard them all. */
function reaches(epoch: Epoch, packet: number, progress: ChannelProgress): boolean {
  const order = epoch.tradingDay - progress.tradingDay || epoch.number - progress.epoch;
  return order === 0 ? packet >= progress.packet || (epoch.ended && progress.closed) : order > 0;
}
