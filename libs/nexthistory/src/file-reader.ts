import type { EventLog } from '@tickbridge/events';
import { isBlank, type NumberFormat, quoted, splitCells, ValueFault } from '@tickbridge/files/csv';
import type { DayProgress } from './day-progress';
import { DayReader } from './day-reader';
import type { RestingBooks } from './mapping/lapse';
import type { FileFormat } from './mapping/mapper';
import { type FileDay, fileDayOf, type FileName, fileNameOf, SAMPLE_LINES } from './records/file-day';
import { type Framing, framingOf, mayFrame } from './records/framing';
import { Layout } from './records/layout';
import { Row } from './records/row';
import { bytesOf, RowCells } from './text/row-cells';

/** No row comes near this. A longer line ends the file, since it is not text that we know. */
export const MAX_LINE_LENGTH = 1024 * 1024;

export interface Fault {
  /** From 1. Null for a fault of the whole file. */
  readonly line: number | null;
  /** The field's place in its line from 1, and its name. */
  readonly column: { readonly place: number; readonly name: string } | null;
  /** With a warning, the row is published all the same. */
  readonly kind: 'warning' | 'row' | 'file';
  readonly reason: string;
}

export interface FileReaderOptions {
  /** Names the day of a file that has no header. */
  readonly fileName: string;
  /** It has learnt from this file's text. */
  readonly numbers: NumberFormat;
  /** False passes over a day. */
  wants(day: FileDay): boolean;
  /** What has been published of the day already. */
  progressOf?(day: FileDay): DayProgress | null;
  /** The log holds exactly the events of `progress`, so a batch may close. The object is reused. */
  onProgress?(day: FileDay, progress: Readonly<DayProgress>): void;
  /** Before the first events of a day's books. True if consumers no longer hold those that an earlier run left. */
  onBooksBegun?(day: FileDay): boolean;
  onBooksLeft?(day: FileDay, books: RestingBooks): void;
  onFault?(fault: Fault): void;
}

interface OpenDay {
  readonly file: FileName | null;
  /** Its header's time. Null if it has no header, and so needs no footer. */
  readonly generated: string | null;
  /** Its rows are passed over: it is not wanted, or its fault has been reported. */
  ignored: boolean;
  layout: Layout | null;
  /** Its first lines, which wait until they have told its trading day. */
  sample: { readonly format: FileFormat; readonly lines: string[] } | null;
  reader: DayReader | null;
}

/** One NextHistory CSV file: text in, events and faults out. It does no I/O, and no input makes it throw. */
export class FileReader {
  /** Body records read. */
  rows = 0;
  /** It has had a header, a descriptor or a footer. */
  recognised = false;
  private readonly cells = new RowCells();
  private separator = ';';
  private line = 0;
  /** What follows the last line break. */
  private rest = '';
  private afterReturn = false;
  private day: OpenDay | null = null;
  private strays = false;
  private stopped = false;

  constructor(
    private readonly log: EventLog,
    private readonly options: FileReaderOptions,
  ) {}

  push(chunk: string): void {
    if (this.stopped || chunk === '') return;
    const fresh = this.afterReturn ? chunk.replace(/^\n/, '') : chunk;
    this.afterReturn = chunk.endsWith('\r');
    const text = this.rest + (fresh.includes('\r') ? fresh.replace(/\r\n?/g, '\n') : fresh);
    this.rest = text.slice(this.takeLines(text));
    if (this.rest.length <= MAX_LINE_LENGTH) return;
    this.stopped = true;
    this.begin();
    this.fail(this.line + 1, `the line is longer than ${MAX_LINE_LENGTH} characters, so the rest is not read`);
  }

  /** `cutShort`: the archive that held the file ends early. */
  end(cutShort = false): void {
    if (this.stopped) return;
    const mayEnd = (): boolean => this.day?.generated == null && !cutShort;
    // A last line with no break may be half a row. Only a footer is safe, or any line where none is due.
    if (framingOf(this.rest)?.type === 'footer' || mayEnd()) this.takeLines(`${this.rest}\n`);
    this.begin();
    if (this.day !== null) this.closeDay(mayEnd());
    else if (cutShort) this.fail(null, 'truncated: the archive ends early');
    else if (!this.recognised) this.fail(null, 'not a NextHistory file: it has no header or descriptor record');
  }

  /** Returns where the last line break leaves off. */
  private takeLines(text: string): number {
    const bytes = bytesOf(text);
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; start = end + 1, end = text.indexOf('\n', start)) {
      const { day } = this;
      const inBody = day !== null && (day.layout !== null || day.ignored);
      const framing = !inBody || mayFrame(text, start) ? framingOf(text.slice(start, end)) : null;
      if (framing !== null) this.begin();
      this.line++;
      if (framing !== null) this.frame(framing);
      else if (day?.ignored === true) continue;
      else if (day?.layout != null && day.reader !== null) {
        const cells = this.cells.read(text, bytes, start, end, this.separator);
        if (cells.filled) this.takeRow(cells, day.layout, day.reader);
      } else if (day?.sample == null) this.passOver(text.slice(start, end));
      else if (day.sample.lines.push(text.slice(start, end + 1)) === SAMPLE_LINES) this.begin();
    }
    return start;
  }

  private takeRow(cells: RowCells, layout: Layout, reader: DayReader): void {
    this.rows++;
    reader.take(new Row(layout, this.options.numbers, cells, reader.rows + 1, this.line));
  }

  /** Tells the trading day from the lines that have waited for it, if any have, and reads them. */
  private begin(): void {
    const { day: open, options } = this;
    if (open?.sample == null || open.file === null) return;
    const { format, lines } = open.sample;
    open.sample = null;
    const day = fileDayOf(open.file, format, open.generated ?? '', this.rowsOf(lines, open.layout as Layout));
    open.ignored = !options.wants(day);
    if (open.ignored) return;
    open.reader = new DayReader(this.log, day, format, options.progressOf?.(day) ?? null, {
      onRowFault: (kind, row, { column, reason }) =>
        options.onFault?.({ kind, line: row.line, column: columnOf(row, column), reason }),
      onFault: (reason) => this.fail(null, `${day.name}: ${reason}`),
      onProgress: (progress) => options.onProgress?.(day, progress),
      onBooksBegun: () => options.onBooksBegun?.(day) ?? false,
      onBooksLeft: (books) => options.onBooksLeft?.(day, books),
    });
    this.line -= lines.length;
    this.takeLines(lines.join(''));
  }

  private *rowsOf(lines: readonly string[], layout: Layout): Generator<Row> {
    for (const line of lines) {
      const cells = this.cells.read(line, bytesOf(line), 0, line.length, this.separator);
      yield new Row(layout, this.options.numbers, cells, 0, 0);
    }
  }

  /** Titles and remarks may stand outside a body. Rows may not. */
  private passOver(line: string): void {
    const filled = splitCells(line, this.separator).filter((cell) => !isBlank(cell));
    if (this.strays || filled.length < 8 || !/\d{6}/.test(line)) return;
    this.strays = true;
    this.fail(this.line, 'rows with no descriptor record before them cannot be read');
  }

  private frame(framing: Framing): void {
    this.recognised = true;
    this.strays = false;
    if (framing.type === 'footer') return this.closeDay(true);
    this.separator = framing.separator;
    if (framing.type === 'descriptor')
      return this.describe(this.day ?? this.openDay(this.options.fileName, null), framing);
    this.closeDay(this.day?.generated === null);
    this.openDay(framing.identifier, framing.time);
  }

  private openDay(identifier: string, generated: string | null): OpenDay {
    const file = fileNameOf(identifier);
    if (file === null) {
      const source = generated === null ? 'there is no header record, and the name' : `the header's file name`;
      this.fail(this.line, `${source} ${quoted(identifier)} has no date as yyyymmdd`);
    }
    return (this.day = { file, generated, ignored: file === null, layout: null, sample: null, reader: null });
  }

  private describe(day: OpenDay, { format, cells }: Framing & { type: 'descriptor' }): void {
    if (day.ignored) return;
    try {
      if (day.reader !== null && day.reader.format !== format) throw new ValueFault('a second kind of descriptor');
      day.layout = new Layout(format, cells);
    } catch (fault) {
      if (!(fault instanceof ValueFault)) throw fault;
      day.ignored = true;
      return this.fail(this.line, fault.reason);
    }
    if (day.reader === null) day.sample = { format, lines: [] };
  }

  private closeDay(whole: boolean): void {
    const { day } = this;
    this.day = null;
    if (day === null || day.ignored) return;
    day.reader?.end(whole);
    const name = day.file?.name;
    if (!whole) this.fail(null, `truncated: ${name} has no footer record after line ${this.line}; download it again`);
    else if (day.layout === null) this.fail(null, `${name} has no descriptor record of a kind that is known`);
  }

  private fail(line: number | null, reason: string): void {
    this.options.onFault?.({ kind: 'file', line, column: null, reason });
  }
}

function columnOf(row: Row, name: string | null): Fault['column'] {
  if (name === null) return null;
  return { name, place: row.layout.placeOf(name) + row.offset + 1 };
}
