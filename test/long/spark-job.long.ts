import { realpathSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { prerequisite, pythonWith } from '../../deploy/local-stack';
import { archivedDay } from '../research/archived-day';
import { outputOf } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';

const scratch = scratchDirectories();

test("the Spark example gives every book's spread as the engine had it", async () => {
  const [python, java] = await Promise.all([pythonWith(['pyspark==3.5.10']), prerequisite('java')]);
  const cwd = scratch();
  const { truth, archive } = await archivedDay(cwd, { seed: 1, rate: 50, durationSeconds: 120 });
  const env = {
    JAVA_HOME: isAbsolute(java) ? dirname(dirname(realpathSync(java))) : undefined,
    SPARK_LOCAL_IP: '127.0.0.1',
    PYSPARK_SUBMIT_ARGS:
      '--master local[1] --conf spark.driver.host=127.0.0.1 --conf spark.ui.enabled=false pyspark-shell',
  };
  const output = await outputOf(python, [join(PROJECT_ROOT, 'examples/research/spark_spreads.py'), archive.directory], {
    cwd,
    env,
  });
  const rows = output
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
  expect(rows.map(([day, id]) => [day, id])).toEqual([...truth.books.keys()].sort().map((id) => ['2026-01-05', id]));
  for (const [, id, , spread] of rows) {
    expect((Number(spread) * 10 ** truth.decimals.get(id)) / truth.meanSpread(id)).toBeCloseTo(1, 1);
  }
}, 1_200_000);
