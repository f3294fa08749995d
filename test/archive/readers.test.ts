import { researchPython } from '../support/python';
import { scratchDirectories } from '../support/scratch';
import { expectExactIn } from './readers';

const scratch = scratchDirectories();

test('pandas, polars and DuckDB load exact ids, times and prices with no options', async () => {
  const python = await researchPython();
  await expectExactIn(scratch(), python, ['pandas', 'polars', 'duckdb']);
}, 600_000);
