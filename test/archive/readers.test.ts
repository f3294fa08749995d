import { pythonWith } from '../../deploy/local-stack';
import { scratchDirectories } from '../support/scratch';
import { expectExactIn } from './readers';

const scratch = scratchDirectories();

test('pandas, polars and DuckDB load exact ids, times and prices with no options', async () => {
  const python = await pythonWith(['pandas==3.1.2', 'pyarrow==27.0.0', 'polars==2.2.0', 'duckdb==2.0.1']);
  await expectExactIn(scratch(), python, ['pandas', 'polars', 'duckdb']);
}, 600_000);
