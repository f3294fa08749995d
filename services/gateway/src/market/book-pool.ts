import { Refusal } from '../api/refusal';
import { type BookName, keyOf, type SharedBook, type Watcher } from './shared-book';

/** A book outlives its last watcher by this long, so that reloading a page does not join it anew. */
const LINGER_MILLIS = 5000;

/** The books that are being followed. */
export class BookPool {
  private readonly books = new Map<string, SharedBook>();
  private readonly lingering = new Map<SharedBook, NodeJS.Timeout>();

  constructor(
    private readonly open: (name: BookName) => SharedBook,
    private readonly capacity: number,
  ) {}

  get(name: BookName): SharedBook | undefined {
    return this.books.get(keyOf(name));
  }

  all(): SharedBook[] {
    return [...this.books.values()];
  }

  watch(name: BookName, watcher: Watcher): SharedBook {
    const book = this.get(name) ?? this.add(name);
    clearTimeout(this.lingering.get(book));
    this.lingering.delete(book);
    book.watchers.add(watcher);
    return book;
  }

  leave(book: SharedBook, watcher: Watcher): void {
    book.watchers.delete(watcher);
    if (book.watchers.size > 0 || this.get(book.name) !== book) return;
    const timer = setTimeout(() => this.remove(book), LINGER_MILLIS);
    this.lingering.set(book, timer);
  }

  close(): void {
    for (const book of this.all()) this.remove(book);
  }

  private add(name: BookName): SharedBook {
    if (this.books.size >= this.capacity) {
      const [unwatched] = this.lingering.keys();
      if (unwatched === undefined) {
        throw new Refusal('limit', `the gateway already follows ${this.capacity} books, which is its limit`);
      }
      this.remove(unwatched);
    }
    const book = this.open(name);
    this.books.set(keyOf(name), book);
    return book;
  }

  private remove(book: SharedBook): void {
    clearTimeout(this.lingering.get(book));
    this.lingering.delete(book);
    this.books.delete(keyOf(book.name));
    book.stop();
  }
}
