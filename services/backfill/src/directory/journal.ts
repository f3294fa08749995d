import { appendFile, readFile } from 'node:fs/promises';
import { naming } from '@tickbridge/files';
import { z } from 'zod';
import { replaceFile } from './replace-file';

const SIZES = z.record(z.string(), z.int().nonnegative());

const BOOKS = z.object({
  /** The CRC-32 of the books' file. */
  digest: z.int(),
  /** How much of `depth` and `feed` it was made from. */
  depth: z.int().nonnegative(),
  feed: z.int().nonnegative(),
  closedChannels: z.array(z.int()),
});

const ENTRY = z.object({ sizes: SIZES, marks: z.record(z.string(), z.string().nullable()), books: BOOKS.optional() });

export type BooksRecord = z.infer<typeof BOOKS>;
type Entry = z.infer<typeof ENTRY>;

/** What is committed of a directory. Each line is one commit; a line without its end is none. */
export class Journal {
  /** The committed bytes of each topic's file. */
  sizes: Readonly<Entry['sizes']> = {};
  readonly marks = new Map<string, string>();
  books: BooksRecord | undefined;
  /** There was no file. */
  isNew = false;

  private constructor(readonly path: string) {}

  static async read(path: string): Promise<Journal> {
    const journal = new Journal(path);
    const reading = readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw error;
      journal.isNew = true;
      return '';
    });
    const lines = (await naming(path, reading)).split('\n').slice(0, -1);
    // The first line is written whole or not at all. Without it, every event would be cut as uncommitted.
    if (lines.length === 0 && !journal.isNew) lines.push('');
    for (const [at, line] of lines.entries()) {
      try {
        journal.apply(ENTRY.parse(JSON.parse(line)));
      } catch (cause) {
        throw new Error(`${path}: line ${at + 1} is damaged, so what was loaded is unknown: use a new directory`, {
          cause,
        });
      }
    }
    return journal;
  }

  /** Rewrites it as one line. */
  compact(): Promise<void> {
    const entry: Entry = { sizes: this.sizes, marks: Object.fromEntries(this.marks), books: this.books };
    return replaceFile(this.path, [`${JSON.stringify(entry)}\n`]);
  }

  async commit(entry: Entry): Promise<void> {
    await naming(this.path, appendFile(this.path, `${JSON.stringify(entry)}\n`, { flush: true }));
    this.apply(entry);
  }

  private apply({ sizes, marks, books }: Entry): void {
    this.sizes = sizes;
    this.books = books ?? this.books;
    for (const [key, value] of Object.entries(marks)) {
      if (value === null) this.marks.delete(key);
      else this.marks.set(key, value);
    }
  }
}
