/**
 * Runs inside a network namespace: sends a capture to `ingest` on groups of our own, then writes what Kafka and Redis
 * hold into a directory, in the form of `replay --out`.
 */
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readCaptures } from '@tickbridge/capture';
import { streamEvents, toJson } from '@tickbridge/client';
import { Packet } from '@tickbridge/optiq-mdg';
import { channelConfigs, channelsYaml } from '@tickbridge/simulator';
import { Redis } from 'ioredis';
import { freePort, startStack } from '../../deploy/local-stack';
import { spawnCli } from '../support/cli';
import { until } from '../support/wait';

/** The sender waits for the service after this many packets, so that a small receive buffer loses none. */
const BURST = 100;
/** It waits at a pause in the capture too, so that what one channel said a second before another still comes first. */
const PAUSE_MILLIS = 500;

async function send(capture: string, channels, packetsHeard: () => Promise<number>) {
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  socket.setMulticastInterface('127.0.0.1');
  const lines = new Map<number, { group: string; port: number }[]>(
    channels.flatMap(({ id, lines, snapshot }) => [
      [id, lines],
      [snapshot.id, snapshot.lines],
    ]),
  );
  const destinations = new Map<number, number[]>();
  const packet = new Packet();
  let sent = 0;
  let lastMillis = 0;
  const caughtUp = async () => {
    while ((await packetsHeard()) < sent) await sleep(2);
  };
  await readCaptures([capture], {
    async onDatagram({ bytes, start, end, address }) {
      packet.readHeader(bytes, start, end);
      const { channel } = packet;
      if (packet.sendMillis - lastMillis > PAUSE_MILLIS) await caughtUp();
      lastMillis = packet.sendMillis;
      const known = destinations.get(channel) ?? destinations.set(channel, []).get(channel);
      if (!known.includes(address)) known.push(address);
      const { group, port } = lines.get(channel)[known.indexOf(address)];
      await new Promise((resolve) => socket.send(bytes.subarray(start, end), port, group, resolve));
      if (channels.some(({ id }) => id === channel) && ++sent % BURST === 0) await caughtUp();
    },
  });
  socket.close();
  await until(async () => (await packetsHeard()) === sent, 'the last packets');
}

async function main([capture, out]: string[]) {
  if (Object.keys(networkInterfaces()).join() !== 'lo')
    throw new Error('this sends multicast: run it in a network namespace');
  const stack = await startStack();
  const servers = { kafka: stack.kafka.address, registry: stack.registry.address, redis: stack.redis.address };
  const channels = channelConfigs({ multicast: true, interface: 'lo' });
  const port = await freePort();
  const config = join(out, 'ingest.yaml');
  writeFileSync(
    config,
    `kafka: { brokers: ["${servers.kafka}"], partitions: 3 }\nregistry: { url: "${servers.registry}" }\nredis: { url: "${servers.redis}" }\n` +
      `http: { port: ${port} }\n${channelsYaml(channels)}`,
  );
  const ingest = spawnCli(['ingest', '--config', config]);
  const readiness = () => fetch(`http://127.0.0.1:${port}/readyz`);
  await until(async () => (await readiness()).ok, 'ingest to be ready', 120_000);
  await send(capture, channels, async () => {
    const status = await (await readiness()).json();
    return status.channels.flatMap(({ lines }) => lines).reduce((sum, { packets }) => sum + packets, 0);
  });
  ingest.kill('SIGTERM');
  const { code, stderr } = await ingest.result;
  if (code !== 0) throw new Error(`ingest exited with ${code}: ${stderr}`);

  for (const topic of ['depth', 'orders', 'bbo', 'trades'] as const) {
    const lines = [];
    const source = { kafka: { brokers: [servers.kafka] }, registry: { url: servers.registry } };
    for await (const event of streamEvents(source, topic, { from: 'beginning', stopAtEnd: true }))
      lines.push(`${toJson(event)}\n`);
    writeFileSync(join(out, `md.${topic}.jsonl`), lines.join(''));
  }
  const redis = new Redis(servers.redis);
  writeFileSync(join(out, 'books.jsonl'), `${(await redis.mget(await redis.keys('md:book:*'))).join('\n')}\n`);
  redis.disconnect();
  await stack.stop();
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error);
  process.exit(1);
});
