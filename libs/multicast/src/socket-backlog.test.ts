import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { CROWD, DATAGRAMS_AT_A_TIME, SocketBacklog, STREAK } from './socket-backlog';

const numbered = (count) => Array.from({ length: count }, (_, n) => `datagram ${n}`);

/** Has the datagrams wait in a socket, then hears them as if their events came so far apart. */
async function hear(datagrams, nanosApart, wants = () => true) {
  const [socket, sender] = [createSocket({ type: 'udp4', recvBufferSize: 1 << 20 }), createSocket('udp4')];
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  sender.connect(socket.address().port, '127.0.0.1');
  await once(sender, 'connect');
  const outcome = { heard: [], events: 0, crowds: 0 };
  const backlog = new SocketBacklog(socket, () => outcome.crowds++);
  await new Promise((resolve, reject) => {
    const take = (bytes) => {
      if (outcome.heard.push(bytes.toString()) === datagrams.length) resolve(null);
      return wants();
    };
    socket.on('error', reject).on('message', (bytes) => {
      take(bytes);
      backlog.follow({ seconds: 0, nanos: outcome.events++ * nanosApart }, take);
    });
    // A connected socket sends at once. A busy kernel may deliver later, so the thread then stands still.
    for (const datagram of datagrams) sender.send(datagram);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 250);
  }).finally(() => [socket, sender].forEach((each) => each.close()));
  expect(outcome.heard).toEqual(datagrams);
  return outcome;
}

test('a backlog is read without events, whole and in order, and a long one is a crowd', async () => {
  const datagrams = [...numbered(CROWD + 50), '', 'x'.repeat(65_507), 'last'];
  const events = STREAK.datagrams + Math.ceil((datagrams.length - STREAK.datagrams) / (DATAGRAMS_AT_A_TIME + 1));
  expect(await hear(datagrams, 1)).toMatchObject({ events, crowds: 1 });
});

test('a short backlog is no crowd', async () => {
  expect((await hear(numbered(CROWD - 1), 1)).crowds).toBe(0);
});

test('datagrams that come far apart are left to their events', async () => {
  expect((await hear(numbered(50), STREAK.withinNanos)).events).toBe(50);
});

test('a taker that has had enough is given no more, and the rest are not lost', async () => {
  expect((await hear(numbered(STREAK.datagrams + 20), 1, () => false)).events).toBe(STREAK.datagrams + 10);
});
