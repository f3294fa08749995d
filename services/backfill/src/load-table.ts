import { EventLog } from '@tickbridge/events';
import { FileFault, textsOf } from '@tickbridge/files';
import { NumberFormat } from '@tickbridge/files/csv';
import { type DayProgress, type Fault, type FileDay, fileNameOf, FileReader } from '@tickbridge/nexthistory';
import { type Content, ContentReader } from './input/content';
import type { CsvFile } from './input/survey';
import { replaceDays } from './replace-days';
import type { Run } from './run';

/** Bad rows past this many in a file are counted, but not listed. */
export const MAX_LISTED_ROWS = 100;
/** The share of a file's time that checking its archive takes. */
const CHECK_SHARE = 0.1;

/** Why the file need not be read, if so. */
export function reasonToSkip({ content, first }: CsvFile, run: Run): 'alreadyLoaded' | 'outsideDates' | null {
  if (first === null) return null;
  const replaces = run.options.replace === true && !run.loaded.has(first.key);
  if (!replaces && run.marks.day(first)?.file === content.fingerprint) return 'alreadyLoaded';
  // An archive as delivered holds no day after its own date. Any other file may have been joined from several.
  const delivered = content.entry !== null && fileNameOf(content.name)?.name === first.name;
  return delivered && !run.wants(first.day, first.created) ? 'outsideDates' : null;
}

/** Publishes what no earlier run has of one CSV file. */
export async function loadTable({ content, first }: CsvFile, run: Run): Promise<void> {
  const sound = await new TableLoad(content, run).load();
  const mark = first && run.marks.day(first);
  if (!sound || first === null || mark === null) return;
  run.marks.setDay(first, { ...mark, file: content.fingerprint });
  run.publish();
}

class TableLoad {
  private readonly log: EventLog;
  private readonly numbers = new NumberFormat();
  /** The day whose events the open batch holds. It is kept by reference, and becomes a mark only as the batch closes. */
  private open: { day: FileDay; progress: DayProgress } | null = null;
  private readonly days = { wanted: 0, unwanted: 0 };
  /** The first warning about each column, and how many there were. */
  private readonly warnings = new Map<string | undefined, { text: string; count: number }>();
  private badRows = 0;
  private faults = 0;

  constructor(
    private readonly content: Content,
    private readonly run: Run,
  ) {
    this.log = new EventLog((batch) => {
      this.markOpenDay();
      run.publish(batch);
    });
  }

  /** True if every day in it is now published whole. */
  async load(): Promise<boolean> {
    const { content, run, days } = this;
    const reader = this.publishingReader();
    try {
      await this.check();
      if (run.options.replace) await replaceDays(await this.wholeDays(), run);
      await this.read(reader);
    } catch (error) {
      // Only the file's own errors are faults of the input. The sink's must end the run.
      if (!(error instanceof FileFault)) throw error;
      this.fail(error.message);
    }
    this.flush();
    for (const { text, count } of this.warnings.values()) {
      run.options.onWarning?.(`${content.label}: ${text}${count > 1 ? `; and ${count - 1} more in that column` : ''}`);
    }
    if (this.badRows > MAX_LISTED_ROWS) {
      run.options.onFault?.(`${content.label}: ${this.badRows - MAX_LISTED_ROWS} more bad rows are not listed`);
    }
    run.result.rows += reader.rows;
    run.result[days.wanted === 0 && days.unwanted > 0 ? 'outsideDates' : 'files']++;
    return !run.stopped && this.faults + this.badRows + days.unwanted === 0;
  }

  /** An archive's checksum comes last, as may the number that shows a decimal comma, and an event cannot be taken back. */
  private async check(): Promise<void> {
    const { content, run, numbers } = this;
    const chunks = new ContentReader(content);
    for await (const text of textsOf(new ContentReader(content))) {
      numbers.learn(text);
      if (run.stopped || numbers.settled) break;
    }
    for (const rest = chunks[Symbol.asyncIterator](); !(await rest.next()).done;) {
      if (run.stopped || (content.entry === null && chunks.file.compression === null))
        return void (await rest.return());
      run.showProgress(chunks.file.bytesRead * CHECK_SHARE);
    }
  }

  /** A day that is cut short must not replace a whole one. */
  private async wholeDays(): Promise<FileDay[]> {
    const days: FileDay[] = [];
    const discarded = new EventLog(() => undefined);
    const reader = new FileReader(discarded, {
      fileName: this.content.name,
      numbers: this.numbers,
      wants: ({ day }) => this.run.wants(day),
      onProgress: (day, { whole }) => (whole ? void days.push(day) : discarded.boundary()),
    });
    await this.read(reader);
    return days;
  }

  private async read(reader: FileReader): Promise<void> {
    const { content, run } = this;
    const chunks = new ContentReader(content);
    for await (const text of textsOf(chunks)) {
      if (run.stopped) return;
      reader.push(text);
      run.showProgress(content.length * CHECK_SHARE + chunks.file.bytesRead * (1 - CHECK_SHARE));
      if (run.target.congested) await run.target.drained();
    }
    reader.end(chunks.cutShort);
  }

  private publishingReader(): FileReader {
    const { log, run } = this;
    return new FileReader(log, {
      fileName: this.content.name,
      numbers: this.numbers,
      wants: ({ day }) => {
        this.days[run.wants(day) ? 'wanted' : 'unwanted']++;
        return run.wants(day);
      },
      progressOf: (day) => {
        this.flush();
        run.loaded.add(day.key);
        const mark = run.marks.day(day);
        if (mark?.digitsOnly && mark.file !== undefined) {
          const blind = 'can be compared with the loaded file only by its digits: if it is a correction, use --replace';
          run.options.onWarning?.(`${this.content.label}: ${day.name} ${blind}`);
        }
        return mark;
      },
      onProgress: (day, progress) => {
        if (this.open?.progress !== progress) this.open = { day, progress };
        log.boundary();
      },
      onBooksBegun: (day) => run.overnight.begin(log, day),
      onBooksLeft: (day, books) => run.overnight.leave(log, day, books),
      onFault: (fault) => this.report(fault),
    });
  }

  private flush(): void {
    this.markOpenDay();
    this.log.flush();
    this.run.publish();
    this.open = null;
  }

  private markOpenDay(): void {
    if (this.open === null) return;
    const { marks, readBack } = this.run;
    const { day, progress } = this.open;
    const earlier = marks.day(day);
    const from =
      earlier !== null && earlier.rows > 0 ? earlier.from : day.kind === 'TRADE' ? readBack.start : undefined;
    // A copy that lacks only its footer takes nothing away from the whole file.
    const kept = earlier?.whole && earlier.rows === progress.rows ? { whole: true, file: earlier.file } : {};
    marks.setDay(day, { ...progress, books: day.kind === 'FOB', from, ...kept });
  }

  private report({ kind, line, column, reason }: Fault): void {
    const earlier = kind === 'warning' ? this.warnings.get(column?.name) : undefined;
    if (earlier !== undefined) return void earlier.count++;
    const place = [
      line === null ? [] : `line ${line}`,
      column === null ? [] : `column ${column.place} (${column.name})`,
    ];
    const text = [place.flat().join(', '), reason].filter(Boolean).join(': ');
    if (kind === 'warning') return void this.warnings.set(column?.name, { text, count: 1 });
    if (kind === 'file') return this.fail(text);
    this.run.result.badRows++;
    if (++this.badRows <= MAX_LISTED_ROWS) this.run.options.onFault?.(`${this.content.label}: ${text}`);
  }

  private fail(text: string): void {
    this.faults++;
    this.run.fault(`${this.content.label}: ${text}`);
  }
}
