import { findInstruments, getBook } from '@tickbridge/client';
import { until } from '../support/wait';
import { ScriptedWriter } from './scripted-writer';
import { startCluster, startSentinel } from './topologies';

jest.setTimeout(180_000);

const IDS = Array.from({ length: 60 }, (_, n) => `optiq:${n}`);
const cleanUps: (() => unknown)[] = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

const defer = (cleanUp: () => unknown) => cleanUps.push(cleanUp);

async function open(url: string, term = 1) {
  const run = await ScriptedWriter.open(url, 'md', { term });
  cleanUps.push(() => run.writer.close().catch(() => undefined));
  return run;
}

function publish(run: ScriptedWriter, quantity: bigint, ids = IDS) {
  run.commit((script) => {
    for (const id of ids) script.instrument(id, { isin: 'FR1' }).depth(id, 'IMAGE', [['BID', 1n, quantity]]);
  });
}

async function summary(url: string) {
  const books = await Promise.all(IDS.map((id) => getBook({ redis: { url } }, id)));
  return [...new Set(books.map((book) => `${book?.state} ${book?.bids[0].quantity}`))].join();
}

test('Cluster: every node is written, refilled after its own flush, fenced and swept', async () => {
  const { nodes, url } = await startCluster(defer);
  const first = await open(url);
  publish(first, 1n);
  await first.beatUntil(async () => (await summary(url)) === 'LIVE 1', 'the books');
  for (const { redis } of nodes) {
    expect(await redis.keys('md:book:*')).not.toEqual([]);
    await redis.flushall();
    await first.beatUntil(async () => (await summary(url)) === 'LIVE 1', 'the books, after a flush');
  }
  await until(async () => (await findInstruments({ redis: { url } }, 'FR1')).length === IDS.length, 'the set');

  const second = await open(url, 2);
  publish(second, 2n, IDS.slice(0, 30));
  await second.beatUntil(async () => (await summary(url)) === 'LIVE 2,STALE 1', 'the sweep');
  publish(first, 3n);
  await first.writer.close();
  expect(first.log.join()).toContain('refuses channel');
  expect(await summary(url)).not.toContain('3');

  second.commit((script) => script.feed('START_OF_DAY', 'LIVE', { day: '2023-09-01' }));
  await second.writer.close();
  for (const { redis } of nodes) {
    // What is left of the instruments a month later is their fences, which expire by themselves.
    const left = await redis.keys('*optiq*');
    const expiring = await Promise.all(left.map(async (key) => (await redis.ttl(key)) > 0));
    expect(left.filter((key, n) => !key.startsWith('md:term:') || !expiring[n])).toEqual([]);
  }

  await nodes[0].redis.call('CLUSTER', 'DELSLOTS', 0);
  await until(async () => /state:fail/.test(await nodes[0].redis.cluster('INFO')), 'the cluster to be down');
  await nodes[1].redis.call('CLUSTER', 'DELSLOTS', 6000);
  await nodes[2].redis.call('CLUSTER', 'DELSLOTS', 12000);
  await expect(summary(url)).rejects.toThrow('cannot read Redis at 127.0.0.1');
});

test('Sentinel: the writer and the client follow a failover', async () => {
  const { master, replica, url } = await startSentinel(defer);
  const run = await open(url);
  publish(run, 1n);
  await run.beatUntil(async () => (await summary(url)) === 'LIVE 1', 'the books');
  await master.server.kill();
  publish(run, 2n);
  await run.beatUntil(async () => (await summary(url)) === 'LIVE 2', 'the books, after the failover');
  expect(await summary(replica.server.address)).toMatch(/^\w+ 2$/);
});
