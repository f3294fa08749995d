import type { LedgerEntry } from '../log/group-log';
import { MANIFEST_KEY } from '../log/manifest';
import { bookKey } from './book-table';
import type { LedgerView } from './ledger-view';

/** A starting replica reads this many offsets, beside twice as many as the ledger has entries. */
export const SPARE_OFFSETS = 20_000;
/** So that no transaction is made slow. */
const REWRITTEN_PER_TRANSACTION = 200;

/**
 * Compaction leaves each transaction's commit marker for a day, and a busy leader makes a million. So now and then the
 * leader writes every entry again, a few at a time, and its checkpoints then say that nothing earlier need be read.
 */
export class LedgerRewrite {
  private pass: { from: number; entries: Iterator<LedgerEntry> } | null = null;

  constructor(private readonly ledger: LedgerView) {}

  /** Call when the last entries may not have been committed. */
  forget(): void {
    this.pass = null;
  }

  /** For the next transaction, whose own entries must follow these. */
  next(): { entries: LedgerEntry[]; entriesFrom: number | undefined } {
    const { checkpoint, position, books, entries: others } = this.ledger;
    const entriesFrom = checkpoint?.entriesFrom;
    const from = position ?? 0;
    if (from - (entriesFrom ?? 0) > SPARE_OFFSETS + 2 * (books.size + others.size))
      this.pass ??= { from, entries: this.everyEntry() };
    const entries: LedgerEntry[] = [];
    for (const { pass } = this; pass !== null && entries.length < REWRITTEN_PER_TRANSACTION;) {
      const { done, value } = pass.entries.next();
      if (done) {
        this.pass = null;
        return { entries, entriesFrom: pass.from };
      }
      entries.push(value);
    }
    return { entries, entriesFrom };
  }

  /** Each with the value that it has when its turn comes. */
  private *everyEntry(): Iterator<LedgerEntry> {
    const { books, entries } = this.ledger;
    for (const book of books.books(() => true)) yield [bookKey(book), String(books.dayOf(book))];
    for (const entry of entries) if (entry[0] !== MANIFEST_KEY) yield entry;
  }
}
