import { WRITERS } from '@tickbridge/events';
import { KafkaSink } from '@tickbridge/publisher';
import { CHANNELS, SNAPSHOT_OFFSET } from '@tickbridge/simulator';
import { AclOperationTypes, AclPermissionTypes, AclResourceTypes, ResourcePatternTypes } from 'kafkajs';
import { startKafka } from '../../deploy/local-stack';
import { CountingFeed } from '../../libs/outbox/src/testing/counting-feed';
import { planLedger } from '../../libs/publisher/src/topics/topic-plan';
import { withAdmin } from '../kafka/kafka-rig';
import { eventsIn } from '../source/topics';
import { GroupRig } from '../standby/group-rig';
import { diagnosisOf, loaders, refused } from '../standby/owners';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';

jest.setTimeout(600_000);
const RATE = 30;
const RACES = 5;
const { orders, levels, reference } = CHANNELS;
const newDirectory = scratchDirectories();
const load = loaders();
let rig: GroupRig;
beforeEach(() => void (rig = new GroupRig(newDirectory())));
afterEach(() => rig.close());

function openSink(prefix: string, options: object, broker = servers().kafka) {
  const { registry } = servers();
  return KafkaSink.open({
    kafka: { brokers: [broker] },
    registry: { url: registry },
    prefix,
    partitions: 1,
    ...options,
  });
}

it("withdraws a paused group's books when it takes their channel, and that group doubles nothing when it wakes", async () => {
  const cash = await rig.launch({ group: 'cash' });
  rig.openMarket(RATE);
  await rig.trades(5);
  const taker = await rig.spawn({ group: 'new' }, [{ id: orders, movedFrom: 'cash' }]);
  taker.misses = ({ channel }) => channel === orders + SNAPSHOT_OFFSET;
  await taker.isUnready(/Channel 10089 moves here from group cash once this replica is in step/);
  await taker.logged('listening');
  await rig.trades(10);
  cash.child.kill('SIGSTOP');
  const paused = BigInt(Date.now()) * 1_000_000n;
  await taker.becomes('leader', ['RECOVERING']);
  await taker.logged('Took over');

  const latest = async (topic) => {
    const events = (await eventsIn(rig.prefix, topic)).filter(({ channel }) => channel === orders);
    return [...new Map(events.map((event) => [`${event.instrumentId} ${event.emm} ${event.book}`, event])).values()];
  };
  const depth = await latest('depth');
  expect(new Set(depth.map(({ action }) => action))).toEqual(new Set(['STALE']));
  expect(new Set((await latest('orders')).map(({ action }) => action))).toEqual(new Set(['STALE']));
  // Real time gives the BBO without a snapshot, so the new group withdraws only those that it has not heard.
  expect(new Set((await latest('bbo')).map(({ receiveTime }) => receiveTime > paused))).toEqual(new Set([true]));
  await until(() => rig.redis.exists(`${rig.prefix}:alive:${orders}`), "the new group's sign of life");
  for (const { instrumentId, emm } of depth.filter(({ book }) => book === 'MAIN')) {
    expect(JSON.parse(await rig.redis.get(`${rig.prefix}:book:{${instrumentId}}:${emm}`)).state).toBe('STALE');
  }

  taker.misses = () => false;
  cash.child.kill('SIGCONT');
  await cash.isUnready(/Group new publishes channel 10089/);
  await taker.becomes('leader');
  await cash.isInStep();
  await rig.trades(5);
  await rig.finish(cash, taker);
});

it("rolls a change of a group's list, and says so while the lists differ", async () => {
  const first = await rig.launch({}, [orders, reference]);
  const adding = await rig.spawn();
  await adding.becomes('leader', ['WAITING']);
  await first.isUnready(/publishes channel 10090, which this config does not/);
  rig.openMarket(RATE);
  await first.isInStep();
  expect(await first.end('SIGTERM')).toBe(0);

  // Neither list holds the other, as when two services have forgotten their `group`.
  const odd = await rig.spawn({}, [orders, { id: CHANNELS.retail }]);
  await odd.isUnready(/does not publish channel 10092, which this config lists, and publishes channels 10090, 10091/);
  expect(await diagnosisOf(odd)).toMatch(/"warning".*does not publish channel 10092/);
  await odd.isInStep();
  await odd.end('SIGKILL');

  const dropping = await rig.spawn({}, [orders, reference]);
  await dropping.isInStep();
  await rig.trades(5);
  const heir = await rig.spawn({ group: 'levels' }, [{ id: levels, movedFrom: 'default' }]);
  await heir.becomes('leader');
  expect(await adding.end('SIGTERM')).toBe(0);
  await dropping.becomes('leader');
  await rig.finish(dropping, heir);
});

it('lets one win, of groups and a replay that start at once', async () => {
  for (let round = 0; round < RACES; round++) {
    const prefix = uniquePrefix();
    const rivals = [
      ...['a', 'b'].map((group) => ({ group, live: true, channels: [{ id: orders }] })),
      ...(round === 0 ? [] : [{ group: 'backfill', live: false, durable: round % 2 === 0 }]),
    ];
    const outcomes = await Promise.allSettled(rivals.map((options) => openSink(prefix, options)));
    const sinks = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? outcome.value : []));
    await Promise.all(sinks.map((sink) => sink.close()));
    const causes = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? outcome.reason.message : []));
    expect(causes).toEqual(rivals.slice(1).map(() => expect.stringMatching(/publishes channel|has published under/)));
  }
});

it('refuses an ingest where a replay has published', async () => {
  expect(await load('replay', rig.prefix)).toMatchObject({ code: 0 });
  const late = await rig.spawn();
  expect(await late.child.result).toMatchObject(refused(/A replay has published under this prefix/));
  expect(await diagnosisOf(late)).toMatch(/"fault".*A replay has published/);
});

it("protects and upgrades the first release's prefix, under the documented ACLs and with createTopics false", async () => {
  const port = await freePort();
  const broker = await startKafka({
    listeners: { SASL: port },
    config: {
      'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL:SASL_PLAINTEXT',
      'sasl.enabled.mechanisms': 'PLAIN',
      'listener.name.sasl.plain.sasl.jaas.config':
        'org.apache.kafka.common.security.plain.PlainLoginModule required user_feed="feed";',
      'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
      'super.users': 'User:ANONYMOUS',
    },
  });
  try {
    const { prefix } = rig;
    const grant = (resourceType: AclResourceTypes, ...operations: AclOperationTypes[]) =>
      operations.map((operation) => ({
        ...{ resourceType, resourceName: `${prefix}.`, resourcePatternType: ResourcePatternTypes.PREFIXED },
        ...{ principal: 'User:feed', host: '*', operation, permissionType: AclPermissionTypes.ALLOW },
      }));
    const { READ, WRITE, DESCRIBE_CONFIGS } = AclOperationTypes;
    const acl = [
      ...grant(AclResourceTypes.TOPIC, READ, WRITE, DESCRIBE_CONFIGS),
      ...grant(AclResourceTypes.TRANSACTIONAL_ID, WRITE),
    ];
    await withAdmin((admin) => admin.createAcls({ acl }), broker.address);

    // A sink that is told of no channels writes its ledger as that release did.
    const old = await openSink(prefix, { group: 'cash', live: true }, broker.address);
    const feed = new CountingFeed((batch) => old.write(batch));
    feed.envelope.channel = orders;
    feed.log.append(WRITERS.feed, feed.at(0, 'HANDLER'), { action: 'HEARTBEAT', state: 'WAITING' });
    feed.flush();
    await until(() => old.stats().events > 0, 'its heartbeat');

    const sasl = { mechanism: 'plain', username: 'feed', password: 'feed' };
    const kafka = { brokers: [`127.0.0.1:${port}`], sasl, createTopics: false };
    const stray = await rig.spawn({ kafka }, [orders]);
    expect(await stray.child.result).toMatchObject(refused(/Group cash publishes channel 10089/));
    expect(await load('replay', prefix, kafka)).toMatchObject(refused(/An ingest \(group cash\) has published/));

    const upgraded = await rig.launch({ kafka, group: 'cash' }, [orders]);
    await old.handOver();
    await old.close();
    await upgraded.becomes('leader', ['WAITING']);

    const { name, settings } = planLedger(`${prefix}.ledger.new`, true);
    const configEntries = Object.entries(settings).map(([setting, value]) => ({ name: setting, value }));
    const topics = [{ topic: name, numPartitions: 1, configEntries }];
    await withAdmin((admin) => admin.createTopics({ topics, waitForLeaders: false }), broker.address);
    const taker = await rig.launch({ kafka, group: 'new' }, [{ id: orders, movedFrom: 'cash' }]);
    await taker.becomes('leader', ['WAITING']);
    expect(await upgraded.child.result).toMatchObject(refused(/Group new publishes channel 10089/));
  } finally {
    rig.close();
    await broker.stop();
  }
});
