import assert from 'node:assert';
import { BatchCursor, type BookPart, type EventBatch, hashOfKey } from '@tickbridge/events';
import type { PublishedRanges } from '@tickbridge/outbox';
import type { LedgerEntry } from '../log/group-log';
import { bookKey, type BookTable } from './book-table';

/** So that a morning's expiries never make a transaction slow. */
export const EXPIRIES_PER_TRANSACTION = 10_000;

/** Keeps in the ledger each book that consumers may trust, with the last day on which it was published. */
export class BookRegister {
  /** By channel, the day before which every book has been deleted. */
  private readonly expired = new Map<number, number>();
  /** The ids of the main books that this term has withdrawn, by a hash. Of two that share one, only the later is watched. */
  private readonly stale = new Map<number, string>();

  constructor(private readonly books: BookTable) {}

  /** Call when the last changes may not have been committed. */
  forget(): void {
    this.expired.clear();
    this.stale.clear();
  }

  /** It sees each event once, just before it is sent. */
  changes(batches: readonly EventBatch[], ranges: PublishedRanges): LedgerEntry[] {
    const changes = new Map<string, string | null>();
    this.expire(ranges, changes);
    for (const batch of batches) {
      for (const event = new BatchCursor(batch); event.next();) {
        const { book } = event;
        if (book === 'MAIN') this.checkTrust(event);
        if (book !== null && event.opensBook && this.books.dayAt(event, book) !== event.tradingDay)
          changes.set(keyOf(event, book), String(event.tradingDay));
      }
    }
    return [...changes];
  }

  private checkTrust(event: BatchCursor): void {
    const { stale } = this;
    if (stale.size === 0 && !event.closesBook) return;
    const hash = hashOfKey(event, 256 * event.channel + event.emm);
    if (event.closesBook) return void stale.set(hash, event.key());
    const key = stale.get(hash);
    if (key === undefined || key !== event.key()) return;
    assert(event.opensBook, `An UPDATE of ${event.key()} on channel ${event.channel} follows its STALE`);
    stale.delete(hash);
  }

  /** Each morning withdraws the day before's books, so one that a whole day has not published has been withdrawn. */
  private expire(ranges: PublishedRanges, changes: Map<string, string | null>): void {
    const due = new Map<number, number>();
    for (const { channel } of ranges.toJSON()) {
      const day = ranges.previousDay(channel);
      if (day !== null && this.expired.get(channel) !== day) due.set(channel, day);
    }
    if (due.size === 0) return;
    this.stale.clear();
    for (const book of this.books.books((channel, day) => day < (due.get(channel) ?? -Infinity))) {
      if (changes.size >= EXPIRIES_PER_TRANSACTION) return;
      changes.set(bookKey(book), null);
    }
    for (const [channel, day] of due) this.expired.set(channel, day);
  }
}

function keyOf(event: BatchCursor, part: BookPart): string {
  return bookKey({ channel: event.channel, part, emm: event.emm, instrumentId: event.key() });
}
