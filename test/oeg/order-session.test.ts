import { once } from 'node:events';
import {
  appendFileSync,
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { OrderSession, type Outcome, type Report, type SessionOptions } from '@tickbridge/optiq-oeg/session';
import { TcpServers } from '@tickbridge/simulator';
import { COMPACT_AFTER, JournalFile } from '../../libs/optiq-oeg/src/session/journal-file';
import { runCli } from '../support/cli';
import { spawnProgram } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';
import { freePort } from '../support/wait';
import { shown } from './captured-wire';
import { orderOf, SETTINGS, World } from './session-rig';

const scratch = scratchDirectories();
const cleanUps: (() => unknown)[] = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** A gateway on a real port, in a market that stands still. */
async function rig() {
  const world = new World();
  const port = await freePort();
  const tcp = await TcpServers.openGateway(world.simulation, [port]);
  cleanUps.push(() => tcp.close());
  const reports: Report[] = [];
  const outcomes: Outcome[] = [];
  const journal = join(scratch(), 'journal');
  const settings = {
    ...SETTINGS,
    gateways: [{ host: '127.0.0.1', port }],
    journal,
    reconnectMillis: 5,
    heartbeatMillis: 60_000,
  };
  function create(changes: Partial<SessionOptions> = {}) {
    const handlers = { onReport: (report) => reports.push(report), onOutcome: (outcome) => outcomes.push(outcome) };
    const session = new OrderSession({ ...settings, ...handlers, ...changes });
    cleanUps.push(() => session.close());
    return session;
  }
  const open = async (changes?: Partial<SessionOptions>) => {
    const session = create(changes);
    await session.open();
    return session;
  };
  return { world, order: orderOf(world), tcp, reports, outcomes, settings, journal, create, open };
}

test('each request gives its typed answer, a burst is paced, and a handler may send', async () => {
  const { order, open } = await rig();
  let hedge: Promise<Outcome>;
  const session = await open({
    rate: 3,
    maxQueueMillis: 60_000,
    onReport: ({ kind }) => void (kind === 'REPLACED' && (hedge = session.newOrder(order))),
  });
  const entered = await session.newOrder(order);
  const named = { ...order, originalClientOrderId: entered.clientOrderId };
  const outcomes = [entered, await session.replace({ ...named, quantity: 5n }), await hedge];
  const rest = await Promise.all([session.status(named), session.cancel(named), session.massCancel({})]);
  expect([...outcomes, ...rest].map((outcome) => outcome.status === 'DONE' && outcome.answer.kind)).toEqual(
    'ACCEPTED REPLACED ACCEPTED RESTATED CANCELLED MASS_CANCELLED'.split(' '),
  );
  await expect(session.newOrder({ ...order, quantity: -1n })).rejects.toThrow('quantity');
  await session.close();
  expect(await session.ended).toBeNull();
  await expect(session.newOrder(order)).rejects.toMatchObject({ code: 'CLOSED' });
});

test('a handler that throws ends the session, and the next run is given that report and its outcome', async () => {
  const { order, open, reports, outcomes } = await rig();
  const fault = new Error('the database is away');
  const first = await open({
    onReport: ({ kind }) => {
      if (kind === 'ACCEPTED') throw fault;
    },
  });
  const { clientOrderId, ...outcome } = await first.newOrder(order);
  expect([outcome, await first.ended]).toMatchObject([{ status: 'UNKNOWN', reason: 'CLOSED' }, fault]);
  await open();
  expect(shown(reports, 'kind')).toEqual(['ACCEPTED', 'CANCELLED']);
  expect(outcomes).toMatchObject([{ status: 'DONE', clientOrderId, request: order }]);
});

test('after kill -9 just behind an order, the built package finds its answer and sends nothing again', async () => {
  const { order, open, settings, reports, outcomes } = await rig();
  const script = `const { OrderSession } = require('tickbridge/oeg');
    const session = new OrderSession({ ...${JSON.stringify(settings)}, onReport() {} });
    session.open().then(() => {
      session.newOrder({ symbolIndex: ${order.symbolIndex}, side: 'BUY', price: ${order.price}n, quantity: 3n, clientOrderId: 77n });
      process.kill(process.pid, 'SIGKILL');
    });`;
  expect(await spawnProgram(process.execPath, ['--eval', script]).result).toMatchObject({
    signal: 'SIGKILL',
    stderr: '',
  });
  const session = await open();
  expect(shown(reports, 'kind')).toEqual(['ACCEPTED', 'CANCELLED']);
  expect(outcomes).toMatchObject([{ status: 'DONE', clientOrderId: 77n, request: { quantity: 3n } }]);
  expect(await session.newOrder(order)).toMatchObject({ answer: { position: { sequence: 4 } } });
});

test('an open that fails says why, and frees the journal', async () => {
  const { create, journal, tcp } = await rig();
  await expect(create({ partitionId: 9, journal: `${journal}9` }).open()).rejects.toThrow(
    'Unknown_Connection_Identifier',
  );
  tcp.close();
  await expect(create().open(50)).rejects.toMatchObject({ code: 'TIMEOUT' });
  expect(existsSync(`${journal}.lock`)).toBe(false);
  expect(() => create({ rate: 0, firmId: 'FAR TOO LONG', heartbeat: 5 } as never)).toThrow(/firmId.*rate.*heartbeat/);
  expect(() => create({ onReport: undefined })).toThrow('onReport must be a function');
});

test('a mass cancel with no scope is one outcome for all its books, and still goes out when the session closes', async () => {
  const { world, open, order, reports } = await rig();
  const session = await open();
  const knownSince = new Date(reports[0].position.day * 86_400_000).toISOString().slice(0, 10);
  expect(await session.massCancel()).toMatchObject({ status: 'DONE', answer: { orders: 0, knownSince } });
  for (const each of [order, order, orderOf(world, 'SELL', 30, 1)])
    await session.newOrder({ ...each, timeInForce: 'GTC' });
  await session.replace({ ...session.orders()[0], quantity: 3n });
  expect(shown(session.orders(), 'quantity timeInForce')).toEqual(['3 GTC', '10 GTC', '10 GTC']);
  const [outcome] = await Promise.all([session.massCancel({}), session.close()]);
  expect([outcome, session.orders()]).toMatchObject([
    { status: 'DONE', answer: { kind: 'MASS_CANCELLED', orders: 3 } },
    [],
  ]);
});

test('a handler may name the order of which it is hearing', async () => {
  const { open, order } = await rig();
  let cancelled: Promise<Outcome>;
  const session = await open({
    onReport: ({ kind, orderId }) => void (kind === 'ACCEPTED' && (cancelled = session.cancel({ orderId }))),
  });
  await session.newOrder(order);
  expect(await cancelled).toMatchObject({ status: 'DONE' });
});

test('a stop that triggers while its cancellation is on the way is cancelled all the same', async () => {
  const { world, open, order, outcomes } = await rig();
  const session = await open();
  const ask = world.simulation.listings[0].book.best('ASK').price;
  await session.newOrder({ ...order, type: 'STOP_LIMIT', stopPrice: ask });
  const [{ orderId }] = session.orders();
  const cancelled = session.cancel({ orderId });
  // The gateway reads no socket while this runs.
  const other = world.join({ logicalAccessId: 2 });
  other.ask({ ...order, price: ask, quantity: 1n });
  expect([(await cancelled).status, shown(outcomes, 'status'), session.orders()]).toEqual([
    'DONE',
    ['DONE', 'REJECTED', 'DONE'],
    [],
  ]);
});

test('once the gateway has given up its numbers, no old position is taken, even when it has reached it again', async () => {
  const { world, open, order, reports, journal } = await rig();
  const trade = async (count: number, changes = {}) => {
    const session = await open(changes);
    for (let at = 0; at < count; at++)
      await session.newOrder({ ...order, type: 'MARKET', price: undefined, quantity: 1n });
    await session.close();
  };
  await trade(3);
  const resumeAfter = reports.at(-1).position;
  const { history } = world.simulation.gateway['sessions'].get(1);
  const lost = history.splice(3);
  await expect(open({ resumeAfter })).rejects.toThrow('remove the journal');
  history.push(...lost);
  await expect(open()).rejects.toMatchObject({ code: 'RENUMBERED' });
  rmSync(journal);
  await expect(open({ resumeAfter })).rejects.toMatchObject({ code: 'RENUMBERED' });
  reports.length = 0;
  await trade(1);
  await trade(1, { resumeAfter: reports.at(-1).position });
  expect(reports.filter(({ kind }) => kind === 'FILLED')).toHaveLength(5);
});

test('a worker thread is refused the journal that its process has open', async () => {
  const { open, settings } = await rig();
  await open();
  const script = `const { workerData, parentPort } = require('node:worker_threads');
    const { OrderSession } = require(${JSON.stringify(join(PROJECT_ROOT, 'dist/oeg.js'))});
    new OrderSession({ ...workerData, onReport() {} }).open().catch((error) => parentPort.postMessage(error.message));`;
  const [text] = await once(new Worker(script, { eval: true, workerData: settings }), 'message');
  expect(text).toContain('another session has it open');
});

test('a journal that version 0.1.0 wrote opens whole, and its orders are learnt again from the gateway', async () => {
  const path = join(scratch(), 'journal');
  copyFileSync(join(__dirname, 'released-journal.txt'), path);
  const file = await JournalFile.open(path, true);
  await file.close();
  // What that program did: an order that rests, one that trades, one whose Ack is lost, and one that is lost itself.
  const world = new World({ startMillis: Date.UTC(2026, 0, 5, 8) });
  const member = world.join();
  const order = { ...orderOf(world), cancelOnDisconnect: false };
  const { orderId } = member.ask({ ...order, clientOrderId: 1n }).answer;
  member.ask({ ...order, type: 'MARKET', price: undefined, quantity: 1n, clientOrderId: 2n });
  member.ask({ ...order, timeInForce: 'GTC', clientOrderId: 3n });
  member.reports.length = member.outcomes.length = 0;
  member.journal = file.state.entries();
  member.restart();
  world.run(6000);
  expect(shown(member.outcomes, 'clientOrderId status')).toEqual(['3 DONE', '4 NOT_RECEIVED']);
  expect(shown(member.reports, 'kind clientOrderId')).toEqual(['ACCEPTED 3']);
  expect([shown(member.orders, 'clientOrderId enteredAs'), [...member.positions.values()]]).toEqual([
    ['1 UNKNOWN', '3 LIMIT'],
    [1n],
  ]);
  expect(member.ask({ ...order, kind: 'replace', orderId, quantity: 4n }).status).toBe('DONE');
  expect(member.ask({ kind: 'massCancel' }).answer.orders).toBe(2);
});

describe('the journal', () => {
  const request = { kind: 'massCancel', clientOrderId: -(2n ** 62n) } as const;
  async function written() {
    const path = join(scratch(), 'journal');
    const journal = await JournalFile.open(path, true);
    const add = (entry) => [journal.state.apply(entry), journal.append(entry)];
    add({ type: 'day', session: '1:1', day: 20_000, sent: 0, received: 0, answered: 0 });
    add({ type: 'listed', id: 1, books: [{ symbolIndex: 5, emm: 1 }] });
    add({ type: 'sent', number: 1, clientOrderId: request.clientOrderId, request, after: 0 });
    return { path, journal, add };
  }

  test('stays short, is private, and gives the state back, whatever a crash left of its last line', async () => {
    const { path, journal, add } = await written();
    for (let sequence = 1; sequence <= COMPACT_AFTER; sequence++) add({ type: 'received', sequence });
    await journal.close();
    expect([statSync(path).size < 1000, statSync(path).mode & 0o777]).toEqual([true, 0o600]);
    appendFileSync(path, '1234abcd {"type":"rec');
    const again = await JournalFile.open(path, true);
    await again.close();
    expect(again.state).toEqual(journal.state);
    expect(again.state).toMatchObject({ received: COMPACT_AFTER, unanswered: { size: 1 }, lists: { size: 1 } });
  });

  test('is refused, and left alone, if it is damaged, foreign or in use', async () => {
    const { path, journal } = await written();
    const open = () => JournalFile.open(path, true);
    await expect(open).rejects.toThrow('another session has it open');
    await journal.close();
    const other = spawnProgram(process.execPath, ['--eval', 'setInterval(() => 0, 1000)']);
    writeFileSync(`${path}.lock`, String(other.pid));
    await expect(open).rejects.toThrow(`process ${other.pid} holds`);
    other.kill();
    await once(other, 'close');
    const damaged = readFileSync(path, 'utf8').replace('"number":1', '"number":2');
    for (const [content, text] of [
      [damaged, 'line 4 is damaged'],
      ['my notes', 'some other file'],
    ]) {
      writeFileSync(path, content);
      await expect(open).rejects.toThrow(text);
      expect(readFileSync(path, 'utf8')).toBe(content);
    }
  });
});

test('the command and the client are built without the code that sends orders', () => {
  const dist = join(PROJECT_ROOT, 'dist');
  const hasSession = (name: string) =>
    readdirSync(dist)
      .filter((file) => file.startsWith(name) && file.endsWith('.js.map'))
      .flatMap((file) => JSON.parse(readFileSync(join(dist, file), 'utf8')).sources)
      .some((source) => source.includes('optiq-oeg/src/session/'));
  expect(['cli', 'client', 'oeg'].filter(hasSession)).toEqual(['oeg']);
});

test.each([
  ['--gateway-rate 5', 'need --gateway'],
  ['--gateway 22000 --protocol utp', 'needs the protocol mdg'],
])('simulate %s is refused', async (flags, text) => {
  const result = await runCli(['simulate', '--print-config', ...flags.split(' ')]);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(text) });
});
