import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getBookAt, readHistory, toJson } from '@tickbridge/client';
import { formatTime, TOPIC_NAMES } from '@tickbridge/events';
import { parseFaults } from '@tickbridge/simulator';
import { parse } from 'csv-parse/sync';
import { parseLines } from '../guide/truth';
import { runCli } from '../support/cli';
import { outputOf } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { archivedDay } from './archived-day';
import { all, checkArchive } from './true-day';

const SHARE = 'optiq:1000001';
const scratch = scratchDirectories();

describe('a day with no loss', () => {
  let truth, archive, capture, flags;

  beforeAll(async () => {
    ({ truth, archive, capture } = await archivedDay(scratch(), { seed: 1, rate: 60, durationSeconds: 20 }));
    flags = ['--archive', archive.directory];
  });

  it("gives the engine's books, bars and trades", async () => {
    expect(truth.cancelled.size).toBeGreaterThan(0);
    await checkArchive(archive, truth, 30);
  });

  it('gives the events and the last books of JSON Lines', async () => {
    const out = scratch();
    await runCli(['replay', capture, '--out', out]);
    const linesOf = (name) => parseLines(readFileSync(join(out, `${name}.jsonl`), 'utf8'));
    for (const topic of TOPIC_NAMES.filter((each) => readdirSync(out).includes(`md.${each}.jsonl`))) {
      const rows = (await all(readHistory(archive, topic))).sort((a, b) => Number(a.offset - b.offset));
      const lines = rows.map((row) => toJson({ ...row, partition: undefined, offset: undefined }));
      expect(lines).toEqual(linesOf(`md.${topic}`).map(toJson));
    }
    const { stdout } = await runCli(['book', 'zaaaa', '--at', '2026-01-05T23:00', '--json', ...flags]);
    expect(JSON.parse(stdout)).toEqual(linesOf('books').find(({ instrumentId }) => instrumentId === SHARE));
  });

  it('is the same as CSV and JSON Lines, and a table shows what matters', async () => {
    const [first, second] = truth.bars(SHARE, 10_000_000_000n);
    const query = [
      'history',
      'bars',
      '--instrument',
      'ZAAAA',
      '--interval',
      '10s',
      '--to',
      '2026-01-05T09:00:20+01:00',
      ...flags,
    ];
    const path = join(scratch(), 'bars.csv');
    expect(await runCli([...query, '--out', path])).toMatchObject({ code: 0, stdout: '', stderr: '2 rows\n' });
    const close = Number(second.close) / 1e4;
    expect(parse(readFileSync(path), { columns: true })).toMatchObject([
      { instrumentId: SHARE, start: formatTime(first.start), volume: `${first.volume}`, inDoubt: 'false' },
      { close: close.toFixed(4), closeRaw: `${second.close}` },
    ]);
    expect(parseLines((await runCli(query)).stdout)[1]).toMatchObject({
      start: `${second.start}`,
      close,
      closeRaw: `${second.close}`,
    });
    expect((await runCli([...query, '--format', 'table'])).stdout).toMatch(
      /^instrumentId +emm +start +open +high +low +close +volume +vwap +trades +inDoubt +ambiguous\n(optiq.*\n){2}$/,
    );
  });

  it.each([
    [['history', 'candles'], 2, /not a kind of history: choose from bars, /],
    [['history', 'bars', '--interval', '7m'], 2, /not an interval that divides a day/],
    [['history', 'bars', '--out', 'bars.xlsx'], 2, /--out must end in one of/],
    [['history', 'bars', '--out', 'no/folder/bars.csv'], 1, /cannot write to no\/folder\/bars.csv/],
    [['history', 'top', '--instrument', 'NONE'], 1, /knows no instrument "NONE" by id, ISIN or mnemonic on 2026-01-05/],
    [['book', SHARE], 2, /--archive and --at go together/],
    [['book', SHARE, '--at', '2026-01-05T07:00'], 1, /has no book of optiq:1000001 at or before/],
  ])('%j exits %i, saying why', async (args, code, message) => {
    expect(await runCli([...args, ...flags])).toMatchObject({
      code,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });

  it("costs the client's other users no Parquet library", async () => {
    const program = `
      const client = require('tickbridge/client');
      client.getBookAt({ directory: process.argv[1] }, 'ZAAAA', '2026-01-05T12:00').then(
        (book) => console.log(book.state), (error) => console.log(error.message));`;
    const refuse = `export const resolve = (name, context, next) => name.includes('parquet') ? Promise.reject(new Error('lazy')) : next(name)`;
    const hooks = `import { register } from 'node:module'; register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(refuse)}`)})`;
    const run = (...more) => outputOf(process.execPath, [...more, '-e', program, archive.directory]);
    expect(await run()).toBe('LIVE\n');
    expect(await run('--import', `data:text/javascript,${encodeURIComponent(hooks)}`)).toBe('lazy\n');
    expect(readFileSync(require.resolve('../../dist/client.js'), 'utf8')).not.toMatch(/require\("hyparquet/);
  });
});

test('on a day of losses and restarts, all that is not marked is true', async () => {
  const faults = parseFaults('lossy,loss-both=0.002,late=0.0005,restart=25');
  const options = {
    seed: 1,
    rate: 40,
    durationSeconds: 60,
    faults,
    quirks: ['void-trades', 'lossy-restarts'],
  };
  const { truth, archive } = await archivedDay(scratch(), options);
  const seen = new Set();
  for (const [id, at] of truth.moments(30)) {
    const book = await getBookAt(archive, id, at);
    if (book?.state === 'LIVE') expect({ id, at, ...book }).toMatchObject({ id, at, ...truth.bookAt(id, at) });
    seen.add(`book ${book?.state ?? 'STALE'}`);
  }
  for (const id of truth.books.keys()) {
    const bars = await all(readHistory(archive, 'bars', { instruments: [id], interval: '1s' }));
    const marked = new Set(bars.filter(({ inDoubt, ambiguous }) => inDoubt || ambiguous).map(({ start }) => start));
    const isSure = ({ start }) => !marked.has(start);
    expect(bars.filter(isSure)).toMatchObject(truth.bars(id, 1_000_000_000n).filter(isSure));
    for (const bar of bars) seen.add(`bar ${isSure(bar)}`);

    const trades = await all(readHistory(archive, 'trades-bbo', { instruments: [id] }));
    const met = trades.filter((row) => row.category === 'LIT' && row.bidQuantity !== null && row.askQuantity !== null);
    expect(met).toEqual(met.map((row) => truth.withTrueBbo(row)));
    for (const { bidQuantity } of trades) seen.add(`bbo ${bidQuantity !== null}`);

    const tops = await all(readHistory(archive, 'top', { instruments: [id] }));
    for (const { time, bids } of truth.books.get(id)) {
      const top = tops.findLast(({ eventTime }) => eventTime <= time);
      if (top?.state === 'LIVE') expect({ id, time, bids: top.bids }).toEqual({ id, time, bids: bids.slice(0, 10) });
      seen.add(`top ${top?.state ?? 'STALE'}`);
    }
  }
  expect(seen.size).toBe(8);
});
