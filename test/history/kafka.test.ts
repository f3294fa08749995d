import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toExactJson, type Topic } from '@tickbridge/events';
import { KafkaReader, TopicAdmin } from '@tickbridge/kafka';
import { Redis } from 'ioredis';
import { fileOf, orderRows, quoteRow, tradeRow } from '../../libs/nexthistory/src/testing/files';
import { eventsIn } from '../source/topics';
import { runCli, spawnCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { describeShared, sharedPath } from '../support/shared';
import { until } from '../support/wait';
import { eventsUnder, load, orderDay, save, standing } from './output';
import { writeDay } from './simulated-day';

jest.setTimeout(300_000);
const scratch = scratchDirectories();

function commandFor(input: string, prefix: string) {
  const { kafka, registry, redis } = servers();
  const config = join(scratch(), 'config.yaml');
  writeFileSync(config, JSON.stringify({ kafka: { brokers: [kafka], partitions: 1 }, registry: { url: registry } }));
  return ['backfill', input, '--config', config, '--redis', redis, '--prefix', prefix];
}

async function booksInRedis(prefix: string, books: { instrumentId: string; emm: number }[]) {
  const redis = new Redis(servers().redis);
  const keys = books.map(({ instrumentId, emm }) => `${prefix}:book:{${instrumentId}}:${emm}`);
  return (await redis.mget(keys).finally(() => redis.disconnect())).map((text) => JSON.parse(text ?? 'null'));
}

test('killed with -9 in CSV files and in a capture, Kafka and Redis end as after one clean run', async () => {
  const [input, clean, prefix] = [scratch(), scratch(), uniquePrefix()];
  await writeDay(input, { seed: 4, durationSeconds: 10, rate: 400, startMillis: Date.UTC(2026, 0, 5, 8) });
  const rows = Array.from({ length: 8000 }, (_, n) => n);
  writeFileSync(
    join(input, 'trades.csv'),
    fileOf(
      'TRADE',
      rows.map((n) => tradeRow(n)),
      '20260102',
    ),
  );
  const orders = orderRows(...rows.map((n) => `${n >> 1} ${n % 500} Modify Buy ${n % 97} ${n % 7}`));
  writeFileSync(join(input, 'orders.csv'), fileOf('FOB', orders, '20260102'));
  await load(input, clean);

  const command = commandFor(input, prefix);
  const reader = await KafkaReader.connect({ brokers: [servers().kafka] });
  const signals = [];
  for (const [topic, count] of [
    ['trades', 1],
    ['depth', 1],
    ['status', 1],
  ] as const) {
    const child = spawnCli(command);
    await until(
      async () => (await reader.offsets(`${prefix}.${topic}`))[0].latest >= count,
      `${topic} in Kafka`,
      200_000,
    );
    child.kill('SIGKILL');
    signals.push((await child.result).signal);
  }
  await reader.close();
  expect(signals).toContain('SIGKILL');
  expect(await runCli(command)).toMatchObject({ code: 0 });
  expect(await runCli(command)).toMatchObject({ code: 0, stderr: expect.stringContaining('gave 0 new events') });

  for (const topic of ['trades', 'depth', 'orders', 'bbo', 'instruments', 'feed'] satisfies Topic[]) {
    const expected = readFileSync(join(clean, `md.${topic}.jsonl`), 'utf8')
      .split('\n')
      .slice(0, -1);
    const actual = (await eventsIn(prefix, topic)).map(toExactJson);
    expect([topic, actual.length, actual.find((line, at) => line !== expected[at])]).toEqual([
      topic,
      expected.length,
      undefined,
    ]);
  }
  const books = eventsUnder(clean, 'books');
  const position = expect.objectContaining({ topic: `${prefix}.depth` });
  expect(await booksInRedis(prefix, books)).toEqual(books.map((book) => ({ ...book, position })));
});

test('history is kept for good, the latest day wins whenever it came, and a correction replaces its trades', async () => {
  const prefix = uniquePrefix();
  const dayOf = (day: number, names: string[]) => {
    const date = `2026060${day}`;
    const each = <T>(row: (id: string) => T) => names.map(row);
    return [
      fileOf(
        'REF',
        each((InstrumentID) => ({ InstrumentID, InstrumentName: `day ${day}` })),
        date,
      ),
      fileOf(
        'TRADE',
        each((InstrumentId) => tradeRow(day, { InstrumentId, TradingDay: date })),
        date,
      ),
      fileOf(
        'BBO',
        each((InstrumentID) => quoteRow(day, { InstrumentID, BBOTimestamp: `${date}070000338` })),
        date,
      ),
      orderDay(day, Object.fromEntries(each((id) => [id, day]))),
    ].join('');
  };
  const run = async (text: string, ...flags: string[]) => {
    const command = [...commandFor(save(join(scratch(), 'day.csv'), text), prefix), ...flags];
    expect(await runCli(command)).toMatchObject({ code: 0, stderr: expect.not.stringContaining('warning') });
  };
  await run(dayOf(2, ['CCC']) + dayOf(4, ['AAA']));
  await run(dayOf(3, ['AAA', 'BBB']));

  const redis = new Redis(servers().redis);
  const keysOf = (id: string) => [
    ...['book', 'top', 'bbo', 'trade'].map((kind) => `${kind}:{amr:${id}}:1`),
    `instrument:{amr:${id}}`,
  ];
  const values = await Promise.all(
    ['AAA', 'BBB', 'CCC'].map((id) => redis.mget(keysOf(id).map((key) => `${prefix}:${key}`))),
  );
  redis.disconnect();
  const [latest, late, first] = values.map((texts) => texts.map((text) => JSON.parse(text ?? 'null')));
  expect(latest).toMatchObject(Array(5).fill({ tradingDay: '2026-06-04' }));
  expect(late).toMatchObject(Array(5).fill({ tradingDay: '2026-06-03' }));
  expect([latest, late, first].map(([book]) => book.state)).toEqual(['LIVE', 'STALE', 'STALE']);
  const names = new Map((await eventsIn(prefix, 'instruments')).map(({ amr, name }) => [amr, name]));
  expect(Object.fromEntries(names)).toEqual({ AAA: 'day 4', BBB: 'day 3', CCC: 'day 2' });

  await run(fileOf('TRADE', [tradeRow(30, { TradingDay: '20260603' })], '20260603'), '--replace');
  expect(standing(await eventsIn(prefix, 'trades'))).toEqual([2, 4, 30]);

  const admin = await TopicAdmin.connect({ brokers: [servers().kafka] });
  const topics = await admin
    .describe(['trades', 'depth', 'bbo'].map((topic) => `${prefix}.${topic}`))
    .finally(() => admin.close());
  expect(topics.map(({ settings }) => settings['retention.ms'])).toEqual(['-1', '-1', '-1']);
});

describeShared('the sample day', () => {
  const folder = sharedPath('data', 'nexthistory');
  const prefix = uniquePrefix();
  // Python's zipfile and positions in the row, so that nothing of the reader under test is used.
  const rowsOf = (pattern: RegExp) =>
    readdirSync(folder)
      .filter((name) => pattern.test(name))
      .flatMap((name) => {
        const script =
          'import sys,zipfile;z=zipfile.ZipFile(sys.argv[1]);sys.stdout.buffer.write(z.read(z.namelist()[0]))';
        return execFileSync('python3', ['-c', script, join(folder, name)])
          .toString()
          .split('\n')
          .slice(2, -2);
      })
      .map((line) => line.split(';'));
  const units = (text: string) => BigInt(text.split('.')[0] + (text.split('.')[1] ?? '').padEnd(8, '0'));
  const time = (digits: string) => {
    const iso = digits.slice(0, 14).replace(/(....)(..)(..)(..)(..)(..)/, '$1-$2-$3T$4:$5:$6Z');
    return BigInt(Date.parse(iso)) * 1_000_000n + BigInt(digits.slice(14).padEnd(9, '0'));
  };

  beforeAll(async () => expect(await runCli(commandFor(folder, prefix))).toMatchObject({ code: 0 }));

  test('has every trade and cancellation', async () => {
    const expected = rowsOf(/_TRADE_/).flatMap((row) => {
      const trade = {
        instrumentId: `amr:${row[4]}`,
        price: units(row[11]),
        priceDecimals: 8,
        quantity: BigInt(row[12]),
      };
      const made = { ...trade, action: 'NEW', eventTime: time(row[14] + row[15]), emm: row[8].endsWith('9') ? 4 : 1 };
      return row[18] === '1'
        ? [made]
        : [made, { ...trade, action: 'CANCEL', eventTime: time(row[14] + row[19].replace(/\D/g, '')) }];
    });
    const trades = await eventsIn(prefix, 'trades');
    for (const action of ['NEW', 'CANCEL']) {
      const ordered = <T extends { action: string; eventTime: bigint }>(all: T[]) =>
        all
          .filter((each) => each.action === action)
          .sort((a, b) => (action === 'NEW' ? 0 : Number(a.eventTime - b.eventTime)));
      expect(ordered(trades)).toMatchObject(ordered(expected));
    }
  });

  test('has every BBO', async () => {
    const side = (price: string, size: string) => (Number(size) === 0 ? [null, 0n] : [units(price), BigInt(size)]);
    const rows = rowsOf(/_BBO_/).filter((row) => row[8] === 'B');
    const events = await eventsIn(prefix, 'bbo');
    expect(
      events.map((e) => [e.instrumentId, e.eventTime, e.bidPrice, e.bidQuantity, e.askPrice, e.askQuantity]),
    ).toEqual(rows.map((row) => [`amr:${row[4]}`, time(row[7]), ...side(row[9], row[10]), ...side(row[11], row[12])]));
  });

  test('has the standing data and the settlements', async () => {
    const instruments = await eventsIn(prefix, 'instruments');
    expect(instruments).toMatchObject(
      rowsOf(/_REF_/).map((row) => ({ amr: row[18], isin: row[19] || null, name: row[9] })),
    );
    const byAmr = Object.fromEntries(instruments.map((instrument) => [instrument.amr, instrument]));
    expect(byAmr.POGL1260904225P).toMatchObject({
      optionType: 'PUT',
      strike: 4225n,
      strikeDecimals: 2,
      expiry: '2026-09-18',
    });
    expect(byAmr.POGL1260950002S).toMatchObject({
      strategyType: 'BUTTERFLY',
      legs: [{ ratio: 1 }, { side: 'SELL', ratio: 2 }, {}],
    });
    expect(byAmr.VFNBM260700000F.extras).toContainEqual({ name: 'DeliveryStartDate', value: '2026-07-01' });
    const settlements = (await eventsIn(prefix, 'prices')).filter(({ priceType }) => priceType === 'DAILY_SETTLEMENT');
    const summary = rowsOf(/_SUM_/);
    expect(settlements.map(({ price }) => price)).toEqual(summary.flatMap((row) => (row[17] ? units(row[17]) : [])));
    expect(await eventsIn(prefix, 'statistics')).toHaveLength(summary.length);
  });

  test('has, after each depth event, the book that the rows so far add up to', async () => {
    const rows = rowsOf(/_INDEX_/).filter((row) => row[7] === 'COB' && row[14] !== 'Implied');
    const books = new Map<string, Record<string, bigint>>();
    for (const event of (await eventsIn(prefix, 'depth')).filter(({ book }) => book === 'MAIN')) {
      const book = event.action === 'IMAGE' ? {} : (books.get(event.instrumentId) ?? {});
      for (const { side, price, quantity } of event.levels) book[`${side} ${price}`] = quantity;
      books.set(event.instrumentId, book);
      const soFar = rows.filter(
        (row) => `amr:${row[0]}` === event.instrumentId && BigInt(row[6]) <= (event.marketSequence ?? 0n),
      );
      const expected: Record<string, bigint> = {};
      for (const row of new Map(soFar.map((each) => [each[9], each])).values()) {
        const key = `${row[11] === 'Buy' ? 'BID' : 'ASK'} ${row[12] ? units(row[12]) : null}`;
        if (Number(row[13]) > 0) expected[key] = (expected[key] ?? 0n) + BigInt(Number(row[13]));
      }
      expect(Object.fromEntries(Object.entries(book).filter(([, quantity]) => quantity > 0n))).toEqual(expected);
    }
    expect(books.size).toBe(new Set(rows.map((row) => row[0])).size);
    expect(await eventsIn(prefix, 'orders')).toHaveLength(rows.length + books.size);
    const cached = await booksInRedis(
      prefix,
      [...books.keys()].map((instrumentId) => ({ instrumentId, emm: 1 })),
    );
    expect(cached.map(({ state }) => state)).toEqual([...books].map(() => 'LIVE'));
  });
});
