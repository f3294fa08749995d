import { z } from 'zod';

const DAY = z.object({
  rows: z.int(),
  digest: z.int(),
  bad: z.array(z.int()),
  whole: z.boolean(),
  /** It rebuilds books. */
  books: z.boolean(),
  /** The fingerprint of a file that starts with this day and was loaded with no fault, so need not be opened again. */
  file: z.string().optional(),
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
});

export type DayMark = z.infer<typeof DAY>;
export type CapturePass = z.infer<typeof CAPTURE_PASS>;

const DAY_KEY = 'day:';
const CAPTURES_KEY = 'captures:';

/** What has been published, by this run or an earlier one. */
export class Marks {
  private readonly values: Map<string, string>;
  private changed = new Map<string, string>();

  constructor(committed: ReadonlyMap<string, string>) {
    this.values = new Map(committed);
  }

  get booksOpen(): boolean {
    return [...this.values.keys()].some((key) => {
      if (key.startsWith(CAPTURES_KEY)) return this.read(key, CAPTURE_PASS.array())?.some(({ whole }) => !whole);
      const mark = key.startsWith(DAY_KEY) ? this.read(key, DAY) : null;
      return mark !== null && mark.books && !mark.whole;
    });
  }

  day(name: string): DayMark | null {
    return this.read(DAY_KEY + name, DAY);
  }

  setDay(name: string, mark: DayMark): void {
    this.set(DAY_KEY + name, mark);
  }

  captures(day: string): CapturePass[] {
    return this.read(CAPTURES_KEY + day, CAPTURE_PASS.array()) ?? [];
  }

  setCaptures(day: string, passes: readonly CapturePass[]): void {
    this.set(CAPTURES_KEY + day, passes);
  }

  /** Those that must travel with the next batch. */
  takeChanged(): Map<string, string> {
    const { changed } = this;
    this.changed = new Map();
    return changed;
  }

  private set(key: string, value: unknown): void {
    const text = JSON.stringify(value);
    if (this.values.get(key) === text) return;
    this.values.set(key, text);
    this.changed.set(key, text);
  }

  private read<T>(key: string, schema: z.ZodType<T>): T | null {
    const text = this.values.get(key);
    try {
      return text === undefined ? null : schema.parse(JSON.parse(text));
    } catch (cause) {
      throw new Error(`the record of what was loaded of ${key} is damaged: use a new prefix or directory`, { cause });
    }
  }
}
