import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { EventDecoder, streamEvents } from '@tickbridge/client';
import { exactAvroOptions, TOPICS } from '@tickbridge/events';
import { Type } from 'avsc';
import { freshServers, ScriptedPublisher } from '../client/scripted-publisher';
import { until } from '../support/wait';
import { getJson, openGateway } from './rig';

jest.setTimeout(240_000);

const ID = 'optiq:1';
const schemaOf = (name: string) => TOPICS.find(({ topic }) => topic === name).schema as { fields: object[] };
const cleanUps: (() => unknown)[] = [];
/** The ids to which the registry has given another meaning, or with null none. */
const meanings = new Map<number, object | null>();
let servers, publisher: ScriptedPublisher, tradesId: number;

beforeAll(async () => {
  const real = freshServers();
  publisher = (await ScriptedPublisher.open(real)).startHeartbeats();
  await publisher.commit((script) => script.depth(ID, 'IMAGE').trade(ID, 7n, 1n));
  tradesId = (await getJson(real.registry.url, `/subjects/${real.prefix}.trades-value/versions/latest`)).body.id;
  const relay = createServer(async ({ url }, answer) => {
    const schema = meanings.get(Number(/^\/schemas\/ids\/(\d+)/.exec(url)?.[1]));
    const { status, body } =
      schema === undefined
        ? await getJson(real.registry.url, url)
        : { status: schema ? 200 : 404, body: schema ? { schema: JSON.stringify(schema) } : { message: 'not found' } };
    answer.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  cleanUps.push(
    () => publisher.close(),
    () => relay.close(),
  );
  servers = { ...real, registry: { url: `http://127.0.0.1:${(relay.address() as AddressInfo).port}` } };
});
afterEach(() => meanings.clear());
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())));

const firstTrade = async () =>
  (await streamEvents(servers, 'trades', { from: 'beginning', stopAtEnd: true }).next()).value;

test('a decoder follows an id through its meanings, and still reads what was written under the first', async () => {
  const trade = await firstTrade();
  const older = schemaOf('trades');
  const newer = { ...older, fields: [...older.fields, { name: 'later', type: 'long', default: 0 }] };
  const [old, recent] = [older, newer].map((schema) => {
    const header = Buffer.alloc(5);
    header.writeInt32BE(tradesId, 1);
    return Buffer.concat([
      header,
      Type.forSchema(schema as never, exactAvroOptions()).toBuffer({ ...trade, later: 1n }),
    ]);
  });
  const decoder = new EventDecoder(servers, 'trades');
  const reads = (value: Buffer, wanted: string) =>
    until(async () => {
      const event = await decoder.read(value);
      return (typeof event === 'string' ? event : `price ${event.price}`).includes(wanted);
    }, wanted);

  meanings.set(tradesId, null);
  await reads(old, `cannot get schema ${tradesId}`);
  meanings.set(tradesId, schemaOf('bbo'));
  await reads(old, `is not one of ${servers.prefix}.trades`);
  meanings.set(tradesId, older);
  await reads(old, 'price 7');
  expect(await decoder.read(recent)).toContain('does not match');
  meanings.set(tradesId, newer);
  await reads(recent, 'price 7');
  expect(await decoder.read(old)).toMatchObject({ price: 7n });
});

test("trades whose id now names the BBO's schema stop a stream; the gateway skips them, says so, and goes on", async () => {
  meanings.set(tradesId, schemaOf('bbo'));
  await expect(firstTrade()).rejects.toThrow(/trades, partition \d, offset 0: schema \d+ .* is not one of/);
  const gateway = await openGateway(servers);
  cleanUps.push(gateway.close);
  const get = async (path: string) => (await getJson(gateway.url, path)).body;
  expect((await get('/v1/health')).problems).toContainEqual(
    expect.stringMatching(/skipped 1 of the trades .* since 2/),
  );
  expect(gateway.logged.join()).toContain('is not one of');
  expect((await get(`/v1/trades/${ID}`)).trades).toEqual([]);

  meanings.clear();
  await until(async () => {
    await publisher.commit((script) => script.trade(ID, 8n, 1n));
    return (await get(`/v1/trades/${ID}`)).trades.at(-1)?.price === '8';
  }, 'a trade to be read');
});
