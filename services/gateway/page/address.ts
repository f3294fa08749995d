/** The address's fragment names a book: `#optiq:1110`, `#optiq:1110/4`, or by mnemonic or ISIN, as `#TTE`. */
import type { Instrument, Listing, Matches } from '../src/api/shapes';
import { get } from './api';
import type { WatchedBook } from './watched-book';

export function addressOf(instrumentId: string, emm?: number): string {
  return `#${encodeURIComponent(instrumentId).replaceAll('%3A', ':')}${emm === undefined ? '' : `/${emm}`}`;
}

/** A pasted address may have spaces around it. */
export function readAddress(fragment: string): { name: string; emm: number | undefined } | null {
  const text = new URLSearchParams(`=${fragment.slice(1)}`).get('') ?? '';
  const [, name, emm] = /^(.+?)\s*(?:\/\s*(\d*))?$/.exec(text.trim()) ?? [];
  return name === undefined ? null : { name, emm: emm ? Number(emm) : undefined };
}

/** Says in plain words why there is no book. Where the name is no id, returns the instruments that bear it. */
export async function explainAbsence(book: WatchedBook): Promise<Instrument[]> {
  const { instrumentId: name, emm } = book;
  const explain = (text: string): void => void (book.absence !== null && (book.absence = text));
  const listing = await get<Listing>(`v1/instruments/${encodeURIComponent(name)}`).catch(() => null);
  if (listing !== null) {
    Object.assign(book, listing);
    explain(listing.emms.length === 0 ? 'It has no order book.' : `It has no order book on EMM ${emm}.`);
    return [];
  }
  const query = new URLSearchParams({ q: name.slice(0, 100), limit: '100' });
  const matches = await get<Matches>(`v1/instruments?${query}`).catch(() => null);
  const namesakes = (matches?.instruments ?? []).filter(
    ({ instrumentId, mnemonic, isin }) =>
      instrumentId !== name &&
      [instrumentId, mnemonic, isin].some((each) => each?.toLowerCase() === name.toLowerCase()),
  );
  if (namesakes.length > 1) explain('Several instruments have this name: choose one.');
  else if (matches !== null && namesakes.length === 0)
    explain('No instrument has this id, mnemonic or ISIN. Try the search.');
  return namesakes;
}
