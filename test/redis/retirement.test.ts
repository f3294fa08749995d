import { findInstruments, getBook } from '@tickbridge/client';
import { formatDay, MILLIS_PER_DAY } from '@tickbridge/events';
import { Redis } from 'ioredis';
import { CHANNEL, type EventScript } from '../../libs/redis/src/testing/event-script';
import { servers, uniquePrefix } from '../support/servers';
import { until } from '../support/wait';
import { ScriptedWriter } from './scripted-writer';

const TODAY = Math.floor(Date.now() / MILLIS_PER_DAY);
const FIRST = TODAY - 40;

let redis: Redis;
let prefix: string;
let opened: ScriptedWriter[];
beforeAll(() => void (redis = new Redis(servers().redis)));
afterAll(() => redis.disconnect());
beforeEach(() => void ([prefix, opened] = [uniquePrefix(), []]));
afterEach(() => Promise.allSettled(opened.map(({ writer }) => writer.close())));

async function open(term = 1) {
  opened.push(await ScriptedWriter.open(servers().redis, prefix, { term }));
  return opened[opened.length - 1];
}
const client = () => ({ redis: { url: servers().redis }, prefix });
const on = (day: number, channel = CHANNEL) => ({ day: formatDay(FIRST + day), channel });

function list(script: EventScript, n: number | string, stamp: ReturnType<typeof on>, expiry: number | null = null) {
  const names = { isin: 'SHARED', mnemonic: `M${n}`, expiry: expiry === null ? null : FIRST + expiry };
  return script.instrument(`optiq:${n}`, names as never, stamp);
}

function trade(script: EventScript, n: number | string, stamp: ReturnType<typeof on>) {
  const id = `optiq:${n}`;
  script.depth(id, 'IMAGE', [['BID', 1n, 1n]], stamp).trade(id, 1n, 1n, stamp);
  script.event('bbo', id, {}, stamp).event('status', id, { state: 'CONTINUOUS' }, stamp);
  script.trade(id, 1n, 1n, { ...stamp, emm: 5 });
}

/** Every key and member under the prefix that names the instrument. */
async function traces(n: number) {
  const found: string[] = [];
  for (const key of await redis.keys(`${prefix}:*`)) {
    const type = await redis.type(key);
    const members =
      type === 'set' ? await redis.smembers(key) : type === 'zset' ? await redis.zrange(key, '0', '-1') : [];
    if ([key, ...members].some((text) => new RegExp(`optiq:${n}\\b`).test(text))) found.push(key.split(':')[1]);
  }
  return [...new Set(found)].sort().join();
}
const EVERYTHING = 'bbo,book,books,emms,instrument,instruments,isin,last-days,mnemonic,quote,status,top,trade';

/** A run that hears only that the day has begun. */
async function passDay(day: number) {
  const run = await open(2 + day);
  run.commit((script) => script.feed('START_OF_DAY', 'LIVE', on(day)));
  await run.writer.close();
}

test("what an earlier run wrote goes after a week unseen, and another group's live keys stay", async () => {
  const [earlier, other] = [await open(), await open()];
  earlier.commit((script) => [1, 2].forEach((n) => trade(list(script, n, on(0)), n, on(0))));
  await earlier.writer.close();
  // Instrument 2 moves to the other group's channel.
  other.commit((script) => [2, 3].forEach((n) => trade(list(script, n, on(6, 7)), n, on(6, 7))));
  await other.writer.close();

  await passDay(7);
  expect(await traces(1)).toBe(EVERYTHING);
  await passDay(8);
  expect([await traces(1), await traces(2), await traces(3)]).toEqual(['', EVERYTHING, EVERYTHING]);
  expect(await getBook(client(), 'optiq:2')).toMatchObject({ channel: 7, bids: [{ price: 1n }] });
  expect(await redis.smembers(`${prefix}:isin:SHARED`)).toHaveLength(2);
});

test('an instrument goes the day after its expiry, but old standing data and trades stay with a living book', async () => {
  const run = await open();
  run.commit((script) => [1, 2].forEach((n) => trade(list(script, n, on(0), n === 1 ? 2 : null), n, on(0))));
  await until(async () => (await traces(2)) === EVERYTHING, 'the first day');
  await passDay(2);
  expect(await findInstruments(client(), 'M1')).toHaveLength(1);
  await passDay(3);
  expect(await traces(1)).toBe('bbo,book,books,emms,last-days,quote,status,top,trade');

  run.term = 99;
  run.commit((script) => script.depth('optiq:2', 'IMAGE', [], on(20)).feed('START_OF_DAY', 'LIVE', on(20)));
  await run.writer.close();
  expect([await traces(1), await traces(2)]).toEqual(['', EVERYTHING]);
});

test('a day that has not come, as from a damaged packet, removes nothing', async () => {
  const run = await open();
  run.commit((script) => (trade(list(script, 1, on(0)), 1, on(0)), script.feed('START_OF_DAY', 'LIVE', on(400))));
  await run.writer.close();
  expect(await traces(1)).toBe(EVERYTHING);
});

test('with new instruments every day for a month, neither the fold nor Redis grows after the first week', async () => {
  const run = await open();
  const sizes: string[] = [];
  for (let day = 0; day < 30; day++) {
    run.commit((script) => {
      for (let n = 0; n < 40; n++) trade(list(script, `${day}-${n}`, on(day), day), `${day}-${n}`, on(day));
      script.feed('START_OF_DAY', 'LIVE', on(day));
    });
    const lastDays = `${prefix}:last-days`;
    await until(async () => (await redis.zcount(lastDays, FIRST + day + 7, '+inf')) === 80, 'the day to land');
    await until(async () => (await redis.zcount(lastDays, 0, FIRST + day - 1)) === 0, 'the past to go');
    await until(() => redis.exists(`${prefix}:trade:{optiq:${day}-39}:5`), 'the last value');
    await until(async () => (await redis.keys(`${prefix}:quote:{optiq:${day}-*`)).length === 80, 'the quotes');
    if (day >= 8) sizes.push(`${run.writer.stats().entries} ${(await redis.keys(`${prefix}:*`)).length}`);
  }
  expect(new Set(sizes).size).toBe(1);
  expect(run.writer.stats().entries).toBe(2 * 6 * 40);
});
