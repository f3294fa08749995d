import { realpathSync } from 'node:fs';
import { dirname, isAbsolute } from 'node:path';
import { prerequisite, pythonWith } from '../../deploy/local-stack';
import { expectBusyBookIn, expectExactIn } from '../archive/readers';
import { researchPython } from '../support/python';
import { scratchDirectories } from '../support/scratch';

jest.setTimeout(1_200_000);
const scratch = scratchDirectories();

test('Spark loads the same values, with times as nanoseconds', async () => {
  const [python, java] = await Promise.all([pythonWith(['pyspark==3.5.10']), prerequisite('java')]);
  const JAVA_HOME = isAbsolute(java) ? dirname(dirname(realpathSync(java))) : undefined;
  for (const check of [expectExactIn, expectBusyBookIn])
    await check(scratch(), python, ['spark'], { JAVA_HOME, SPARK_LOCAL_IP: '127.0.0.1' });
});

test('ClickHouse loads the same values', async () => {
  const python = await pythonWith(['chdb==4.6.0']);
  for (const check of [expectExactIn, expectBusyBookIn]) await check(scratch(), python, ['clickhouse']);
});

test("pandas, polars and DuckDB pass over a busy book's net changes", async () => {
  await expectBusyBookIn(scratch(), await researchPython(), ['pandas', 'polars', 'duckdb']);
});
