import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseDay } from '@tickbridge/events';
import { fileOf, orderRows, quoteRow, tradeRow } from '../../libs/nexthistory/src/testing/files';
import { scratchDirectories } from '../support/scratch';
import { eventsUnder, load, orderDay, save, standing, zipped } from './output';

jest.setTimeout(60_000);
const scratch = scratchDirectories();
const saved = (text: string | Buffer, name = 'file.csv') => save(join(scratch(), name), text);
const booksIn = (out: string) =>
  eventsUnder(out, 'books').map(({ instrumentId, state, tradingDay, bids }) =>
    [instrumentId.slice(4), state, tradingDay.slice(-1), state === 'LIVE' && bids[0]?.quantity]
      .filter(Boolean)
      .join(' '),
  );
const withoutFooter = (text: string) => text.replace(/^F;.*\n/m, '');

describe('a corrected file', () => {
  const cancelled = { TradeCancellationFlag: 2 };
  const first = fileOf('TRADE', [tradeRow(6), tradeRow(7, cancelled), tradeRow(8)]);
  const corrected = fileOf('TRADE', [tradeRow(600), tradeRow(8)], '20260608');

  test('is reported, and with --replace takes the place of the old, however often', async () => {
    const out = scratch();
    await load(saved(first + fileOf('TRADE', [tradeRow(1, { TradingDay: '20260605' })], '20260605')), out);
    expect(await load(saved(corrected), out)).toMatchObject({ events: 0, faults: 1 });
    for (let times = 0; times < 2; times++) {
      expect(await load(saved(corrected), out, { replace: true })).toMatchObject({ events: 4, said: [] });
      expect(standing(eventsUnder(out, 'trades'))).toEqual([1, 8, 600]);
    }
    const ids = eventsUnder(out, 'trades').map(({ tradeId }) => tradeId);
    expect(new Set(ids).size).toBe(ids.length);
    expect(eventsUnder(out, 'trades').at(-1).sequence).toBe('20000000002');
    expect(await load(saved(corrected), out)).toMatchObject({ events: 0, said: [] });
  });

  test('replaces nothing if it is cut short, and once if it comes twice', async () => {
    const [input, out] = [scratch(), scratch()];
    await load(saved(first), out);
    expect(await load(saved(withoutFooter(corrected)), out, { replace: true })).toMatchObject({ events: 0 });
    for (const folder of ['CURRENT', '2026']) save(join(input, folder, 'a.csv'), corrected);
    expect(await load(input, out, { replace: true })).toMatchObject({ events: 4, said: [] });
  });

  test('doubles no trade if the run dies between the mark and the CANCELs', async () => {
    const out = scratch();
    await load(saved(first), out);
    const journal = join(out, '.md.backfill');
    const entry = JSON.parse(readFileSync(journal, 'utf8').trimEnd().split('\n').at(-1) ?? '');
    const source = 'DER_EU_ENXT_ALL_TRADE_20260604';
    const reset = { source, revision: 1, rows: 0, digest: 0, held: [], bad: [], whole: false, books: false };
    const marks = { [`rows:${source}`]: JSON.stringify(reset), [`withdrawal:${source}`]: JSON.stringify({ source }) };
    save(journal, `${readFileSync(journal)}${JSON.stringify({ ...entry, marks })}\n`);
    await load(saved(corrected), out);
    expect(standing(eventsUnder(out, 'trades'))).toEqual([8, 600]);
  });

  test('of orders leaves no book of the old one trusted', async () => {
    const out = scratch();
    await load(saved(orderDay(4, { AAA: 1, BBB: 2 })), out);
    await load(saved(orderDay(4, { AAA: 3 })), out, { replace: true });
    expect(booksIn(out)).toEqual(['AAA LIVE 4 3', 'BBB STALE 4']);
  });
});

describe("yesterday's orders", () => {
  test.each([1, 2])('are not trusted once the next day begins, in %i runs', async (runs) => {
    const [days, out] = [[orderDay(3, { AAA: 1, BBB: 2 }), orderDay(4, { AAA: 3 })], scratch()];
    for (const text of runs === 1 ? [days.join('')] : days) await load(saved(text), out);
    expect(booksIn(out)).toEqual(['AAA LIVE 4 3', 'BBB STALE 3']);
    const actions = (topic: string) => eventsUnder(out, topic).map(({ action }) => action);
    expect(actions('depth')).toEqual(['IMAGE', 'IMAGE', 'STALE', 'STALE', 'IMAGE']);
    expect(actions('orders').slice(4)).toEqual(['STALE', 'STALE', 'CLEAR', 'ADD']);
    expect(await load(saved(days[0]), out)).toMatchObject({ events: 0 });
  });

  test('take no book back in time when they come late', async () => {
    const out = scratch();
    await load(saved(orderDay(4, { AAA: 3 })), out);
    await load(saved(orderDay(3, { AAA: 1, BBB: 2 })), out);
    expect(booksIn(out)).toEqual(['AAA LIVE 4 3', 'BBB STALE 3']);
  });

  test.each([3, 5])('of day %i, completed after day 4, go on from an IMAGE of their own', async (day) => {
    const rows = orderRows('1 1 New Buy 10 1', '2 2 New Buy 11 2', '3 3 New Buy 12 3');
    const whole = fileOf(
      'FOB',
      rows.map((row) => ({ ...row, InstrumentTradingSymbol: 'AAA', SequenceDate: `0${day}/06/2026` })),
      `2026060${day}`,
    );
    const out = scratch();
    await load(saved(withoutFooter(whole)), out);
    await load(saved(orderDay(4, { AAA: 9 })), out);
    expect(await load(saved(withoutFooter(whole)), out)).toMatchObject({ events: 0 });
    const before = eventsUnder(out, 'depth').length;
    await load(saved(whole), out);
    expect(eventsUnder(out, 'depth').slice(before, before + 2)).toMatchObject([
      { action: 'IMAGE', levels: [{ quantity: '2' }, { quantity: '1' }] },
      { action: 'UPDATE', levels: [{ quantity: '3' }] },
    ]);
  });
});

test('--from and --to go by the rows, in a late file and in a large one that was joined from several', async () => {
  const [day, input, out] = [parseDay('2026-06-04'), scratch(), scratch()];
  const name = 'DER_EU_ENXT_ALL_TRADE_20260605.csv';
  save(join(input, `${name}.zip`), await zipped(name, fileOf('TRADE', [tradeRow(1)], '20260605')));
  const earlier = Array.from({ length: 12_000 }, (_, n) => quoteRow(n, { BBOTimestamp: '20260603070000338' }));
  save(
    join(input, 'DER_EU_ENXT_ALL_BBO_20260603.csv'),
    fileOf('BBO', earlier, '20260603') + fileOf('BBO', [quoteRow(1)]),
  );
  expect(await load(input, out, { from: day, to: day })).toMatchObject({ events: 2, said: [] });
  expect(await load(input, scratch(), { from: day + 1 })).toMatchObject({ events: 0, outsideDates: 2 });
});

test("the first release's marks still say what is loaded", async () => {
  const [released, out] = [join(__dirname, 'released'), scratch()];
  cpSync(join(released, 'out'), out, { recursive: true });
  // It had the trade file of 3 June whole, and that of 4 June and the orders cut short. The trade files are named a day late.
  const { said, faults } = await load(join(released, 'in'), out);
  expect([said, faults]).toEqual([[expect.stringContaining('only by its digits')], 0]);
  const trades = eventsUnder(out, 'trades');
  expect(trades.map(({ action, quantity }) => action[0] + quantity).join(' ')).toBe('N1 N2 C2 N3 N4 C4');
  expect(new Set(trades.map(({ tradeId }) => tradeId)).size).toBe(6);
  expect(eventsUnder(out, 'orders').filter(({ origin, action }) => origin === 'FEED' && action === 'ADD')).toHaveLength(
    3,
  );
  expect(eventsUnder(out, 'books')).toMatchObject([{ state: 'LIVE', bids: [{}, {}, {}] }]);
  expect(await load(join(released, 'in'), out)).toMatchObject({ said: [], events: 0, alreadyLoaded: 3 });
  await load(saved(fileOf('TRADE', [tradeRow(9)], '20260605')), out, { replace: true });
  expect(standing(eventsUnder(out, 'trades'))).toEqual([1, 9]);
});
