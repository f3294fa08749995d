import { formatDay } from '@tickbridge/events';
import type { FileDay, RestingBooks } from '@tickbridge/nexthistory';
import { z } from 'zod';

const POSITION = z.record(z.string(), z.array(z.string()));

/** As the first release wrote it, under the name in the header. */
const NAMED_DAY = z.object({
  rows: z.int(),
  digest: z.int(),
  bad: z.array(z.int()),
  whole: z.boolean(),
  /** It rebuilds books. */
  books: z.boolean(),
  /** The fingerprint of a file that starts with this day and was loaded with no fault, so need not be opened again. */
  file: z.string().optional(),
});

const DAY = NAMED_DAY.extend({
  source: z.string(),
  revision: z.int(),
  held: z.array(z.int()).readonly(),
  digitsOnly: z.boolean().optional(),
  /** None of its trades lies before this. */
  from: POSITION.optional(),
});

const CAPTURE_PASS = z.object({
  /** The keys of the captures that were merged. */
  files: z.array(z.string()),
  /** Once it is whole, what each of them held. */
  ends: z.record(z.string(), z.object({ length: z.int(), datagrams: z.int() })),
  /** Those that it has published real-time messages of. */
  channels: z.array(z.int()),
  /** How many of its events are published, and their CRC-32. */
  events: z.int(),
  digest: z.int(),
  whole: z.boolean(),
  /** None of its facts lies before this. */
  from: POSITION.optional(),
});

const BOOKS = z.object({
  day: z.int(),
  sequence: z.int(),
  books: z.array(z.tuple([z.string(), z.enum(['MAIN', 'RFC']), z.int(), z.int()])),
  /** An earlier day's events have been published after its own. */
  overlaid: z.boolean().optional(),
});

/** Each kind of mark has keys that start with its name and a colon. */
const KINDS = {
  rows: DAY,
  replays: CAPTURE_PASS.array(),
  /** The books that a day's file has left trusted. */
  books: BOOKS,
  /** The trades of a replaced day that are still to be cancelled. */
  withdrawal: z.object({ source: z.string(), from: POSITION.optional() }),
  // The first release took the date in a name for the trading day.
  day: NAMED_DAY,
  captures: CAPTURE_PASS.array(),
};

type Kind = keyof typeof KINDS;
type Mark<K extends Kind> = z.infer<(typeof KINDS)[K]>;

export type DayMark = Mark<'rows'>;
export type CapturePass = z.infer<typeof CAPTURE_PASS>;
export type BooksMark = RestingBooks & Pick<Mark<'books'>, 'overlaid'>;

/** What has been published, by this run or an earlier one. */
export class Marks {
  private readonly values: Map<string, string>;
  private changed = new Map<string, string | null>();

  constructor(committed: ReadonlyMap<string, string>) {
    this.values = new Map(committed);
  }

  get booksOpen(): boolean {
    const days = [...this.all('rows').values(), ...this.all('day').values()];
    const passes = [...this.all('replays').values(), ...this.all('captures').values()].flat();
    return days.some(({ books, whole }) => books && !whole) || passes.some(({ whole }) => !whole);
  }

  /** The latest day of which anything is loaded, as YYYYMMDD. */
  get latestDay(): string {
    const days = [...this.values.keys()].map((key) => /\d{8}$/.exec(key.replaceAll('-', ''))?.[0] ?? '');
    return days.reduce((latest, day) => (day > latest ? day : latest), '');
  }

  day({ key, name }: FileDay): DayMark | null {
    const named = this.get('day', name);
    return this.get('rows', key) ?? (named && { ...named, source: name, revision: 0, held: [], digitsOnly: true });
  }

  setDay({ key, name }: FileDay, mark: DayMark): void {
    if (this.get('rows', key) === null) this.set('day', name, null);
    this.set('rows', key, mark);
  }

  /** A day's passes, and how to save them. `captures` are the day's, with the dates in their names. */
  passes(day: number, captures: readonly { key: string; created: number }[]): [CapturePass[], () => void] {
    const named = captures.find(({ key, created }) =>
      this.get('captures', formatDay(created))?.some(({ files }) => created === day || files.includes(key)),
    );
    const [kind, date] = named ? (['captures', named.created] as const) : (['replays', day] as const);
    const passes = this.get(kind, formatDay(date)) ?? [];
    return [passes, () => this.set(kind, formatDay(date), passes)];
  }

  get<K extends Kind>(kind: K, name: string): Mark<K> | null {
    const text = this.values.get(`${kind}:${name}`);
    try {
      return text === undefined ? null : (KINDS[kind].parse(JSON.parse(text)) as Mark<K>);
    } catch (cause) {
      throw new Error(`the record of what was loaded of ${name} is damaged: use a new prefix or directory`, { cause });
    }
  }

  all<K extends Kind>(kind: K): Map<string, Mark<K>> {
    const keys = [...this.values.keys()].filter((key) => key.startsWith(`${kind}:`));
    return new Map(
      keys.map((key) => key.slice(kind.length + 1)).map((name) => [name, this.get(kind, name) as Mark<K>]),
    );
  }

  /** Null deletes it. */
  set<K extends Kind>(kind: K, name: string, mark: Mark<K> | null): void {
    const [key, text] = [`${kind}:${name}`, mark && JSON.stringify(mark)];
    if ((this.values.get(key) ?? null) === text) return;
    if (text === null) this.values.delete(key);
    else this.values.set(key, text);
    this.changed.set(key, text);
  }

  /** Those that must travel with the next batch. */
  takeChanged(): Map<string, string | null> {
    const { changed } = this;
    this.changed = new Map();
    return changed;
  }
}
