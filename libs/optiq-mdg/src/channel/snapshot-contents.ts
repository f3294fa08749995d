import type { ChannelBooks } from '@tickbridge/market';
import type { Draft } from './draft';

/** A channel that has changed its BBOs this often, and has never given a level or an order, carries only the BBO. */
const LONE_QUOTES = 8;
/** Snapshots that list none of this many books of a channel, but others, are another channel's. One undoes a guess. */
const STRANGERS = 4;

type Carried = ChannelBooks['heard'];

const hasMainBooks = ({ orders, levels }: Carried): boolean => orders || levels;

/** What one channel's snapshots have been seen to hold. They say nothing of what they never hold. */
export class SnapshotContents {
  private readonly held: Carried = { orders: false, levels: false, retail: false, quotes: false };

  constructor(private readonly books: ChannelBooks) {}

  get holdsQuotes(): boolean {
    return this.held.quotes;
  }

  /** The channel gives books, and its snapshots never have. */
  get lacksBooks(): boolean {
    const { heard } = this.books;
    return !hasMainBooks(this.held) && !this.held.retail && (hasMainBooks(heard) || heard.retail);
  }

  /** The books that snapshots gave are not ones that real time keeps up to date. */
  get hasGivenForeignBooks(): boolean {
    return this.isQuotesOnly && hasMainBooks(this.books.carries);
  }

  /** Takes a draft that holds only its snapshot. Says why that cannot be this channel's, or null if it can. */
  admit({ books: draft }: Draft, isGuess: boolean): string | null {
    const fault = this.misfitOf(draft, isGuess ? 1 : STRANGERS);
    if (fault !== null) return fault;
    for (const kind of ['orders', 'levels', 'retail', 'quotes'] as const) this.held[kind] ||= draft.heard[kind];
    return null;
  }

  /** Whether a book, and a side of a BBO, is empty if the snapshot lacks it. */
  speaksFor({ isBlank }: Draft): { books: boolean; quotes: boolean } {
    const { held } = this;
    return {
      books: isBlank || hasMainBooks(held) || held.retail,
      quotes: held.quotes || hasMainBooks(held) || (isBlank && hasMainBooks(this.books.carries)),
    };
  }

  private get isQuotesOnly(): boolean {
    return this.books.loneQuotes >= LONE_QUOTES && !hasMainBooks(this.books.heard);
  }

  private misfitOf(draft: ChannelBooks, strangers: number): string | null {
    const [ours, theirs] = [this.books.heard, draft.heard].map(kindOf);
    if (theirs !== null && (ours === null ? this.isQuotesOnly : ours !== theirs))
      return `holds ${theirs}, but the channel gives ${ours ?? 'only the BBO'}`;
    const known = this.books.listings.filter(({ main, quote }) => main !== null || quote !== null);
    const isStranger = known.every(({ number }) => draft.first(number) === null);
    return isStranger && known.length >= strangers && draft.listings.length > 0 ? 'holds other instruments' : null;
  }
}

function kindOf({ orders, levels, retail }: Carried): string | null {
  return orders ? 'orders' : levels ? 'price levels' : retail ? 'retail levels' : null;
}
