import { setTimeout as sleep } from 'node:timers/promises';
import { decodeEvent, TOPICS } from '@tickbridge/events';
import { KafkaSink, type KafkaSinkOptions } from '@tickbridge/publisher';
import { type KafkaCluster, startKafkaCluster } from '../../deploy/local-stack';
import { Cluster } from '../../libs/kafka/src/cluster';
import { CountingFeed, upTo } from '../../libs/outbox/src/testing/counting-feed';
import { connectSink } from '../../libs/publisher/src/connect-sink';
import { CONFLUENT_HEADER_BYTES, Rig, withAdmin } from '../kafka/kafka-rig';
import { fedIngests } from '../spool/fed-ingest';
import { expectNothingLost } from '../spool/published';
import { servers } from '../support/servers';
import { until } from '../support/wait';

/** From 4.3 on, a coordinator skips the marker of a partition that has no leader (KAFKA-20734). */
const VERSIONS = (process.env.TICKBRIDGE_KAFKA_VERSIONS ?? '4.4.0').split(',');
const PATIENCE_MILLIS = 240_000;
const [STAYS, RESTARTS] = [1, 2];

jest.setTimeout(900_000);
const startIngest = fedIngests();

const LIVE = { live: true };
/** As `replay` and `order-tap` open their sinks. */
const REPLAY = { live: false };
const BACKFILL = { live: false, durable: true };

/** `away`: the topics whose only broker restarts. `verdict`: how the transaction ends that is open meanwhile. */
const CASES = [['trades'], ['ledger'], ['trades', 'ledger']].flatMap((away) =>
  ['commit', 'abort'].flatMap((verdict) =>
    (
      [
        ['ingest', LIVE, 'the same process'],
        ['ingest', LIVE, 'a standby'],
        ['ingest', LIVE, 'a new process'],
        ['replay', REPLAY, 'the same process'],
        ['backfill', BACKFILL, 'the same process'],
        ['backfill', BACKFILL, 'a new process'],
      ] as const
    ).map(([command, mode, heir]) => ({
      name: `${command}, ${verdict} with ${away.join(' and ')} away, then ${heir}`,
      ...{ away, verdict, mode, heir },
    })),
  ),
);

describe.each(VERSIONS)('on Kafka %s', (version) => {
  let cluster: KafkaCluster;
  const sinks: KafkaSink[] = [];
  const kill = (sink: KafkaSink) => sink['publisher'].fail(new Error('killed'));

  const create = (topics: [name: string, broker: number, settings?: object][]) =>
    withAdmin(
      (admin) =>
        admin.createTopics({
          timeout: 60_000,
          waitForLeaders: false,
          topics: topics.map(([topic, broker, settings = {}]) => ({
            topic,
            replicaAssignment: [{ partition: 0, replicas: [broker] }],
            configEntries: Object.entries(settings).map(([name, value]) => ({ name, value })),
          })),
        }),
      cluster.addresses[0],
    );

  /** With one partition each, so that every transaction spans both brokers. */
  const place = (prefix: string, ledger: string, away: string[]) => {
    const brokerOf = (topic: string) => (away.includes(topic) ? RESTARTS : STAYS);
    const settings = (policy: string) => ({ 'cleanup.policy': policy, 'max.message.bytes': '20000000' });
    return create([
      ...TOPICS.map(({ topic, compacted }) => [
        `${prefix}.${topic}`,
        brokerOf(topic),
        settings(compacted ? 'compact' : 'delete'),
      ]),
      [`${prefix}.${ledger}`, brokerOf('ledger'), settings(ledger === 'replay-ledger' ? 'compact,delete' : 'compact')],
    ]);
  };

  const shutDown = async (topic: string) => {
    void cluster.brokers[RESTARTS - 1].shutDown();
    const metadata = await Cluster.connect({ brokers: [cluster.addresses[0]] });
    const isLeaderless = async () => (await metadata.describe([topic])).get(topic).leaders[0] === -1;
    await until(isLeaderless, 'a partition with no leader', PATIENCE_MILLIS).finally(() => metadata.close());
  };

  beforeAll(async () => {
    const config = {
      'min.insync.replicas': 1,
      'transaction.state.log.min.isr': 1,
      'transaction.state.log.num.partitions': 1,
      // So that a transaction can stay open through a slow shutdown.
      'transaction.abort.timed.out.transaction.cleanup.interval.ms': 3_600_000,
    };
    cluster = await startKafkaCluster({ version, brokers: 2, controllers: 1, heapMegabytes: 512, config });
    await create([['__transaction_state', STAYS, { 'cleanup.policy': 'compact' }]]);
  });

  afterAll(async () => {
    sinks.forEach(kill);
    await cluster?.stop();
  });

  test('each trade of a busy ingest appears once, through clean restarts of the only broker of its trades', async () => {
    const config = {
      prefix: 'md',
      group: 'cash',
      kafka: { brokers: cluster.addresses, partitions: 1 },
      queue: { maxBytes: '64MiB' },
    };
    await place('md', 'ledger.cash', ['trades']);
    const ingest = Object.assign(await startIngest({ brokers: cluster.addresses, config }), { prefix: 'md' });
    const commitsMore = async () => {
      const before = (await ingest.metrics()).kafka_events_total;
      await until(async () => (await ingest.metrics()).kafka_events_total > before + 5000, 'commits', PATIENCE_MILLIS);
    };
    let isOver = false;
    // A packet at a time, so that a transaction is nearly always on its way.
    const load = async () => {
      while (!isOver) await ingest.run(1);
    };
    const restart = async () => {
      for (let restarts = 0; restarts < 3; restarts++) {
        await commitsMore();
        await cluster.brokers[RESTARTS - 1].restart();
      }
      await commitsMore();
    };
    await Promise.all([load(), restart().finally(() => (isOver = true))]);
    await ingest.caughtUp();
    await expectNothingLost(ingest);
    await ingest.stop('SIGTERM');
  });

  test('each trade appears once, however its transaction ends and whoever takes the next epoch', async () => {
    let letGo: () => void;
    const isAway = new Promise<void>((resolve) => (letGo = resolve));
    const prepare = async ({ name, away, verdict, mode, heir }: (typeof CASES)[number]) => {
      const rig = new Rig(cluster.addresses[0]);
      await place(rig.prefix, mode === REPLAY ? 'replay-ledger' : 'ledger.cash', away);
      const options: KafkaSinkOptions = {
        kafka: { brokers: [rig.broker] },
        registry: { url: servers().registry },
        ...{
          prefix: rig.prefix,
          group: 'cash',
          partitions: 1,
          giveUpMillis: PATIENCE_MILLIS,
          closeMillis: PATIENCE_MILLIS,
          ...mode,
        },
      };
      const open = async (parts) => sinks[sinks.push(await KafkaSink.over(parts, options)) - 1];
      const parts = await connectSink(options);
      const [send, commit] = [parts.log.send.bind(parts.log), parts.log.commit.bind(parts.log)];
      const run = { name, rig, heir, options, open, stage: 'free', sink: null };
      parts.log.send = (batches, entries) => {
        if (run.stage === 'armed' && batches.length > 0) run.stage = 'writing';
        return send(batches, entries);
      };
      parts.log.commit = async () => {
        if (run.stage !== 'writing') return commit();
        run.stage = 'held';
        await isAway;
        try {
          if (verdict === 'abort') throw new Error('The commit was lost on its way');
          // A broker that skips no marker may keep this waiting until the partition is back.
          await Promise.race([commit(), sleep(2000).then(() => Promise.reject(new Error('The answer was lost')))]);
        } finally {
          run.stage = 'ended';
          if (heir !== 'the same process') setImmediate(kill, run.sink);
        }
      };
      run.sink = await open(parts);
      run.stage = 'armed';
      feed(run.sink, 1, 10);
      await until(() => run.stage === 'held', 'an open transaction', PATIENCE_MILLIS);
      return run;
    };
    const feed = (sink: KafkaSink, first: number, last: number) => {
      const source = Object.assign(new CountingFeed((batch) => sink.write(batch)), { packet: first - 1 });
      source.republish().run(last - first + 1);
      source.log.mark('packets', String(last));
      source.flush();
    };

    const runs = [];
    for (const each of CASES) runs.push(await prepare(each));
    await shutDown(`${runs[0].rig.prefix}.trades`);
    letGo();
    await until(() => runs.every(({ stage }) => stage === 'ended'), 'the verdicts', PATIENCE_MILLIS);
    for (const { heir, sink } of runs) if (heir === 'the same process') feed(sink, 11, 20);
    await cluster.brokers[RESTARTS - 1].restart();

    const outcomes = {};
    for (const { name, rig, heir, options, open, sink: first } of runs) {
      const sink = heir === 'the same process' ? first : await open(await connectSink(options));
      const isPublished = heir === 'a new process' && (sink.marks.size > 0 || sink.ranges.runs(7, 20_000).length > 0);
      // A standby has heard every packet. A new process reads, or finds in its spool, what the ledger lacks.
      if (sink !== first) feed(sink, isPublished ? 11 : 1, 20);
      const failure = await sink.close().catch((error) => error.message);
      const stored = await Promise.race([rig.read('trades'), sleep(10_000, null, { ref: false })]);
      const ids = stored?.map(({ value }) => decodeEvent('trades', value.subarray(CONFLUENT_HEADER_BYTES)).tradeId);
      outcomes[name] = failure ?? ids?.join() ?? 'a transaction stays open';
    }
    expect(outcomes).toEqual(Object.fromEntries(CASES.map(({ name }) => [name, upTo(20).join()])));
  });
});
