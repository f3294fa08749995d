import type { LedgerEntry } from '../log/group-log';
import { bookKey, type BookTable } from '../ledger/book-table';
import { LedgerView } from '../ledger/ledger-view';
import type { LedgerDirectory } from './prefix-ledgers';
import { noteOf, type Survey } from './survey';

/** Finds the books that other groups have published on channels that move here, so that they can be withdrawn. */
export class FormerBooks {
  /** Whole, which takes time, so each is read on from where it was left. */
  private readonly ledgers = new Map<string, LedgerView>();

  /** The entries that the group's `own` ledger lacks, or has with an earlier day. */
  async read(
    directory: LedgerDirectory,
    { others }: Survey,
    channels: readonly number[],
    own: BookTable,
  ): Promise<LedgerEntry[]> {
    const books = new Map<string, string>();
    for (const { group, checkpoint } of others) {
      if (!channels.some((channel) => noteOf(checkpoint, channel))) continue;
      const ledger = this.ledgers.get(group) ?? new LedgerView(directory.ledgerOf(group), checkpoint?.entriesFrom);
      this.ledgers.set(group, ledger);
      await ledger.read();
      for (const book of ledger.books.books((channel) => channels.includes(channel))) {
        const [key, day] = [bookKey(book), ledger.books.dayOf(book)];
        if (day > Number(books.get(key) ?? own.dayOf(book))) books.set(key, String(day));
      }
    }
    return [...books];
  }

  forget(): void {
    this.ledgers.clear();
  }
}
