import { streamEvents } from '@tickbridge/client';
import { Redis } from 'ioredis';
import { type Server, startRedis } from '../../deploy/local-stack';
import { type Entries, setLevel } from '../simulation/naive-book';
import { until } from '../support/wait';
import { Joiner } from './joiner';
import { textOfLevels, trueText } from './live-exchange';
import { expectKafkaFlowing, recreateTopics } from './redis-faults';
import { type Ingest, Scene } from './scene';

jest.setTimeout(600_000);

// The tests take turns at one running `ingest`, since a start and a morning cost more than a fault.
const scene = new Scene();
let redis: Server;
let ingest: Ingest;
let joiners: Joiner[];
beforeAll(async () => {
  redis = await scene.own(startRedis());
  scene.addresses.redis = redis.address;
  ({ ingest } = await scene.open({ rate: 200 }, { imageInterval: '1s' }));
  const { client } = scene;
  joiners = await Promise.all(scene.exchange.books.map((book) => scene.own(new Joiner(client, book))));
  await expectAllLevel();
});
afterAll(() => scene.end());

async function expectAllLevel() {
  await Promise.all([scene.expectRedisFilled(), ...joiners.map((joiner) => joiner.catchUp())]);
  expect(joiners.flatMap(({ faults }) => faults)).toEqual([]);
}

async function flush() {
  const connection = new Redis(redis.address);
  await connection.flushall().finally(() => connection.disconnect());
}

test('a consumer with Kafka alone, starting at the end, gets every book from the periodic IMAGEs', async () => {
  const { kafka, registry, prefix } = scene.client;
  const books = new Map<string, Entries>();
  const updated = new Set<string>();
  const signal = AbortSignal.timeout(120_000);
  for await (const event of streamEvents({ kafka, registry, prefix }, 'depth', { signal })) {
    const truth = scene.exchange.books.find(
      (each) => each.instrumentId === event.instrumentId && each.emm === event.emm,
    );
    if (truth === undefined || event.book !== 'MAIN') continue;
    const name = `${event.instrumentId} ${event.emm}`;
    if (event.action === 'IMAGE' && (event.reason === 'PERIODIC' || books.has(name))) books.set(name, new Map());
    if (event.action === 'STALE') books.delete(name);
    const levels = books.get(name);
    if (levels === undefined) continue;
    for (const level of event.levels) setLevel(levels, level);
    expect(textOfLevels(levels)).toBe(trueText(truth, event.marketSequence));
    if (event.action === 'UPDATE' && updated.add(name).size === scene.exchange.books.length) break;
  }
  expect(updated.size).toBe(scene.exchange.books.length);
});

test('a Redis that freezes and then dies holds up neither Kafka nor followers, and is filled on its return', async () => {
  redis.pause();
  await expectKafkaFlowing(scene);
  await redis.kill();
  await until(async () => /REDIS_UNWRITABLE/.test(await (await ingest.get('/readyz')).text()), 'the reason');
  await Promise.all([expectKafkaFlowing(scene), ...joiners.map((joiner) => joiner.catchUp())]);
  await redis.restart();
  await expectAllLevel();
});

test('Redis and followers are right again after the depth topic was made anew, with its offsets from 0', async () => {
  await recreateTopics(scene.client, (topic) => topic.endsWith('.depth'));
  await expectAllLevel();
  for (const book of scene.exchange.books) await (await scene.own(new Joiner(scene.client, book))).catchUp();
});

test('a flush after a restart loses neither the books nor the standing data of the morning', async () => {
  await ingest.stop('SIGTERM');
  ingest = await scene.start(ingest.channels);
  await flush();
  await expectAllLevel();
});
