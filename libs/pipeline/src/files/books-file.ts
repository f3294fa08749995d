import { bookJson, type LatestState } from '@tickbridge/redis';

export const BOOKS_FILE = 'books.jsonl';
const PIECE_CHARACTERS = 1024 * 1024;

/** The text of the books' file, in pieces. */
export function* booksText(latest: LatestState, prefix: string): Generator<string, void> {
  let text = '';
  for (const listing of latest.listings) {
    const { book } = listing;
    if (book === null) continue;
    text += `${bookJson(listing, book, latest.isClosed(book.channel), prefix)}\n`;
    if (text.length < PIECE_CHARACTERS) continue;
    yield text;
    text = '';
  }
  if (text !== '') yield text;
}
