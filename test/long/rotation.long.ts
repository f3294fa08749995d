import { createSocket } from 'node:dgram';
import { cpSync, createWriteStream } from 'node:fs';
import { Redis } from 'ioredis';
import { LOOPBACK, prerequisite } from '../../deploy/local-stack';
import { kafkaClassPath } from '../../deploy/local-stack/kafka';
import { getJson } from '../gateway/rig';
import { ciValues, Release } from '../helm/chart';
import { PodSandbox } from '../helm/pod-sandbox';
import { pcapOf, Wire } from '../oeg/captured-wire';
import { ack, fill } from '../oeg/gateway-messages';
import { type Certificates, makeCertificates } from '../secure/certificates';
import { PASSWORDS, startRegistryFront, startSecureKafka, startSecureRedis, USER } from '../secure/secure-servers';
import { Scene } from '../faults/scene';
import { CHANNEL, SYMBOL, TinyFeed } from '../source/feed';
import { outputOf } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';

jest.setTimeout(900_000);
const PATIENCE_MILLIS = 240_000;
const RENEWED = 'hush-renewed';
const scratch = scratchDirectories();
const scene = new Scene();
afterAll(() => scene.end());

const tlsSecrets = ({ read }: Certificates) => ({
  ca: { 'ca.crt': read('ca.crt') },
  client: { 'tls.crt': read('client.crt'), 'tls.key': read('client.key') },
});

test("the chart's ingest, gateway and order tap outlast a new authority and new passwords on every server", async () => {
  const [files, renewed] = [await makeCertificates(scratch()), await makeCertificates(scratch())];
  const [kafka, redis] = await Promise.all([startSecureKafka(files), startSecureRedis(files)]);
  scene.defer(() => Promise.all([kafka.server.stop(), redis.server.stop()]));
  const registry = await scene.own(startRegistryFront(files));

  const ports = { ingest: await freePort(), gateway: await freePort(), tap: await freePort(), line: await freePort() };
  const tls = { caSecret: 'ca', clientSecret: 'client' };
  const login = (secret: string, username = USER) => ({ tls, auth: { secret, username } });
  const release = await Release.render(ciValues('least'), {
    prefix: scene.prefix,
    kafka: { brokers: kafka.brokers('BOTH'), partitions: 1, ...login('kafka') },
    registry: { url: registry.url, ...login('registry', 'ingest') },
    redis: { url: redis.url, ...login('redis') },
    gateway: { registry: login('registry', 'gateway') },
    orderTap: {
      ...{ enabled: true, prefix: uniquePrefix(), port: ports.tap, capture: { interface: 'lo' } },
      ...{ kafka: login('kafka'), registry: login('registry', 'tap') },
    },
    ingest: { config: { silence: '1h' } },
    groups: { cash: { port: ports.ingest, channels: [{ id: CHANNEL, lines: [`${LOOPBACK}:${ports.line}`] }] } },
  });
  const secrets = {
    ...tlsSecrets(files),
    kafka: { password: PASSWORDS.scram },
    registry: { password: PASSWORDS.registry },
    redis: { password: PASSWORDS.redis },
  };
  const rewrite = (word: string) => ({ '0.0.0.0': LOOPBACK, 8080: String(ports.gateway) })[word] ?? word;
  const sandboxes = [release.podSpec('StatefulSet', 'cash')]
    .concat(['gateway', 'order-tap'].map((name) => release.podSpec('Deployment', name)))
    .map((spec) => new PodSandbox(spec, { root: scratch(), configMaps: release.all('ConfigMap'), secrets, rewrite }));
  const updateSecrets = (changes: object) => (Object.assign(secrets, changes), sandboxes.forEach((pod) => pod.mount()));
  await sandboxes[2].start('pipe').result;
  const pods = sandboxes.map((pod) => pod.start());
  scene.defer(() => pods.forEach((pod) => pod.kill('SIGKILL')));

  const [wire, capture] = [new Wire(), createWriteStream(sandboxes[2].path('/run/tap/capture'))];
  const [feed, sender] = [new TinyFeed(() => BigInt(Date.now()) * 1_000_000n), createSocket('udp4')];
  scene.defer(() => (capture.destroy(), sender.close()));
  const send = (...packets: Buffer[]) => packets.forEach((packet) => sender.send(packet, ports.line, LOOPBACK));
  const get = (pod: 'ingest' | 'gateway' | 'tap', path: string) => getJson(`http://${LOOPBACK}:${ports[pod]}`, path);
  const waitFor = (condition: () => unknown, what: string) =>
    until(condition, what, PATIENCE_MILLIS).catch((error: Error) => {
      throw new Error([error.message, ...pods.map(({ output }) => output.stderr.slice(-3000))].join('\n\n'));
    });
  const shows = (path: string, price: bigint) =>
    waitFor(async () => JSON.stringify((await get('gateway', path)).body).includes(`"price":"${price}"`), path);

  const session = wire.logOn();
  session.send(ack(1, 1));
  const before = pcapOf(wire.packets);
  capture.write(before);
  for (const pod of ['ingest', 'gateway', 'tap'] as const) {
    await waitFor(async () => (await get(pod, '/readyz')).status === 200, pod);
  }
  send(feed.startOfDay(), feed.clear(), feed.bid(99n, 5n));
  await shows(`/v1/books/optiq:${SYMBOL}`, 99n);

  // The servers change first, and drop every connection.
  const user = ['--entity-type', 'users', '--entity-name', USER, '--add-config', `SCRAM-SHA-512=[password=${RENEWED}]`];
  const command = ['-cp', await kafkaClassPath(), 'kafka.admin.ConfigCommand', '--alter', ...user];
  await outputOf(await prerequisite('java'), [...command, '--bootstrap-server', kafka.server.address]);
  cpSync(renewed.path('.'), files.path('.'), { recursive: true });
  registry.renew(RENEWED);
  for (const { server } of [kafka, redis]) await server.shutDown().then(() => server.restart());
  const admin = new Redis(redis.server.address, { password: PASSWORDS.redisDefault });
  await admin.acl('SETUSER', USER, 'resetpass', `>${RENEWED}`).finally(() => admin.disconnect());

  session.send(fill(2, 1, 90));
  capture.write(pcapOf(wire.packets).subarray(before.length));
  send(feed.trade(7n), feed.bid(101n, 5n));
  updateSecrets(tlsSecrets(renewed));
  await waitFor(() => pods.every(({ output }) => output.stderr.includes('invalid credentials')), 'Kafka to refuse');
  await waitFor(() => pods.slice(0, 2).every(({ output }) => output.stderr.includes('WRONGPASS')), 'Redis to refuse');
  expect(registry.admitted.size).toBe(0);

  updateSecrets({ kafka: { password: RENEWED }, registry: { password: RENEWED }, redis: { password: RENEWED } });
  await shows(`/v1/books/optiq:${SYMBOL}`, 101n);
  await shows(`/v1/trades/optiq:${SYMBOL}`, 7n);
  await waitFor(() => registry.admitted.size === 3, 'each to log in to the registry');
  capture.end();
  expect(await pods[2].result).toMatchObject({ code: 0, stderr: expect.stringContaining('Wrote 2 executions') });
  expect(pods.map(({ exitCode }) => exitCode)).toEqual([null, null, 0]);
  for (const { output } of pods) expect(output.stderr).not.toContain('hush');
});
