import { type DepthEvent, formatTime } from '@tickbridge/events';
import type { Book, BookOptions } from '../book';
import { AmbiguousName } from '../find-instruments';
import { type Archive, ArchiveFolder, closeAll } from './archive-folder';
import { ArchivedBook } from './archived-book';
import type { Archived, Page } from './archived-topic';
import { Listings, type Located } from './listings';
import { dayOf, nanosOf, type Time } from './times';

const CENTRAL_EMM = 1;

/** A book's events to fold, by page. */
interface Stretch {
  /** Its last IMAGE is here or later. */
  first: number;
  /** Its last change is here or later. */
  changed: number;
  last: number;
  lastRow: number;
}

/**
 * The book after its last event at or before a time, or null if it has none on that day or the one before it in the
 * archive. It is STALE unless the archive shows that it was the exchange's book at that time.
 */
export async function getBookAt(
  archive: Archive,
  name: string,
  time: Time,
  options: BookOptions = {},
): Promise<Book | null> {
  const at = nanosOf(time);
  const folder = await ArchiveFolder.open(archive, 'depth');
  const listings = new Listings(folder);
  const days = (await folder.days('depth')).filter((day) => day <= dayOf(at)).slice(-2);
  let isKnown = days.length === 0;
  for (const day of days.reverse()) {
    const sources = folder.sources(day);
    try {
      const located = await listings.locate(name, sources, ['depth']);
      isKnown ||= located !== null;
      if (located === null || located.length === 0) continue;
      if (located.length > 1) throw new AmbiguousName(name, await listings.find(name, day));
      const book = await bookOf(located[0], at, options);
      if (book !== null) return book;
    } finally {
      await closeAll(sources);
    }
  }
  if (isKnown) return null;
  throw new Error(`${archive.directory} knows no instrument "${name}" by id, ISIN or mnemonic at ${formatTime(at)}`);
}

async function bookOf({ source, id }: Located, at: bigint, options: BookOptions): Promise<Book | null> {
  const pages = await (await source.topic('depth')).pages(id);
  const stretches = await stretchesOf(pages, at, options.emm ?? CENTRAL_EMM);
  const emm = options.emm ?? (stretches.has(CENTRAL_EMM) ? CENTRAL_EMM : Math.min(...stretches.keys()));
  const stretch = stretches.get(emm);
  if (stretch === undefined) return null;
  const book = new ArchivedBook(source, id, emm);
  // Only whole events show where a loss lies.
  const next = await fold(book, pages, source.losses.has('depth') ? { ...stretch, changed: stretch.first } : stretch);

  const { close } = await source.channel(book.heading.channel ?? 0);
  const isOver = dayOf(at) > source.day && dayOf(at) > dayOf(book.heading.eventTime ?? at);
  const holds = next === null ? !isOver && at <= ((await book.knownUntil()) ?? at) : !book.missesChangesBefore(next);
  return book.snapshot(book.levels.trusted && holds ? 'LIVE' : 'STALE', close !== null && close.eventTime <= at);
}

/** By EMM. It reads backwards, and only until it has found an IMAGE of the wanted book. */
async function stretchesOf(pages: Page<DepthEvent>[], at: bigint, wanted: number): Promise<Map<number, Stretch>> {
  const stretches = new Map<number, Stretch>();
  for (let page = pages.length - 1; page >= 0; page--) {
    if (!stretches.has(wanted) && (pages[page].earliest ?? at) > at) continue;
    const changed = await pages[page].netChanges();
    if (changed !== null && (stretches.has(wanted) || [...changed.keys()].every((emm) => stretches.has(emm)))) {
      for (const [emm, stretch] of stretches) if (changed.has(emm)) stretch.changed = Math.max(stretch.changed, page);
      continue;
    }
    const [emms, books, actions] = await kindsIn(pages[page]);
    const times = stretches.has(wanted) ? null : await pages[page].column('eventTime');
    for (let row = emms.length - 1; row >= 0; row--) {
      const [emm, book, action] = [emms[row], books[row], actions[row]];
      if (book !== 'MAIN') continue;
      if (times !== null && !stretches.has(emm) && times[row] <= at)
        stretches.set(emm, { first: 0, changed: 0, last: page, lastRow: row });
      const stretch = stretches.get(emm);
      if (stretch === undefined || action === 'STALE') continue;
      stretch.changed = Math.max(stretch.changed, page);
      if (action !== 'IMAGE' || emm !== wanted) continue;
      stretch.first = page;
      return stretches;
    }
  }
  return stretches;
}

/** Returns the book's next event. */
async function fold(
  book: ArchivedBook,
  pages: Page<DepthEvent>[],
  stretch: Stretch,
): Promise<Archived<DepthEvent> | null> {
  const { first, changed, last, lastRow } = stretch;
  for (const page of pages.slice(first, changed)) await foldLevels(book, page);
  for (let page = changed; page < pages.length; page++) {
    if ((await pages[page].netChanges())?.has(book.heading.emm) === false) continue;
    const events = await pages[page].read();
    for (let row = 0; row < events.length; row++) {
      const event = events[row];
      if (!book.owns(event) || (event.action === 'STALE' && (await book.isOvernight(event)))) continue;
      if (page > last || (page === last && row > lastRow)) return event;
      book.take(event);
    }
  }
  return null;
}

/** Takes only what the levels depend on. The other fields cost more to read, and matter only in the last events. */
async function foldLevels(book: ArchivedBook, page: Page<DepthEvent>): Promise<void> {
  const changes = await page.netChanges();
  if (changes !== null) {
    // A book keeps one scale between IMAGEs.
    const { priceDecimals, quantityDecimals } = book.levels;
    const levels = changes.get(book.heading.emm) ?? [];
    return book.applyLevels({ action: 'UPDATE', levels, priceDecimals, quantityDecimals });
  }
  const [emms, books, actions] = await kindsIn(page);
  const [prices, quantities] = [await page.column('priceDecimals'), await page.column('quantityDecimals')];
  for (const [row, levels] of (await page.column('levels')).entries()) {
    if (emms[row] !== book.heading.emm || books[row] !== 'MAIN') continue;
    book.applyLevels({ action: actions[row], levels, priceDecimals: prices[row], quantityDecimals: quantities[row] });
  }
}

function kindsIn(page: Page<DepthEvent>): Promise<[number[], DepthEvent['book'][], DepthEvent['action'][]]> {
  return Promise.all([page.column('emm'), page.column('book'), page.column('action')]);
}
