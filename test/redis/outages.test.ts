import { setTimeout as sleep } from 'node:timers/promises';
import { getBook } from '@tickbridge/client';
import { Redis } from 'ioredis';
import { type Server, startRedis } from '../../deploy/local-stack';
import { CHANNEL } from '../../libs/redis/src/testing/event-script';
import { until } from '../support/wait';
import { ScriptedWriter } from './scripted-writer';

jest.setTimeout(180_000);

const BOOKS = 1000;
let server: Server;
let redis: Redis;
let run: ScriptedWriter;

beforeEach(async () => {
  server = await startRedis();
  redis = new Redis(server.address, { retryStrategy: () => 50, disconnectTimeout: 0 }).on('error', () => undefined);
  run = await ScriptedWriter.open(server.address, 'md');
  publish(1n);
  await expectFilledAtAlive(1n);
});
afterEach(async () => {
  await run.writer.close().catch(() => undefined);
  redis.disconnect();
  await server.stop();
});

function publish(quantity: bigint) {
  run.commit((script) => {
    for (let n = 0; n < BOOKS; n++) script.depth(`optiq:${n}`, 'IMAGE', [['BID', 1n, quantity]]);
  });
}

/** Reads `alive` and the books in one command, so that it sees what was there when `alive` appeared. */
async function expectFilledAtAlive(quantity: bigint) {
  const after = Date.now();
  const keys = Array.from({ length: BOOKS }, (_, n) => `md:book:{optiq:${n}}:1`);
  const books = await run.beatUntil(async () => {
    const [alive, ...values] = await redis.mget(`md:alive:${CHANNEL}`, ...keys);
    return alive !== null && JSON.parse(alive).time > after && values;
  }, 'alive');
  expect(new Set(books.map((book) => book && JSON.parse(book).bids[0].quantity))).toEqual(new Set([`${quantity}`]));
}

test('a flushed Redis is filled again before alive, and also with no heartbeat to prompt it', async () => {
  await redis.flushall();
  await expectFilledAtAlive(1n);
  await redis.flushall();
  await redis.script('FLUSH');
  await until(() => redis.exists(`md:book:{optiq:${BOOKS - 1}}:1`), 'the books');
  expect(run.log.join()).toContain('it was flushed');
});

test('a publisher that has stood down fills no flushed Redis, and leads again from no books', async () => {
  run.writer.standDown();
  await redis.flushall();
  await sleep(1500);
  expect([await redis.dbsize(), run.writer.ready]).toEqual([0, true]);
  run.term = 3;
  run.commit((script) => script.depth('optiq:1', 'IMAGE'));
  await run.beatUntil(() => redis.exists(`md:alive:${CHANNEL}`), 'alive');
  expect(await redis.keys('md:book:*')).toEqual(['md:book:{optiq:1}:1']);
});

test('while Redis is dead only the latest of each book waits, and all lands on its return', async () => {
  await server.kill();
  await until(() => !run.writer.ready, 'the writer to notice');
  for (let quantity = 2n; quantity <= 50n; quantity++) publish(quantity);
  expect(run.writer.stats()).toMatchObject({ entries: BOOKS, waiting: BOOKS, lagMillis: expect.any(Number) });
  await until(() => run.writer.stats().lagMillis > 100, 'the lag to grow');
  await expect(getBook({ redis: { url: server.address } }, 'optiq:1')).rejects.toThrow(
    `cannot read Redis at 127.0.0.1:${server.port}: connect ECONNREFUSED`,
  );
  await server.restart();
  await expectFilledAtAlive(50n);
  await until(() => run.writer.stats().lagMillis === 0, 'the lag to end');
  await until(() => run.writer.ready, 'the writer to be ready');
});

test('a frozen Redis is given up, and brought up to date when it thaws', async () => {
  server.pause();
  publish(2n);
  await until(() => !run.writer.ready, 'the writer to notice');
  publish(3n);
  server.resume();
  await expectFilledAtAlive(3n);
});

test('a Redis that is out of memory is reported, and retried', async () => {
  await redis.config('SET', 'maxmemory', '1');
  publish(2n);
  await until(() => run.log.join().includes('OOM'), 'the warning');
  expect(run.writer.ready).toBe(false);
  await redis.config('SET', 'maxmemory', '0');
  await expectFilledAtAlive(2n);
});

test('a Redis that evicts is reported, and filled again once it has room', async () => {
  const used = Number(/used_memory:(\d+)/.exec(await redis.info('memory'))[1]);
  await redis.config('SET', 'maxmemory-policy', 'allkeys-lru');
  const before = Date.now();
  await redis.config('SET', 'maxmemory', used - 200_000);
  const { since } = await until(() => run.writer.problems().find(({ kind }) => kind === 'REDIS_EVICTS'), 'the problem');
  expect([since >= before, run.writer.stats().evictedKeys > 0]).toEqual([true, true]);
  await redis.config('SET', 'maxmemory', '0');
  await until(() => run.writer.problems().length === 0, 'the problem to end');
  expect(await redis.keys('md:book:*')).toHaveLength(BOOKS);
  expect(run.log.join()).toContain('evicts keys');
});

test('a successor indexes every book again where Redis evicted before its time', async () => {
  await run.writer.close();
  await redis
    .multi()
    .del(`md:emms:{optiq:${BOOKS - 1}}`)
    .set('bait', '', 'EX', 60)
    .exec();
  await redis.config('SET', 'maxmemory-policy', 'volatile-ttl', 'maxmemory', '1');
  await until(async () => (await redis.exists('bait')) === 0, 'an eviction');
  await redis.config('SET', 'maxmemory', '0');
  run = await ScriptedWriter.open(server.address, 'md', { term: 2 });
  publish(2n);
  await expectFilledAtAlive(2n);
  expect(await redis.keys('md:emms:*')).toHaveLength(BOOKS);
});

test('close says why it could not land what was pending', async () => {
  await server.kill();
  publish(2n);
  await expect(run.writer.close()).rejects.toThrow(/Redis at 127.0.0.1:\d+ lacks the latest state.*: \S+/);
});

test('a live service starts without Redis, a replay does not, and neither shows the password', async () => {
  await run.writer.close();
  await server.kill();
  const withPassword = server.address.replace('//', '//:secret@');
  await expect(ScriptedWriter.open(withPassword, 'md', { live: false })).rejects.toThrow(
    new RegExp(`^cannot use Redis at 127.0.0.1:${server.port}: connect ECONNREFUSED [\\d.:]+$`),
  );
  run = await ScriptedWriter.open(server.address, 'md');
  expect(run.writer.ready).toBe(false);
  publish(2n);
  await server.restart();
  await expectFilledAtAlive(2n);
});

test('a password is sent, and a wrong one is named', async () => {
  await redis.config('SET', 'requirepass', 'p@ss');
  const url = (password: string) => server.address.replace('//', `//:${encodeURIComponent(password)}@`);
  expect(await getBook({ redis: { url: url('p@ss') } }, 'optiq:1')).toMatchObject({ bids: [{ quantity: 1n }] });
  await (await ScriptedWriter.open(url('p@ss'), 'md', { live: false })).writer.close();
  await expect(getBook({ redis: { url: url('wrong') } }, 'optiq:1')).rejects.toThrow('WRONGPASS');
  await expect(ScriptedWriter.open(url('wrong'), 'md', { live: false })).rejects.toThrow('WRONGPASS');
});
