import { execFileSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { Redis } from 'ioredis';
import { tickAt } from '@tickbridge/client';
import { startKafka } from '../../deploy/local-stack';
import { scratchFolder } from '../../libs/capture/src/testing/files';
import { spawnCli } from '../support/cli';
import type { RunningProgram } from '../support/program';
import { servers, uniquePrefix } from '../support/servers';
import { eventually, freePort, until } from '../support/wait';
import { CHANNEL, SNAPSHOT_CHANNEL, SYMBOL, TinyFeed } from './feed';
import { eventsIn } from './topics';

jest.setTimeout(240_000);
const { path, save } = scratchFolder();
const HOST = '127.0.0.1';
const sender = createSocket('udp4');
const children: RunningProgram[] = [];
const liveFeed = () => new TinyFeed(() => BigInt(Date.now()) * 1_000_000n);
afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));
afterAll(() => void sender.close());

async function launch(settings = {}, channelId = CHANNEL, env = {}) {
  const [http, a, b, snapshot] = [await freePort(), await freePort(), await freePort(), await freePort()];
  const lines = (...ports: number[]) => ports.map((port) => ({ group: HOST, port }));
  const config = {
    kafka: { brokers: [servers().kafka], partitions: 1 },
    registry: { url: servers().registry },
    redis: { url: servers().redis },
    prefix: uniquePrefix(),
    http: { host: HOST, port: http },
    silence: '10m',
    channels: [{ id: channelId, lines: lines(a, b), snapshot: { id: SNAPSHOT_CHANNEL, lines: lines(snapshot) } }],
    ...settings,
  };
  const child = spawnCli(['ingest', '--config', save(JSON.stringify(config))], { env });
  children.push(child);
  const get = (path: string) => fetch(`http://${HOST}:${http}${path}`);
  const state = async () => (await get('/readyz')).json();
  const sendTo = async (port: number, ...packets: Buffer[]) => {
    for (const packet of packets) await new Promise((sent) => sender.send(packet, port, HOST, sent));
  };
  return {
    ...{ child, get, state, sendTo, prefix: config.prefix, ports: { a, b, snapshot } },
    send: (...packets: Buffer[]) => sendTo(a, ...packets),
    heard: (count: number) => until(async () => (await state()).channels[0].messages >= count, `${count} messages`),
    stop: (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), child.result),
  };
}

async function start(...args: Parameters<typeof launch>) {
  const service = await launch(...args);
  const { child } = service;
  await until(async () => child.exitCode !== null || (await service.get('/readyz')).ok, 'readiness', 120_000);
  if (child.exitCode !== null) throw new Error(child.output.stderr);
  return service;
}

/** Whether anything has the port, found by sending to it: binding it would race with the service. */
async function listensOn(port: number) {
  const probe = createSocket('udp4');
  probe.connect(port, HOST);
  await once(probe, 'connect');
  const refused = once(probe, 'error', { signal: AbortSignal.timeout(500) });
  probe.send('?');
  return refused
    .then(
      () => false,
      () => true,
    )
    .finally(() => probe.close());
}

it('is ready on a silent feed, merges two lines, and flushes everything on SIGTERM', async () => {
  const service = await start({ gapWait: '10s' });
  const feed = liveFeed();
  expect((await service.get('/healthz')).status).toBe(200);
  expect((await service.get('/other')).status).toBe(404);
  expect(await service.state()).toMatchObject({ ready: true, reasons: [] });

  const before = BigInt(Date.now()) * 1_000_000n;
  const packets = [feed.startOfDay(), feed.clear(), feed.bid(99n, 5n), feed.trade(1n), feed.trade(2n)];
  await service.sendTo(service.ports.a, ...packets.toSpliced(3, 1));
  await service.sendTo(service.ports.b, ...packets);
  feed.trade(3n);
  // It waits behind the lost packet, so only the stop can publish it.
  await service.send(feed.trade(4n));
  const counts = [`line_packets_total{channel="10089",line="A"} 5`, `line_packets_total{channel="10089",line="B"} 5`];
  await until(async () => {
    const metrics = await (await service.get('/metrics')).text();
    return counts.every((count) => metrics.includes(`tickbridge_${count}\n`));
  }, 'the packets to be counted');

  const { code, stdout, stderr } = await service.stop();
  expect({ code, stdout }).toEqual({ code: 0, stdout: '' });
  expect(stderr.match(/.+/g)?.map((line) => JSON.parse(line).msg)).toContain('stopping on SIGTERM');
  const trades = await eventsIn(service.prefix, 'trades');
  expect(trades.map(({ price }) => price)).toEqual([1n, 2n, 4n]);
  expect(trades[0].receiveTime).toBeGreaterThan(before - 2_000_000n);
  expect(trades[0].receiveTime).toBeLessThan(BigInt(Date.now()) * 1_000_000n);
});

it('joins the snapshot line only to recover, and leaves its books stale when it stops', async () => {
  const service = await start();
  const feed = liveFeed();
  const redis = new Redis(servers().redis);
  const book = async () => JSON.parse((await redis.get(`${service.prefix}:book:{optiq:${SYMBOL}}:1`)) ?? '{}');
  try {
    await service.send(feed.startOfDay(), feed.clear(), feed.bid(99n, 5n));
    await until(async () => (await book()).bids?.length === 1, 'the first book');
    await until(async () => !(await listensOn(service.ports.snapshot)), 'the snapshot line to be closed');

    feed.bid(99n, 7n);
    await service.send(feed.trade(1n));
    await until(async () => (await book()).state === 'STALE', 'the gap');
    await until(async () => (await service.state()).joined.length === 3, 'the snapshot line to be joined');
    await service.sendTo(service.ports.snapshot, feed.snapshot(99n, 7n));
    await until(async () => (await book()).state === 'LIVE', 'the recovery');
    expect((await book()).bids).toMatchObject([{ price: '99', quantity: '7' }]);
    await until(async () => !(await listensOn(service.ports.snapshot)), 'the snapshot line to be left');

    expect((await service.stop('SIGINT')).code).toBe(0);
    expect((await book()).state).toBe('STALE');
    expect((await eventsIn(service.prefix, 'depth')).at(-1)).toMatchObject({ action: 'STALE', reason: 'SHUTDOWN' });
  } finally {
    redis.disconnect();
  }
});

it('keeps the packets that come while it starts, and reads them with the decimals that it then loads', async () => {
  // The start cannot end before something is written to a pipe.
  const pipe = path();
  execFileSync('mkfifo', [pipe]);
  const service = await launch({ standingData: [pipe] });
  const feed = liveFeed();
  await until(async () => (await service.state()).joined.length === 2, 'the lines to be joined', 120_000);
  await service.send(feed.startOfDay(), feed.clear(), feed.trade(1n), feed.trade(2n));
  await until(async () => (await service.state()).reasons.includes('loading standing data'), 'the load', 120_000);
  await service.send(feed.trade(3n));
  const record = `<SymbolIndex>${SYMBOL}</SymbolIndex><PriceDecimals>3</PriceDecimals>`;
  await writeFile(pipe, `<File><StandingDataUnitary>${record}</StandingDataUnitary></File>`);
  await until(async () => (await service.state()).ready, 'readiness');

  expect((await service.stop()).code).toBe(0);
  const trades = await eventsIn(service.prefix, 'trades');
  expect(trades).toMatchObject([1n, 2n, 3n].map((price) => ({ price, priceDecimals: 3 })));
});

/** Starts a service in one of whose threads some code is run on demand. */
async function startWith(thread: string, code: string) {
  const flag = path();
  const script = `
    const timer = setInterval(() => {
      if (!process.argv[1].includes('${thread}') || !require('fs').existsSync('${flag}')) return;
      clearInterval(timer);
      ${code};
    }, 20).unref();`;
  const service = await start({}, CHANNEL, { NODE_OPTIONS: `--require ${save(script)}` });
  return { ...service, strike: () => writeFileSync(flag, '') };
}

it.each(['receive', 'publish', 'cache'])('ends with the cause when its %s thread dies', async (name) => {
  const service = await startWith(`${name}-thread`, `throw new Error('a planted fault')`);
  service.strike();
  const { code, stderr } = await service.child.result;
  expect(code).toBe(1);
  expect(stderr).toContain(`tickbridge: The ${name} thread has ended: a planted fault`);
});

it('has its decimals and reports back after a restart', async () => {
  const first = await start();
  const feed = liveFeed();
  await first.send(feed.startOfDay(), feed.standingData(4), feed.report('X1'));
  await first.heard(3);
  await first.stop();

  const second = await start({ prefix: first.prefix });
  await second.send(feed.trade(1n), feed.report('X1'), feed.report('X2'));
  await second.heard(3);
  expect((await second.stop()).code).toBe(0);
  expect(await eventsIn(first.prefix, 'trades')).toMatchObject([{ price: 1n, priceDecimals: 4 }]);
  expect(await eventsIn(first.prefix, 'trade-reports')).toMatchObject([{ executionId: 'X1' }, { executionId: 'X2' }]);
  expect(await eventsIn(first.prefix, 'instruments')).toHaveLength(1);
});

it("follows the standing data that another group's file gives while it runs", async () => {
  const books = await start();
  const feed = liveFeed();
  await books.send(feed.startOfDay(), feed.clear(), feed.bid(99n, 5n));
  const fields = `<SymbolIndex>${SYMBOL}</SymbolIndex><PriceDecimals>3</PriceDecimals>`;
  const standingData = [save(`<StandingDataUnitary>${fields}</StandingDataUnitary>`)];
  await start({ prefix: books.prefix, group: 'reference', standingData }, 10_091);
  const rescaled = async () => (await eventsIn(books.prefix, 'depth')).find(({ priceDecimals }) => priceDecimals === 3);
  expect(await until(rescaled, 'the new scale')).toMatchObject({ action: 'IMAGE', levels: [{ price: 99n }] });
});

it('reads a standing-data file again when its link is swapped, and outlasts a damaged one', async () => {
  const record = (symbol: number, decimals: number) =>
    `<StandingDataUnitary><SymbolIndex>${symbol}</SymbolIndex><PriceDecimals>${decimals}</PriceDecimals></StandingDataUnitary>`;
  const link = `${save('')}.xml`;
  const swapIn = (records: string) => {
    symlinkSync(save(`<StandingDataFile>${records}</StandingDataFile>`), `${link}.new`);
    renameSync(`${link}.new`, link);
  };
  swapIn(record(1, 2) + record(2, 2));
  const service = await start({ standingData: [link] });
  const decimals = async () =>
    (await eventsIn(service.prefix, 'instruments')).map(({ priceDecimals }) => priceDecimals);
  await until(async () => (await decimals()).length === 2, 'the first file');

  swapIn(`${record(1, 3)}<StandingDataUnitary><SymbolIndex>2`);
  await until(() => service.child.output.stderr.includes(`keeping the standing data that it has`), 'the refusal');
  swapIn(record(1, 2) + record(2, 4));
  await until(async () => (await decimals()).length > 2, 'the new file');
  expect((await service.stop()).code).toBe(0);
  expect(await decimals()).toEqual([2, 2, 4]);
});

it("takes a folder's newest standing data and tick table, and then each newer file", async () => {
  const folder = path();
  mkdirSync(folder);
  const market = '<EMM>1</EMM><TickSizeIndexID>1</TickSizeIndexID>';
  const put = (name: string, decimals: number) =>
    writeFileSync(
      `${folder}/${name}`,
      `<StandingDataUnitary><SymbolIndex>1</SymbolIndex><PriceDecimals>${decimals}</PriceDecimals>${market}</StandingDataUnitary>`,
    );
  put('cash_20260105.xml', 3);
  put('cash_20260102.xml', 2);
  writeFileSync(`${folder}/ticks.csv`, 'TickSizeIndexID,FromPrice,TickSize\n1,0,0.05\n');
  const service = await start({ standingData: [folder] });
  const ticks = async () => (await eventsIn(service.prefix, 'instruments')).map((each) => tickAt(each, 1n));
  await until(async () => (await ticks()).length > 0, 'the first file');
  put('cash_20260106.xml', 4);
  await until(async () => (await ticks()).length > 1, 'the newer file');
  const metrics = await (await service.get('/metrics')).text();
  expect(metrics.match(/(?<=standing_data_timestamp_seconds.*\/)[\w.]+(?=")/g)).toEqual(['cash_20260106.xml']);
  expect((await service.stop()).code).toBe(0);
  expect(await ticks()).toEqual([50n, 500n]);
});

it('is ready without Redis, names that problem, and still publishes', async () => {
  const service = await launch({ redis: { url: `redis://${HOST}:${await freePort()}` } });
  await until(async () => (await service.get('/readyz')).ok, 'the start', 120_000);
  const problem = expect.objectContaining({ kind: 'REDIS_UNWRITABLE' });
  await eventually(async () =>
    expect(await service.state()).toMatchObject({ ready: true, problems: expect.arrayContaining([problem]) }),
  );
  const feed = liveFeed();
  await service.send(feed.startOfDay(), feed.trade(1n));
  await service.heard(2);
  expect((await service.stop()).code).toBe(0);
  expect(await eventsIn(service.prefix, 'trades')).toHaveLength(1);
});

it('says what a slow start waits for, and exits 0 if stopped meanwhile', async () => {
  const mute = createServer((socket) => socket.resume().on('error', () => undefined)).listen(0, HOST);
  await once(mute, 'listening');
  try {
    const service = await launch({ kafka: { brokers: [`${HOST}:${(mute.address() as AddressInfo).port}`] } });
    await once(mute, 'connection');
    expect(await service.state()).toMatchObject({ ready: false, reasons: ['connecting to Kafka and the registry'] });
    expect((await service.stop()).code).toBe(0);
  } finally {
    mute.close();
  }
});

it('names a line whose port is taken, and exits 1', async () => {
  const holder = createSocket('udp4').bind(0, HOST);
  await once(holder, 'listening');
  const { port } = holder.address();
  const { child } = await launch({ channels: [{ id: CHANNEL, lines: [{ group: HOST, port }] }] });
  const { code, stderr } = await child.result.finally(() => holder.close());
  expect(stderr).toContain(`tickbridge: cannot join channel 10089 line A (${HOST}:${port}): the port is taken`);
  expect(code).toBe(1);
});

it('exits 1, saying so, where Kafka cannot take the last events', async () => {
  const kafka = await startKafka();
  try {
    const service = await start({ kafka: { brokers: [kafka.address], partitions: 1 }, shutdownTimeout: 1 });
    await kafka.kill();
    const feed = liveFeed();
    await service.send(feed.startOfDay(), feed.trade(1n));
    await until(async () => (await service.state()).reasons.includes('Kafka is not taking events'), 'the outage');
    const { code, stderr } = await service.stop();
    expect(stderr).toMatch(/tickbridge: Kafka did not take the last events: .* 1 s after the stop/);
    expect(code).toBe(1);
  } finally {
    await kafka.kill();
    await kafka.stop();
  }
});
