import { ALL_TOPICS, type Events, parseDay, type Topic } from '@tickbridge/events';
import { type Archive, ArchiveFolder, closeAll } from './archive-folder';
import type { ArchivedDay } from './archived-day';
import type { Archived } from './archived-topic';
import { type Bar, barsOf, intervalOf } from './bars';
import { tradesOf } from './day-trades';
import { Listings, type Located } from './listings';
import { dayOf, isWithin, nanosOf, type Span, type Time } from './times';
import { type Top, topsOf } from './tops';
import { type TradeWithBbo, tradesWithBbo } from './trades-with-bbo';

export type HistoryRows = { [T in Topic]: Archived<Events[T]> } & { top: Top; bars: Bar; 'trades-bbo': TradeWithBbo };
export type HistoryKind = keyof HistoryRows;

export interface HistoryOptions {
  /** Ids, ISINs or mnemonics, as of each day. A name gives all its listings. By default, every instrument. */
  instruments?: readonly string[];
  emm?: number;
  /** By `eventTime`. `to` is left out. */
  from?: Time;
  to?: Time;
  /** One trading day, as YYYY-MM-DD. */
  day?: string;
  /** Of a bar, such as `10s`, `5m`, `1h` or `1d`; a minute by default. */
  interval?: string;
}

type Row = HistoryRows[HistoryKind];

/** What a kind is made of: the topic that must have an instrument, any others that may show one by name, and the fold. */
interface Recipe {
  topics: readonly Topic[];
  pages(instrument: Located, span: Span): AsyncIterable<Iterable<Row>>;
}

/** Rows from an archive with exact BigInts: by day, then by instrument, then in the order in which things happened. */
export function readHistory<Kind extends HistoryKind>(
  archive: Archive,
  kind: Kind,
  options: HistoryOptions = {},
): AsyncGenerator<HistoryRows[Kind], void> {
  const [from, to] = [options.from, options.to].map((time) => (time === undefined ? time : nanosOf(time)));
  if (options.day !== undefined && Number.isNaN(parseDay(options.day))) {
    throw new RangeError(`"${options.day}" is not a day: write it as 2026-01-05`);
  }
  return read(archive, recipeOf(kind, options), { from, to }, options) as AsyncGenerator<HistoryRows[Kind], void>;
}

function recipeOf(kind: HistoryKind, { interval }: HistoryOptions): Recipe {
  if (interval !== undefined && kind !== 'bars') throw new RangeError('only bars have an interval');
  if (kind === 'top') return { topics: ['depth'], pages: topsOf };
  if (kind === 'bars') {
    const nanos = intervalOf(interval);
    return {
      topics: ['trades', 'bbo', 'depth'],
      async *pages(instrument, span) {
        const heading = { instrumentId: instrument.id, tradingDay: instrument.source.day };
        for (const book of await tradesOf(instrument)) yield barsOf(heading, book, nanos, span);
      },
    };
  }
  if (kind === 'trades-bbo') {
    return {
      topics: ['trades'],
      async *pages(instrument, span) {
        for (const book of await tradesOf(instrument)) yield await tradesWithBbo(instrument, book, span);
      },
    };
  }
  const topics = ALL_TOPICS.map(({ topic }) => topic);
  if (!topics.includes(kind)) {
    throw new RangeError(`"${kind}" is not a kind of history: choose from bars, top, trades-bbo, ${topics.join(', ')}`);
  }
  return {
    topics: [kind],
    async *pages({ source, id }, span) {
      for (const page of await (await source.topic(kind)).pages(id, span))
        yield (await page.read()).filter(({ eventTime }) => isWithin(eventTime, span));
    },
  };
}

async function* read(archive: Archive, recipe: Recipe, span: Span, options: HistoryOptions): AsyncGenerator<Row, void> {
  const { instruments: names, emm } = options;
  const topics = names === undefined ? recipe.topics.slice(0, 1) : recipe.topics;
  const folder = await ArchiveFolder.open(archive, topics[0]);
  const days = (await daysOf(folder, topics, span)).filter((day) => day === (options.day ?? day));
  const named = names && (await locateAll(folder, names, days, topics));
  for (const day of days) {
    const sources = folder.sources(day);
    try {
      const chosen = named?.get(day)?.map(([at, id]) => ({ source: sources[at], id }));
      for (const instrument of chosen ?? (await everyInstrument(sources, topics[0]))) {
        for await (const page of recipe.pages(instrument, span))
          for (const row of page) if (emm === undefined || row.emm === emm) yield row;
      }
    } finally {
      await closeAll(sources);
    }
  }
}

/** A trading day's events may reach into the date before it, or the one after. */
async function daysOf(folder: ArchiveFolder, topics: readonly Topic[], span: Span): Promise<string[]> {
  const days = await folder.days(...topics);
  const earlier = days.filter((day) => span.from !== undefined && day < dayOf(span.from));
  const later = days.filter((day) => span.to !== undefined && day > dayOf(span.to - 1n));
  const reaching = new Set(days.slice(earlier.length, days.length - later.length));
  for (const day of [...earlier.slice(-1), ...later.slice(0, 1)]) {
    const sources = folder.sources(day);
    try {
      for (const source of sources) if ((await source.topic(topics[0])).mayReach(span)) reaching.add(day);
    } finally {
      await closeAll(sources);
    }
  }
  return days.filter((day) => reaching.has(day));
}

/** By day, each instrument's id and the number of its source. A name that no day knows fails before any row is given. */
async function locateAll(
  folder: ArchiveFolder,
  names: readonly string[],
  days: readonly string[],
  topics: readonly Topic[],
): Promise<Map<string, [number, string][]>> {
  const listings = new Listings(folder);
  const unknown = new Set(days.length > 0 ? names : []);
  const byDay = new Map<string, [number, string][]>();
  for (const day of days) {
    const sources = folder.sources(day);
    const found = new Map<string, [number, string]>();
    try {
      for (const name of names) {
        const located = await listings.locate(name, sources, topics);
        if (located !== null) unknown.delete(name);
        for (const { source, id } of located ?? []) found.set(id, [sources.indexOf(source), id]);
      }
    } finally {
      await closeAll(sources);
    }
    byDay.set(day, [...found.values()]);
  }
  for (const name of unknown) {
    const when = days.length === 1 ? `on ${days[0]}` : `from ${days[0]} to ${days.at(-1)}`;
    throw new Error(`${folder.directory} knows no instrument "${name}" by id, ISIN or mnemonic ${when}`);
  }
  return byDay;
}

/** Of the first prefix that has the day, so that no trade is counted under two ids. */
async function everyInstrument(sources: readonly ArchivedDay[], topic: Topic): Promise<Located[]> {
  for (const source of sources) {
    const ids = await (await source.topic(topic)).ids();
    if (ids.length > 0) return ids.map((id) => ({ source, id }));
  }
  return [];
}
