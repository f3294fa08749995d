import { replay } from '@tickbridge/pipeline';
import { scratchDirectories } from '../support/scratch';
import { viewOf } from './day-view';
import { load } from './output';
import { writeDay, writeUtpDay } from './simulated-day';

const scratch = scratchDirectories();

const MICRO = 1000n;

test('one day gives one consumer the same trades and books as MDG, as UTP and as NextHistory', async () => {
  const options = { seed: 1, durationSeconds: 12 };
  const { csv, capture, instruments } = await writeDay(scratch(), options);
  const [mdg, utp, history] = [scratch(), scratch(), scratch()];
  await replay({ files: [capture], sink: { directory: mdg, prefix: 'md' } });
  await replay({ files: [await writeUtpDay(scratch(), options)], sink: { directory: utp, prefix: 'md' } });
  expect(await load(csv, history)).toMatchObject({ files: 3, said: [] });

  const files = {
    levels: Infinity,
    bookNanos: 1n,
    tradeNanos: MICRO,
    cancelNanos: 1000n * MICRO,
    mechanisms: true,
    lacks: [],
  };
  const expected = viewOf(mdg, files);
  expect(viewOf(history, files)).toEqual(expected);
  expect(Object.values(expected.trades).flat().join()).toMatch(/(?=.*CANCEL)(?=.*emm 4)/);

  // UTP is a cash feed: it has no spreads, crosses in the central book, and reports block trades apart.
  const spreads = instruments.filter(({ kind }) => kind === 'STRATEGY').map(({ symbol }) => String(symbol));
  const common = { ...files, levels: 10, bookNanos: MICRO, mechanisms: false, lacks: spreads };
  const cash = viewOf(utp, common, ['trades', 'trade-reports']);
  expect(cash).toEqual(viewOf(history, common));
  expect(Object.values(cash.books).flat().length).toBeGreaterThan(1000);
}, 300_000);
