import { pandasMetadata, parquetSchemaOf } from '@tickbridge/archive';
import { parseDay } from '@tickbridge/events';
import { fileWriter, parquetWriteRows } from 'hyparquet-writer';
import { Amount, type Output, type Row } from './columns';

const ROW_GROUP_ROWS = 20_000;

function stored(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Amount) return value.toJSON();
  if (Array.isArray(value)) return value.map(stored);
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, stored(member)]));
}

export async function writeParquet(path: string, outputs: readonly Output[], rows: AsyncIterable<Row>): Promise<void> {
  async function* records(): AsyncIterable<Row> {
    for await (const row of rows) {
      const record: Row = {};
      for (const { name, kind, read } of outputs) {
        const value = read(row);
        record[name] = kind === 'date' && value !== null ? parseDay(value as string) : stored(value);
      }
      yield record;
    }
  }
  await parquetWriteRows({
    writer: fileWriter(path),
    rows: records(),
    columns: outputs.map(({ name }) => ({ name })),
    schema: parquetSchemaOf(outputs),
    rowGroupSize: ROW_GROUP_ROWS,
    kvMetadata: [{ key: 'pandas', value: pandasMetadata(outputs) }],
  });
}
