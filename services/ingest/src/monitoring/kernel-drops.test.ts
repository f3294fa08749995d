import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { KernelDrops } from './kernel-drops';

const HOST = '127.0.0.1';
const BURST = 200;

async function listening(port = 0) {
  const socket = createSocket({ type: 'udp4', recvBufferSize: 4096 });
  await once(socket.bind(port, HOST), 'listening');
  return socket;
}

/** Sends more than the socket holds, with no turn between in which it could be read. Returns how many were lost. */
async function overflow(socket: Socket) {
  const sender = createSocket('udp4');
  sender.connect(socket.address().port, HOST);
  await once(sender, 'connect');
  let [heard, isDrained] = [0, false];
  socket.on('message', ({ length }) => (length > 1 ? heard++ : (isDrained = true)));
  for (let at = 0; at < BURST; at++) sender.send(Buffer.alloc(1000));
  await once(socket, 'message');
  await turn();
  for (sender.send('.'); !isDrained;) await turn();
  sender.close();
  return BURST - heard;
}

(process.platform === 'linux' ? it : it.skip)("counts exactly each line's drops, through a new socket", async () => {
  const [a, b] = [await listening(), await listening()];
  const lines = [a, b].map((socket) => ({ group: HOST, port: socket.address().port }));
  const drops = new KernelDrops([{ id: 7, lines }]);
  const first = await overflow(b);
  expect(first).toBeGreaterThan(0);
  expect(await drops.read()).toEqual([
    { channel: 7, line: 0, drops: 0 },
    { channel: 7, line: 1, drops: first },
  ]);
  await once(b.close(), 'close');
  expect((await drops.read())[1].drops).toBe(first);
  const again = await listening(lines[1].port);
  const second = await overflow(again);
  expect((await drops.read())[1].drops).toBe(first + second);
  [a, again].forEach((socket) => socket.close());
});
