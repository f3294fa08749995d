/** Runs inside a new network namespace: plays the scene that its argument names, and prints what was heard. */
import { execFileSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { type ChannelLines, type LineSettings, Receiver, ThreadedReceiver, WallClock } from '@tickbridge/multicast';
import { until } from '../support/wait';

const PORT = 10_089;
const [ONE, TWO] = ['239.255.1.1', '239.255.2.1'];
const heard: string[] = [];
const warnings: string[] = [];
const ip = (command: string) => execFileSync('ip', command.split(' '));
const on = (group: string, more = {}): LineSettings => ({ group, port: PORT, interface: 'lo', ...more });
const hears = (text: string) => until(() => heard.some((line) => line.endsWith(text)), text);
const receivers: Receiver[] = [];

async function listen(lines: LineSettings[], snapshots: ChannelLines[] = [], receiveBufferBytes = 65_536) {
  const receiver = new Receiver({
    ...{ realTime: [{ id: 1, lines }], snapshots, clock: new WallClock(), receiveBufferBytes },
    onDatagram: ({ bytes }, { channel, line }) => heard.push(`${channel}${'AB'[line]} ${bytes}`),
    onWarning: (text) => warnings.push(text),
  });
  receivers.push(receiver);
  await receiver.check();
  await receiver.start();
  return receiver;
}

async function send(text: string, group: string, { from = '127.0.0.1', via = '127.0.0.1' } = {}) {
  const socket = createSocket('udp4').bind(0, from);
  await once(socket, 'listening');
  socket.setMulticastInterface(via);
  await new Promise((sent) => socket.send(text, PORT, group, sent));
  socket.close();
}

async function addInterface(name: string, address: string) {
  ip(`link add ${name} type veth peer name ${name}-peer`);
  ip(`address add ${address}/24 dev ${name}`);
  for (const end of [name, `${name}-peer`]) ip(`link set ${end} up`);
  await until(() => name in networkInterfaces(), name);
}

/** Another process sends far more than a socket holds, while this thread is stuck as in a long recovery. */
async function hearWhileStuck(queueBytes: number) {
  const numbers: number[] = [];
  const receiver = new ThreadedReceiver({
    ...{ realTime: [{ id: 1, lines: [on(ONE)] }], snapshots: [], receiveBufferBytes: 200_000, queueBytes },
    onDatagram: ({ bytes, start }) => numbers.push(bytes.readUInt32LE(start)),
    onTime: () => undefined,
    onWarning: (text) => warnings.push(text),
    onFailure: (error) => warnings.push(error.message),
  });
  await receiver.start();
  // It waits for the socket to empty, so that the outcome does not depend on how fast the thread is.
  const sender = `
    const socket = require('dgram').createSocket('udp4').bind(0, '127.0.0.1', async () => {
      socket.setMulticastInterface('127.0.0.1');
      for (let number = 0; number < 5000; number++) {
        const bytes = Buffer.alloc(1400);
        bytes.writeUInt32LE(number);
        await new Promise((sent) => socket.send(bytes, ${PORT}, '${ONE}', sent));
        while (number % 50 === 49 && / 0{8}:(?!0{8})\\w{8} /.test(fs.readFileSync('/proc/net/udp', 'utf8').replace(/: \\S+ \\S+/g, '')));
      }
      socket.close();
    });`;
  execFileSync(process.execPath, ['-e', sender]);
  await until(() => numbers.length + receiver.dropped === 5000, 'every datagram');
  await receiver.close();
  return { count: numbers.length, inOrder: numbers.every((number, at) => number === at), dropped: receiver.dropped };
}

/** Whether the kernel is a member of TWO, which it lists in hexadecimal and in the host's byte order. */
const inGroupTwo = () => /0102FFEF|EFFF0201/.test(readFileSync('/proc/net/igmp', 'utf8'));

// What must not be heard is always sent first, so hearing the last packet proves that it was refused.
const SCENES: Record<string, () => Promise<unknown>> = {
  async onePort() {
    await listen([on(ONE), on(TWO)]);
    await send('unicast', '127.0.0.1');
    for (const text of ['first', 'last']) for (const group of [ONE, TWO]) await send(`${text} to ${group}`, group);
    await hears(`last to ${ONE}`);
    await hears(`last to ${TWO}`);
  },

  async replicas() {
    await listen([on(ONE)]);
    await listen([on(ONE)]);
    await send('shared', ONE);
    await until(() => heard.length === 2, 'both copies');
  },

  async interfaces() {
    const [a, b] = ['192.0.2.1', '198.51.100.1'];
    await addInterface('feed-a', a);
    await addInterface('feed-b', b);
    await listen([on(ONE, { interface: 'feed-a' }), on(TWO, { interface: b })]);
    await send('wrong', ONE, { from: b, via: b });
    await send('wrong', TWO, { from: a, via: a });
    await send('by name', ONE, { from: a, via: a });
    await send('by address', TWO, { from: b, via: b });
    await hears('by name');
    await hears('by address');
  },

  async source() {
    await listen([on(ONE, { source: '127.0.0.2' }), on('127.0.0.1', { source: '127.0.0.2' })]);
    for (const group of [ONE, '127.0.0.1']) {
      await send('stranger', group, { from: '127.0.0.3' });
      await send(`exchange to ${group}`, group, { from: '127.0.0.2' });
      await hears(`exchange to ${group}`);
    }
  },

  async snapshots() {
    const receiver = await listen([on(ONE)], [{ id: 2, lines: [on(TWO)] }]);
    const member = [inGroupTwo()];
    for (const round of [1, 2]) {
      await send('unwanted', TWO);
      for (const action of ['join', 'leave', 'join'] as const) receiver.request({ action, channel: 2 });
      await until(() => receiver.joined().length === 2, 'the join');
      member.push(inGroupTwo());
      await send(`round ${round}`, TWO);
      await hears(`round ${round}`);
      receiver.request({ action: 'leave', channel: 2 });
      await until(() => receiver.joined().length === 1, 'the leave');
      member.push(inGroupTwo());
    }
    return member;
  },

  async manyLines() {
    await listen(Array.from({ length: 30 }, (_, n) => on(`239.255.3.${n + 1}`)));
    return receivers[0].joined().length;
  },

  async returningInterface() {
    await addInterface('feed-a', '192.0.2.1');
    const receiver = await listen([on(ONE)], [{ id: 2, lines: [on(TWO, { interface: 'feed-a' })] }]);
    ip('link delete feed-a');
    receiver.request({ action: 'join', channel: 2 });
    const fault = await until(() => receiver.faults()[0], 'the fault');
    await addInterface('feed-a', '192.0.2.1');
    await until(() => receiver.joined().length === 2, 'the retry');
    return [fault, receiver.faults()];
  },

  stuckThread: () => hearWhileStuck(16 * 2 ** 20),
  fullQueue: () => hearWhileStuck(2 ** 20),

  async errors() {
    const wrong = [{ interface: 'eth9' }, { interface: '192.0.2.9' }, { group: '239.254.0.1', interface: undefined }];
    const messages = [];
    for (const more of [...wrong, { group: '192.0.2.9', interface: undefined }]) {
      messages.push(await listen([on(ONE), on(TWO, more)]).catch((error: Error) => error.message));
    }
    await listen([on(ONE)], [], 1_000_000_000);
    return messages;
  },
};

async function main() {
  if (Object.keys(networkInterfaces()).join() !== 'lo') throw new Error('This runs only in a namespace of its own.');
  const result = await SCENES[process.argv[2]]();
  await Promise.all(receivers.map((receiver) => receiver.close()));
  console.log(JSON.stringify({ heard: heard.sort(), warnings, result }));
}

void main();
