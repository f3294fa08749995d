import type { EventLog } from '@tickbridge/events';
import type { DayProgress } from './day-progress';
import { DayReader } from './day-reader';
import type { FileFormat } from './mapping/mapper';
import { type DayName, dayNameOf, type Framing, framingOf, mayFrame } from './records/framing';
import { Layout } from './records/layout';
import { Row } from './records/row';
import { isBlank, splitCells } from './text/cells';
import { DecimalReader, showsDecimalComma } from './text/decimal';
import { LineSplitter, MAX_LINE_BYTES } from './text/line-splitter';
import { RowCells } from './text/row-cells';
import { quoted, ValueFault } from './text/value-fault';

export interface Fault {
  /** From 1. Null for a fault of the whole file. */
  readonly line: number | null;
  /** The field's place in its line from 1, and its name. */
  readonly column: { readonly place: number; readonly name: string } | null;
  readonly kind: 'row' | 'file';
  readonly reason: string;
}

export interface FileReaderOptions {
  /** Names the day of a file that has no header. */
  readonly fileName: string;
  /** False passes over a day. */
  wants(day: DayName): boolean;
  /** What has been published of the day already. */
  progressOf(day: DayName): DayProgress | null;
  /** The log holds exactly the events of `progress`, so a batch may close. The object is reused. */
  onProgress(day: DayName, progress: Readonly<DayProgress>, format: FileFormat): void;
  onFault(fault: Fault): void;
}

interface OpenDay {
  readonly name: DayName | null;
  /** It began with a header, and so must end with a footer. */
  readonly framed: boolean;
  /** Its rows are passed over: it is not wanted, or its fault has been reported. */
  ignored: boolean;
  layout: Layout | null;
  reader: DayReader | null;
}

/** One NextHistory CSV file: bytes in, events and faults out. It does no I/O, and no input makes it throw. */
export class FileReader {
  /** Body records read. */
  rows = 0;
  private readonly lines = new LineSplitter();
  private readonly numbers = new DecimalReader();
  private readonly cells = new RowCells();
  private separator = ';';
  private line = 0;
  private day: OpenDay | null = null;
  private recognised = false;
  private strays = false;
  private stopped = false;
  /** The lines in hand, until they have been searched for decimal commas. */
  private sample: readonly string[] = [];

  constructor(
    private readonly log: EventLog,
    private readonly options: FileReaderOptions,
  ) {}

  push(chunk: Buffer): void {
    if (this.stopped) return;
    this.takeLines(this.lines.push(chunk), this.lines.ascii);
    if (!this.lines.overlong) return;
    this.stopped = true;
    this.fail(this.line + 1, `the line is longer than ${MAX_LINE_BYTES} bytes, so the rest is not read`);
  }

  /** `cutShort`: the archive that held the file ends early. */
  end(cutShort = false): void {
    if (this.stopped) return;
    const { lines, unended } = this.lines.end();
    this.takeLines(lines, this.lines.ascii);
    // A last line with no break may be half a row. Only a footer is safe, or any line where none is due.
    if (framingOf(unended)?.type === 'footer' || (this.day?.framed !== true && !cutShort))
      this.takeLines([unended], null);
    if (this.day !== null) this.closeDay(!this.day.framed && !cutShort);
    else if (cutShort) this.fail(null, 'truncated: the archive ends early');
    else if (!this.recognised) this.fail(null, 'not a NextHistory file: it has no header or descriptor record');
  }

  private takeLines(lines: readonly string[], ascii: Buffer | null): void {
    this.sample = lines;
    let next = 0;
    for (const line of lines) {
      const start = next;
      next += line.length + 1;
      this.line++;
      const { day } = this;
      const inBody = day !== null && (day.layout !== null || day.ignored);
      const framing = !inBody || mayFrame(line) ? framingOf(line) : null;
      if (framing !== null) this.frame(framing);
      else if (day?.ignored === true) continue;
      else if (day?.layout != null && day.reader !== null) {
        const cells = this.cells.read(line, ascii, start, this.separator, day.reader.rows + 1);
        if (cells.filled) this.takeRow(cells, day.layout, day.reader);
      } else this.passOver(line);
    }
  }

  private takeRow(cells: RowCells, layout: Layout, reader: DayReader): void {
    this.rows++;
    reader.take(new Row(layout, this.numbers, cells, reader.rows + 1, this.line));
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
      return this.describe(this.day ?? this.openDay(this.options.fileName, false), framing);
    this.closeDay(this.day?.framed === false);
    this.openDay(framing.identifier, true);
  }

  private openDay(identifier: string, framed: boolean): OpenDay {
    const name = dayNameOf(identifier);
    if (name === null) {
      const source = framed ? `the header's file name` : 'there is no header record, and the name';
      this.fail(this.line, `${source} ${quoted(identifier)} has no date as yyyymmdd`);
    }
    const ignored = name === null || !this.options.wants(name);
    return (this.day = { name, framed, ignored, layout: null, reader: null });
  }

  private describe(day: OpenDay, { format, cells }: Framing & { type: 'descriptor' }): void {
    const { name } = day;
    if (day.ignored || name === null) return;
    try {
      if (day.reader !== null && day.reader.format !== format) throw new ValueFault('a second kind of descriptor');
      day.layout = new Layout(format, cells);
    } catch (fault) {
      if (!(fault instanceof ValueFault)) throw fault;
      day.ignored = true;
      return this.fail(this.line, fault.reason);
    }
    this.numbers.comma ||= this.sample.some(
      (line) => line.includes(',') && splitCells(line, this.separator).some((cell) => showsDecimalComma(cell.trim())),
    );
    this.sample = [];
    day.reader ??= new DayReader(this.log, name, format, this.options.progressOf(name), {
      onBadRow: (row, { column, reason }) =>
        this.options.onFault({ kind: 'row', line: row.line, column: columnOf(row, column), reason }),
      onFault: (reason) => this.fail(null, `${name.name}: ${reason}`),
      onProgress: (progress) => this.options.onProgress(name, progress, format),
    });
  }

  private closeDay(whole: boolean): void {
    const { day } = this;
    this.day = null;
    if (day === null) return;
    if (day.ignored) return;
    if (whole) day.reader?.finish();
    const name = day.name?.name;
    if (!whole) this.fail(null, `truncated: ${name} has no footer record after line ${this.line}; download it again`);
    else if (day.layout === null) this.fail(null, `${name} has no descriptor record of a kind that is known`);
  }

  private fail(line: number | null, reason: string): void {
    this.options.onFault({ kind: 'file', line, column: null, reason });
  }
}

function columnOf(row: Row, name: string | null): Fault['column'] {
  if (name === null) return null;
  return { name, place: row.layout.placeOf(name) + row.offset + 1 };
}
