/** The rows that replay a capture: CPU time, throughput, and how both grow with the input. */
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { type Events, streamEvents, TOPICS } from '@tickbridge/client';
import { readCaptures } from '@tickbridge/capture';
import { EventLog, FRAME } from '@tickbridge/events';
import { Market } from '@tickbridge/market';
import { MdgFeed } from '@tickbridge/optiq-mdg';
import { channelConfigs, Simulation, writeCapture } from '@tickbridge/simulator';
import { Kafka, logLevel } from 'kafkajs';
import { uniquePrefix } from '../../support/servers';
import type { Contest, Measurement } from '../contender';
import { type Day, writeRounds } from '../days';
import { judge, ratios, repeat, show } from '../report';
import { clearServers, javaCommand, PARTITIONS, type Rig, runApart } from '../rig';

/** A record's Confluent header, and its key. */
const RECORD_OVERHEAD_BYTES = 5 + 'optiq:1000000'.length;

type Entry = Pick<Contest, 'side' | 'capture' | 'prefix'> & Partial<Contest>;

function measure({ servers }: Rig, entry: Entry): Promise<Measurement> {
  return runApart('contender', { ...servers, partitions: PARTITIONS, ...entry } satisfies Contest);
}

const cost = (runs: Measurement[]): number[] => runs.map(({ cpuMicros, events }) => cpuMicros / events);
const rate = (runs: Measurement[]): number[] => runs.map(({ events, seconds }) => events / seconds);

function captureOf(rig: Rig, day: Day, rounds = day.rounds): Promise<string> {
  return writeRounds(day, rounds, join(rig.scratch, `rounds-${rounds}.pcap`));
}

/** Also creates each side's topics, so that no measured run waits for that. */
async function proveSidesEqual(rig: Rig, prefixes: Record<Contest['side'], string>): Promise<void> {
  const capture = join(rig.scratch, 'proof.pcap');
  await writeCapture(new Simulation({ instruments: 50, rate: 2000, durationSeconds: 5 }), channelConfigs(), capture);
  const sums = { tickbridge: [] as string[], baseline: [] as string[] };
  for (const side of ['tickbridge', 'baseline'] as const) {
    const prefix = prefixes[side];
    await measure(rig, { side, capture, prefix });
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

export async function cpu(rig: Rig): Promise<void> {
  const prefixes = { tickbridge: uniquePrefix(), baseline: uniquePrefix() };
  await proveSidesEqual(rig, prefixes);
  for (const day of rig.days) {
    const capture = await captureOf(rig, day);
    const run = (side: Contest['side']): Promise<Measurement> =>
      measure(rig, { side, capture, prefix: prefixes[side] });
    const pairs = await repeat(rig.runs, async () => [await run('tickbridge'), await run('baseline')]);
    const [ours, theirs] = [0, 1].map((side) => cost(pairs.map((pair) => pair[side])));
    console.log(`CPU time, capture to Kafka and Redis: ${day.name}, ${pairs[0][0].events} events`);
    show('tickbridge', ours, 'µs an event');
    show('registry.encode and producer.send', theirs, 'µs an event');
    judge('ratio', ratios(theirs, ours), 'times less', { least: 5 });
  }
  await clearServers(rig);
}

async function meanRecordBytes(capture: string): Promise<number> {
  let [bytes, count] = [0, 0];
  const log = new EventLog((batch) => ([bytes, count] = [bytes + batch.bytes.length, count + batch.count]));
  const feed = new MdgFeed(new Market(log), { discover: true });
  await readCaptures([capture], { onDatagram: (datagram) => void feed.receive(datagram) });
  return Math.round(bytes / count) - FRAME.value + RECORD_OVERHEAD_BYTES;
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
    const size = await meanRecordBytes(capture);
    const run = (compression?: 'lz4'): Promise<Measurement> =>
      measure(rig, { side: 'tickbridge', capture, prefix, redis: undefined, compression });
    // The first of each warms the broker.
    const { events } = await run();
    await producerPerformance(rig, topic, events, size);
    const runs = await repeat(rig.runs, async () => ({
      plain: await run(),
      java: await producerPerformance(rig, topic, events, size),
      packed: await run('lz4'),
    }));
    const [ours, java] = [rate(runs.map(({ plain }) => plain)), runs.map(({ java }) => java)];
    console.log(`Into Kafka, decoding and books included: ${day.name}, ${events} records of ${size} bytes`);
    show('tickbridge', ours, 'events a second');
    show('tickbridge with LZ4', rate(runs.map(({ packed }) => packed)), 'events a second');
    show('ProducerPerformance', java, 'records a second');
    judge('ratio', ratios(ours, java), 'times', { least: 0.5 });
  }
  await clearServers(rig);
}

export async function scaling(rig: Rig): Promise<void> {
  const day = rig.days[rig.days.length - 1];
  const prefix = uniquePrefix();
  const [short, long] = [await captureOf(rig, day, 2), await captureOf(rig, day, 20)];
  const run = (capture: string): Promise<Measurement> => measure(rig, { side: 'tickbridge', capture, prefix });
  await run(short);
  const pairs = await repeat(rig.runs, async () => [await run(short), await run(long)]);
  const growth = (figure: keyof Measurement): number[] => pairs.map(([one, ten]) => ten[figure] / one[figure]);
  console.log(`Ten times the input: ${day.name}, ${pairs[0].map(({ events }) => events).join(' and ')} events`);
  judge('time', growth('seconds'), 'times', { most: 10.5 });
  show(
    'peak memory of the longer',
    pairs.map(([, ten]) => ten.peakMegabytes),
    'MB',
  );
  judge('peak memory', growth('peakMegabytes'), 'times', { most: 1.25 });
  await clearServers(rig);
}
