import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer as createHttpServer, request } from 'node:http';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { registerSchemas } from '@tickbridge/kafka';
import { LOOPBACK } from '../../deploy/local-stack';
import { scratchFolder } from '../../libs/capture/src/testing/files';
import { CHANNEL, SYMBOL, TinyFeed } from '../source/feed';
import { eventsIn } from '../source/topics';
import { freePort, until } from '../support/wait';
import { Scene } from './scene';

jest.setTimeout(300_000);

const { save } = scratchFolder();
let scene: Scene;
beforeEach(() => void (scene = new Scene()));
afterEach(() => scene.end());

const channelAt = (id: number, port: number) => [{ id, lines: [{ group: LOOPBACK, port }] }];

/** A way to the registry that can be cut, since the registry itself forgets its schemas when it stops. */
async function relayTo(registry: string) {
  const url = new URL(registry);
  const sockets: Socket[] = [];
  const server = createServer((near) => {
    const far = connect(Number(url.port), url.hostname);
    for (const socket of [near, far]) sockets.push(socket.on('error', () => undefined));
    near.pipe(far).pipe(near);
  }).listen(0, LOOPBACK);
  await once(server, 'listening');
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}${url.pathname}`,
    stop: () => (server.close(), sockets.forEach((socket) => socket.destroy())),
  };
}

test("with the registry gone, ingest publishes, stays ready, and learns another group's standing data", async () => {
  const relay = await scene.own(relayTo(scene.addresses.registry));
  const port = await freePort();
  const ingest = await scene.start(channelAt(CHANNEL, port), { registry: { url: relay.url }, silence: '10m' });
  relay.stop();
  await expect(fetch(relay.url)).rejects.toThrow();

  const socket = createSocket('udp4');
  scene.defer(() => socket.close());
  const feed = new TinyFeed(() => BigInt(Date.now()) * 1_000_000n);
  for (const packet of [feed.startOfDay(), feed.clear(), feed.bid(99n, 5n)]) socket.send(packet, port, LOOPBACK);
  const fields = `<SymbolIndex>${SYMBOL}</SymbolIndex><PriceDecimals>3</PriceDecimals>`;
  const standingData = [save(`<StandingDataUnitary>${fields}</StandingDataUnitary>`)];
  await scene.start(channelAt(10_091, await freePort()), { group: 'reference', standingData });
  await until(
    async () => (await eventsIn(scene.prefix, 'depth')).some((each) => each.priceDecimals === 3),
    'the scale',
  );

  socket.send(feed.trade(7n), port, LOOPBACK);
  const [trade] = await until(() => eventsIn(scene.prefix, 'trades').then((all) => all.length > 0 && all), 'the trade');
  expect(trade).toMatchObject({ price: 7n, priceDecimals: 3 });
  expect((await ingest.get('/readyz')).status).toBe(200);
  expect((await ingest.stop('SIGTERM')).code).toBe(0);
});

test('an incompatible schema stops the start, naming the subject and the remedy, before any event', async () => {
  const subject = `${scene.prefix}.trades-value`;
  const schema = {
    type: 'record',
    name: 'Trade',
    namespace: 'tickbridge',
    fields: [{ name: 'price', type: 'double' }],
  };
  await fetch(`${scene.addresses.registry}/subjects/${subject}/versions`, {
    method: 'POST',
    headers: { 'content-type': 'application/vnd.schemaregistry.v1+json' },
    body: JSON.stringify({ schema: JSON.stringify(schema) }),
  });
  const { code, stderr } = await (await scene.launch(channelAt(CHANNEL, await freePort()))).child.result;
  expect(stderr).toMatch(
    new RegExp(`^tickbridge: The schema for subject ${subject} is incompatible.*Use another prefix`, 'm'),
  );
  expect(code).toBe(1);
  expect(await eventsIn(scene.prefix, 'feed')).toEqual([]);
});

test.each([409, 500])('a registration that slowly loses a race with a %i is made again', async (status) => {
  const url = new URL(scene.addresses.registry);
  let posts = 0;
  const server = createHttpServer((asked, answer) => {
    const { method, headers, url: path } = asked;
    if (method === 'POST' && ++posts === 1) return void sleep(1200).then(() => answer.writeHead(status).end('{}'));
    asked.pipe(
      request(url, { method, headers, path }, (far) => far.pipe(answer.writeHead(far.statusCode, far.headers))),
    );
  }).listen(0, LOOPBACK);
  await once(server, 'listening');
  const relay = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}${url.pathname}`;
  const schemas = [
    {
      subject: `${scene.prefix}.raced-value`,
      schema: { type: 'record', name: 'Raced', namespace: 'test', fields: [] },
    },
  ];
  const ids = await registerSchemas({ url: relay }, schemas).finally(() => server.close());
  expect([ids, posts]).toEqual([await registerSchemas({ url: url.href }, schemas), 2]);
});
