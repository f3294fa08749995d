import { setTimeout as sleep } from 'node:timers/promises';
import { startKafka, startKafkaCluster } from '../../deploy/local-stack';
import { withAdmin } from '../kafka/kafka-rig';
import { type FedIngest, fedIngests } from '../spool/fed-ingest';
import { expectNothingLost } from '../spool/published';
import { until } from '../support/wait';

jest.setTimeout(1_200_000);
const MIB = 2 ** 20;
const startIngest = fedIngests();

async function commitsAgain(ingest: FedIngest): Promise<void> {
  const before = (await ingest.metrics()).kafka_events_total;
  await until(async () => (await ingest.metrics()).kafka_events_total > before + 20_000, 'commits', 240_000);
}

test('leaders change in a three-broker cluster, by a crash, a pause and a shutdown', async () => {
  const cluster = await startKafkaCluster({ heapMegabytes: 512 });
  try {
    const ingest = await startIngest({ brokers: cluster.addresses, partitions: 3 });
    const partition = async (asked: number) => {
      const topics = [`${ingest.prefix}.trades`];
      const answer = await withAdmin((admin) => admin.fetchTopicMetadata({ topics }), cluster.addresses[asked]);
      return answer.topics[0].partitions.filter(({ partitionId }) => partitionId === 0)[0];
    };
    await ingest.underLoad(100, async () => {
      for (const fault of ['kill', 'pause', 'shutDown'] as const) {
        await commitsAgain(ingest);
        const { leader } = await until(() => partition(0).then((p) => p.isr.length === 3 && p), 'replicas', 240_000);
        const broker = cluster.brokers[leader - 1];
        await broker[fault]();
        const isMoved = async () => ![leader, -1].includes((await partition(leader % 3)).leader);
        await until(isMoved, `a new leader after the ${fault}`, 240_000);
        await commitsAgain(ingest);
        if (fault === 'pause') broker.resume();
        else await broker.restart();
      }
      await commitsAgain(ingest);
    });
    await ingest.caughtUp();
    const { kafka_failures_total: failures } = await ingest.metrics();
    expect(failures).toBeGreaterThanOrEqual(3);
    await expectNothingLost(ingest);
    process.stderr.write(`Leader changes: ${ingest.exchange.messages} messages, ${failures} failed attempts\n`);
  } finally {
    await cluster.stop();
  }
});

test('an outage of a minute loses nothing, and memory does not follow the backlog', async () => {
  const broker = await startKafka();
  try {
    const ingest = await startIngest({ brokers: [broker.address], config: { queue: { maxBytes: '16MiB' } } });
    const samples: { resident: number; spooled: number }[] = [];
    const watch = async (isOver: (metrics: Record<string, number>) => boolean) => {
      for (;;) {
        await sleep(500);
        const metrics = await ingest.metrics();
        samples.push({ resident: metrics.process_resident_memory_bytes / MIB, spooled: metrics.spool_bytes / MIB });
        if (isOver(metrics)) return;
      }
    };
    const peak = (key: 'resident' | 'spooled') => Math.round(Math.max(...samples.map((sample) => sample[key])));
    const before = await ingest.underLoad(3000, async () => {
      const warm = Date.now() + 10_000;
      await watch(() => Date.now() > warm);
      const resident = peak('resident');
      await broker.kill();
      // A slow machine takes longer, since the backlog must dwarf what the process may grow by.
      const end = Date.now() + 60_000;
      await watch(({ spool_bytes }) => Date.now() > end && spool_bytes > 256 * MIB);
      return resident;
    });
    await ingest.underLoad(100, () => Promise.all([broker.restart(), watch(({ spool_bytes }) => spool_bytes === 0)]));
    await ingest.caughtUp();
    const figures = `resident ${before} MiB before and ${peak('resident')} MiB at most, spool ${peak('spooled')} MiB`;
    process.stderr.write(`A minute's outage: ${ingest.exchange.messages} messages, ${figures}\n`);
    await expectNothingLost(ingest);
    expect(peak('resident') - before).toBeLessThan(128);
  } finally {
    await broker.stop();
  }
});
