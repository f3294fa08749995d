import { TOPICS } from '@tickbridge/events';
import { ConfigResourceTypes } from 'kafkajs';
import { CountingFeed, upTo } from '../../libs/outbox/src/testing/counting-feed';
import { servers } from '../support/servers';
import { freePort, until } from '../support/wait';
import { readAll, rigs, withAdmin } from './kafka-rig';

const newRig = rigs();

async function create(topic: string, numPartitions: number, settings: Record<string, string> = {}): Promise<void> {
  const configEntries = Object.entries(settings).map(([name, value]) => ({ name, value }));
  const topics = [{ topic, numPartitions, configEntries }];
  await withAdmin((admin) => admin.createTopics({ topics, waitForLeaders: false, timeout: 60_000 }));
  await until(() => readAll(topic), 'the topic');
}

function describeTopic(name: string) {
  return withAdmin(async (admin) => {
    const resources = [{ type: ConfigResourceTypes.TOPIC, name }];
    const [{ configEntries }] = (await admin.describeConfigs({ resources, includeSynonyms: false })).resources;
    const [{ partitions }] = (await admin.fetchTopicMetadata({ topics: [name] })).topics;
    const settings = configEntries.map(({ configName, configValue }) => [configName, configValue]);
    return { partitions: partitions.length, ...Object.fromEntries(settings) };
  });
}

async function registry(method: string, path: string, body?: object): Promise<unknown> {
  const headers = { 'content-type': 'application/vnd.schemaregistry.v1+json' };
  const response = await fetch(servers().registry + path, { method, headers, body: JSON.stringify(body) });
  expect(response.status).toBe(200);
  return response.json();
}

describe('topics', () => {
  test('are created as the contract says, with their schemas under FULL_TRANSITIVE', async () => {
    const rig = newRig();
    const { prefix } = rig;
    await rig.open({ partitions: undefined });
    const week = { partitions: 24, 'cleanup.policy': 'delete', 'retention.ms': '604800000' };
    expect(await describeTopic(`${prefix}.trades`)).toMatchObject(week);
    expect(await describeTopic(`${prefix}.depth`)).toMatchObject({ ...week, 'max.message.bytes': '17825792' });
    expect(await describeTopic(`${prefix}.instruments`)).toMatchObject({ partitions: 24, 'cleanup.policy': 'compact' });
    expect(await describeTopic(`${prefix}.ledger.cash`)).toMatchObject({ partitions: 1, 'cleanup.policy': 'compact' });
    for (const { topic } of TOPICS) {
      expect(await registry('GET', `/config/${prefix}.${topic}-value`)).toEqual({
        compatibilityLevel: 'FULL_TRANSITIVE',
      });
    }
    await rig.close();
    await withAdmin((admin) =>
      admin.deleteTopics({ topics: TOPICS.map(({ topic }) => `${prefix}.${topic}`), timeout: 60_000 }),
    );
  });

  test('take the count of those that exist, and a short retention is a warning unless one was asked for', async () => {
    const rig = newRig();
    await create(`${rig.prefix}.trades`, 2, { 'retention.ms': '3600000' });
    await expect(rig.open({ partitions: 2, retentionMillis: 7_200_000 })).rejects.toThrow('retention.ms=7200000');
    await (await rig.open({ partitions: undefined })).close();
    expect(await describeTopic(`${rig.prefix}.depth`)).toMatchObject({ partitions: 2 });
    expect(rig.logged).toContainEqual(expect.stringMatching(/^warn: Topic \w+\.trades has retention.ms=3600000/));
    await rig.open({ partitions: undefined, createTopics: false });
  });

  test('are read back when the broker compresses them, and a default size for depth is a warning', async () => {
    const rig = newRig();
    await create(`${rig.prefix}.depth`, 3, { 'compression.type': 'zstd' });
    await create(`${rig.prefix}.trades`, 3, { 'compression.type': 'snappy' });
    const sink = await rig.open();
    new CountingFeed((batch) => sink.write(batch)).republish().run(5000).flush();
    await sink.close();
    expect((await rig.consume()).trades).toEqual(upTo(5000));
    expect(rig.logged.filter((line) => !line.startsWith('info'))).toEqual([
      expect.stringMatching(/^warn: Topic \w+\.depth has max.message.bytes=1048588, so a larger book is STALE/),
    ]);
  });

  test('that are wrong are all named, with setting and remedy, and nothing is created', async () => {
    const rig = newRig();
    const { prefix } = rig;
    await create(`${prefix}.trades`, 3, { 'cleanup.policy': 'compact' });
    await create(`${prefix}.depth`, 3, { 'max.message.bytes': '500000' });
    await create(`${prefix}.bbo`, 2);
    await create(`${prefix}.instruments`, 3);
    await create(`${prefix}.ledger.cash`, 2, { 'cleanup.policy': 'compact', 'max.message.bytes': '20000000' });
    const error: Error = await rig.open({ partitions: undefined }).catch((thrown) => thrown);
    expect(error.message.replaceAll(prefix, 'p').split('\n')).toEqual([
      expect.stringMatching(
        /^Topic p.trades has cleanup.policy=compact.* --topic p.trades --add-config cleanup.policy=delete$/,
      ),
      expect.stringMatching(/^Topic p.bbo has 2 partitions, not 3\..*re-create it with 3/),
      expect.stringMatching(/^Topic p.depth has max.message.bytes=500000.*max.message.bytes=17825792$/),
      expect.stringMatching(/^Topic p.instruments has cleanup.policy=delete.*cleanup.policy=compact$/),
      'Topic p.ledger.cash has 2 partitions, not 1. Re-create it with 1.',
    ]);
    expect(await withAdmin((admin) => admin.listTopics())).not.toContain(`${prefix}.orders`);
  });

  test('that cannot be created are listed with their commands', async () => {
    const rig = newRig();
    const command = `kafka-topics.sh --create --topic ${rig.prefix}.instruments --partitions 3 --config cleanup.policy=compact`;
    await expect(rig.open({ createTopics: false })).rejects.toThrow(command);
    await expect(rig.open({ replicationFactor: 5 })).rejects.toThrow('INVALID_REPLICATION_FACTOR');
    await expect(rig.open({ group: 'a b' })).rejects.toThrow('.ledger.a b" cannot name a Kafka topic');
  });
});

test('a registry that is wrong, absent or holds an incompatible schema stops the start', async () => {
  const rig = newRig();
  const open = (url = servers().registry) => rig.open({ partitions: 1, registry: { url } });
  const nowhere = `http://127.0.0.1:${await freePort()}`;
  await expect(open(nowhere)).rejects.toThrow(
    new RegExp(`Cannot reach the schema registry at ${nowhere}.*ECONNREFUSED`),
  );
  await expect(open(`${servers().registry}/wrong`)).rejects.toThrow("Check the URL's path");
  await expect(open('127.0.0.1:8081')).rejects.toThrow('must be http[s]://host:port');

  // Registered with no level set, so that only a level set before ours is registered can refuse it.
  const subject = `${rig.prefix}.bbo-value`;
  const schema = { type: 'record', name: 'Bbo', namespace: 'tickbridge', fields: [{ name: 'emm', type: 'string' }] };
  await registry('POST', `/subjects/${subject}/versions`, { schema: JSON.stringify(schema) });
  await expect(open()).rejects.toThrow(`The schema for subject ${subject} is incompatible`);
  await registry('PUT', `/config/${subject}`, { compatibility: 'BACKWARD' });
  await expect(open()).rejects.toThrow('Set its compatibility to FULL_TRANSITIVE');
});
