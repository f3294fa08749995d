import type { Book } from '../book';
import { ArchivedBook } from './archived-book';
import { isWithin, type Span } from './times';
import type { Located } from './listings';

const TOP_LEVELS = 10;

/** A book's best levels from `eventTime` until its next row. A STALE row has none, and starts a span of no trust. */
export type Top = Omit<Book, 'closed' | 'position'> & { eventTime: bigint };

/** A row after each change of an instrument's main books. A restatement is no change. */
export async function* topsOf({ source, id }: Located, span: Span, depth = TOP_LEVELS): AsyncGenerator<Top[], void> {
  const books = new Map<number, ArchivedBook>();
  const rows: Top[] = [];
  const add = (book: ArchivedBook, state: Top['state'], eventTime = book.heading.eventTime): void => {
    if (eventTime === null || !isWithin(eventTime, span)) return;
    const { emm, tradingDay, channel, epoch, marketSequence } = book.heading;
    const { priceDecimals, quantityDecimals, bids, asks } = book.snapshot(state, false, state === 'LIVE' ? depth : 0);
    // prettier-ignore
    rows.push({
      instrumentId: id, emm, tradingDay, channel, epoch, marketSequence, eventTime, state, priceDecimals,
      quantityDecimals, bids, asks,
    });
  };
  for (const page of await (await source.topic('depth')).pages(id)) {
    for (const event of await page.read()) {
      if (event.book !== 'MAIN') continue;
      const book = books.get(event.emm) ?? new ArchivedBook(source, id, event.emm);
      books.set(event.emm, book);
      if (event.action === 'STALE' && (await book.isOvernight(event))) continue;
      const isBroken = book.missesChangesBefore(event);
      if (isBroken) add(book, 'STALE');
      const isRestated = book.levels.trusted && !isBroken && book.isRestatedBy(event);
      book.take(event);
      if (book.levels.trusted && !isRestated) add(book, 'LIVE');
    }
    yield rows.splice(0);
  }
  for (const book of books.values()) if (book.levels.trusted) add(book, 'STALE', await book.knownUntil());
  yield rows;
}
