import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { EventDecoder, streamEvents } from '@tickbridge/client';
import { TOPICS } from '@tickbridge/events';
import { KafkaReader, registerSchemas, surveyIds } from '@tickbridge/kafka';
import {
  kafkaClassPath,
  prerequisite,
  runTool,
  type Server,
  startKafka,
  startRegistry,
} from '../../deploy/local-stack';
import { QUICK_JVM } from '../../deploy/local-stack/jvm';
import { upTo } from '../../libs/outbox/src/testing/counting-feed';
import { readAll } from '../kafka/kafka-rig';
import { type FedIngest, fedIngests } from '../spool/fed-ingest';
import { consume, expectNothingLost } from '../spool/published';
import { servers } from '../support/servers';
import { until } from '../support/wait';

jest.setTimeout(600_000);
const PATIENCE_MILLIS = 240_000;
const startIngest = fedIngests();
let broker: Server;

beforeAll(async () => void (broker = await startKafka({ heapMegabytes: 512 })));
afterAll(() => broker?.stop());

/** As consumers hear of them, on the channel's last heartbeat. */
async function problemsOf(ingest: FedIngest, registry: string) {
  const decoder = new EventDecoder({ registry: { url: registry }, prefix: ingest.prefix }, 'feed');
  for (const { value } of (await readAll(decoder.topic, broker.address)).reverse()) {
    const event = await decoder.read(value);
    if (typeof event !== 'string' && event.action === 'HEARTBEAT') return event.problems ?? [];
  }
  return [];
}

const reported = (ingest: FedIngest, kind: string, registry = servers().registry) =>
  until(async () => (await problemsOf(ingest, registry)).find((each) => each.kind === kind), kind, PATIENCE_MILLIS);

test('under a produce quota the lead stays, no transaction fails, and the throttling is told', async () => {
  const quota = ['--add-config', 'producer_byte_rate=100000', '--entity-type', 'clients', '--entity-name', 'limited'];
  const command = ['kafka.admin.ConfigCommand', '--bootstrap-server', broker.address, '--alter', ...quota];
  await runTool('set a quota', await prerequisite('java'), [...QUICK_JVM, '-cp', await kafkaClassPath(), ...command]);
  const kafka = { brokers: [broker.address], partitions: 1, clientId: 'limited' };
  const leader = await startIngest({ brokers: kafka.brokers, config: { kafka, queue: { maxBytes: '64MiB' } } });
  const standby = await leader.launch({ spool: undefined });
  try {
    await until(() => standby.child.output.stderr.includes('Standing by'), 'the standby', PATIENCE_MILLIS);
    const before = await leader.metrics();
    await leader.run(1500);
    await leader.caughtUp();
    const after = await leader.metrics();
    expect([after.leader_term, after.kafka_failures_total]).toEqual([before.leader_term, before.kafka_failures_total]);
    expect(after.kafka_throttled_seconds_total).toBeGreaterThan(1);
    expect(leader.child.output.stderr).toMatch(/Kafka throttles this publisher: it asks for a pause of \d+ ms/);
    expect(await reported(leader, 'KAFKA_THROTTLED')).toMatchObject({ since: expect.anything() });
    await expectNothingLost(leader);
  } finally {
    standby.child.kill('SIGKILL');
    await leader.stop('SIGKILL');
  }
});

test('when the registry comes back empty and gives the ids to others, the leader writes under new ones, and a reader follows', async () => {
  const server = await startRegistry();
  const registry = { url: server.address };
  const reader = await KafkaReader.connect({ brokers: [broker.address] });
  try {
    const ingest = await startIngest({ brokers: [broker.address], config: { registry } });
    const topic = `${ingest.prefix}.trades`;
    const kafka = { brokers: [broker.address] };
    const stream = streamEvents({ kafka, registry, prefix: ingest.prefix }, 'trades', { from: 'beginning' });
    await ingest.run(1);
    await ingest.caughtUp();
    expect((await stream.next()).value).toMatchObject({ price: 1n });
    ingest.child.kill('SIGSTOP');
    await server.restart();
    const others = TOPICS.toReversed()
      .slice(1)
      .map(({ topic, schema }) => ({ subject: `other.${topic}-value`, schema }));
    await registerSchemas(registry, others);
    ingest.child.kill('SIGCONT');
    await until(() => ingest.child.output.stderr.includes('Schema ids have changed'), 'new ids', PATIENCE_MILLIS);
    await ingest.run(1);
    await ingest.caughtUp();

    expect((await stream.next()).value).toMatchObject({ price: 2n });
    await stream.return();
    const decoder = new EventDecoder({ registry, prefix: ingest.prefix }, 'trades');
    const [older, newer] = await readAll(topic, broker.address);
    expect(await decoder.read(newer.value)).toMatchObject({ price: 2n });
    expect(await decoder.read(older.value)).toEqual(expect.any(String));
    expect(await surveyIds(reader, registry, topic, 'Trade')).toMatchObject({ ofNewest: false });
    expect((await ingest.metrics()).schema_id_losses_total).toBe(1);
    expect(await reported(ingest, 'SCHEMA_IDS_LOST', registry.url)).toMatchObject({ since: expect.anything() });
    await ingest.stop('SIGKILL');
  } finally {
    await Promise.all([reader.close(), server.stop()]);
  }
});

test('when a broker comes back with older data, the trades that it has lost are in doubt, and the rest are sent', async () => {
  const ingest = await startIngest({ brokers: [broker.address], config: { group: 'cash' } });
  const [data, backup] = ['data', 'backup'].map((name) => join(broker.directory, name));
  await ingest.run(10);
  await ingest.caughtUp();
  broker.pause();
  cpSync(data, backup, { recursive: true });
  broker.resume();
  await ingest.run(10);
  await ingest.caughtUp();
  await broker.kill();
  await ingest.run(10);
  rmSync(data, { recursive: true });
  cpSync(backup, data, { recursive: true });
  await broker.restart();
  await ingest.caughtUp();

  const { trades, versions, dropped } = await consume(ingest);
  expect([trades, versions]).toEqual([[...upTo(10), ...upTo(30, 21)], ingest.exchange.versions]);
  // The morning takes 21 packets.
  const lost = { firstPacket: 32n, lastPacket: 41n };
  expect(dropped.filter(({ tradesInDoubt }) => tradesInDoubt)).toMatchObject([lost]);
  const checkpoints = await readAll(`${ingest.prefix}.ledger.cash`, broker.address);
  const { ranges } = JSON.parse(String(checkpoints.findLast(({ key }) => String(key) === 'checkpoint').value));
  expect(ranges[0].epochs[0].packets).toEqual([1, 31, 42, 51]);
});
