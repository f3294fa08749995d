import { KafkaReader } from '@tickbridge/kafka';
import { AclOperationTypes, AclPermissionTypes, AclResourceTypes, ResourcePatternTypes } from 'kafkajs';
import { type Server, startKafka } from '../../deploy/local-stack';
import { REQUEST_BYTES } from '../../libs/kafka/src/producer';
import { RECORD_BATCH_BYTES } from '../../libs/kafka/src/record-set';
import { CountingFeed, upTo } from '../../libs/outbox/src/testing/counting-feed';
import { freePort, until } from '../support/wait';
import { API, BrokerProxy } from './broker-proxy';
import { rigs, withAdmin } from './kafka-rig';

const BOOKS = 5;
let broker: Server;
let proxy: BrokerProxy;
let address: string;
let saslAddress: string;

beforeAll(async () => {
  const [port, controller, internal, sasl] = [await freePort(), await freePort(), await freePort(), await freePort()];
  proxy = new BrokerProxy(port);
  address = await proxy.listen();
  saslAddress = `127.0.0.1:${sasl}`;
  const direct = `INTERNAL://127.0.0.1:${internal},SASL://${saslAddress},CONTROLLER://127.0.0.1:${controller}`;
  const config = {
    listeners: `PLAINTEXT://127.0.0.1:${port},${direct}`,
    'advertised.listeners': `PLAINTEXT://${address},${direct}`,
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL:SASL_PLAINTEXT',
    'inter.broker.listener.name': 'INTERNAL',
    'controller.quorum.voters': `1@127.0.0.1:${controller}`,
    'sasl.enabled.mechanisms': 'PLAIN',
    'listener.name.sasl.plain.sasl.jaas.config':
      'org.apache.kafka.common.security.plain.PlainLoginModule required user_feed="right";',
    'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
    'super.users': 'User:ANONYMOUS',
  };
  broker = await startKafka({ port, config });
}, 240_000);

const newRig = rigs(() => address);

afterAll(async () => {
  proxy?.close();
  await broker?.stop();
});

test.each([true, false])('a lost request or answer loses and doubles nothing (live: %s)', async (live) => {
  const rig = newRig();
  const sink = await rig.open({ live });
  const written: unknown[] = [];
  const feed = new CountingFeed((batch) => (written.push(batch), sink.write(batch)), BOOKS).republish();
  for (const api of [API.endTxn, API.produce]) {
    for (const lost of ['answer', 'request'] as const) {
      const { term } = sink;
      // Just after a commit no idle checkpoint is on its way, so the fault strikes a transaction with events.
      const { transactions } = sink.stats();
      feed.run(10).flush();
      while (sink.stats().queuedBatches > 0 || sink.stats().transactions === transactions)
        await new Promise(setImmediate);
      const struck = proxy.lose(lost, api);
      feed.run(50).flush();
      await struck;
      await until(() => sink.term > term, 'a new term');
      await rig.settled(sink);
    }
  }
  await sink.close();
  expect(rig.committed.map(({ batch }) => written.indexOf(batch))).toEqual([...written.keys()]);
  expect((await rig.consume()).trades).toEqual(upTo(feed.packet));
  expect(sink.stats().failures).toBeGreaterThanOrEqual(4);
});

test('a burst far larger than a request arrives in order, in bounded requests', async () => {
  const rig = newRig();
  const sink = await rig.open();
  const feed = new CountingFeed((batch) => sink.write(batch), 1).republish().run(40_000).flush();
  expect(sink.stats().queuedBytes).toBeGreaterThan(4 * REQUEST_BYTES);
  await sink.drained();
  await sink.close();
  expect((await rig.consume()).trades).toEqual(upTo(feed.packet));
  expect(proxy.largestRequest).toBeGreaterThan(RECORD_BATCH_BYTES);
  expect(proxy.largestRequest).toBeLessThan(REQUEST_BYTES + RECORD_BATCH_BYTES + 4096);
});

test('through a kill and restart under load, each sink does as it promises', async () => {
  const [whole, shedding, replay] = [newRig(), newRig(), newRig()];
  const wholeSink = await whole.open({ compression: 'lz4' });
  const sheddingSink = await shedding.open({ queueBytes: 200_000, onStateLost: () => sheddingFeed.republish() });
  const replaySink = await replay.open({ live: false, giveUpMillis: 1000 });
  const wholeFeed = new CountingFeed((batch) => wholeSink.write(batch), BOOKS).republish();
  let writtenToShedding = 0;
  const sheddingFeed = new CountingFeed((batch) => {
    writtenToShedding += batch.count;
    sheddingSink.write(batch);
  }, BOOKS).republish();
  const load = setInterval(() => [wholeFeed, sheddingFeed].forEach((feed) => feed.run(5).flush()), 10);
  try {
    await until(() => wholeSink.stats().events > 2000, 'the load to flow');
    await broker.kill();
    new CountingFeed((batch) => replaySink.write(batch)).run(1).flush();
    await expect(replaySink.close()).rejects.toThrow(`Gave up after 1 s without a commit. Kafka broker ${address}`);
    await until(() => sheddingSink.stats().droppedFacts > 0, 'the small queue to overflow');
    expect(wholeSink.ready).toBe(false);
    await broker.restart();
    const { packet } = wholeFeed;
    await until(() => wholeSink.stats().events > 4 * (packet + 500), 'the load to flow again', 150_000);
  } finally {
    clearInterval(load);
  }
  await until(() => !sheddingSink.stats().shedding, 'room in the small queue');
  sheddingFeed.flush();
  await Promise.all([whole.settled(wholeSink), shedding.settled(sheddingSink)]);
  await Promise.all([wholeSink.close(), sheddingSink.close()]);

  const all = await whole.consume();
  expect(all.trades).toEqual(upTo(wholeFeed.packet));
  expect(all.versions(BOOKS)).toEqual(new Array(3).fill(wholeFeed.versions));
  const some = await shedding.consume();
  expect(some.versions(BOOKS)).toEqual(new Array(3).fill(sheddingFeed.versions));
  expect(some.dropped.reduce((sum, { count }) => sum + Number(count), 0)).toBe(writtenToShedding - some.events);
  expect(some.dropped.some(({ tradesInDoubt }) => tradesInDoubt)).toBe(true);
}, 300_000);

test('SASL works with just the documented rights, and each lack is named', async () => {
  const rig = newRig();
  const login = (password: string) => ({
    brokers: [saslAddress],
    sasl: { mechanism: 'plain', username: 'feed', password } as const,
  });
  const open = () => rig.open({ kafka: login('right'), partitions: 1 });
  const allow = (resourceType: AclResourceTypes, ...operations: AclOperationTypes[]) => {
    const acl = operations.map((operation) => ({
      resourceType,
      resourceName: `${rig.prefix}.`,
      resourcePatternType: ResourcePatternTypes.PREFIXED,
      principal: 'User:feed',
      host: '*',
      operation,
      permissionType: AclPermissionTypes.ALLOW,
    }));
    return withAdmin((admin) => admin.createAcls({ acl }), address);
  };
  const refusedWith = (pattern: RegExp) =>
    until(() => open().then(null, (error) => pattern.test(error.message)), String(pattern));
  const { READ, WRITE, DESCRIBE_CONFIGS, CREATE } = AclOperationTypes;

  await expect(KafkaReader.connect(login('wrong'))).rejects.toThrow(
    /Cannot reach Kafka.*SASL PLAIN authentication failed/,
  );
  await expect(open()).rejects.toThrow(/describe topic \w+\.trades: TOPIC_AUTHORIZATION_FAILED/);
  await allow(AclResourceTypes.TOPIC, READ, WRITE, DESCRIBE_CONFIGS);
  await refusedWith(/create topic .*TOPIC_AUTHORIZATION_FAILED.*kafka-topics.sh --create/s);
  await allow(AclResourceTypes.TOPIC, CREATE);
  await refusedWith(/ledger\.cash: TRANSACTIONAL_ID_AUTHORIZATION_FAILED/);
  await allow(AclResourceTypes.TRANSACTIONAL_ID, WRITE);
  const sink = await until(open, 'the rights to hold');
  new CountingFeed((batch) => sink.write(batch)).republish().run(3).flush();
  await sink.close();
  expect((await rig.consume()).trades).toEqual([1, 2, 3]);
});
