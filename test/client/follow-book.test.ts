import { setTimeout as sleep } from 'node:timers/promises';
import { type Book, followBook, getAlive, getBook } from '@tickbridge/client';
import { spanOf } from '@tickbridge/events';
import { Redis } from 'ioredis';
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { TopicFetch } from '../../libs/client/src/follow/topic-fetch';
import type { LevelRow } from '../../libs/redis/src/testing/event-script';
import { recreateTopics } from '../faults/redis-faults';
import { until } from '../support/wait';
import { collect, freshServers, PARTITIONS, ScriptedPublisher } from './scripted-publisher';

jest.setTimeout(240_000);

const ID = 'optiq:1';
let servers: ReturnType<typeof freshServers>;
let cleanUps: (() => unknown)[];
beforeEach(() => void ([servers, cleanUps] = [freshServers(), []]));
afterEach(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

async function publisher(options?: { live?: boolean; cached?: boolean }) {
  const opened = await ScriptedPublisher.open(servers, options);
  cleanUps.push(() => opened.close());
  return opened;
}

function follow(id = ID) {
  const follower = collect((signal) => followBook(servers, id, { signal }));
  cleanUps.push(follower.stop);
  return follower;
}

const bid = (quantity: bigint): LevelRow[] => [['BID', 100n, quantity, 1]];
const shows = (state: string, quantity: bigint) => (book: Book) =>
  book.state === state && book.bids[0]?.quantity === quantity;
const cachedLive = () => until(async () => (await getBook(servers, ID))?.state === 'LIVE', 'a LIVE book in Redis');

test('joiners at any moment of a busy feed see only the true book, and reach its end', async () => {
  const run = (await publisher()).startHeartbeats();
  const levels = new Map<string, string>();
  const truth = new Map<bigint | null, string[]>();
  let seed = 7;
  const random = (below: number) => (seed = (seed * 48271) % 2147483647) % below;
  const change = (action: 'IMAGE' | 'UPDATE') =>
    run.send((script) => {
      const side = random(2) ? 'BID' : 'ASK';
      const price = random(80) === 0 ? null : 2n ** 60n + BigInt(random(90));
      const quantity = BigInt(random(4) && 1 + random(1000));
      script.depth(ID, action, [[side, price, quantity, 2]]);
      if (quantity === 0n) levels.delete(`${side} ${price}`);
      else levels.set(`${side} ${price}`, `${side} ${price} ${quantity}`);
      truth.set(script.sequence, [...levels.values()].sort());
      // The same key and partition carry other books, which a follower must pass over.
      script.depth(ID, 'IMAGE', bid(1n), { emm: 2 }).event('depth', ID, { book: 'RFQ', action: 'STALE' });
    });
  change('IMAGE');
  await cachedLive();

  const followers = [];
  for (let round = 0; round < 400; round++) {
    for (let n = 0; n < 5; n++) change('UPDATE');
    if (round % 20 === 0) followers.push(follow());
    await sleep(random(20));
  }
  const last = [...truth.keys()].at(-1);
  for (const { items, latest } of followers) {
    await latest((book) => book.marketSequence === last && book.state === 'LIVE', 'the last book');
    for (const book of items.filter(({ state }) => state === 'LIVE')) {
      const rows = (side: string, list: Book['bids']) => list.map((one) => `${side} ${one.price} ${one.quantity}`);
      expect([...rows('BID', book.bids), ...rows('ASK', book.asks)].sort()).toEqual(truth.get(book.marketSequence));
    }
  }
  await until(async () => (await getBook(servers, ID))?.marketSequence === last, 'Redis to catch up');
  expect(followers[0].items.at(-1)).toEqual(await getBook(servers, ID));
});

test('is STALE from a STALE event to the next IMAGE, and while the publisher is silent', async () => {
  const run = (await publisher()).startHeartbeats();
  run.send((script) => script.depth(ID, 'IMAGE', bid(1n)));
  await cachedLive();
  const { latest } = follow();
  await latest(shows('LIVE', 1n), 'the book');
  run.send((script) => script.depth(ID, 'STALE'));
  await latest(shows('STALE', 1n), 'the STALE event');
  run.send((script) => script.depth(ID, 'IMAGE', bid(2n)));
  await latest(shows('LIVE', 2n), 'the IMAGE');
  run.stopHeartbeats();
  await latest(shows('STALE', 2n), 'the silence to be noticed');
  run.startHeartbeats();
  await latest(shows('LIVE', 2n), 'the heartbeats to return');
});

test("a new publisher's heartbeats do not vouch for a book that it has not restated", async () => {
  const first = (await publisher()).startHeartbeats();
  first.send((script) => script.depth(ID, 'IMAGE', bid(1n)).depth('optiq:2', 'IMAGE', bid(1n)));
  await cachedLive();
  const [forgotten, restated] = [follow(), follow('optiq:2')];
  await forgotten.latest(shows('LIVE', 1n), 'the book');
  await first.close();
  await forgotten.latest(shows('STALE', 1n), 'the death to be noticed');
  const seen = forgotten.items.length;

  const second = (await publisher()).startHeartbeats();
  second.send((script) => script.depth('optiq:2', 'IMAGE', bid(2n)));
  await restated.latest(shows('LIVE', 2n), 'the restated book');
  await sleep(1500);
  expect(forgotten.items.slice(seen)).toEqual([]);
  second.send((script) => script.depth(ID, 'IMAGE', bid(3n)));
  await forgotten.latest(shows('LIVE', 3n), 'its IMAGE');
});

test('a run that follows at once, with no word, fools neither a follower nor one that joins from the old alive', async () => {
  const first = (await publisher()).startHeartbeats();
  first.send((script) => script.depth(ID, 'IMAGE', bid(1n)).depth('optiq:2', 'IMAGE', bid(1n)));
  await cachedLive();
  const [early, restated] = [follow(), follow('optiq:2')];
  await early.latest(shows('LIVE', 1n), 'the book');
  await first.close();
  // It cannot reach Redis, which goes on showing the first run's books and its alive.
  const second = (await publisher({ cached: false })).startHeartbeats();
  await second.commit((script) => script.feed('HEARTBEAT').depth('optiq:2', 'IMAGE', bid(2n)));
  const late = follow();
  await restated.latest(shows('LIVE', 2n), 'the restated book');
  await early.latest(shows('STALE', 1n), 'the new run to be noticed');
  await late.latest(shows('STALE', 1n), 'the same');
  expect(late.items.map(({ state }) => state)).not.toContain('LIVE');
});

test('a follower that was away while its topic was made anew does not put new UPDATEs on its old book', async () => {
  const first = (await publisher()).startHeartbeats();
  first.send((script) => script.depth(ID, 'IMAGE', [['ASK', 200n, 9n]]));
  await cachedLive();
  const { items, latest } = follow();
  await latest(({ state }) => state === 'LIVE', 'the book');

  // Its fetches are held, as in a paused process, until the new topic has passed its offset.
  let release: () => void;
  const held = new Promise<void>((resolve) => (release = resolve));
  const step = TopicFetch.prototype['step'];
  const spy = jest.spyOn(TopicFetch.prototype as never, 'step').mockImplementation(function (this: unknown, lane) {
    return held.then(() => step.call(this, lane));
  } as never);
  cleanUps.push(() => (release(), spy.mockRestore()));
  await until(() => spy.mock.calls.length >= 2, 'both fetch loops to be held');
  await first.close();
  await recreateTopics(servers, (topic) => topic.endsWith('.depth'));
  const second = (await publisher()).startHeartbeats();
  second.script.sequence = first.script.sequence;
  await second.commit((script) => {
    script.depth(ID, 'IMAGE', bid(1n));
    for (let quantity = 2n; quantity <= 9n; quantity++) script.depth(ID, 'UPDATE', bid(quantity));
  });
  release();
  await latest(shows('LIVE', 9n), 'the new book');
  expect(items.filter(({ bids, asks }) => bids.length > 0 && asks.length > 0)).toEqual([]);
});

test('three hundred followers share a few connections, and each gets its own book', async () => {
  const run = (await publisher()).startHeartbeats();
  const ids = Array.from({ length: 300 }, (_, n) => `optiq:${n + 1}`);
  const send = (action: 'IMAGE' | 'UPDATE', first: number) =>
    run.send((script) => ids.forEach((id, n) => script.depth(id, action, bid(BigInt(first + n)))));
  send('IMAGE', 1);
  await cachedLive();
  const sockets = () => process.getActiveResourcesInfo().filter((kind) => kind === 'TCPSocketWrap').length;
  const before = sockets();
  const followers = ids.map((id) => follow(id));
  for (const [n, { latest }] of followers.entries()) await latest(shows('LIVE', BigInt(1 + n)), 'its book');
  send('UPDATE', 1000);
  for (const [n, { latest }] of followers.entries()) await latest(shows('LIVE', BigInt(1000 + n)), 'its update');
  expect(sockets() - before).toBeLessThan(30);
});

test.each([
  ['names another event', (value: Book) => ({ ...value, marketSequence: '999' })],
  ['lies past the end', (value: Book) => ({ ...value, position: { ...value.position, offset: '999999' } })],
  ['is missing', () => null],
])('where the cached position %s, it is STALE until the next IMAGE', async (_, spoil) => {
  const first = await publisher();
  first.send((script) => script.depth(ID, 'IMAGE', bid(1n)));
  await first.close();
  const redis = new Redis(servers.redis.url);
  cleanUps.push(() => redis.disconnect());
  const key = `${servers.prefix}:book:{${ID}}:1`;
  const spoiled = spoil(JSON.parse((await redis.get(key)) as string));
  await (spoiled === null ? redis.del(key) : redis.set(key, JSON.stringify(spoiled)));

  const run = (await publisher({ cached: false })).startHeartbeats();
  const { items, latest } = follow();
  await latest(({ state }) => state === 'STALE', 'a first book');
  for (let n = 0; n < 5; n++) {
    await run.commit((script) => script.depth(ID, 'UPDATE', bid(2n)));
    await sleep(200);
  }
  expect(items.filter(({ state }) => state === 'LIVE')).toEqual([]);
  await until(async () => {
    await run.commit((script) => script.depth(ID, 'IMAGE', bid(3n)));
    return items.some(shows('LIVE', 3n));
  }, 'an IMAGE to count');
});

test("is STALE while another's open transaction stalls its partition", async () => {
  const partition = (key: string) => spanOf(key).keyHash % PARTITIONS;
  const run = (await publisher()).startHeartbeats();
  run.send((script) => script.depth(ID, 'IMAGE', bid(1n)));
  await cachedLive();
  const { latest } = follow();
  await latest(shows('LIVE', 1n), 'the book');

  const producer = new Kafka({ ...servers.kafka, logLevel: logLevel.NOTHING }).producer({
    transactionalId: servers.prefix,
    createPartitioner: Partitioners.DefaultPartitioner,
  });
  cleanUps.push(() => producer.disconnect());
  await producer.connect();
  const transaction = await producer.transaction();
  const messages = [{ key: ID, value: 'never committed', partition: partition(ID) }];
  await transaction.send({ topic: `${servers.prefix}.depth`, messages });
  run.send((script) => script.depth(ID, 'UPDATE', bid(2n)));
  await latest(shows('STALE', 1n), 'the stall');
  await transaction.abort();
  await latest(shows('LIVE', 2n), 'the update behind it');
});

test("with no publisher, a finished replay's book is LIVE, and a closed one only on its own day", async () => {
  const replayed = servers;
  const replay = await publisher({ live: false });
  replay.send((script) => script.depth(ID, 'IMAGE', bid(1n)).feed('HEARTBEAT'));
  await replay.close();
  servers = freshServers();
  const run = await publisher();
  const dayAt = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
  // A day ahead, so that midnight cannot fall within the test.
  const [over, current] = [{ day: dayAt(-1) }, { channel: 2, day: dayAt(1) }];
  run.send((script) => script.depth(ID, 'IMAGE', bid(1n), over).depth('optiq:2', 'IMAGE', bid(1n), current));
  const beat = (script) => script.feed('HEARTBEAT', 'CLOSED', over).feed('HEARTBEAT', 'CLOSED', current);
  const heart = setInterval(() => run.send(beat), 300);
  cleanUps.push(() => clearInterval(heart));
  await cachedLive();
  const yesterdays = follow();
  await yesterdays.latest(shows('LIVE', 1n), "an earlier day's book, under heartbeats");
  clearInterval(heart);
  await run.close();

  await yesterdays.latest(shows('STALE', 1n), 'the same without');
  await until(
    async () => (await getBook(servers, ID)).state === 'STALE' && !(await getAlive(servers, 2)),
    'alive to end',
  );
  expect(await follow().latest(Boolean, 'a first book')).toMatchObject({ state: 'STALE', closed: true });
  expect(await getBook(servers, 'optiq:2')).toMatchObject({ state: 'LIVE', closed: true });
  expect(await follow('optiq:2').latest(shows('LIVE', 1n), "the day's book")).toMatchObject({ closed: true });
  servers = replayed;
  expect(await follow().latest(shows('LIVE', 1n), "the replay's book")).toMatchObject({ closed: false });
});
