import { formatTime, toExactJson } from '@tickbridge/events';
import type { Output, Row } from './columns';

export type Format = (outputs: readonly Output[], rows: AsyncIterable<Row>) => AsyncIterable<string>;

/** A terminal is for a look; the rest needs a file. */
export const TABLE_ROWS = 100;
/** The exact integers, the wire's numbering, and all but the best two levels. */
const NOT_IN_TABLE =
  /Raw$|Decimals$|Code$|[3-90]$|^(tradingDay|channel|epoch|sequence|index|origin|sendTime|receiveTime|rebroadcast|partition|offset)$/;

function textOf({ kind }: Output, value: unknown): string {
  if (value === null) return '';
  if (kind === 'timestamp') return formatTime(value as bigint);
  return kind === 'list' ? toExactJson(value) : `${value}`;
}

export const jsonl: Format = async function* (outputs, rows) {
  for await (const row of rows)
    yield toExactJson(Object.fromEntries(outputs.map(({ name, read }) => [name, read(row)])));
};

export const csv: Format = async function* (outputs, rows) {
  const cell = (output: Output, value: unknown): string => {
    const text = textOf(output, value);
    if (value === null || (output.kind !== 'string' && output.kind !== 'list')) return text;
    // A spreadsheet would run it as a formula.
    return `"${/^\s*[=+\-@]|^[\t\r]/.test(text) ? "'" : ''}${text.replaceAll('"', '""')}"`;
  };
  yield outputs.map(({ name }) => name).join();
  for await (const row of rows) yield outputs.map((output) => cell(output, output.read(row))).join();
};

export const table: Format = async function* (outputs, rows) {
  const shown: Row[] = [];
  for await (const row of rows) if (shown.push(row) > TABLE_ROWS) break;
  const more = shown.splice(TABLE_ROWS).length > 0;
  const cellsOf = (output: Output): string[] =>
    // The exchange's free text must not drive the terminal.
    shown.map((row) => textOf(output, output.read(row)).replace(/\p{Cc}/gu, ' '));
  const isUnscaled = (name: string): boolean =>
    name.endsWith('Raw') && outputs.some((each) => `${each.name}Raw` === name && cellsOf(each).join('') === '');
  const columns = outputs
    .filter(({ name }) => !NOT_IN_TABLE.test(isUnscaled(name) ? name.slice(0, -3) : name))
    .map((output) => ({ output, cells: [output.name, ...cellsOf(output)] }))
    .filter(({ cells }) => cells.slice(1).some((cell) => cell !== '' && cell !== '[]'))
    .map(({ output: { kind }, cells }) => {
      const width = Math.max(...cells.map((cell) => cell.length));
      return cells.map((cell) =>
        ['int', 'long', 'double'].includes(kind) ? cell.padStart(width) : cell.padEnd(width),
      );
    });
  for (const line of columns[0]?.keys() ?? [])
    yield columns
      .map((cells) => cells[line])
      .join('  ')
      .trimEnd();
  if (more) yield `These are the first ${TABLE_ROWS} rows. For all of them, add --out FILE or --format csv.`;
};
