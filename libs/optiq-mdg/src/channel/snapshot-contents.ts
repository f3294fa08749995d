import { type Carried, type ChannelBooks, kindOf } from '@tickbridge/market';
import type { MdgDraft } from './draft';

/** A channel that has changed its BBOs this often, and has never given a level or an order, carries only the BBO. */
const LONE_QUOTES = 8;

const hasMainBooks = ({ orders, levels }: Carried): boolean => orders || levels;

/** What one channel's snapshots have been seen to hold. They say nothing of what they never hold. */
export class SnapshotContents {
  readonly held: Carried = { orders: false, levels: false, retail: false, quotes: false };

  constructor(private readonly books: ChannelBooks) {}

  /** The channel gives books, and its snapshots never have. */
  get lacksBooks(): boolean {
    return kindOf(this.held) === null && kindOf(this.books.heard) !== null;
  }

  /** The books that snapshots gave are not ones that real time keeps up to date. */
  get hasGivenForeignBooks(): boolean {
    return this.isQuotesOnly && hasMainBooks(this.books.carries);
  }

  /** Takes a draft that holds only its snapshot. Says why that cannot be this channel's, or null if it can. */
  admit({ books: { heard } }: MdgDraft): string | null {
    if (kindOf(heard) !== null && kindOf(this.books.heard) === null && this.isQuotesOnly)
      return `holds ${kindOf(heard)}, but the channel gives only the BBO`;
    for (const kind of ['orders', 'levels', 'retail', 'quotes'] as const) this.held[kind] ||= heard[kind];
    return null;
  }

  /** Whether a book, and a side of a BBO, is empty if the snapshot lacks it. */
  speaksFor({ isBlank }: MdgDraft): { books: boolean; quotes: boolean } {
    const { held } = this;
    return {
      books: isBlank || kindOf(held) !== null,
      quotes: held.quotes || hasMainBooks(held) || (isBlank && hasMainBooks(this.books.carries)),
    };
  }

  private get isQuotesOnly(): boolean {
    return this.books.loneQuotes >= LONE_QUOTES && !hasMainBooks(this.books.heard);
  }
}
