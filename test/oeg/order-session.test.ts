import { once } from 'node:events';
import { appendFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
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
  return { order: orderOf(world), tcp, reports, outcomes, settings, journal, create, open };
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

describe('the journal', () => {
  const request = { kind: 'massCancel', clientOrderId: -(2n ** 62n) } as const;
  function written() {
    const path = join(scratch(), 'journal');
    const journal = new JournalFile(path, true);
    const add = (entry) => [journal.append(entry), journal.state.apply(entry)];
    add({ type: 'day', session: '1:1', day: 20_000, sent: 0, received: 0, answered: 0 });
    add({ type: 'listed', id: 1, books: [{ symbolIndex: 5, emm: 1 }] });
    add({ type: 'sent', number: 1, clientOrderId: request.clientOrderId, request, after: 0 });
    return { path, journal, add };
  }

  test('stays short, is private, and gives the state back, whatever a crash left of its last line', () => {
    const { path, journal, add } = written();
    for (let sequence = 1; sequence <= COMPACT_AFTER; sequence++) add({ type: 'received', sequence });
    journal.close();
    expect([statSync(path).size < 1000, statSync(path).mode & 0o777]).toEqual([true, 0o600]);
    appendFileSync(path, '1234abcd {"type":"rec');
    const again = new JournalFile(path, true);
    again.close();
    expect(again.state).toEqual(journal.state);
    expect(again.state).toMatchObject({ received: COMPACT_AFTER, unanswered: { size: 1 }, lists: { size: 1 } });
  });

  test('is refused, and left alone, if it is damaged, foreign or in use', async () => {
    const { path, journal } = written();
    const open = () => new JournalFile(path, true);
    expect(open).toThrow('this process has it open');
    journal.close();
    const other = spawnProgram(process.execPath, ['--eval', 'setInterval(() => 0, 1000)']);
    writeFileSync(`${path}.lock`, String(other.pid));
    expect(open).toThrow(`process ${other.pid} holds`);
    other.kill();
    await once(other, 'close');
    const damaged = readFileSync(path, 'utf8').replace('"number":1', '"number":2');
    for (const [content, text] of [
      [damaged, 'line 4 is damaged'],
      ['my notes', 'some other file'],
    ]) {
      writeFileSync(path, content);
      expect(open).toThrow(text);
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
