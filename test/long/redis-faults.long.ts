import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startRedis } from '../../deploy/local-stack';
import { Joiner } from '../faults/joiner';
import { expectKafkaFlowing, recreateTopics } from '../faults/redis-faults';
import { Scene } from '../faults/scene';
import { startCluster, startSentinel } from '../redis/topologies';
import { scratchDirectories } from '../support/scratch';

jest.setTimeout(900_000);

/** They receive, decode, publish, and write to Redis. */
const THREADS = 4;

const scratch = scratchDirectories();
let scene: Scene;
beforeEach(() => void (scene = new Scene()));
afterEach(() => scene.end());
const defer = (cleanUp: () => unknown) => scene.defer(cleanUp);

/** Redis must be filled again after the harm, and followers from before it must come level. */
async function outlast(harm: () => Promise<unknown>) {
  await scene.open();
  await scene.expectRedisFilled();
  const { client, exchange } = scene;
  const joiners = await Promise.all(exchange.books.map((book) => scene.own(new Joiner(client, book))));
  await Promise.all(joiners.map((joiner) => joiner.catchUp()));
  await harm();
  await expectKafkaFlowing(scene);
  await scene.expectRedisFilled();
  await Promise.all(joiners.map((joiner) => joiner.catchUp()));
  expect(joiners.flatMap(({ faults }) => faults)).toEqual([]);
}

test('ingest outlasts a Sentinel failover', async () => {
  const { master, url } = await startSentinel(defer);
  scene.addresses.redis = url;
  await outlast(() => master.server.kill());
});

test('ingest outlasts a Cluster failover', async () => {
  const { nodes, url } = await startCluster(defer, { replica: true });
  scene.addresses.redis = url;
  await outlast(() => nodes[0].server.kill());
  expect(await nodes[3].redis.info('replication')).toContain('role:master');
});

test('ingest outlasts every topic being made anew, the ledger too', async () => {
  await outlast(() => recreateTopics(scene.client, () => true));
});

test('with Redis frozen and then dead for a minute under load, memory is flat and Kafka is current', async () => {
  const redis = await scene.own(startRedis());
  scene.addresses.redis = redis.address;
  const figures = (scene.env.KEPT_MEMORY_DIRECTORY = scratch());
  scene.env.NODE_OPTIONS = `--expose-gc --require "${join(__dirname, '../faults/kept-memory.js')}"`;
  await scene.open({ rate: 1500, instruments: 100 });
  await scene.expectRedisFilled();
  /** What all threads keep together, at its least. */
  const floorOver = async (seconds: number) => {
    let least = Infinity;
    for (const end = Date.now() + 1000 * seconds; Date.now() < end; await sleep(500)) {
      const threads = readdirSync(figures).filter((name) => name.endsWith('.bytes'));
      const bytes = threads.map((name) => Number(readFileSync(join(figures, name), 'utf8')));
      if (threads.length === THREADS)
        least = Math.min(
          least,
          bytes.reduce((sum, each) => sum + each),
        );
    }
    await expectKafkaFlowing(scene);
    return Math.round(least / 2 ** 20);
  };
  const before = await floorOver(20);
  redis.pause();
  const during = [await floorOver(20)];
  await redis.kill();
  during.push(await floorOver(20), await floorOver(20));
  await redis.restart();
  await scene.expectRedisFilled();
  process.stderr.write(`MiB before: ${before}; in each 20 s of the outage: ${during.join(', ')}\n`);
  expect(Math.max(...during)).toBeLessThan(1.5 * before);
  expect(during[2]).toBeLessThan(1.1 * during[0]);
});
