import { realpathSync } from 'node:fs';
import { dirname, isAbsolute } from 'node:path';
import { prerequisite, pythonWith } from '../../deploy/local-stack';
import { expectExactIn } from '../archive/readers';
import { scratchDirectories } from '../support/scratch';

jest.setTimeout(1_200_000);
const scratch = scratchDirectories();

test('Spark loads the same values, with times as nanoseconds', async () => {
  const [python, java] = await Promise.all([pythonWith(['pyspark==3.5.10']), prerequisite('java')]);
  const JAVA_HOME = isAbsolute(java) ? dirname(dirname(realpathSync(java))) : undefined;
  await expectExactIn(scratch(), python, ['spark'], { JAVA_HOME, SPARK_LOCAL_IP: '127.0.0.1' });
});

test('ClickHouse loads the same values', async () => {
  await expectExactIn(scratch(), await pythonWith(['chdb==4.6.0']), ['clickhouse']);
});
