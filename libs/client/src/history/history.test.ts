import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ArchiveSink, ArchiveWriter, EventSchema, MARK } from '@tickbridge/archive';
import * as reading from '@tickbridge/archive/reading';
import { ALL_TOPICS, avroTypeOf, BatchCursor, batchFrom, exactAvroOptions, parseTime } from '@tickbridge/events';
import { Type } from 'avsc';
import { getBookAt, makeBars, readHistory } from '..';
import { FollowedBook } from '../follow/followed-book';

jest.mock('@tickbridge/archive/reading', () => ({
  ...jest.requireActual('@tickbridge/archive/reading'),
  completeUntil: jest.fn(),
  unpackNetChanges: jest.fn(jest.requireActual('@tickbridge/archive/reading').unpackNetChanges),
}));

const [MONDAY, TUESDAY] = ['2026-01-05', '2026-01-06'];
const at = (second, day = MONDAY) => parseTime(`${day}T08:00`) + BigInt(second * 1e9);
let archive;
beforeEach(() => {
  archive = { directory: mkdtempSync(join(tmpdir(), 'tickbridge-history-')) };
  jest.mocked(reading.completeUntil).mockResolvedValue(null);
});
afterEach(() => rmSync(archive.directory, { recursive: true }));

/** An event's second is its number too. */
function event(topic, second, fields) {
  const { schema, number } = ALL_TOPICS.find((each) => each.topic === topic);
  const [place, time] = [BigInt(second), at(second, fields.tradingDay)];
  const value = {
    ...Object.fromEntries(schema.fields.map(({ name, type }) => [name, type.type === 'array' ? [] : null])),
    ...{ instrumentId: 'optiq:1', emm: 1, tradingDay: MONDAY, channel: 1, epoch: 0, index: 0, rebroadcast: false },
    ...{ sequence: place, marketSequence: place, eventTime: time, sendTime: time, receiveTime: time },
    ...{ origin: 'FEED', priceDecimals: 2, quantityDecimals: 0, ...fields },
  };
  return batchFrom((log) => log.appendEncoded(number, avroTypeOf(topic).toBuffer(value)));
}
const depth = (second, action, reason, quantity, more = {}) => {
  const levels = quantity === null ? [] : [{ side: 'BID', price: 100n, quantity, orders: 1 }];
  return event('depth', second, { book: 'MAIN', action, reason, levels, ...more });
};
const feed = (second, action = 'HEARTBEAT', more = {}) =>
  event('feed', second, {
    instrumentId: 'channel:1',
    action,
    state: action === 'END_OF_DAY' ? 'CLOSED' : 'LIVE',
    ...more,
  });
const trade = (second, price, more = {}) => {
  const kind = { action: 'NEW', aggressor: 'BUY', tradeType: 'CONVENTIONAL', category: 'LIT' };
  return event('trades', second, { ...kind, price, quantity: 1n, tradeId: `t${second}`, ...more });
};
const bbo = (second, bidPrice, more = {}) =>
  event('bbo', second, { bidPrice, bidQuantity: 1n, askQuantity: 0n, ...more });

async function write(batches, prefix = 'md') {
  const sink = await ArchiveSink.open({ ...archive, prefix, source: 'replay', topics: ALL_TOPICS });
  for (const batch of batches) sink.write(batch);
  await sink.close();
}
async function rows(kind, options) {
  const read = [];
  for await (const row of readHistory(archive, kind, options)) read.push(row);
  return read;
}
async function booksAt(...times) {
  const books = await Promise.all(times.map((time) => getBookAt(archive, 'optiq:1', time)));
  return books.map((book) => book && `${book.state} ${book.bids[0]?.quantity}${book.closed ? ' closed' : ''}`);
}

test('a takeover that replaced updates leaves the book and the BBO unknown until it, and a restatement does not', async () => {
  const restated = { origin: 'HANDLER' };
  await write([
    ...[depth(1, 'IMAGE', 'INITIAL', 1n), depth(1, 'IMAGE', 'PERIODIC', 1n), depth(3, 'UPDATE', null, 3n)],
    ...[depth(6, 'IMAGE', 'TAKEOVER', 6n), depth(6, 'IMAGE', 'TAKEOVER', 6n), feed(20, 'END_OF_DAY')],
    ...[bbo(1, 1n), bbo(1, 1n, restated), bbo(3, 3n), bbo(6, 6n, restated), trade(3, 9n), trade(5, 9n), trade(7, 9n)],
  ]);
  expect(await booksAt(at(0), at(2), at(5), at(7))).toEqual([null, 'LIVE 1', 'STALE 3', 'LIVE 6']);
  expect((await rows('top')).map(({ eventTime, state, bids }) => [eventTime, state, bids.length])).toEqual([
    [at(1), 'LIVE', 1],
    [at(3), 'LIVE', 1],
    [at(3), 'STALE', 0],
    [at(6), 'LIVE', 1],
  ]);
  expect((await rows('trades-bbo')).map(({ bidPrice }) => bidPrice)).toEqual([1n, null, 6n]);
});

test("with no BBO of the exchange's, a trade meets the book as it was before its own time", async () => {
  const changes = [depth(1, 'IMAGE', 'INITIAL', 1n), depth(3, 'UPDATE', null, 3n), depth(3, 'STALE', 'GAP', null)];
  await write([...changes, trade(3, 9n), trade(5, 9n)]);
  expect(await rows('trades-bbo')).toMatchObject([
    { bidQuantity: 1n, askQuantity: 0n },
    { bidQuantity: null, askQuantity: null },
  ]);
});

test("the closing book is right for the rest of its day, though the next morning's STALE bears its time", async () => {
  const morning = { receiveTime: at(0, TUESDAY) };
  await write([depth(1, 'IMAGE', 'INITIAL', 1n), feed(20, 'END_OF_DAY'), depth(1, 'STALE', 'NEW_DAY', null, morning)]);
  expect(await booksAt(at(2), at(99), at(0, TUESDAY))).toEqual(['LIVE 1', 'LIVE 1 closed', 'STALE 1 closed']);
});

test('nothing is trusted past the last heartbeat, or past what archive has written of every topic', async () => {
  await write([depth(1, 'IMAGE', 'INITIAL', 1n), trade(2, 5n), trade(9, 5n), feed(10)]);
  expect(await booksAt(at(10), at(10) + 1n)).toEqual(['LIVE 1', 'STALE 1']);
  expect(await rows('top')).toMatchObject([{ state: 'LIVE' }, { state: 'STALE', eventTime: at(10), bids: [] }]);
  jest.mocked(reading.completeUntil).mockResolvedValue(at(8));
  expect(await booksAt(at(7), at(9))).toEqual(['LIVE 1', 'STALE 1']);
  expect((await rows('bars', { interval: '5s' })).map(({ trades, inDoubt }) => [trades, inDoubt])).toEqual([
    [1, false],
    [1, true],
    [0, true],
  ]);
});

test('a change after the last heartbeat is known at its own time, and no later', async () => {
  await write([depth(1, 'IMAGE', 'INITIAL', 1n), bbo(1, 1n), feed(2), depth(3, 'UPDATE', null, 3n), trade(4, 5n)]);
  expect(await booksAt(at(3), at(4))).toEqual(['LIVE 3', 'STALE 3']);
  expect(await rows('trades-bbo')).toMatchObject([{ bidQuantity: null }]);
});

test('what archive never got of Kafka leaves books, BBOs and bars unknown, in its own partition', async () => {
  const writer = new ArchiveWriter({ ...archive, prefix: 'md', source: 'kafka', topics: ALL_TOPICS, partitions: [0] });
  const update = (second) => depth(second, 'UPDATE', null, BigInt(second));
  const other = { instrumentId: 'optiq:2' };
  const batches = [
    ...[depth(1, 'IMAGE', 'INITIAL', 1n), update(2), update(30), depth(40, 'IMAGE', 'PERIODIC', 40n), update(50)],
    ...[
      bbo(2, 2n),
      bbo(40, 40n),
      trade(5, 5n),
      trade(31, 5n),
      trade(45, 5n),
      trade(15, 5n, other),
      feed(99, 'END_OF_DAY'),
    ],
  ];
  for (const cursor of batches.map((batch) => new BatchCursor(batch))) {
    cursor.next();
    const { topic, tradingDay, bytes, valueStart, valueEnd } = cursor;
    const { instrumentId, sequence } = avroTypeOf(ALL_TOPICS[topic].topic).fromBuffer(
      bytes.subarray(valueStart, valueEnd),
    );
    const partition = instrumentId === 'optiq:2' ? 1 : 0;
    writer.add(
      new EventSchema(ALL_TOPICS[topic]),
      tradingDay,
      bytes,
      valueStart,
      valueEnd,
      partition,
      Number(sequence),
    );
  }
  const millis = (second) => Number(at(second) / 1_000_000n);
  const loss = (topic, first, end) => ({ topic, partition: 0, first, end, from: millis(first), until: millis(end) });
  const losses = [loss('depth', 12, 18), loss('bbo', 12, 18), loss('trades', 12, 18), loss('depth', 60, 70)];
  await writer.commit(new Map(losses.map((each) => [MARK.loss(each), JSON.stringify(each)])), 'all');
  writer.close();

  expect(await booksAt(...[1, 15, 35, 45, 55, 80].map((second) => at(second)))).toEqual([
    ...['LIVE 1', 'STALE 2', 'STALE 2'],
    ...['LIVE 40', 'LIVE 50', 'STALE 50'],
  ]);
  expect((await rows('top')).map(({ eventTime, state }) => `${(eventTime - at(0)) / 10n ** 9n} ${state}`)).toEqual([
    ...['1 LIVE', '2 LIVE', '2 STALE'],
    ...['40 LIVE', '50 LIVE', '60 STALE'],
  ]);
  expect((await rows('trades-bbo')).map(({ bidPrice }) => bidPrice)).toEqual([null, null, 40n, null]);
  expect((await rows('bars', { interval: '10s' })).map(({ trades, inDoubt }) => `${trades} ${inDoubt}`)).toEqual([
    ...['1 false', '0 true', '1 false', '1 false'],
    '1 false',
  ]);
});

test('bars keep one scale, mark an unplaced cancellation, and stand empty in a gap', async () => {
  await write([
    ...[trade(1, 150n), trade(2, 1555n, { priceDecimals: 3 }), trade(11, 7n), trade(21, 7n)],
    ...[
      trade(22, 7n, { action: 'CANCEL' }),
      feed(45, 'GAP', { tradesInDoubt: true, fromTime: at(39), untilTime: at(45) }),
    ],
    feed(99, 'END_OF_DAY'),
  ]);
  expect(await rows('bars', { interval: '10s' })).toMatchObject([
    { start: at(0), open: 1500n, close: 1555n, priceDecimals: 3, vwap: 1.5275, ambiguous: false, inDoubt: false },
    { start: at(10), volume: 1n, ambiguous: true },
    { start: at(20), volume: 1n, ambiguous: true },
    { start: at(30), close: null, volume: null, inDoubt: true },
    { start: at(40), close: null, volume: null, inDoubt: true },
  ]);
});

test("makeBars puts a resent trade at its time and in the bar's scale, and takes a void one out", async () => {
  const correcting = (correction) => ({ origin: 'HANDLER', marketSequence: null, correction });
  await write([
    ...[trade(1, 150n), trade(2, 900n), trade(3, 16n, { priceDecimals: 1, ...correcting('RESENT') })],
    trade(70, 900n, { action: 'CANCEL', originalTradeId: 't2', ...correcting('VOID') }),
  ]);
  const events = await rows('trades');
  expect(makeBars(events)).toMatchObject([{ open: 150n, high: 160n, close: 160n, trades: 2, priceDecimals: 2 }]);
  expect(() => makeBars([...events, { ...events[0], emm: 4 }])).toThrow('of one instrument, EMM and trading day');
});

describe('a name', () => {
  const listing = (instrumentId, tradingDay, names) => event('instruments', 0, { instrumentId, tradingDay, ...names });
  const traded = (instrumentId, tradingDay) => trade(1, 1n, { instrumentId, tradingDay });
  const idsOf = async (name) =>
    (await rows('trades', { instruments: [name] })).map((row) => `${row.tradingDay} ${row.instrumentId}`);

  it('means the instrument that had it on each day', async () => {
    await write([
      ...[listing('optiq:1', MONDAY, { mnemonic: 'OLD' }), listing('optiq:1', TUESDAY, { mnemonic: 'NEW' })],
      ...[traded('optiq:1', MONDAY), traded('optiq:1', TUESDAY)],
    ]);
    expect(await idsOf('old')).toEqual([`${MONDAY} optiq:1`]);
    expect(await idsOf('NEW')).toEqual([`${TUESDAY} optiq:1`]);
  });

  it("follows an instrument from NextHistory's files into the live feed, and counts a day in both once", async () => {
    const names = { amr: 'PFFCE260300000F', isin: 'ZZ0000000001' };
    const filed = `amr:${names.amr}`;
    await write([listing(filed, MONDAY, names), traded(filed, MONDAY), traded(filed, TUESDAY)], 'history');
    await write([listing('optiq:1', TUESDAY, names), traded('optiq:1', TUESDAY)]);
    for (const name of ['optiq:1', names.isin, names.amr])
      expect(await idsOf(name)).toEqual([`${MONDAY} ${filed}`, `${TUESDAY} optiq:1`]);
    expect(await rows('trades')).toHaveLength(2);
  });

  it('of two books is refused', async () => {
    const ids = ['optiq:1', 'optiq:2'];
    await write(
      ids.flatMap((id) => [
        listing(id, MONDAY, { isin: 'ZZ1' }),
        depth(1, 'IMAGE', 'INITIAL', 1n, { instrumentId: id }),
      ]),
    );
    await expect(getBookAt(archive, 'ZZ1', at(2))).rejects.toThrow('ZZ1 matches 2 listings');
  });
});

test.each([
  ['cut short', (bytes) => bytes.subarray(0, 200), 'footer'],
  ['changed by a bit', (bytes) => bytes.fill('nptiq', bytes.indexOf('optiq'), bytes.indexOf('optiq') + 5), 'checksum'],
])('a file that is %s is named', async (_, damage, cause) => {
  await write([trade(1, 1n)]);
  const folder = join(archive.directory, 'md.trades', `tradingDay=${MONDAY}`);
  const path = join(folder, readdirSync(folder)[0]);
  writeFileSync(path, damage(readFileSync(path)));
  await expect(rows('bars')).rejects.toThrow(new RegExp(`cannot read ${path}: .*${cause}`));
});

test("a book is folded over many row groups, past the instrument's other books", async () => {
  const update = (second, more) => depth(second, 'UPDATE', null, BigInt(second), more);
  const levels = [{ side: 'ASK', price: 101n, quantity: 9n, orders: null }];
  const noise = Array(40_000).fill(update(3, { book: 'RETAIL' }));
  await write([depth(1, 'IMAGE', 'INITIAL', 1n), update(2, { levels }), ...noise, update(4), ...noise, update(6)]);
  expect(await getBookAt(archive, 'optiq:1', at(5))).toMatchObject({
    ...{ state: 'LIVE', eventTime: at(4), marketSequence: 4n, tradingDay: MONDAY },
    ...{ bids: [{ quantity: 4n }], asks: [{ price: 101n, quantity: 9n, orders: null }] },
  });
});

test("a busy book with one IMAGE is folded from its row groups' net changes, and is the book that every row gives", async () => {
  const level = (count) => ({
    side: count % 3 === 0 ? 'BID' : 'ASK',
    price: count % 50 === 0 ? null : 2n ** 60n * BigInt((count % 2) - 1) + BigInt((count % 7) + (count >> 12)),
    quantity: BigInt(count % 5) * (2n ** 53n + BigInt(count)),
    orders: count % 11 || null,
  });
  const changeOf = (count) => ({
    emm: count % 13 === 1 && count < 50_000 ? 2 : 1,
    ...{ book: count % 17 === 2 ? 'RETAIL' : 'MAIN', action: count < 2 ? 'IMAGE' : 'UPDATE', reason: null },
    levels: [level(count), level(count + 1)].slice(count % 19 === 3 ? 2 : count % 2),
  });
  const [type, cursor] = [avroTypeOf('depth'), new BatchCursor(depth(0, 'UPDATE', null, null))];
  cursor.next();
  const envelope = type.fromBuffer(cursor.value());
  const events = Array.from({ length: 4 * 32_768 + 9 }, (_, count) => ({
    ...{ ...envelope, ...changeOf(count), marketSequence: BigInt(count), eventTime: at(0) + BigInt(count) },
  }));
  const { number } = ALL_TOPICS.find(({ topic }) => topic === 'depth');
  await write([batchFrom((log) => events.forEach((each) => log.appendEncoded(number, type.toBuffer(each))))]);
  const unpacking = jest.mocked(reading.unpackNetChanges).mockClear();
  for (const [emm, count] of [
    [1, events.length - 1],
    [2, events.length - 1],
    [1, 3 * 32_768 - 1],
  ]) {
    const book = new FollowedBook('optiq:1', emm);
    for (const each of events.slice(0, count + 1)) if (book.owns(each)) book.apply(each, null);
    expect(await getBookAt(archive, 'optiq:1', at(0) + BigInt(count), { emm })).toEqual(book.snapshot('LIVE', false));
  }
  expect(new Set(unpacking.mock.calls.map(([bytes]) => String(bytes))).size).toBe(3);
});

test('lists within lists read back as they were', async () => {
  const market = (emm, strategyTypes) => ({
    ...{ emm, patternId: null, tickTableId: null, marketModel: null, marketModelCode: null, lotSize: emm && 5n },
    ...{ priceNotation: null, priceNotationCode: null, anonymous: true, strategyTypes },
  });
  const lists = [
    [market(1, ['A', 'B']), market(null, []), market(4, ['C'])],
    [],
    [market(null, [])],
    [market(2, ['D'])],
  ];
  const fill = ALL_TOPICS.find(({ topic }) => topic === 'instruments').schema.fields.find(
    ({ name }) => name === 'markets',
  );
  const blank = Object.fromEntries(fill.type.items.fields.map((field) => [field.name, field.default]));
  const written = lists.map((markets) => markets.map((each) => ({ ...blank, ...each })));
  await write(written.map((markets, at) => event('instruments', at, { instrumentId: `optiq:${at}`, markets })));
  expect((await rows('instruments')).map(({ markets }) => markets)).toEqual(written);
});

test("an older release's file has the defaults of the fields that came later, inside lists too", async () => {
  const current = ALL_TOPICS.find(({ topic }) => topic === 'depth');
  const schema = structuredClone(current.schema);
  const without = (record, name) => (record.fields = record.fields.filter((field) => field.name !== name));
  without(schema, 'reason');
  without(schema.fields.find(({ name }) => name === 'levels').type.items, 'orders');
  const topic = { ...current, schema };
  const cursor = new BatchCursor(depth(1, 'IMAGE', 'INITIAL', 7n));
  cursor.next();
  const image = avroTypeOf('depth').fromBuffer(cursor.bytes.subarray(cursor.valueStart, cursor.valueEnd));
  const bytes = Type.forSchema(schema, exactAvroOptions()).toBuffer(image);
  const writer = new ArchiveWriter({ ...archive, prefix: 'md', source: 'replay', topics: [topic] });
  writer.add(new EventSchema(topic), cursor.tradingDay, bytes, 0, bytes.length, -1, 0);
  await writer.commit(new Map(), 'all');
  writer.close();

  const levels = [{ side: 'BID', price: 100n, quantity: 7n, orders: null }];
  expect(await rows('depth')).toEqual([{ ...image, reason: null, levels, partition: null, offset: 0n }]);
  expect(await booksAt(at(1))).toEqual(['LIVE 7']);
});
