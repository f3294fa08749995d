import { join } from 'node:path';
import { toExactJson, TOPIC_NAMES } from '@tickbridge/events';
import { fileOf, tradeRow } from '../../libs/nexthistory/src/testing/files';
import { eventsUnder, load, save, standing } from '../history/output';
import { writeDay } from '../history/simulated-day';
import { runCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { byInstrument, eventsOf } from './files';

const scratch = scratchDirectories();
const intoArchive = (input, directory, options = {}) =>
  load(input, directory, { sink: { directory, prefix: 'md', format: 'parquet' }, ...options });
const saved = (text) => save(join(scratch(), 'a.csv'), text);

test('a backfill gives the events that JSON Lines get, and a second run adds none', async () => {
  const { csv } = await writeDay(scratch(), { instruments: 12, rate: 200, durationSeconds: 3 });
  const out = scratch();
  await load(csv, out);
  expect(await runCli(['backfill', csv, '--out', out, '--format', 'parquet'])).toMatchObject({ code: 0 });
  expect(await intoArchive(csv, out)).toMatchObject({ files: 0, events: 0, said: [] });
  expect(eventsUnder(out, 'depth').length).toBeGreaterThan(100);
  for (const topic of TOPIC_NAMES) {
    expect(JSON.parse(toExactJson(await eventsOf(out, 'md', topic)))).toEqual(byInstrument(eventsUnder(out, topic)));
  }
});

test('a corrected file cancels the trades that the archive has of its day', async () => {
  const out = scratch();
  const next = fileOf('TRADE', [tradeRow(1, { TradingDay: '20260605' })], '20260605');
  await intoArchive(saved(fileOf('TRADE', [tradeRow(6), tradeRow(8)]) + next), out);
  for (let times = 0; times < 2; times++) {
    const corrected = saved(fileOf('TRADE', [tradeRow(600), tradeRow(8)], '20260608'));
    expect(await intoArchive(corrected, out, { replace: true })).toMatchObject({ events: 4, said: [] });
    expect(standing(await eventsOf(out, 'md', 'trades'))).toEqual([1, 8, 600]);
  }
});

test.each([
  [['--format', 'parquet', '--kafka', '127.0.0.1:1'], '--format needs --out'],
  [['--format', 'csv', '--out', 'out'], 'jsonl, parquet'],
])('%j is wrong usage', async (flags, why) => {
  expect(await runCli(['backfill', 'a.csv', ...flags])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(why),
  });
});
