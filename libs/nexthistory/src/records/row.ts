import { type Decimal, formatDay } from '@tickbridge/events';
import { notA, type NumberFormat, quoted, ValueFault, withoutPointZero } from '@tickbridge/files/csv';
import { CellCache } from '../text/cell-cache';
import { own } from '../text/own';
import type { RowCells } from '../text/row-cells';
import { decimalText } from '../text/scale';
import { monthFirstDate, readDate } from '../text/times';
import type { CarriedColumn, Layout } from './layout';

export interface Extra {
  name: string;
  value: string;
}

const codes = new CellCache(2 ** 10, codeOf);
const dates = new CellCache(2 ** 10, readCertainDate);
const instrumentKeys = new CellCache(2 ** 16, instrumentKey);

/**
 * One body record, read by column name. A cell that cannot be read throws a ValueFault that names its column. The
 * next row reuses its cells.
 */
export class Row {
  /** How many cells come before the first column: 1 for a record type. */
  readonly offset: number;
  /** What was odd in it, though it could be read. */
  warnings: ValueFault[] | null = null;
  /** Cells that no field could take. */
  private unread: string[] | null = null;
  private asked = 0;

  constructor(
    readonly layout: Layout,
    private readonly numbers: NumberFormat,
    readonly cells: RowCells,
    /** Its place among the day's body records, from 1. */
    readonly number: number,
    readonly line: number,
  ) {
    // FOB rows have no record type, though their descriptor has one.
    const untyped =
      layout.format.kind === 'FOB' && !(cells.end(0) - cells.start(0) <= 2 && /^[a-z]+$/i.test(cells.text(0)));
    this.offset = layout.typed && !untyped ? 1 : 0;
  }

  get recordType(): string | null {
    return this.offset === 0 ? null : (this.codeAt(0) ?? '');
  }

  /** For keeping past the next row. */
  copy(): Row {
    return new Row(this.layout, this.numbers, this.cells.copy(), this.number, this.line);
  }

  /** Refuses another kind of record, and cells that no column names: they would mean that the others have moved. */
  checkShape(): void {
    const { cells, layout, recordType } = this;
    const { recordTypes } = layout.format;
    if (recordType !== null && recordTypes.length > 0 && !recordTypes.includes(recordType)) {
      throw new ValueFault(`${quoted(recordType)} is not ${recordTypes.join(' or ')}`, 'RecordType');
    }
    for (let at = layout.width + this.offset; at < cells.count; at++) {
      if (cells.isBlank(at)) continue;
      throw new ValueFault(`field ${at + 1} holds ${quoted(cells.text(at))}, but the descriptor ends before it`);
    }
  }

  /** Null for a blank, a row that stops early, or a column that the file lacks. */
  text(column: string): string | null {
    const cell = this.cellOf(column);
    return this.cells.isBlank(cell) ? null : this.cells.text(cell);
  }

  /** In capitals. */
  code(column: string): string | null {
    return this.codeAt(this.cellOf(column));
  }

  read<T>(column: string, parse: (text: string) => T): T | null {
    const text = this.text(column);
    try {
      return text === null ? null : parse(text);
    } catch (fault) {
      throw inColumn(column, fault);
    }
  }

  decimal(column: string): Decimal | null {
    const cell = this.cellOf(column);
    try {
      return this.cells.isBlank(cell) ? null : this.numbers.read(this.cells.text(cell));
    } catch (fault) {
      throw inColumn(column, fault);
    }
  }

  quantity(column: string): Decimal | null {
    const value = this.decimal(column);
    if (value !== null && value.value < 0n) throw new ValueFault(`${decimalText(value)} is negative`, column);
    return value;
  }

  integer(column: string): bigint | null {
    const value = this.decimal(column);
    if (value === null || value.decimals === 0) return value?.value ?? null;
    throw inColumn(column, notA('a whole number', this.text(column) ?? ''));
  }

  date(column: string): number | null {
    return this.cached(column, dates);
  }

  /** The key of the instrument that a cell names. */
  instrument(column: string): string | null {
    return this.cached(column, instrumentKeys);
  }

  /** As `read`, for a column whose few values come again and again. */
  cached<T>(column: string, cache: CellCache<T>): T | null {
    const cell = this.cellOf(column);
    try {
      return this.cells.isBlank(cell) ? null : cache.get(this.cells, cell);
    } catch (fault) {
      throw inColumn(column, fault);
    }
  }

  /** For a cell that the row can do without. If it cannot be read, it is null, and `extras` has its text. */
  minor<T>(column: string, read: (this: Row, column: string) => T | null): T | null {
    try {
      return read.call(this, column);
    } catch (fault) {
      if (!(fault instanceof ValueFault)) throw fault;
      this.warn(column, `${fault.reason}, so it is only in extras`);
      (this.unread ??= []).push(column);
      return null;
    }
  }

  /** The exchange's number for the row. It is alphanumeric (§3.7), and with a letter it is only in `extras`. */
  sequenceNumber(column: string): bigint | null {
    const number = this.minor(column, this.integer);
    if (number === null && this.unread?.at(-1) === column && /^\w+$/.test(this.text(column) ?? ''))
      this.warnings?.pop();
    return number;
  }

  warn(column: string, reason: string): void {
    (this.warnings ??= []).push(new ValueFault(reason, column));
  }

  /** Each filled column that has no field, and each cell that `minor` has not been able to read so far. */
  extras(): Extra[] {
    const extras: Extra[] = [];
    for (const column of this.layout.carried) {
      const cell = column.at + this.offset;
      const value = this.cells.isBlank(cell) ? null : this.carry(column, cell);
      if (value !== null) extras.push({ name: column.name, value });
    }
    if (this.unread === null) return extras;
    for (const name of this.unread) {
      if (!extras.some((extra) => extra.name === name)) extras.push({ name, value: this.text(name) ?? '' });
    }
    return extras;
  }

  private carry({ name, as }: CarriedColumn, cell: number): string | null {
    if (as === 'code') return this.codeAt(cell);
    const text = this.cells.text(cell);
    if (as === 'text') return text;
    if (as === 'time') return text[1] === ':' ? `0${text}` : text;
    const value = as === 'date' ? this.minor(name, this.date) : this.minor(name, this.decimal);
    return value === null ? null : typeof value === 'number' ? formatDay(value) : decimalText(value);
  }

  private cellOf(column: string): number {
    const place = this.layout.placeAtTurn(this.asked++, column);
    return place < 0 ? place : place + this.offset;
  }

  private codeAt(cell: number): string | null {
    const { cells } = this;
    if (cells.isBlank(cell)) return null;
    const { bytes } = cells;
    const end = cells.end(cell);
    let at = cells.start(cell);
    while (at < end && bytes[at] >= 0x30 && bytes[at] <= 0x39) at++;
    // Numbers seldom repeat, and would push the words out of the cache.
    return at === end ? cells.text(cell) : codes.get(cells, cell);
  }
}

/** For `Row.cached`: a column of these words, in any case. */
export function oneOf<const T>(values: Record<string, T>): CellCache<T> {
  return new CellCache(2 ** 8, (text) => {
    const code = codeOf(text);
    if (Object.hasOwn(values, code)) return values[code];
    throw notA(`one of ${Object.keys(values).join(', ')}`, text);
  });
}

function codeOf(text: string): string {
  return own(withoutPointZero(text).toUpperCase());
}

function inColumn(column: string, fault: unknown): unknown {
  return fault instanceof ValueFault ? new ValueFault(fault.reason, column) : fault;
}

export function need<T>(column: string, value: T | null): T {
  if (value === null) throw new ValueFault('it is blank', column);
  return value;
}

const INSTRUMENT_ID = /^[\w.+/-]{3,64}$/;

export function instrumentKey(text: string): string {
  if (!INSTRUMENT_ID.test(text)) throw notA('an instrument id', text);
  return own(`amr:${text.toUpperCase()}`);
}

/** No column that is read this way has slashes as delivered, so a spreadsheet chose their order. */
function readCertainDate(text: string): number {
  const day = readDate(text);
  const other = monthFirstDate(text);
  if (Number.isNaN(other) || other === day) return day;
  throw new ValueFault(`${quoted(text)} may be ${formatDay(day)} or ${formatDay(other)}: save it as yyyy-mm-dd`);
}
