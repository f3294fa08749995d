import {
  appendFileSync,
  cpSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { PcapWriter, readCaptures } from '@tickbridge/capture';
import { parseDay } from '@tickbridge/events';
import { FileSink, replay } from '@tickbridge/pipeline';
import { compressFrame } from 'lz4-napi';
import { AMR, fileOf, nameOf, orderRows, quoteRow, tradeRow } from '../../libs/nexthistory/src/testing/files';
import { DirectoryTarget } from '../../services/backfill/src/directory/directory-target';
import { runCli, spawnCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { until } from '../support/wait';
import { contentsUnder, eventsUnder, finalLevels, fromFeed, load, save, zipped } from './output';
import { writeDay } from './simulated-day';

jest.setTimeout(180_000);
const scratch = scratchDirectories();

const tradesOf = (date: string) =>
  zipped(`${nameOf('TRADE', date)}.csv`, fileOf('TRADE', [tradeRow(1, { TradingDay: date })], date));
const daysIn = (out: string) => eventsUnder(out, 'trades').map(({ tradingDay }) => tradingDay.slice(-2));

test('a tree as delivered is loaded by date, each file once, and a later run takes only what is new', async () => {
  const [tree, out] = [scratch(), scratch()];
  const deliver = async (date: string) => {
    rmSync(join(tree, 'TRADE/CURRENT'), { recursive: true, force: true });
    for (const folder of ['CURRENT', '2026/202606'])
      save(join(tree, 'TRADE', folder, `${nameOf('TRADE', date)}.csv.zip`), await tradesOf(date));
  };
  for (const date of ['20260601', '20260602', '20260603']) await deliver(date);
  save(join(tree, 'README.txt'), 'Mirrored nightly');
  save(join(tree, 'next.csv.zip.part'), 'PK');
  symlinkSync(tree, join(tree, 'loop'));

  const day = parseDay('2026-06-02');
  expect(await load(tree, out, { from: day, to: day })).toMatchObject({ files: 1, outsideDates: 3, faults: 0 });
  expect(await load(tree, out)).toMatchObject({
    files: 2,
    alreadyLoaded: 2,
    said: [expect.stringContaining('README')],
  });
  await deliver('20260604');
  expect(await load(tree, out)).toMatchObject({ files: 1, events: 1 });
  expect(await load(tree, out)).toMatchObject({ files: 0, events: 0 });
  expect(daysIn(out)).toEqual(['02', '01', '03', '04']);
});

test('the dates choose among the days of one file, and each day starts its books afresh', async () => {
  const days = ['20260602', '20260603', '20260604'];
  const text = days.map((date, at) => fileOf('FOB', orderRows(`1 ${at} New Buy 1${at} 5`), date)).join('');
  const [file, out] = [
    save(join(scratch(), 'june.zip'), await zipped('june.csv', text, { forceZip64Format: true })),
    scratch(),
  ];
  await load(file, out, { from: parseDay('2026-06-03') });
  expect(eventsUnder(out, 'depth')).toMatchObject([
    { tradingDay: '2026-06-03' },
    { action: 'STALE' },
    { action: 'IMAGE' },
  ]);
  expect(eventsUnder(out, 'books')).toMatchObject([{ instrumentId: `amr:${AMR}`, bids: [{ price: '1200000000' }] }]);
});

test('nothing of a damaged archive is published', async () => {
  const archive = await zipped('a.csv', fileOf('TRADE', [tradeRow(1)]), { compress: false });
  archive.write('9', archive.indexOf('4508.5'));
  const result = await load(save(join(scratch(), 'a.zip'), archive), scratch());
  expect(result).toMatchObject({ events: 0, said: [expect.stringMatching(/a.zip: damaged: its checksum/)] });
});

test('output that has lost events is refused, and so is a second run at once', async () => {
  const [file, out] = [save(join(scratch(), 'a.zip'), await tradesOf('20260604')), scratch()];
  const first = await DirectoryTarget.open({ directory: out, prefix: 'md' });
  await expect(load(file, out)).rejects.toThrow(`another backfill is writing to ${out}`);
  await first.close();
  await Promise.allSettled([load(file, out), load(file, out)]);
  expect(eventsUnder(out, 'trades')).toHaveLength(1);
  rmSync(join(out, 'md.trades.jsonl'));
  await expect(load(file, out)).rejects.toThrow('has lost events');
});

test("a replay's files are never cut, and a damaged journal is refused", async () => {
  const [file, out] = [save(join(scratch(), 'a.zip'), await tradesOf('20260604')), scratch()];
  await load(file, out);
  const before = contentsUnder(out);
  writeFileSync(join(out, '.md.backfill'), '');
  await expect(load(file, out)).rejects.toThrow('line 1 is damaged');
  expect(contentsUnder(out)).toEqual(before);
  await (await FileSink.open({ directory: out, prefix: 'md' })).close();
  writeFileSync(join(out, 'md.trades.jsonl'), '{}\n');
  await expect(load(file, out)).rejects.toThrow('is not from a backfill');
  expect(eventsUnder(out, 'trades')).toEqual([{}]);
});

test('a nightly run keeps the books of earlier nights, stale ones too, without reading their events', async () => {
  const [input, clean, out] = [scratch(), scratch(), scratch()];
  const other = { InstrumentTradingSymbol: 'OTHER' };
  const first = orderRows('1 1 New Buy - 5', '2 2 New Sell 0.000000001 1.5', '3 3 New Buy x 1', [
    '4 4 New Buy 9 1',
    other,
  ]);
  save(join(input, 'a.csv'), fileOf('FOB', first, '20260603'));
  await load(input, out);
  const depth = join(out, 'md.depth.jsonl');
  writeFileSync(depth, '#'.repeat(statSync(depth).size));
  save(join(input, 'b.csv'), fileOf('FOB', orderRows(['1 1 New Sell 7 2', other])));
  await load(input, out);
  await load(input, clean);
  expect(eventsUnder(out, 'books')).toEqual(eventsUnder(clean, 'books'));
  expect(eventsUnder(out, 'books')).toMatchObject([
    { state: 'STALE', tradingDay: '2026-06-03', bids: [{ price: null, quantity: '50' }], asks: [{ price: '1' }] },
    { state: 'LIVE', tradingDay: '2026-06-04', bids: [], asks: [{ quantity: '2' }] },
  ]);
});

describe('a simulated day', () => {
  let day: Awaited<ReturnType<typeof writeDay>>;
  beforeAll(async () => void (day = await writeDay(scratch(), { seed: 3, durationSeconds: 8 })));

  test.each(['csv', 'raw'] as const)('as %s, is completed after downloads that broke off', async (form) => {
    const [input, clean, out] = [scratch(), scratch(), scratch()];
    await load(day[form], clean);
    for (const share of [0.3, 0.7]) {
      for (const name of readdirSync(day[form])) {
        const bytes = readFileSync(join(day[form], name));
        save(join(input, name), bytes.subarray(0, bytes.length * share));
      }
      const { events, said } = await load(input, out);
      expect(events).toBeGreaterThan(0);
      expect(said).toEqual(readdirSync(input).map(() => expect.stringMatching(/truncated|cut short/)));
    }
    // As a kill would leave them: events that the journal does not count, and half a line of the journal.
    appendFileSync(join(out, 'md.depth.jsonl'), '{"instrumentId":"am');
    appendFileSync(join(out, '.md.backfill'), '{"sizes":{"de');
    expect(await load(day[form], out)).toMatchObject({ said: [] });
    expect(contentsUnder(out)).toEqual(contentsUnder(clean));
    rmSync(join(out, 'books.jsonl'));
    expect(await load(day[form], out)).toMatchObject({ events: 0 });
    expect(contentsUnder(out)).toEqual(contentsUnder(clean));
  });

  test('RAW gives what a replay gives', async () => {
    const [replayed, out] = [scratch(), scratch()];
    await replay({ files: [day.capture], sink: { directory: replayed, prefix: 'md' } });
    await load(day.raw, out);
    expect(contentsUnder(out)).toEqual(contentsUnder(replayed));
  });

  test("a channel's capture that comes a night later adds its trades, and doubles none", async () => {
    const [all, input, clean, out] = [scratch(), scratch(), scratch(), scratch()];
    const names = ['mdg.127.0.0.1.20260105', 'mdg.127.0.0.2.20260105'];
    const writers = names.map((name) => new PcapWriter(join(all, name)));
    await readCaptures([day.capture], {
      onDatagram: (datagram) => writers[datagram.port < 21_004 ? 1 : 0].write(datagram),
    });
    for (const writer of writers) writer.close();
    await load(all, clean);
    for (const name of names) {
      cpSync(join(all, name), join(input, name));
      expect((await load(input, out)).events).toBeGreaterThan(0);
    }
    const trades = (directory: string) =>
      eventsUnder(directory, 'trades')
        .map((trade) => JSON.stringify(trade))
        .sort();
    expect(trades(out)).toEqual(trades(clean));
  });

  async function savePart(path: string, keeps: (port: number, place: number) => boolean) {
    const writer = new PcapWriter(save(path, ''));
    let place = 0;
    await readCaptures([day.capture], { onDatagram: (each) => void (keeps(each.port, place++) && writer.write(each)) });
    writer.close();
    return path;
  }

  test('captures of one name in different folders are all loaded, and of copies the fullest', async () => {
    const [input, clean, out] = [scratch(), scratch(), scratch()];
    await savePart(join(input, 'a/feed_20260105'), (port) => port >= 21_004);
    const whole = readFileSync(await savePart(join(scratch(), 'whole'), (port) => port < 21_004));
    save(join(input, 'b/feed_20260105.gz'), gzipSync(whole));
    save(join(input, 'CURRENT/feed_20260105'), whole.subarray(0, whole.length * 0.9));
    await load(day.raw, clean);
    expect(await load(input, out)).toMatchObject({ said: [], files: 2, alreadyLoaded: 1 });
    const ids = (directory: string) =>
      eventsUnder(directory, 'trades')
        .map(({ tradeId }) => tradeId)
        .sort();
    expect(ids(out)).toEqual(ids(clean));
    expect(await load(input, out)).toMatchObject({ said: [], events: 0, alreadyLoaded: 3 });
  });

  const factsIn = (out: string) =>
    ['trades', 'trade-reports'].map((topic) =>
      eventsUnder(out, topic)
        .map((event) => event.tradeId ?? event.reportId)
        .sort(),
    );

  test('a capture whose events were counted otherwise goes on by its packets, again and again', async () => {
    const [input, clean, out] = [scratch(), scratch(), scratch()];
    const bytes = readFileSync(day.capture);
    const journal = join(out, '.md.backfill');
    await load(day.raw, clean);
    for (const share of [0.3, 0.6, 1]) {
      save(join(input, basename(day.capture)), bytes.subarray(0, bytes.length * share));
      expect((await load(input, out)).said).toEqual(share < 1 ? [expect.stringContaining('cut short')] : []);
      if (share === 0.3) writeFileSync(journal, readFileSync(journal, 'utf8').replace(/(?<=digest\\":)\d+/g, '1'));
    }
    expect(fromFeed(out)).toEqual(fromFeed(clean));
    expect(finalLevels(out)).toEqual(finalLevels(clean));
    expect(eventsUnder(out, 'depth').some(({ reason }) => reason === 'REPUBLISHED')).toBe(true);
    expect(await load(input, out)).toMatchObject({ said: [], events: 0 });
  });

  test('a capture that ended between two packets, and has grown since, is reported and gives its trades', async () => {
    const [input, clean, out] = [scratch(), scratch(), scratch()];
    await load(await savePart(join(input, 'feed_20260105'), (_, place) => place < 1000), out);
    const { said, faults } = await load(await savePart(join(input, 'feed_20260105'), () => true), out);
    expect([said, faults]).toEqual([[expect.stringContaining('it ended after 1000 datagrams')], 1]);
    await load(input, clean);
    expect(factsIn(out)).toEqual(factsIn(clean));
    expect(await load(input, out)).toMatchObject({ said: [], events: 0 });
  });

  test('a second line that comes a run later gives the trades that the first lost, and doubles none', async () => {
    const [input, clean, out] = [scratch(), scratch(), scratch()];
    await load(day.raw, clean);
    await savePart(join(input, 'a_20260105'), (_, place) => place % 400 < 300);
    await load(input, out);
    expect(factsIn(out)[0].length).toBeLessThan(factsIn(clean)[0].length);
    await savePart(join(input, 'b_20260105'), (_, place) => place % 400 >= 300);
    expect(await load(input, out)).toMatchObject({ faults: 0 });
    expect(factsIn(out)).toEqual(factsIn(clean));
  });

  test("a capture's day is that of its packets, and a quiet one beside it is no fault", async () => {
    const [input, clean, out, monday] = [scratch(), scratch(), scratch(), parseDay('2026-01-05')];
    await load(day.raw, clean);
    cpSync(day.capture, join(input, 'mdg.127.0.0.1.20260106.gz'));
    await savePart(join(input, 'mdg.127.0.0.2.20260106'), () => false);
    const result = await load(input, out, { from: monday, to: monday });
    expect(result).toMatchObject({ faults: 0, said: [expect.stringContaining('has no datagram')] });
    expect(contentsUnder(out)).toEqual(contentsUnder(clean));
  });

  test('files packed with LZ4 or zstd give the same', async () => {
    const [plain, packed, clean, out] = [scratch(), scratch(), scratch(), scratch()];
    await savePart(join(plain, 'feed_20260105'), () => true);
    save(join(plain, 'trades.csv'), fileOf('TRADE', [tradeRow(1)]));
    const [capture, table] = ['feed_20260105', 'trades.csv'].map((name) => readFileSync(join(plain, name)));
    save(join(packed, 'feed_20260105.lz4'), await compressFrame(capture));
    // A frame of one raw block.
    const head = Buffer.from('28b52ffd0058000000', 'hex');
    head.writeUIntLE((table.length << 3) | 1, 6, 3);
    save(join(packed, 'trades.csv.zst'), Buffer.concat([head, table]));
    await load(plain, clean);
    expect(await load(packed, out)).toMatchObject({ files: 2, said: [] });
    expect(contentsUnder(out)).toEqual(contentsUnder(clean));
  });
});

describe('the command', () => {
  test('killed with -9 again and again, gives the files of one clean run', async () => {
    const [input, clean, out] = [scratch(), scratch(), scratch()];
    const orders = Array.from({ length: 40_000 }, (_, n) => `${n >> 1} ${n % 500} Modify Buy ${n % 97} ${n % 7}`);
    save(
      join(input, 'quotes.csv'),
      fileOf(
        'BBO',
        Array.from({ length: 50_000 }, (_, n) => quoteRow(n)),
      ),
    );
    save(join(input, 'orders.csv'), fileOf('FOB', orderRows(...orders)));
    expect(await runCli(['backfill', input, '--out', clean])).toMatchObject({ code: 0 });
    const signals = [];
    for (const [topic, megabytes] of [
      ['bbo', 3],
      ['bbo', 18],
      ['orders', 10],
    ] as const) {
      const child = spawnCli(['backfill', input, '--out', out]);
      await until(() => statSync(join(out, `md.${topic}.jsonl`)).size > megabytes * 1e6, 'some output', 150_000);
      child.kill('SIGKILL');
      signals.push((await child.result).signal);
    }
    expect(signals).toContain('SIGKILL');
    expect(await runCli(['backfill', input, '--out', out])).toMatchObject({ code: 0 });
    expect(contentsUnder(out)).toEqual(contentsUnder(clean));
  });

  test('names each fault, keeps the rest, and exits 1', async () => {
    const [input, out] = [scratch(), scratch()];
    save(join(input, 'a.csv'), fileOf('TRADE', [tradeRow(1, { TradePrice: 'x' }), tradeRow(2)]));
    save(join(input, 'b.csv'), fileOf('BBO', [quoteRow(1)]).replace(/F;DER.*\n/, ''));
    save(join(input, 'c.csv'), 'name,age\n');
    const { code, stdout, stderr } = await runCli(['backfill', input, join(input, 'absent'), '--out', out]);
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toContain('a.csv: line 3, column 12 (TradePrice): "x" is not a number');
    for (const text of ['b.csv: truncated', 'c.csv: not a NextHistory file', 'absent: no such file'])
      expect(stderr).toContain(text);
    expect(['trades', 'bbo'].map((topic) => eventsUnder(out, topic).length)).toEqual([1, 1]);
  });

  test.each([
    ['', 'say where the events go'],
    ['--out o --from 2026-02-30', 'a date such as'],
    ['--out o --from 20260605 --to 2026-06-04', '--from is after --to'],
  ])('"%s" exits 2', async (flags, message) => {
    const result = await runCli(['backfill', 'a.csv', ...flags.split(' ').filter(Boolean)], { cwd: scratch() });
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });
});
