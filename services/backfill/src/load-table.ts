import { EventLog } from '@tickbridge/events';
import { dayNameOf, type DayProgress, type Fault, FileReader } from '@tickbridge/nexthistory';
import { chunksOf, type Content, verify, whyUnreadable } from './input/content';
import type { CsvFile } from './input/survey';
import type { Run } from './run';

/** Bad rows past this many in a file are counted, but not listed. */
export const MAX_LISTED_ROWS = 100;
/** A file that starts before `--from` is searched for later days, unless it is larger and named for its first. */
export const SEARCHED_BYTES = 1024 * 1024;
/** The share of a file's time that checking its archive takes. */
const VERIFY_SHARE = 0.1;

/** Why the file need not be read, if so. */
export function reasonToSkip({ content, first }: CsvFile, run: Run): 'alreadyLoaded' | 'outsideDates' | null {
  if (first === null) return null;
  if (run.marks.day(first.name)?.file === content.fingerprint) return 'alreadyLoaded';
  const oneDay = content.length > SEARCHED_BYTES && dayNameOf(content.name)?.name === first.name;
  return oneDay && !run.wants(first.day) ? 'outsideDates' : null;
}

/** Publishes what no earlier run has of one CSV file. */
export async function loadTable({ content, first }: CsvFile, run: Run): Promise<void> {
  const table = new TableLoad(content, run);
  const sound = await table.read();
  const mark = first && run.marks.day(first.name);
  if (!sound || first === null || mark === null) return;
  run.marks.setDay(first.name, { ...mark, file: content.fingerprint });
  run.publish();
}

class TableLoad {
  private readonly log: EventLog;
  private readonly reader: FileReader;
  /** The day whose events the open batch holds. It is kept by reference, and becomes a mark only as the batch closes. */
  private open: { name: string; books: boolean; progress: DayProgress } | null = null;
  private readonly days = { wanted: 0, unwanted: 0 };
  private badRows = 0;
  private faults = 0;

  constructor(
    private readonly content: Content,
    private readonly run: Run,
  ) {
    this.log = new EventLog(({ bytes, count }) => {
      this.markOpenDay();
      run.publish(bytes, count);
    });
    this.reader = new FileReader(this.log, {
      fileName: content.name,
      wants: ({ day }) => {
        this.days[run.wants(day) ? 'wanted' : 'unwanted']++;
        return run.wants(day);
      },
      progressOf: ({ name }) => {
        this.flush();
        return run.marks.day(name);
      },
      onProgress: ({ name }, progress, { kind }) => {
        if (this.open?.progress !== progress) this.open = { name, books: kind === 'FOB', progress };
        this.log.boundary();
      },
      onFault: (fault) => this.report(fault),
    });
  }

  /** True if every day in it is now published whole. */
  async read(): Promise<boolean> {
    const { content, run, reader, days } = this;
    const chunks = this.verifiedChunks();
    for (;;) {
      // Only the file's own errors are faults of the input. The sink's must end the run.
      const next = await chunks.next().catch((error: unknown) => this.fail(whyUnreadable(error)));
      if (next === undefined || run.stopped) break;
      if (next.done) {
        reader.end(content.cutShort);
        break;
      }
      reader.push(next.value);
      if (run.target.congested) await run.target.drained();
    }
    await chunks.return();
    this.flush();
    if (this.badRows > MAX_LISTED_ROWS) {
      run.options.onFault?.(`${content.label}: ${this.badRows - MAX_LISTED_ROWS} more bad rows are not listed`);
    }
    run.result.rows += reader.rows;
    run.result[days.wanted === 0 && days.unwanted > 0 ? 'outsideDates' : 'files']++;
    return !run.stopped && this.faults + this.badRows + days.unwanted === 0;
  }

  private async *verifiedChunks(): AsyncGenerator<Buffer, void> {
    const { content, run } = this;
    await verify(content, (bytes) => run.showProgress(bytes * VERIFY_SHARE), run.options.signal);
    yield* chunksOf(content, (bytes) => run.showProgress(content.length * VERIFY_SHARE + bytes * (1 - VERIFY_SHARE)));
  }

  private flush(): void {
    this.markOpenDay();
    this.log.flush();
    this.run.publish();
    this.open = null;
  }

  private markOpenDay(): void {
    if (this.open === null) return;
    const { name, books, progress } = this.open;
    const earlier = this.run.marks.day(name);
    // A copy that lacks only its footer takes nothing away from the whole file.
    const same = earlier !== null && earlier.rows === progress.rows && earlier.digest === progress.digest;
    this.run.marks.setDay(name, same ? { ...earlier, whole: earlier.whole || progress.whole } : { ...progress, books });
  }

  private report({ kind, line, column, reason }: Fault): void {
    const place = [
      line === null ? [] : `line ${line}`,
      column === null ? [] : `column ${column.place} (${column.name})`,
    ];
    const text = [place.flat().join(', '), reason].filter(Boolean).join(': ');
    if (kind === 'file') return this.fail(text);
    this.run.result.badRows++;
    if (++this.badRows <= MAX_LISTED_ROWS) this.run.options.onFault?.(`${this.content.label}: ${text}`);
  }

  private fail(text: string): undefined {
    this.faults++;
    this.run.fault(`${this.content.label}: ${text}`);
  }
}
