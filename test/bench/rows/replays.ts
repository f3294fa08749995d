/** A replay beside the stock libraries, beside Kafka's Java producer, and beside itself on ten times the input. */
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { type Events, streamEvents, TOPICS } from '@tickbridge/client';
import { channelConfigs, Simulation, writeCapture } from '@tickbridge/simulator';
import { Kafka, logLevel } from 'kafkajs';
import { uniquePrefix } from '../../support/servers';
import { captureOf, weigh } from '../days';
import type { Job } from '../plain/replay';
import { judge, ratios, repeat, show } from '../report';
import { bundled, clearServers, javaCommand, PARTITIONS, replayInto, type Rig } from '../rig';
import { countIn, type Usage, usageOf } from '../usage';

type Side = 'tickbridge' | 'baseline';

async function measure(rig: Rig, side: Side, capture: string, prefix: string): Promise<Usage> {
  if (side === 'tickbridge') return replayInto(rig, { root: rig.builds.ours, capture, prefix });
  const job: Job = { ...rig.servers, partitions: PARTITIONS, capture, prefix };
  return usageOf([await bundled('plain/replay'), JSON.stringify(job)]);
}

const cost = (runs: Usage[]): number[] => runs.map((run) => (1e6 * run.cpuSeconds) / countIn(run, 'events'));

/** Also creates each side's topics, so that no measured run waits for that. */
async function proveSidesEqual(rig: Rig, prefixes: Record<Side, string>): Promise<void> {
  const capture = join(rig.scratch, 'proof.pcap');
  await writeCapture(new Simulation({ instruments: 50, rate: 2000, durationSeconds: 5 }), channelConfigs(), capture);
  const sums = { tickbridge: [] as string[], baseline: [] as string[] };
  for (const side of ['tickbridge', 'baseline'] as const) {
    const prefix = prefixes[side];
    await measure(rig, side, capture, prefix);
    const servers = { kafka: { brokers: [rig.servers.kafka] }, registry: { url: rig.servers.registry }, prefix };
    for (const topic of TOPICS) {
      let [count, sum] = [0, 0n];
      for await (const event of streamEvents(servers, topic as keyof Events & 'trades', {
        from: 'beginning',
        stopAtEnd: true,
      })) {
        count++;
        sum += event.eventTime + event.sequence + BigInt(event.position.partition);
      }
      sums[side].push(`${count} on ${topic} summing to ${sum}`);
    }
  }
  const at = sums.tickbridge.findIndex((sum, topic) => sum !== sums.baseline[topic]);
  if (at >= 0) throw new Error(`we wrote ${sums.tickbridge[at]}, and the baseline ${sums.baseline[at]}`);
}

export async function stock(rig: Rig): Promise<void> {
  const prefixes = { tickbridge: uniquePrefix(), baseline: uniquePrefix() };
  await proveSidesEqual(rig, prefixes);
  for (const day of rig.days) {
    const capture = await captureOf(rig, day);
    const run = (side: Side): Promise<Usage> => measure(rig, side, capture, prefixes[side]);
    const pairs = await repeat(rig.runs, async () => [await run('tickbridge'), await run('baseline')]);
    const [ours, theirs] = [0, 1].map((side) => cost(pairs.map((pair) => pair[side])));
    console.log(`CPU time, capture to Kafka and Redis: ${day.name}, ${countIn(pairs[0][0], 'events')} events`);
    show('tickbridge', ours, 'µs an event');
    show('registry.encode and producer.send', theirs, 'µs an event');
    judge('ratio', ratios(ours, theirs), 0.2);
  }
  await clearServers(rig);
}

async function producerPerformance(rig: Rig, topic: string, records: number, size: number): Promise<number> {
  const [java, args] = await javaCommand(
    ...['org.apache.kafka.tools.ProducerPerformance', '--topic', topic, '--throughput', '-1'],
    ...['--num-records', String(records), '--record-size', String(size), '--producer-props'],
    ...[`bootstrap.servers=${rig.servers.kafka}`, 'acks=all', 'compression.type=none', 'batch.size=262144'],
  );
  const { stdout } = await promisify(execFile)(java, args);
  const rates = [...stdout.matchAll(/([\d.]+) records\/sec/g)];
  if (rates.length === 0) throw new Error(`ProducerPerformance gave no rate: ${stdout}`);
  return Number(rates[rates.length - 1][1]);
}

export async function throughput(rig: Rig): Promise<void> {
  const [prefix, topic] = [uniquePrefix(), uniquePrefix()];
  const admin = new Kafka({ brokers: [rig.servers.kafka], logLevel: logLevel.NOTHING }).admin();
  await admin.createTopics({ waitForLeaders: false, topics: [{ topic, numPartitions: PARTITIONS }] });
  await admin.disconnect();
  for (const day of rig.days) {
    const capture = await captureOf(rig, day);
    const size = (await weigh(capture)).recordBytes;
    const run = (): Promise<Usage> => replayInto(rig, { root: rig.builds.ours, capture, prefix, redis: false });
    // The first of each warms the broker.
    const events = countIn(await run(), 'events');
    await producerPerformance(rig, topic, events, size);
    const runs = await repeat(rig.runs, async () => ({
      usage: await run(),
      java: await producerPerformance(rig, topic, events, size),
    }));
    const [ours, java] = [runs.map(({ usage }) => events / usage.seconds), runs.map(({ java }) => java)];
    console.log(`Into Kafka, decoding and books included: ${day.name}, ${events} records of ${size} bytes`);
    show('tickbridge', ours, 'events a second');
    show('ProducerPerformance', java, 'records a second');
    show('ratio', ratios(ours, java), 'times', '; the goal is 2');
  }
  await clearServers(rig);
}

export async function scaling(rig: Rig): Promise<void> {
  const day = rig.days[rig.days.length - 1];
  const prefix = uniquePrefix();
  const [short, long] = [await captureOf(rig, day, 2), await captureOf(rig, day, 20)];
  const run = (capture: string): Promise<Usage> => measure(rig, 'tickbridge', capture, prefix);
  await run(short);
  const pairs = await repeat(rig.runs, async () => [await run(short), await run(long)]);
  const growth = (figure: 'seconds' | 'peakMegabytes'): number[] =>
    pairs.map(([one, ten]) => ten[figure] / one[figure]);
  console.log(
    `Ten times the input: ${day.name}, ${pairs[0].map((run) => countIn(run, 'events')).join(' and ')} events`,
  );
  judge('time', growth('seconds'), 10.5);
  show(
    'peak memory of the longer',
    pairs.map(([, ten]) => ten.peakMegabytes),
    'MB',
  );
  judge('peak memory', growth('peakMegabytes'), 1.25);
  await clearServers(rig);
}
