import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { ChannelBacklog, CROWD, DATAGRAMS_AT_A_TIME, STREAK } from './channel-backlog';
import { Receiver } from './receiver';
import { Triage } from './triage';
import { WallClock } from './wall-clock';

const numbered = (count) => Array.from({ length: count }, (_, n) => `${n}`);
const toClose = [];

afterEach(() => Promise.all(toClose.splice(0).map((each) => each.close())));

async function bound(address = '127.0.0.1') {
  const socket = createSocket({ type: 'udp4', recvBufferSize: 1 << 20 });
  await once(socket.bind(0, address), 'listening');
  return socket;
}

async function senderTo(port, from?) {
  const sender = await bound(from);
  toClose.push(sender);
  sender.connect(port, '127.0.0.1');
  await once(sender, 'connect');
  return sender;
}

/** Call just after sending, which a connected socket does at once. All are waiting before any is heard. */
async function hearing(heard, count) {
  // A busy kernel may deliver late.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 250);
  for (let tries = 0; heard.length < count && tries < 1000; tries++) await sleep(10);
}

/** Hears each line's datagrams as if their events came so far apart. */
async function hear(lines, { nanosApart = 1, indirect = -1, removed = -1, triage = new Triage(() => '') } = {}) {
  const heard = [];
  const counts = { events: 0, crowds: 0 };
  const backlog = new ChannelBacklog(() => counts.crowds++, triage);
  const senders = [];
  for (const line of lines.keys()) {
    const socket = await bound();
    toClose.push(socket);
    const take = (bytes) => heard.push({ line, text: bytes.toString() });
    backlog.add(socket, line === indirect ? null : take);
    if (line === removed) backlog.remove(socket);
    socket.on('message', (bytes) => {
      take(bytes);
      backlog.follow(socket, { seconds: 0, nanos: counts.events++ * nanosApart });
    });
    senders.push(await senderTo(socket.address().port));
  }
  for (const [line, datagrams] of lines.entries()) for (const datagram of datagrams) senders[line].send(datagram);
  await hearing(heard, lines.flat().length);
  expect(lines.map((_, at) => heard.filter(({ line }) => line === at).map(({ text }) => text))).toEqual(lines);
  return { ...counts, heard };
}

test('a backlog is read without events, whole and in order, and a long one is a crowd, with a line down', async () => {
  const datagrams = [...numbered(CROWD + 40), '', 'x'.repeat(65_507), 'last'];
  const events = STREAK.datagrams + Math.ceil((datagrams.length - STREAK.datagrams) / (DATAGRAMS_AT_A_TIME + 1));
  expect(await hear([datagrams, []])).toMatchObject({ events, crowds: 1 });
});

test('a short backlog is no crowd', async () => {
  expect((await hear([numbered(CROWD - 1)])).crowds).toBe(0);
});

test('neither line gets further ahead than the events that began the streak', async () => {
  const { heard, events } = await hear([numbered(300), numbered(300)]);
  let lead = 0;
  const leads = heard.map(({ line }) => Math.abs((lead += line === 0 ? 1 : -1)));
  expect(Math.max(...leads)).toBeLessThanOrEqual(STREAK.datagrams + 1);
  expect(events).toBeLessThan(100);
});

test('an urgent line is read before the other, which is still heard whole', async () => {
  const triage = new Triage();
  triage.look = () => undefined;
  triage.watch = (_, lines) => void (lines.length === 2 && triage.urgent.add(lines[1]));
  const { heard } = await hear([numbered(200), numbered(200)], { triage });
  const meanwhile = heard
    .slice(
      0,
      heard.findLastIndex(({ line }) => line === 1),
    )
    .filter(({ line }) => line === 0);
  expect(meanwhile.length).toBeLessThan(20);
  expect(triage.urgent.size).toBe(0);
});

test("a channel is still read in turn while another's line is urgent", async () => {
  const triage = new Triage();
  triage.look = () => undefined;
  triage.urgent.add({ inode: 1, bufferBytes: 1 });
  expect((await hear([numbered(150), numbered(150)], { triage })).events).toBeLessThan(50);
});

const onLinux = process.platform === 'linux' ? test : test.skip;

onLinux("by Linux's own table, the first of two lines that are brimming goes ahead", async () => {
  const triage = new Triage();
  const watch = triage.watch.bind(triage);
  triage.watch = (channel, lines) =>
    watch(
      channel,
      lines.map((line) => Object.assign(line, { bufferBytes: 1 })),
    );
  const { heard } = await hear([numbered(250), numbered(250)], { triage });
  let lead = 0;
  expect(Math.max(...heard.map(({ line }) => (lead += line === 0 ? 1 : -1)))).toBeGreaterThan(50);
});

test.each([
  ['datagrams that come far apart', [numbered(50)], { nanosApart: STREAK.withinNanos }],
  ['all lines of a channel with one that needs its sender', [numbered(25), numbered(25)], { indirect: 1 }],
  ['the datagrams of a socket that has been removed', [[], numbered(50)], { removed: 1 }],
])('%s are left to their events', async (_, lines, options) => {
  expect((await hear(lines, options)).events).toBe(50);
});

describe("a receiver's backlog from two senders", () => {
  async function receive(source, count) {
    const probe = await bound();
    const { port } = probe.address();
    await once(probe.close(), 'close');
    const [heard, onCrowded] = [[], jest.fn()];
    const receiver = new Receiver({
      realTime: [{ id: 1, lines: [{ group: '127.0.0.1', port, source }] }],
      snapshots: [],
      clock: new WallClock({ steadyMillis: () => 0, wallMillis: () => 0 }),
      onDatagram: ({ bytes, start, end }) => heard.push(bytes.toString('utf8', start, end)),
      onWarning: (text) => heard.push(text),
      onCrowded,
    });
    toClose.push(receiver);
    await receiver.start();
    const [stranger, exchange] = [await senderTo(port, '127.0.0.3'), await senderTo(port, '127.0.0.2')];
    for (const text of numbered(150)) {
      stranger.send('stranger');
      exchange.send(text);
    }
    await hearing(heard, count);
    return { heard, crowds: onCrowded.mock.calls.length };
  }

  it('is heard whole, and reported as a crowd', async () => {
    const heard = numbered(150).flatMap((text) => ['stranger', text]);
    expect(await receive(undefined, 300)).toEqual({ heard, crowds: 1 });
  });

  it('gives only the source, where one is named', async () => {
    expect((await receive('127.0.0.2', 150)).heard).toEqual(numbered(150));
  });
});
