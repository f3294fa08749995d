import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { streamEvents } from '@tickbridge/client';
import { toExactJson, TOPICS } from '@tickbridge/events';
import { type OrderReport, OrderSession, type Report, type TradeReport } from '@tickbridge/optiq-oeg/session';
import { channelConfigs, Simulation } from '@tickbridge/simulator';
import { Random } from '../../services/simulator/src/random';
import { cliCommand, spawnCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';
import { PCAP_HEADER, shown } from './captured-wire';
import { CuttingRelay } from './cutting-relay';
import { SETTINGS } from './session-rig';

const SEED = 8;
const INSTRUMENTS = 4;
const ORDERS = 150;
const ACCOUNT = 'ACCOUNT-7731';
const scratch = scratchDirectories();
const cleanUps: (() => unknown)[] = [];
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())));

async function published(prefix: string, topic) {
  const { kafka, registry } = servers();
  const source = { kafka: { brokers: [kafka] }, registry: { url: registry }, prefix };
  const events = [];
  for await (const event of streamEvents(source, topic, { from: 'beginning', stopAtEnd: true }))
    events.push(JSON.parse(toExactJson(event)));
  return events;
}

async function twoFreePorts() {
  for (;;) {
    const port = await freePort();
    if ((await freePort(port + 1)) === port + 1) return port;
  }
}

const pageOf = (port: number, path: string) => fetch(`http://127.0.0.1:${port}/${path}`);

/** `simulate`, `ingest` and `order-tap`, each a process, with the tap on a relay before the gateway. */
async function startAll(directory: string, market: string, own: string) {
  const { kafka, registry } = servers();
  const channels = channelConfigs({});
  for (const { lines, snapshot } of channels)
    for (const line of [...lines, ...(snapshot?.lines ?? [])]) line.port = await freePort();
  const [ingestPort, tapPort, gatewayPort] = [await freePort(), await freePort(), await twoFreePorts()];
  const configOf = (port: number, more: object) => {
    const path = join(directory, `${port}.yaml`);
    const shared = { kafka: { brokers: [kafka], partitions: 1 }, registry: { url: registry }, prefix: market };
    writeFileSync(path, JSON.stringify({ ...shared, http: { host: '127.0.0.1', port }, ...more }));
    return ['--config', path];
  };
  const config = configOf(ingestPort, { channels });
  const ingest = spawnCli(['ingest', ...config]);
  cleanUps.push(() => ingest.kill('SIGKILL'));
  await until(async () => (await pageOf(ingestPort, 'readyz')).ok, 'ingest');

  const flags = `--seed ${SEED} --instruments ${INSTRUMENTS} --rate 100 --gateway ${gatewayPort} --gateway-failover 5`;
  const simulator = spawnCli(['simulate', ...config, ...flags.split(' '), '--truth', join(directory, 'truth.jsonl')]);
  const [command, ...first] = cliCommand();
  const tapFlags = [
    '--prefix',
    own,
    ...configOf(tapPort, { orderTap: { placeWait: '1m' }, spool: { directory: 'spool' } }),
  ];
  const tap = spawn(command, [...first, 'order-tap', '-', ...tapFlags], { stdio: ['pipe', 'ignore', 'pipe'] });
  const tapEnd = { exit: once(tap, 'close'), log: '' };
  tap.stderr.on('data', (text) => (tapEnd.log += text));
  tap.stdin.on('error', () => undefined).write(PCAP_HEADER);
  const relay = new CuttingRelay(SEED, (records) => tap.stdin.write(records));
  cleanUps.push(() => [simulator.kill('SIGKILL'), tap.kill('SIGKILL'), relay.close()]);
  await until(
    async () => (await published(market, 'status')).some(({ state }) => state === 'CONTINUOUS'),
    'the market to open',
  );
  await until(
    async () => /tap_public_events_total [1-9]/.test(await (await pageOf(tapPort, 'metrics')).text()),
    'the tap to hear the public feed',
  );
  const gateways = [await relay.before(gatewayPort), await relay.before(gatewayPort + 1)];
  return { ingest, simulator, tap, tapEnd, relay, gateways };
}

/** Sends each order until it is accepted, in two runs of the library on one journal, and goes on past a failover. */
async function trade(directory: string, gateways, relay: CuttingRelay) {
  const reports: Report[] = [];
  const open = async () => {
    const options = { ...SETTINGS, gateways, rate: 80, reconnectMillis: 10, answerMillis: 60_000 };
    const session = new OrderSession({
      ...options,
      journal: join(directory, 'journal'),
      onReport: (report) => reports.push(report),
    });
    cleanUps.push(() => session.close());
    await session.open();
    return session;
  };
  const random = new Random(SEED, 'orders');
  const shares = new Simulation({ seed: SEED, instruments: INSTRUMENTS }).universe.traded.filter(
    ({ byOrder }) => byOrder,
  );
  let session = await open();
  for (let count = 0; count < ORDERS; count++) {
    if (count === ORDERS / 2) session = await session.close().then(open);
    const { symbol: symbolIndex, close, tick } = random.pick(shares);
    const terms = { price: close + tick * BigInt(random.between(-8, 8)), quantity: BigInt(random.between(1, 400)) };
    const order = {
      ...{ symbolIndex, side: random.pick(['BUY', 'SELL'] as const), ...terms, cancelOnDisconnect: random.chance(0.5) },
      fields: { ClearingFields: [{ accountNumber: ACCOUNT }] },
    };
    // This gateway loses nothing in a failover, so here even an UNKNOWN may be repeated.
    do await session.ready();
    while ((await session.newOrder(order)).status !== 'DONE');
  }
  relay.cutting = false;
  await until(() => reports.some(({ kind }) => kind === 'RESYNCHRONIZED'), 'a failover');
  do await session.ready();
  while ((await session.massCancel({})).status !== 'DONE');
  await session.close();
  return reports;
}

test('orders sent through cuts, a restart and a failover are in md.orders, and each fill once in both feeds', async () => {
  const [directory, market, own] = [scratch(), uniquePrefix(), uniquePrefix()];
  const { ingest, simulator, tap, tapEnd, relay, gateways } = await startAll(directory, market, own);
  const reports = await trade(directory, gateways, relay);
  const accepted = reports.filter(({ kind }) => kind === 'ACCEPTED') as OrderReport[];
  const fills = reports.filter(({ kind }) => kind === 'FILLED') as TradeReport[];
  expect(reports.map(({ position }) => position.sequence)).toEqual(reports.map((_, at) => at + 1));
  expect(accepted).toHaveLength(ORDERS);
  expect(Math.min(relay.cuts, fills.length / 5, reports.filter((each) => each['onDisconnect']).length)).toBeGreaterThan(
    5,
  );

  const expected = reports.filter(({ kind }) => /^(ACCEPTED|FILLED|CANCELLED|BUSTED|REJECTED)$/.test(kind));
  simulator.kill('SIGTERM');
  expect(await simulator.result).toMatchObject({ code: 0 });
  await until(async () => (await published(own, 'executions')).length >= expected.length, 'the private events');
  tap.stdin.end();
  const truth = readFileSync(join(directory, 'truth.jsonl'), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  const trueTrades = truth.filter(({ kind }) => kind === 'trade');
  await until(async () => (await published(market, 'trades')).length >= trueTrades.length, 'the public trades');
  ingest.kill('SIGTERM');
  expect([(await tapEnd.exit)[0], (await ingest.result).code]).toEqual([0, 0]);
  const topics = TOPICS.map(async ({ topic }) => [topic, await published(market, topic)]);
  const everything = Object.fromEntries(await Promise.all(topics));
  const { trades, orders } = everything;

  // The private topic has each of the gateway's reports once, though many passed the tap twice.
  const executions = await published(own, 'executions');
  expect(shown(executions, 'marketSequence action')).toEqual(
    expected.map(({ position, kind }) => `${position.sequence} ${kind}`),
  );
  const filled = executions.filter(({ action }) => action === 'FILLED');
  expect(shown(filled, 'orderId tradeId price quantity')).toEqual(shown(fills, 'orderId tradeId price quantity'));
  expect(tapEnd.log).toMatch(/[1-9]\d* repeat/);

  // A public trade has no id of the exchange's, so it is known by its terms: the feed has the engine's trades exactly,
  // and each of ours takes one of them for itself.
  const TERMS = 'instrumentId eventTime price quantity';
  expect(shown(trades, `action ${TERMS}`).sort()).toEqual(shown(trueTrades, `action ${TERMS}`).sort());
  const unclaimed = shown(
    trades.filter(({ action }) => action === 'NEW'),
    TERMS,
  );
  for (const terms of shown([...new Map(filled.map((fill) => [fill.tradeId, fill])).values()], TERMS)) {
    expect(unclaimed).toContain(terms);
    unclaimed.splice(unclaimed.indexOf(terms), 1);
  }

  // Each order is in the public book with what it did not trade on entry, behind those that the tap counted.
  const resting = new Map<string, { queue: string; quantity: bigint }>();
  const added = new Map<string, string[]>();
  for (const { action, instrumentId, orderId, previousOrderId, side, price, quantity } of orders) {
    const queue = `${instrumentId} ${side} ${price}`;
    if (action === 'ADD') {
      const ahead = [...resting.values()].filter((each) => each.queue === queue);
      const place = `${ahead.length} ${ahead.reduce((sum, each) => sum + each.quantity, 0n)}`;
      added.set(orderId, [...(added.get(orderId) ?? []), `${queue} ${quantity} ${place}`]);
    }
    resting.delete(previousOrderId ?? orderId);
    if (action === 'ADD' || action === 'MODIFY') resting.set(orderId, { queue, quantity: BigInt(quantity) });
  }
  for (const event of executions.filter(({ action }) => action === 'ACCEPTED')) {
    const onEntry = filled.findLast(
      ({ orderId, eventTime }) => orderId === event.orderId && eventTime === event.eventTime,
    );
    const left = onEntry?.leavesQuantity ?? event.quantity;
    const owed = shown([{ ...event, left }], 'instrumentId side price left ordersAhead quantityAhead');
    expect(added.get(event.publicOrderId)).toEqual(left === '0' ? undefined : owed);
    expect(Number(event.roundTripLatency)).toBeGreaterThan(Number(event.engineLatency));
  }
  expect(accepted.filter(({ publicOrderId }) => added.has(String(publicOrderId))).length).toBeGreaterThan(ORDERS / 3);

  const secrets = [ACCOUNT, SETTINGS.firmId, ...accepted.map(({ clientOrderId }) => String(clientOrderId))];
  const told = JSON.stringify([everything, ingest.output, simulator.output, tapEnd.log]);
  expect(secrets.filter((secret) => told.includes(secret))).toEqual([]);
  expect(JSON.stringify(executions)).not.toContain(ACCOUNT);
});
