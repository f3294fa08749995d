import { type Book, type BookKind, BOOK_NAMES, MAIN } from './book';
import type { ChannelBooks } from './channel-books';
import type { Instrument } from './instrument';
import type { Quote } from './quote';
import type { Stamp } from './stamp';

/** What one channel at most may publish of an instrument and EMM. A book's right is 1 << its kind. */
export const RIGHTS = {
  depth: 1,
  retail: 2,
  rfc: 4,
  rfq: 8,
  orders: 16,
  bbo: 32,
  trades: 64,
  retailTrades: 128,
  internaliserTrades: 256,
} as const;

/** One instrument and EMM on one channel. */
export class Listing {
  main: Book | null = null;
  quote: Quote | null = null;
  /** A snapshot gave its book but no BBO, so a side that has not been quoted is not known to be empty. */
  quoteUnlisted = false;
  /**
   * The clear since which nothing has been lost. A clear does not say what it is for, so it is kept until the channel
   * shows whether it carries levels, retail levels or a BBO.
   */
  cleared: Stamp | null = null;
  /** Where a snapshot gave an empty BBO before the channel had shown that it carries books, with nothing lost since. */
  seenEmpty: Stamp | null = null;
  /** Kept by `Retransmissions`. */
  retransmitting = false;
  /** The same instrument's next EMM. */
  next: Listing | null = null;
  /** The rights for which this channel is the better source, as orders are for depth beside ten levels of quotes. */
  preferred = 0;
  /** The books after the main one, by kind. Few listings have any. */
  private others: (Book | null)[] | null = null;
  private held = 0;
  private refused = 0;

  constructor(
    readonly channel: ChannelBooks,
    /** The protocol's number for the instrument. */
    readonly number: number,
    readonly instrument: Instrument,
    readonly emm: number,
    /** False past the market's limits. It then serves one trade, and has no book or BBO. */
    readonly isKept = true,
  ) {}

  /** By kind, in a new array. */
  get books(): readonly (Book | null)[] {
    return this.others === null ? [this.main, null, null, null] : [this.main, ...this.others];
  }

  book(kind: BookKind): Book | null {
    if (kind === MAIN) return this.main;
    return this.others === null ? null : this.others[kind - 1];
  }

  /** Reads both its ends, as `LevelPage.prefetch` does. */
  prefetch(): number {
    return this.emm | this.held;
  }

  keep(book: Book): Book {
    if (book.kind === MAIN) this.main = book;
    else (this.others ??= [null, null, null])[book.kind - 1] = book;
    return book;
  }

  /** Whether this channel is the one that publishes this. The first to ask keeps it for the day, bar a better one. */
  holds(right: number): boolean {
    if ((this.held & right) !== 0) return true;
    if ((this.refused & right) !== 0) return false;
    const rivals = this.channel.examiner === undefined || right >= RIGHTS.trades ? this.instrument.listings : [];
    const holder = rivals.find((other) => other.emm === this.emm && (other.held & right) !== 0);
    const advantage = (this.preferred & right) - ((holder?.preferred ?? 0) & right);
    // Yesterday's holder must let go now, or its own morning would withdraw what this channel has published.
    if (holder === undefined || advantage > 0 || holder.channel.tradingDay < this.channel.tradingDay) {
      holder?.giveUp(right);
      this.held |= right;
      return true;
    }
    return this.refuse(right, advantage === 0 ? holder.channel.id : null);
  }

  /** The same for a kind of trade, whose channel a later stage may choose. */
  givesTrades(right: number): boolean {
    return this.holds(right) || this.channel.options.givesEveryCopy === true;
  }

  resign(): void {
    for (const other of this.instrument.listings) if (other.emm === this.emm) other.refused &= ~this.held;
    this.held = 0;
  }

  /** Another channel publishes this. The first time, that `rival` is reported. */
  private refuse(right: number, rival: number | null): false {
    if (this.refused === 0 && rival !== null && this.isKept) this.channel.options.onOverlap(this, rival);
    this.refused |= right;
    return false;
  }

  /** The two channels' numbers are unrelated, so a STALE stands between their events. */
  private giveUp(right: number): void {
    const book = this.books.find((each) => each !== null && 1 << each.kind === right);
    if (book?.shown) this.channel.publisher.withdraw(this.instrument, this.emm, BOOK_NAMES[book.kind], 'TAKEOVER');
    this.held &= ~right;
    this.refused |= right;
  }
}
