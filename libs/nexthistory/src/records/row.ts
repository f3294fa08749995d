import { formatDay } from '@tickbridge/events';
import { isBlank } from '../text/cells';
import { type Decimal, type DecimalReader, formatDecimal } from '../text/decimal';
import { monthFirstDate, readDate } from '../text/times';
import { notA, quoted, ValueFault } from '../text/value-fault';
import type { CarriedColumn, Layout } from './layout';

export interface Extra {
  name: string;
  value: string;
}

/** One body record, read by column name. A cell that cannot be read throws a ValueFault that names its column. */
export class Row {
  /** How many cells come before the first column: 1 for a record type. */
  readonly offset: number;

  constructor(
    readonly layout: Layout,
    private readonly numbers: DecimalReader,
    private readonly cells: readonly string[],
    /** Its place among the day's body records, from 1. */
    readonly number: number,
    readonly line: number,
  ) {
    // FOB rows have no record type, though their descriptor has one.
    const untyped = layout.format.kind === 'FOB' && !/^\s*[a-z]{1,2}\s*$/i.test(cells[0]);
    this.offset = layout.typed && !untyped ? 1 : 0;
  }

  get recordType(): string | null {
    return this.offset === 0 ? null : this.cells[0].trim().toUpperCase();
  }

  get cellCount(): number {
    return this.cells.length;
  }

  /** Refuses another kind of record, and cells that no column names: they would mean that the others have moved. */
  checkShape(): void {
    const { cells, layout, recordType } = this;
    const { recordTypes } = layout.format;
    if (recordType !== null && recordTypes.length > 0 && !recordTypes.includes(recordType)) {
      throw new ValueFault(`${quoted(recordType)} is not ${recordTypes.join(' or ')}`, 'RecordType');
    }
    for (let at = layout.width + this.offset; at < cells.length; at++) {
      if (isBlank(cells[at])) continue;
      throw new ValueFault(`field ${at + 1} holds ${quoted(cells[at].trim())}, but the descriptor ends before it`);
    }
  }

  /** Null for a blank, a row that stops early, or a column that the file lacks. */
  text(column: string): string | null {
    return this.textAt(this.layout.placeOf(column));
  }

  code(column: string): string | null {
    return this.text(column)?.toUpperCase() ?? null;
  }

  read<T>(column: string, parse: (text: string) => T): T | null {
    const text = this.text(column);
    try {
      return text === null ? null : parse(text);
    } catch (fault) {
      throw fault instanceof ValueFault ? new ValueFault(fault.reason, column) : fault;
    }
  }

  decimal(column: string): Decimal | null {
    return this.read(column, (text) => this.numbers.read(text));
  }

  quantity(column: string): Decimal | null {
    const value = this.decimal(column);
    if (value !== null && value.units < 0n) throw new ValueFault(`${formatDecimal(value)} is negative`, column);
    return value;
  }

  integer(column: string): bigint | null {
    const value = this.decimal(column);
    if (value === null || value.decimals === 0) return value?.units ?? null;
    throw new ValueFault(notA('a whole number', this.text(column) ?? '').reason, column);
  }

  date(column: string): number | null {
    return this.read(column, readCertainDate);
  }

  /** Looks the cell up in capitals. */
  oneOf<T>(column: string, values: ReadonlyMap<string, T>): T | null {
    return this.read(column, (text) => {
      const value = values.get(text.toUpperCase());
      if (value === undefined) throw notA(`one of ${[...values.keys()].join(', ')}`, text);
      return value;
    });
  }

  /** The key of the instrument that a cell names. */
  instrument(column: string): string | null {
    return this.read(column, instrumentKey);
  }

  /** Each filled column that has no field. */
  extras(): Extra[] {
    const extras: Extra[] = [];
    for (const column of this.layout.carried) {
      const text = this.textAt(column.at);
      if (text !== null) extras.push({ name: column.name, value: this.carry(column, text) });
    }
    return extras;
  }

  private carry({ name, as }: CarriedColumn, text: string): string {
    if (as === 'text') return text;
    if (as === 'code') return text.toUpperCase();
    if (as === 'time') return text[1] === ':' ? `0${text}` : text;
    return as === 'date' ? formatDay(need(name, this.date(name))) : formatDecimal(need(name, this.decimal(name)));
  }

  private textAt(place: number): string | null {
    const at = place + this.offset;
    if (place < 0 || at >= this.cells.length) return null;
    const text = this.cells[at].trim();
    return text === '' ? null : text;
  }
}

export function need<T>(column: string, value: T | null): T {
  if (value === null) throw new ValueFault('it is blank', column);
  return value;
}

export const INSTRUMENT_ID = /^[\w.+/-]{3,64}$/;

function instrumentKey(text: string): string {
  if (!INSTRUMENT_ID.test(text)) throw notA('an instrument id', text);
  return `amr:${text.toUpperCase()}`;
}

/** No column that is read this way has slashes as delivered, so a spreadsheet chose their order. */
function readCertainDate(text: string): number {
  const day = readDate(text);
  const other = monthFirstDate(text);
  if (Number.isNaN(other) || other === day) return day;
  throw new ValueFault(`${quoted(text)} may be ${formatDay(day)} or ${formatDay(other)}: save it as yyyy-mm-dd`);
}
