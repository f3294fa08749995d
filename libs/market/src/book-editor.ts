import { ASK, BID, Level, Order, type Side } from '@tickbridge/book';
import type { Envelope, Int64 } from '@tickbridge/events';
import { type Book, type BookKind, MAIN, type Reason, RETAIL } from './book';
import type { ChannelBooks } from './channel-books';
import { SIDE_NAMES } from './level-lists';
import type { Listing } from './listing';
import { MessageChanges, type OpenChanges } from './message-changes';
import type { OrderEvent } from './order-event';
import { Quote } from './quote';
import { Stamp } from './stamp';

/** A book that grows past either limit is STALE. */
export const MAX_LEVELS = 2_000_000;
export const MAX_ORDERS = 4_000_000;

/**
 * Applies a message's entries to a channel's books. Nothing of a book is published until `endMessage`, bar the order
 * events before its last, so that a consumer never sees half a message.
 */
export class BookEditor {
  private readonly message: Envelope;
  private readonly changes = new MessageChanges();
  private readonly quoted: Listing[] = [];
  private readonly removed = new Order();

  constructor(readonly books: ChannelBooks) {
    this.message = books.emitter.message;
  }

  /** Quantity 0 removes the level. False if the book is not trusted, so that the change has gone nowhere. */
  setLevel(listing: Listing, kind: BookKind, side: Side, level: Level): boolean {
    if (kind === MAIN && !this.books.heard.levels) this.learnLevels(listing);
    if (kind === RETAIL) this.books.heard.retail = this.books.carries.retail = true;
    // Where a channel gives one book both ways, the levels only repeat the orders.
    if (listing.book(kind)?.orders != null) return true;
    const changes = this.edit(listing, kind, false);
    if (changes === null) return false;
    changes.book.levels.set(side, level.priceHigh, level.priceLow, level.quantityHigh, level.quantityLow, level.orders);
    changes.levels.levelChanged(side, level);
    return true;
  }

  setQuote(listing: Listing, side: Side, level: Level): void {
    if (!listing.isKept) return;
    const { books } = this;
    if (!books.heard.quotes) this.learnQuotes(listing);
    const quote = this.editQuote(listing);
    quote.set(side, level);
    if (this.message.rebroadcast) return;
    books.retransmissions.changedSince = true;
    if (!books.heard.levels && !books.heard.orders) books.loneQuotes++;
    // An implied price can move the BBO while the book is still coming, so this ends no book's retransmission.
    if (!listing.retransmitting || listing.main !== null) return;
    books.retransmissions.close(listing);
    quote.endRetransmission(null);
  }

  /** `again`: the order is retransmitted, so it may be there already. */
  addOrder(listing: Listing, kind: BookKind, order: Order, again: boolean): boolean {
    const changes = this.edit(listing, kind, true);
    if (changes === null || changes.book.orders === null) return false;
    const replaced = changes.book.orders.put(order, changes.levels);
    if (replaced && !again) return this.contradict(changes.book, 'an order was added twice');
    this.nextOrderEvent(changes)?.show(replaced ? 'MODIFY' : 'ADD', order, this.books.publisher.describeOrder);
    return true;
  }

  /** Puts `order` in the place of the one called `previous`, whose id may be the same. */
  replaceOrder(listing: Listing, previous: Int64, order: Order): void {
    const changes = this.edit(listing, MAIN, true);
    const orders = changes?.book.orders;
    if (changes === null || orders == null) return;
    const renamed = previous.high !== order.idHigh || previous.low !== order.idLow;
    const existed = orders.put(order, changes.levels);
    if (renamed ? existed || !orders.remove(previous.high, previous.low, this.removed, changes.levels) : !existed) {
      this.contradict(changes.book, 'an unknown order was changed');
      return;
    }
    const event = this.nextOrderEvent(changes)?.show('MODIFY', order, this.books.publisher.describeOrder);
    if (renamed) event?.previousOrderId.copy(previous);
  }

  deleteOrder(listing: Listing, kind: BookKind, id: Int64): boolean {
    const changes = this.edit(listing, kind, true);
    if (changes === null || changes.book.orders === null) return false;
    if (!changes.book.orders.remove(id.high, id.low, this.removed, changes.levels))
      return this.contradict(changes.book, 'an unknown order was deleted');
    this.nextOrderEvent(changes)?.show('DELETE', this.removed, this.books.publisher.describeOrder);
    return true;
  }

  /** A live change: the rest of the book stands. */
  clearOrderSide(listing: Listing, side: Side): void {
    const changes = this.edit(listing, MAIN, true);
    const orders = changes?.book.orders;
    if (changes === null || orders == null) return;
    const level = new Level();
    for (let rank = orders.levels.count(side) - 1; rank >= 0; rank--) {
      orders.levels.read(side, rank, level);
      level.quantityHigh = level.quantityLow = level.orders = 0;
      changes.levels.levelChanged(side, level);
    }
    orders.clearSide(side);
    this.nextOrderEvent(changes)?.reset('CLEAR', SIDE_NAMES[side]);
  }

  /** Begins a retransmission that clears each side apart. A STALE book is known once both have been. */
  clearToRetransmit(listing: Listing, side: Side): void {
    if (!listing.isKept) return;
    const { books } = this;
    const book = listing.main ?? this.firstMention(listing, MAIN, true);
    if (book.trust === 'stale') {
      book.empty(true);
      book.unknownSide = side === BID ? ASK : BID;
    } else if (book.unknownSide === side) {
      book.unknownSide = null;
    }
    if (book.orders === null) book.levels.clear(side);
    else book.orders.clearSide(side);
    this.changes.open(book);
    books.build(book);
  }

  /** Empties a book, which makes it known. Those in snapshots are retransmitted next, and shown when that ends. */
  clearBook(listing: Listing, kind: BookKind, byOrder: boolean): void {
    if (!listing.isKept) return;
    if (byOrder && kind === MAIN) this.learnOrders();
    const book = this.books.book(listing, kind);
    const changes = this.changes.open(book);
    book.empty(byOrder);
    changes.levels.reset();
    changes.image = book.inSnapshots ? null : 'CLEAR';
    if (book.inSnapshots) this.books.build(book);
    else book.trust = 'live';
  }

  /** Clears whichever of the levels, the retail levels and the BBO this channel carries. */
  clearLevels(listing: Listing): void {
    if (!listing.isKept) return;
    const { carries } = this.books;
    listing.cleared = new Stamp().stamp(this.message);
    this.books.retransmits(listing);
    if (carries.levels && listing.main?.orders == null) this.clearBook(listing, MAIN, false);
    const retailOnly = carries.retail && !carries.levels && !carries.orders;
    if (retailOnly || listing.book(RETAIL) !== null) this.clearBook(listing, RETAIL, false);
    if (!carries.quotes) return;
    const quote = (listing.quote ??= new Quote());
    if (!quote.blank) this.editQuote(listing);
    quote.stamp(this.message).forget();
    quote.awaited = true;
  }

  /** The exchange has finished retransmitting a listing's books. */
  endRetransmission(listing: Listing, reason: Reason = 'RETRANSMISSION'): void {
    this.books.closeRetransmission(listing);
    if (listing.quote?.endRetransmission(listing.main)) this.editQuote(listing);
    for (const book of listing.books) {
      if (book?.trust !== 'building') continue;
      book.trust = 'live';
      this.changes.open(book).image = reason;
    }
  }

  /** The message said something of this book that cannot be so, or cannot be understood. */
  contradict(book: Book, fault: string): false {
    if (book.trust === 'stale') return false;
    this.books.distrust(book, 'INCONSISTENT');
    this.books.options.onDoubt(book.listing, fault);
    return false;
  }

  endMessage(): void {
    const { books, changes, message, quoted } = this;
    for (let i = 0; i < changes.length; i++) this.close(changes.items[i]);
    changes.length = 0;
    if (quoted.length === 0) return;
    for (const listing of quoted) {
      const { quote } = listing;
      if (quote === null) continue;
      quote.touched = false;
      quote.changed = true;
      // An end marker may have no number of its own.
      const isNumbered = !message.marketSequence.isNull;
      if (isNumbered) quote.stamp(message);
      books.publisher.quote(listing, quote, isNumbered ? message : books.publisher.restating(quote, true));
    }
    while (quoted.pop());
  }

  private close(changes: OpenChanges): void {
    const { books, message } = this;
    const { book } = changes;
    book.changes = null;
    if (changes.levels.overflowed) this.contradict(book, 'a quantity does not fit a signed 64-bit integer');
    else if (book.levels.size > MAX_LEVELS || (book.orders?.size ?? 0) > MAX_ORDERS) books.distrust(book, 'TOO_LARGE');
    if (book.trust === 'stale') return;
    // An end marker may have no number of its own.
    if (!message.marketSequence.isNull) book.stamp(message);
    if (book.trust === 'building') return book.shown ? books.publisher.stale(book, 'CLEAR') : undefined;
    if (changes.image !== null) {
      books.show(book, changes.image, message.marketSequence.isNull ? books.publisher.restating(book, true) : message);
    } else {
      if (changes.holdsOrder) books.publisher.order(book, message, changes.order, true);
      if (changes.levels.length > 0) books.publisher.update(book, changes.levels);
    }
    if (book.kind === MAIN) books.crossings.changed(book);
  }

  /** Null if the book is not trusted. */
  private edit(listing: Listing, kind: BookKind, byOrder: boolean): OpenChanges | null {
    if (!listing.isKept) return null;
    const { books } = this;
    const book = listing.book(kind) ?? this.firstMention(listing, kind, byOrder);
    if (byOrder && kind === MAIN && !books.heard.orders) this.learnOrders();
    if (!this.message.rebroadcast) {
      books.retransmissions.changedSince = true;
      if (listing.retransmitting) this.endByChange(listing);
    } else {
      // Even with no clear heard: a snapshot may have given the first part of it.
      if (book.trust === 'stale') books.retransmits(listing);
      else books.build(book);
      books.retransmissions.underWay.add(listing);
    }
    if (book.trust === 'stale') {
      if (book.inSnapshots) books.options.onDoubt(listing, null);
      return null;
    }
    if (byOrder && book.orders === null && book.levels.size === 0) book.empty(true);
    return this.changes.open(book);
  }

  /** The first live change ends a retransmission. A book that the same message has cleared is published once, with it. */
  private endByChange(listing: Listing): void {
    this.books.closeRetransmission(listing);
    for (const book of listing.books) {
      if (book?.trust !== 'building' || book.changes === null) continue;
      book.trust = 'live';
      book.changes.image = 'CLEAR';
    }
    if (listing.quote?.touched) listing.quote.endRetransmission(listing.main);
    this.books.endRetransmission(listing);
  }

  private firstMention(listing: Listing, kind: BookKind, byOrder: boolean): Book {
    const { books } = this;
    const book = books.book(listing, kind);
    book.empty(byOrder);
    if (book.inSnapshots ? books.complete || (!byOrder && listing.cleared !== null) : books.pristine) {
      book.trust = 'live';
      this.changes.open(book).image = 'INITIAL';
    }
    return book;
  }

  /** The object to fill with the book's next order event; null where the book is to be published whole instead. */
  private nextOrderEvent(changes: OpenChanges): OrderEvent | null {
    if (changes.book.trust !== 'live' || changes.image !== null) return null;
    if (changes.holdsOrder) this.books.publisher.order(changes.book, this.message, changes.order, false);
    changes.holdsOrder = true;
    return changes.order;
  }

  private editQuote(listing: Listing): Quote {
    if (listing.quote === null) {
      listing.quote = new Quote();
      // Its other side is empty, unless this begins a retransmission that has yet to give it.
      listing.quote.awaited = this.books.quotesComplete && !listing.quoteUnlisted;
      if (!this.message.rebroadcast) listing.quote.beginLive(listing.main);
      else if (listing.quote.awaited) this.books.retransmits(listing);
    } else if (this.message.rebroadcast && !listing.quote.touched && listing.main?.trust === 'building') {
      listing.quote.awaitRefilled(listing.main);
    }
    if (!listing.quote.touched) this.quoted.push(listing);
    listing.quote.touched = true;
    return listing.quote;
  }

  private learnOrders(): void {
    this.books.heard.orders = this.books.carries.orders = true;
  }

  /** The channel turns out to carry levels, so its clears so far were for them too. */
  private learnLevels(inHand: Listing): void {
    const { books } = this;
    books.heard.levels = books.carries.levels = true;
    for (const listing of books.listings) {
      // An empty BBO may have been a part of the retransmission in hand.
      const emptied = listing.cleared ?? (this.message.rebroadcast ? null : listing.seenEmpty);
      if (emptied === null || listing.main !== null) continue;
      const book = books.book(listing, MAIN).stamp(emptied);
      book.trust = 'building';
      if (listing === inHand && this.message.rebroadcast) books.retransmits(listing);
      if (!listing.retransmitting) books.endRetransmission(listing);
      else if (book.marketSequence.equals(this.message.marketSequence)) this.changes.open(book);
    }
  }

  /** The book of the listing in hand may be ahead of its BBO, so it stands in only for a side that the message lacks. */
  private learnQuotes(inHand: Listing): void {
    const { books } = this;
    books.heard.quotes = books.carries.quotes = true;
    for (const listing of books.listings) {
      if (listing.cleared === null || listing.quote !== null) continue;
      listing.quote = new Quote().stamp(listing.cleared);
      listing.quote.awaited = true;
      if (listing.retransmitting) continue;
      if (listing === inHand) listing.quote.endRetransmission(listing.main);
      else books.endRetransmission(listing);
    }
  }
}
