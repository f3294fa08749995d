import { replay } from '@tickbridge/ingest';
import { scratchDirectories } from '../support/scratch';
import { viewOf } from './day-view';
import { load } from './output';
import { writeDay } from './simulated-day';

const scratch = scratchDirectories();

test.each([1, 2])('seed %i gives the same trades and books as MDG and as NextHistory files', async (seed) => {
  const { csv, capture } = await writeDay(scratch(), { seed, durationSeconds: 15 });
  const [live, history] = [scratch(), scratch()];
  await replay({ files: [capture], sink: { directory: live, prefix: 'md' } });
  expect(await load(csv, history)).toMatchObject({ files: 3, said: [] });

  const resolution = { levels: Infinity, bookNanos: 1n, tradeNanos: 1000n, cancelNanos: 1_000_000n };
  const expected = viewOf(live, resolution);
  expect(viewOf(history, resolution)).toEqual(expected);
  expect(Object.values(expected.books).flat().length).toBeGreaterThan(1000);
  expect(Object.values(expected.trades).flat().join()).toMatch(/(?=.*CANCEL)(?=.*emm 4)/);
}, 120_000);
