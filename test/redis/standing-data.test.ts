import { findInstruments } from '@tickbridge/client';
import { formatDay, MILLIS_PER_DAY } from '@tickbridge/events';
import { Redis } from 'ioredis';
import { type Server, startRedis } from '../../deploy/local-stack';
import { EventScript, positionsFrom } from '../../libs/redis/src/testing/event-script';
import { until } from '../support/wait';
import { ScriptedWriter } from './scripted-writer';

jest.setTimeout(60_000);

const TODAY = Math.floor(Date.now() / MILLIS_PER_DAY);

let server: Server;
let redis: Redis;
let opened: ScriptedWriter[];
/** The instruments topic: each record's instrument, its age in days, and how many days ago it expired. */
let topic: [n: number, age: number, expired?: number][];
/** The offset from which each reading began. */
let readings: number[];
beforeAll(async () => void (redis = new Redis((server = await startRedis()).address)));
afterAll(() => (redis.disconnect(), server.stop()));
beforeEach(() => (([opened, topic, readings] = [[], [], []]), redis.flushall()));
afterEach(() => Promise.allSettled(opened.map(({ writer }) => writer.close())));

function list(script: EventScript, [n, age, expired]: (typeof topic)[0]) {
  const names = { isin: 'SHARED', mnemonic: `AGE${age}`, expiry: expired === undefined ? null : TODAY - expired };
  return script.instrument(`optiq:${n}`, names as never, { day: formatDay(TODAY - age) });
}

async function* standingData(from: readonly number[], wants: (partition: number, offset: number) => boolean) {
  for (let offset = readings[readings.push(from[3] ?? 0) - 1]; offset < topic.length; offset++) {
    if (!wants(3, offset)) continue;
    const batch = list(new EventScript(), topic[offset]).take();
    yield { batch, positions: positionsFrom(offset, batch) };
  }
}

async function lead(term: number) {
  const run = await ScriptedWriter.open(server.address, 'md', { term, standingData });
  opened.push(run);
  run.commit((script) => script.feed('HEARTBEAT', 'LIVE', { day: formatDay(TODAY) }));
  return run;
}
const checked = () =>
  until(async () => (await redis.get('md:standing-data'))?.endsWith(`,${topic.length}]}`), 'the bookmark');
const found = async (name = 'SHARED') =>
  (await findInstruments({ redis: { url: server.address } }, name)).map(
    (each) => `${each.instrumentId} ${each.mnemonic}`,
  );

test('a leader gives Redis what Kafka has, unless it has expired or been overtaken', async () => {
  const other = await ScriptedWriter.open(server.address, 'md');
  other.commit((script) => list(script, [3, 0]));
  await other.writer.close();
  topic.push([1, 2], [1, 1], [2, 2, 2], [3, 1], [4, 40], [5, 3], [5, 2, 2]);
  await lead(2);
  await checked();
  await until(async () => (await found()).length === 2, 'what has expired to go');
  expect([await found(), await redis.keys('md:mnemonic:AGE[2-9]*')]).toEqual([['optiq:1 AGE1', 'optiq:3 AGE0'], []]);
});

test('its successor reads only what has come since, and after a flush all of it', async () => {
  topic.push([1, 0], [2, 0]);
  const first = await lead(1);
  await checked();
  await first.writer.close();
  topic.push([3, 0]);
  await lead(2);
  await checked();
  expect([readings, (await found()).length]).toEqual([[0, 2], 3]);
  await redis.flushall();
  await checked();
  expect([readings, (await found()).length]).toEqual([[0, 2, 0], 3]);
});

test('the bookmark does not count once Redis has evicted, even with no publisher there to see it', async () => {
  topic.push([1, 0]);
  const first = await lead(1);
  await checked();
  await first.writer.close();
  await redis.multi().del('md:isin:SHARED').set('bait', '', 'EX', 60).exec();
  await redis.config('SET', 'maxmemory-policy', 'volatile-ttl', 'maxmemory', '1');
  await until(async () => (await redis.exists('bait')) === 0, 'an eviction');
  await redis.config('SET', 'maxmemory', '0', 'maxmemory-policy', 'noeviction');
  await lead(2);
  await until(async () => (await found()).length === 1, 'the set');
});

test('what a leader commits is written at once, and not held after that', async () => {
  const run = await lead(1);
  run.commit((script) => list(script, [1, 0]));
  await until(async () => (await found()).length === 1 && run.writer.stats().entries === 0, 'it to land and go');
});
