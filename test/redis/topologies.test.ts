import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findInstruments, getBook } from '@tickbridge/client';
import { Redis } from 'ioredis';
import { freePort, prerequisite, Server, startRedis } from '../../deploy/local-stack';
import { ask } from '../../deploy/local-stack/ports';
import { until } from '../support/wait';
import { ScriptedWriter } from './scripted-writer';

jest.setTimeout(180_000);

const IDS = Array.from({ length: 60 }, (_, n) => `optiq:${n}`);
const cleanUps: (() => unknown)[] = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

async function node(starting: Promise<Server>) {
  const server = await starting;
  const redis = new Redis(server.address, { disconnectTimeout: 0 }).on('error', () => undefined);
  cleanUps.push(() => (redis.disconnect(), server.stop()));
  return { server, redis, port: server.port };
}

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
  const busPorts = [await freePort(), await freePort(), await freePort()];
  const nodes = [];
  for (const bus of busPorts) {
    nodes.push(await node(startRedis({ args: ['--cluster-enabled', 'yes', '--cluster-port', `${bus}`] })));
  }
  for (const [n, { redis }] of nodes.entries()) {
    await redis.call('CLUSTER', 'ADDSLOTSRANGE', n * 6000, Math.min(n * 6000 + 5999, 16383));
    await redis.call('CLUSTER', 'MEET', '127.0.0.1', nodes[0].port, busPorts[0]);
  }
  for (const { redis } of nodes) await until(async () => /state:ok/.test(await redis.cluster('INFO')), 'the cluster');
  const url = `${nodes[0].server.address}?cluster=127.0.0.1:${nodes[1].port}`;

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
});

test('Sentinel: the writer and the client follow a failover', async () => {
  const master = await node(startRedis({ args: ['--repl-diskless-sync-delay', '0'] }));
  const replica = await node(startRedis({ args: ['--replicaof', '127.0.0.1', `${master.port}`] }));
  await until(async () => /state=online/.test(await master.redis.info('replication')), 'the replica');
  const [program, port] = [await prerequisite('redis'), await freePort()];
  const sentinel = await node(
    Server.start({
      name: 'Sentinel',
      address: `redis://127.0.0.1:${port}`,
      port,
      prepare: async (directory) => {
        const lines = [`monitor books 127.0.0.1 ${master.port} 1`, 'down-after-milliseconds books 2000'];
        const config = join(directory, 'sentinel.conf');
        writeFileSync(config, `bind 127.0.0.1\nport ${port}\n${lines.map((line) => `sentinel ${line}\n`).join('')}`);
        return [program, config, '--sentinel'];
      },
      answers: async () => String(await ask(port, 'PING\r\n')).startsWith('+PONG'),
    }),
  );
  const known = async () => String(await sentinel.redis.call('SENTINEL', 'REPLICAS', 'books'));
  await until(async () => (await known()).includes('master-link-status,ok'), 'the sentinel to see the replica');
  const url = `redis://books?sentinel=127.0.0.1:${port}`;

  const run = await open(url);
  publish(run, 1n);
  await run.beatUntil(async () => (await summary(url)) === 'LIVE 1', 'the books');
  await master.server.kill();
  publish(run, 2n);
  await run.beatUntil(async () => (await summary(url)) === 'LIVE 2', 'the books, after the failover');
  expect(await summary(replica.server.address)).toMatch(/^\w+ 2$/);
});
