import { type LatestState, ValueWriter } from '@tickbridge/redis';

export const BOOKS_FILE = 'books.jsonl';
const PIECE_CHARACTERS = 1024 * 1024;

/** The text of the books' file, in pieces. */
export function* booksText(latest: LatestState, prefix: string): Generator<string, void> {
  let text = '';
  const writer = new ValueWriter(prefix);
  for (const book of latest.books.all) {
    writer.take();
    text += `${writer.book(book, latest.closed.has(book.channel))}\n`;
    if (text.length < PIECE_CHARACTERS) continue;
    yield text;
    text = '';
  }
  if (text !== '') yield text;
}
