import { startKafka, startRedis } from '../../deploy/local-stack';
import { freshServers, ScriptedPublisher } from '../client/scripted-publisher';
import { until } from '../support/wait';
import { connect, getJson, serverFlags, spawnGateway } from './rig';

const [ID, OTHER] = ['optiq:1', 'optiq:2'];
const cleanUps: (() => unknown)[] = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

test('the gateway starts before its topics, outlasts Redis and Kafka, says STALE, and recovers', async () => {
  const [kafka, redis] = await Promise.all([startKafka(), startRedis()]);
  cleanUps.push(() => Promise.all([kafka.stop(), redis.stop()]));
  const servers = { ...freshServers(kafka.address), redis: { url: redis.address } };
  const { child, url } = await spawnGateway(serverFlags(servers), { wait: false });
  cleanUps.push(() => child.kill('SIGKILL'));
  const get = (path: string) => getJson(url, path);
  const healthIs = (passes) => until(async () => passes((await get('/v1/health')).body), `health: ${passes}`, 180_000);
  expect((await fetch(`${url}/healthz`)).status).toBe(200);
  expect((await get('/readyz')).status).toBe(503);

  const publisher = (await ScriptedPublisher.open(servers)).startHeartbeats();
  cleanUps.push(() => publisher.close());
  const bid = (quantity: bigint) =>
    publisher.send((script) => script.depth(ID, 'IMAGE', [['BID', 1n, quantity, 1]]).trade(ID, 1n, quantity));
  const shows = (quantity: string) => (book) => book.state === 'LIVE' && book.bids[0].quantity === quantity;
  publisher.send((script) => script.depth(OTHER, 'IMAGE'));
  bid(1n);
  await until(
    async () => (await get('/readyz')).status === 200 && (await get(`/v1/books/${ID}`)).status === 200,
    'a book',
  );
  const reader = await connect(url);
  reader.subscribe('a', ID);
  await reader.book('a', shows('1'));

  // Kafka alone keeps a followed book right, for a new client too.
  await redis.kill();
  await healthIs(({ redis, ok }) => !redis && !ok);
  bid(2n);
  reader.subscribe('b', ID);
  reader.subscribe('c', OTHER);
  await Promise.all([reader.book('a', shows('2')), reader.book('b', shows('2'))]);
  expect(await reader.answer('c', 'error')).toMatchObject({ code: 'unavailable' });
  expect((await get(`/v1/books/${OTHER}`)).status).toBe(503);
  await redis.restart();
  await until(async () => (await get(`/v1/books/${OTHER}`)).body.state === 'LIVE', 'Redis to be filled again');

  await kafka.kill();
  reader.subscribe('c', OTHER);
  for (const id of ['a', 'c']) await reader.book(id, ({ state }) => state === 'STALE');
  expect((await get(`/v1/books/${ID}`)).body.state).toBe('STALE');
  await healthIs(({ kafka }) => !kafka);
  expect((await get('/readyz')).status).toBe(200);
  await kafka.restart();
  bid(3n);
  await Promise.all([reader.book('a', shows('3')), reader.book('c'), healthIs(({ ok }) => ok)]);
  const tape = () =>
    reader
      .of('trades')
      .reduce((all, { id, replace, trades }) => (id === 'a' ? [...(replace ? [] : all), ...trades] : all), []);
  await until(() => tape().length >= 3, 'the trades');
  expect(tape().map(({ quantity }) => quantity)).toEqual(['1', '2', '3']);

  child.kill('SIGTERM');
  expect(await reader.closed).toMatchObject({ code: 1001 });
  const { code, stderr } = await child.result;
  expect(code).toBe(0);
  expect(stderr.split('\n').length).toBeLessThan(60);
}, 600_000);
