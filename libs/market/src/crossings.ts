import type { Book } from './book';

/** A book that is crossed for this long in continuous trading is suspect. */
export const CROSSED_MILLIS = 1000;
/** In a call phase nearly every book is crossed, so a look at them all is too dear for every tick. */
const LOOK_MILLIS = 250;
const NONE: readonly Book[] = [];

/** Finds books that stay crossed. That is normal in a call phase, and for an instant between two messages. */
export class Crossings {
  /** Each with the time since which it has been seen crossed in continuous trading: NaN if not, Infinity once reported. */
  private readonly books = new Map<Book, number>();
  private readonly changedBooks: Book[] = [];
  private lookedMillis = -Infinity;

  /** The other side of a book is seldom in the processor's cache, so most changes are only noted for the next look. */
  changed(book: Book): void {
    if (book.crossed === 'no') {
      book.crossed = 'maybe';
      this.changedBooks.push(book);
    } else if (book.crossed === 'yes' && !book.levels.crossed) this.forget(book);
  }

  /** Each is given once for as long as it stays crossed. */
  overdue(now: number): readonly Book[] {
    if (now - this.lookedMillis < LOOK_MILLIS) return NONE;
    this.lookedMillis = now;
    for (const book of this.changedBooks.splice(0)) {
      book.crossed = book.levels.crossed ? 'yes' : 'no';
      if (book.crossed === 'yes') this.books.set(book, NaN);
    }
    const found: Book[] = [];
    for (const [book, since] of this.books) {
      const status = book.listing.instrument.statusIn(book.listing.emm)?.said;
      // A book that has been reported stays noted, so that it is left in peace if a snapshot finds it crossed too.
      if (book.trust !== 'live') {
        if (since !== Infinity) this.forget(book);
      } else if (status?.body.state !== 'CONTINUOUS' || !status.trusted) this.books.set(book, NaN);
      else if (!book.levels.crossed) this.forget(book);
      else if (Number.isNaN(since)) this.books.set(book, now);
      else if (now - since >= CROSSED_MILLIS) found.push(book);
    }
    for (const book of found) this.books.set(book, Infinity);
    return found;
  }

  private forget(book: Book): void {
    book.crossed = 'no';
    this.books.delete(book);
  }
}
