import { type Decimal, scaled } from '@tickbridge/events';
import { FileFault, textsOf } from '@tickbridge/files';
import { isBlank, MAX_DECIMALS, notA, NumberFormat, SEPARATORS, splitCells, ValueFault } from '@tickbridge/files/csv';
import type { TickBand, TickMarket, TickTables } from '../mapping/instruments/tick-tables';
import type { DailyFile } from './daily-files';
import { Fault, placed, StandingDataError } from './errors';
import { plainName } from './values';

export const MAX_TICK_FILE_CHARACTERS = 4 << 20;
/** Every record of an instrument holds its table. */
export const MAX_BANDS = 100;
const MAX_TABLE_ID = 65_534n;

const COLUMNS = ['TickSizeIndexID', 'FromPrice', 'TickSize', 'Market'] as const;
const NEEDED = COLUMNS.slice(0, 3);
type Column = (typeof COLUMNS)[number];

interface Header {
  readonly at: number;
  readonly separator: string;
  readonly names: string[];
}

interface Table {
  readonly market: TickMarket;
  readonly id: number;
  /** By where each begins. */
  readonly bands: Map<bigint, TickBand & { line: number }>;
}

/** Adds a CSV file's tables, each in the place of any that has its market and id. */
export async function readTickTables({ name, content }: DailyFile, into: TickTables): Promise<void> {
  try {
    let text = '';
    for await (const piece of textsOf(content())) {
      if ((text += piece).length > MAX_TICK_FILE_CHARACTERS)
        throw new Fault(`it is longer than the ${MAX_TICK_FILE_CHARACTERS} characters that tick tables may take`);
    }
    for (const { market, id, bands } of tablesOf(text)) {
      const rising = [...bands].sort(([a], [b]) => Number(a - b)).map(([, band]) => band);
      into.set(market, id, rising);
    }
  } catch (error) {
    throw error instanceof Fault || error instanceof FileFault ? new StandingDataError(placed(name, error)) : error;
  }
}

function tablesOf(text: string): Iterable<Table> {
  const lines = text.split(/\r\n|\r|\n/);
  const header = headerOf(lines);
  const numbers = new NumberFormat();
  // It learns from cells with a separator on each side.
  numbers.learn(lines.map((line) => `${header.separator}${line}\n`).join(''));
  const tables = new Map<string, Table>();
  for (let at = header.at + 1; at < lines.length; at++) {
    const line = at + 1;
    const cells = splitCells(lines[at], header.separator);
    if (cells.every(isBlank) || /^\s*#/.test(cells[0]) || cells.map(plainName).join() === header.names.join()) continue;
    if (!cells.slice(header.names.length).every(isBlank))
      throw new Fault('it has more cells than the header: write a decimal point, and no mark between thousands', line);
    const read = <T>(column: Column, valueOf: (cell: string) => T): T => {
      try {
        return valueOf(cells[header.names.indexOf(plainName(column))]?.trim() ?? '');
      } catch (error) {
        throw error instanceof ValueFault ? new Fault(`${column}: ${error.reason}`, line) : error;
      }
    };
    const number = (column: Column, what: string, isFit: (number: Decimal) => boolean): Decimal =>
      read(column, (cell) => {
        const value = numbers.read(cell);
        if (!isFit(value)) throw notA(what, cell);
        return value;
      });
    const isId = ({ value, decimals }: Decimal): boolean => decimals === 0 && value >= 0n && value <= MAX_TABLE_ID;
    const id = Number(number('TickSizeIndexID', `a whole number up to ${MAX_TABLE_ID}`, isId).value);
    const fromPrice = number('FromPrice', '0 or more', ({ value }) => value >= 0n);
    const tickSize = number('TickSize', 'above 0', ({ value }) => value > 0n);
    const market = read('Market', marketOf);

    const table: Table = tables.get(`${market} ${id}`) ?? { market, id, bands: new Map() };
    tables.set(`${market} ${id}`, table);
    const start = scaled(fromPrice, MAX_DECIMALS);
    const same = table.bands.get(start);
    if (same !== undefined && scaled(same.tickSize, MAX_DECIMALS) !== scaled(tickSize, MAX_DECIMALS))
      throw new Fault(`table ${id} has another TickSize at this FromPrice on line ${same.line}`, line);
    if (table.bands.set(start, { fromPrice, tickSize, line }).size > MAX_BANDS)
      throw new Fault(`table ${id} has more than ${MAX_BANDS} rows`, line);
  }
  if (tables.size === 0) throw new Fault('it has no row below its header');
  return tables.values();
}

/** A title may come before it. */
function headerOf(lines: readonly string[]): Header {
  for (const [at, line] of lines.entries()) {
    for (const separator of SEPARATORS) {
      const names = splitCells(line, separator).map(plainName);
      if (!NEEDED.every((column) => names.includes(plainName(column)))) continue;
      const twice = COLUMNS.find((column) => names.filter((name) => name === plainName(column)).length > 1);
      if (twice !== undefined) throw new Fault(`it has two columns named ${twice}`, at + 1);
      return { at, separator, names };
    }
  }
  throw new Fault(`it is no tick table: no line names the columns ${NEEDED.join(', ')}`);
}

function marketOf(cell: string): TickMarket {
  if (/^(cash)?$/i.test(cell)) return 'cash';
  if (/^derivatives?$/i.test(cell)) return 'derivatives';
  throw notA('cash or derivatives', cell);
}
