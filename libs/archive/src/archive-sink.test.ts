import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { ALL_TOPICS, avroTypeOf, batchFrom, formatDay, TOPICS } from '@tickbridge/events';
import fc from 'fast-check';
import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from 'hyparquet';
import { fieldOf } from './columns';
import { ArchiveSink, columnsOf, FOOTER_KEY, listDays, listFiles, storedEvents } from './index';
import { DEPTH, TRADE } from './testing/events';

let directory;
beforeEach(() => (directory = mkdtempSync(join(tmpdir(), 'tickbridge-archive-'))));
afterEach(() => rmSync(directory, { recursive: true }));

async function write(topic, events, options = {}) {
  const sink = await ArchiveSink.open({ directory, prefix: 'md', source: 'replay', topics: ALL_TOPICS, ...options });
  const { number } = ALL_TOPICS.find((each) => each.topic === topic);
  const type = avroTypeOf(topic);
  for (const event of events) sink.write(batchFrom((log) => log.appendEncoded(number, type.toBuffer(event))));
  await sink.close();
}

async function stored(topic) {
  const events = [];
  for await (const event of storedEvents({ directory, prefix: 'md' }, topic, 0n, 2n ** 62n)) events.push(event);
  return events;
}

async function rowsOf(topic, day = TRADE.tradingDay) {
  const [path] = await listFiles(directory, 'md', topic, day);
  const compressors = { GZIP: (bytes) => gunzipSync(bytes) };
  return parquetReadObjects({ file: await asyncBufferFromFile(path), compressors });
}

const long = fc.oneof(
  fc.bigInt({ min: 1n - 2n ** 63n, max: 2n ** 63n - 1n }),
  fc.bigInt({ min: -(2n ** 33n), max: 2n ** 33n }),
  fc.constantFrom(0n, 2n ** 31n, 2n ** 32n, -(2n ** 32n), 2n ** 63n - 1n, 1n - 2n ** 63n),
);
const SCALARS = {
  boolean: fc.boolean(),
  int: fc.oneof(fc.integer(), fc.nat(9)),
  long,
  timestamp: long,
  date: fc.nat(40_000).map(formatDay),
  string: fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('optiq:1', 'optiq:10', '\uffff', '📈')),
};

function anyValue({ name, kind, nullable, children }) {
  if (name === 'tradingDay') return fc.constantFrom('2026-01-05', '2026-01-06');
  if (name === 'book') return fc.constantFrom('MAIN', 'RFQ');
  if (kind === 'list') return fc.array(anyValue(children[0]), { maxLength: 3 });
  if (kind === 'struct') return fc.record(Object.fromEntries(children.map((each) => [each.name, anyValue(each)])));
  return nullable ? fc.option(SCALARS[kind]) : SCALARS[kind];
}

test.each(ALL_TOPICS)('any event of $topic reads back the same, by day and instrument', async ({ topic, schema }) => {
  const events = fc.sample(anyValue(fieldOf(schema)), { numRuns: 300, seed: 1 });
  await write(topic, events);
  const keyOf = ({ tradingDay, instrumentId }) => Buffer.from(tradingDay + instrumentId);
  expect(await stored(topic)).toEqual(events.toSorted((a, b) => Buffer.compare(keyOf(a), keyOf(b))));
});

test('a price is the double of its decimal text, and null while its decimals are not known', async () => {
  const prices = [
    [3n, 1],
    [3_090_500n, 4],
    [-115n, 2],
    [9_007_199_254_740_993n, 9],
    [5n, null],
    [null, 2],
  ];
  await write(
    'trades',
    prices.map(([price, priceDecimals]) => ({ ...TRADE, price, priceDecimals })),
  );
  const rows = await rowsOf('trades');
  expect(rows.map(({ price }) => price)).toEqual([0.3, 309.05, -1.15, Number('9007199.254740993'), null, null]);
  expect(rows.map(({ priceRaw }) => priceRaw)).toEqual(prices.map(([price]) => price));
  expect(rows.map(({ partition, offset }) => [partition, offset])).toEqual(prices.map((_, at) => [null, BigInt(at)]));
});

test("a level takes its own event's decimals, and a figure its own", async () => {
  const level = (price) => ({ side: 'BID', price, quantity: 70n, orders: null });
  await write('depth', [
    { ...DEPTH, priceDecimals: 1, levels: [level(null), level(15n)] },
    { ...DEPTH, priceDecimals: 2, levels: [] },
    { ...DEPTH, priceDecimals: null, levels: [level(15n)] },
    { ...DEPTH, priceDecimals: 3, levels: [level(15n), level(25n)] },
  ]);
  const prices = (await rowsOf('depth')).map(({ levels }) => levels.map(({ price }) => price));
  expect(prices).toEqual([[null, 1.5], [], [null], [0.015, 0.025]]);

  const [event] = fc.sample(anyValue(fieldOf(TOPICS.find(({ topic }) => topic === 'statistics').schema)), 1);
  const figures = [2, null, 0].map((decimals) => ({ value: 150n, decimals }));
  const [shape] = fc.sample(anyValue(fieldOf(avroTypeOf('statistics').field('figures').type.itemsType.schema())), 1);
  const filled = figures.map((figure) => ({ ...shape, ...figure, day: null }));
  await write('statistics', [{ ...event, tradingDay: TRADE.tradingDay, figures: filled }]);
  expect((await rowsOf('statistics'))[0].figures.map(({ value }) => value)).toEqual([1.5, null, 150]);
});

test('the integers that are scaled are these', () => {
  const scaled = (columns, path) =>
    columns.flatMap(({ name, kind, children, decimals }) =>
      kind === 'double' ? `${path}${name}/${decimals}` : scaled(children ?? [], kind === 'list' ? `${name}.` : path),
    );
  const names = new Set(ALL_TOPICS.flatMap(({ schema }) => scaled(columnsOf(schema), '')));
  const of = (decimals, fields) => fields.split(/\s+/).map((field) => `${field}/${decimals}`);
  expect([...names]).toEqual(
    expect.arrayContaining([
      ...of('priceDecimals', 'price bidPrice askPrice levels.price legs.price previousClose evaluatedPrice level'),
      ...of('priceDecimals', 'openingLevel highLevel lowLevel closingLevel referenceLevel liquidationLevel'),
      ...of('quantityDecimals', 'quantity bidQuantity askQuantity levels.quantity legs.quantity lotSize'),
      ...of('quantityDecimals', 'markets.lotSize imbalanceQuantity leavesQuantity quantityAhead'),
      ...of('ratioDecimals', 'changeFromClose tradedCapitalisation'),
      ...['parValue/amountDecimals', 'strike/strikeDecimals', 'multiplier/multiplierDecimals'],
      ...['notional/notionalDecimals', 'figures.value/decimals'],
    ]),
  );
});

test('a large day has row groups that say which instruments they hold', async () => {
  const events = Array.from({ length: 40_000 }, (_, at) => ({
    ...TRADE,
    instrumentId: `amr:${'X'.repeat(20)}${at % 4}`,
  }));
  await write('trades', events);
  const [path, ...others] = await listFiles(directory, 'md', 'trades', TRADE.tradingDay);
  const { row_groups, key_value_metadata } = await parquetMetadataAsync(await asyncBufferFromFile(path));
  const ranges = row_groups.map(({ columns }) => columns[0].meta_data.statistics);
  expect(others).toEqual([]);
  expect(ranges.map(({ min_value, max_value }) => min_value.slice(-2) + max_value.slice(-2))).toEqual(['X0X3', 'X3X3']);
  expect(JSON.parse(key_value_metadata.find(({ key }) => key === FOOTER_KEY).value)).toEqual({
    version: 1,
    topic: 'trades',
    tradingDay: TRADE.tradingDay,
  });
});

test('a replay replaces the days that it writes, and no others', async () => {
  const next = { ...TRADE, tradingDay: '2026-01-06' };
  await write('depth', [DEPTH]);
  await write('trades', [next]);
  const onWarning = jest.fn();
  await write('trades', [TRADE], { onWarning });
  expect([await stored('depth'), await stored('trades')]).toEqual([[], [TRADE, next]]);
  expect(onWarning.mock.calls).toEqual([[`this replaces an earlier replay of 2026-01-05 in ${directory}`]]);
  expect(readdirSync(join(directory, '.md.archive', 'staging'))).toEqual([]);
});

test('a replay leaves an earlier one of a day in which it has no trade, or if it is stopped', async () => {
  const next = { ...DEPTH, tradingDay: '2026-01-06' };
  const onWarning = jest.fn();
  await write('trades', [TRADE]);
  await write('depth', [DEPTH, next], { onWarning });
  await write('trades', [{ ...TRADE, tradeId: 'b' }], { onWarning, signal: AbortSignal.abort() });
  expect([await stored('depth'), await stored('trades')]).toEqual([[next], [TRADE]]);
  expect(onWarning.mock.calls.flat()).toEqual([
    expect.stringMatching(/2026-01-05 .* is kept, since this one has no trade/),
    expect.stringMatching(/2026-01-05 .* is kept, since this one was stopped/),
  ]);
});

test('a live tap adds to its day, and counts on', async () => {
  for (const tradeId of 'ab') await write('trades', [{ ...TRADE, tradeId }], { source: 'tap' });
  const later = [];
  for await (const { tradeId } of storedEvents({ directory, prefix: 'md' }, 'trades', 1n, 2n)) later.push(tradeId);
  expect([(await stored('trades')).length, later]).toEqual([2, ['b']]);
});

test('standing data of a day may come from two sources', async () => {
  const { schema } = TOPICS.find(({ compacted }) => compacted);
  const instrument = { ...fc.sample(anyValue(fieldOf(schema)), 1)[0], tradingDay: TRADE.tradingDay };
  await write('trades', [TRADE], { source: 'backfill' });
  await write('instruments', [instrument], { source: 'backfill' });
  await write('instruments', [instrument]);
  expect([await stored('trades'), await stored('instruments')]).toEqual([[TRADE], [instrument, instrument]]);
});

test("it refuses another source's day, and a source whose marks are lost", async () => {
  await write('trades', [TRADE], { source: 'backfill' });
  await expect(write('depth', [DEPTH])).rejects.toThrow(/backfill-.*parquet is from another source/);
  rmSync(join(directory, '.md.archive'), { recursive: true });
  await expect(write('trades', [TRADE], { source: 'backfill' })).rejects.toThrow(/\.md\.archive is lost/);
  expect([await stored('trades'), await listDays(directory, 'md', 'depth')]).toEqual([[TRADE], []]);
});
