/** From the wire to a consumer, beside the release and Kafka's Java producer; and the parts of it. */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type RunningProgram, spawnProgram } from '../../support/program';
import { until } from '../../support/wait';
import type { Sending } from '../live/sender';
import { Service } from '../live/service';
import { weigh } from '../days';
import { compare, inTurn, median, show } from '../report';
import { clearServers, javaCommand, type Rig, runApart } from '../rig';

const EVENTS_A_SECOND = [16_000, 44_000];
/** Long enough for the day's opening to pass, and for the compilers to finish. */
const WARM_SECONDS = 12;
const SECONDS = 10;
const SEND_SECONDS = WARM_SECONDS + SECONDS + 1;
const STAGES = { batch: 'socket to batch', commit: 'socket to commit', redis: 'commit to Redis' };

interface Delays {
  p50: number;
  p99: number;
}

interface OurRun {
  whole: Delays & { rate: number };
  stage(name: string): Delays;
  prefix: string;
  sinceMillis: number;
}

async function java(...args: (string | number)[]): Promise<RunningProgram> {
  return spawnProgram(
    ...(await javaCommand(
      '-XX:+UseSerialGC',
      '-Xmn256m',
      join(__dirname, '..', 'live', 'KafkaLatency.java'),
      ...args.map(String),
    )),
  );
}

async function outputOf({ result }: RunningProgram): Promise<string> {
  const { code, stdout, stderr } = await result;
  if (code !== 0) throw new Error(`a Java client failed: ${stderr}`);
  return stdout;
}

async function consuming(rig: Rig, prefix: string, produce: () => Promise<unknown>): Promise<OurRun['whole']> {
  const consumer = await java('consume', rig.servers.kafka, prefix, WARM_SECONDS, SECONDS);
  try {
    await until(() => consumer.output.stdout.includes('ready') || consumer.exitCode !== null, 'the consumer');
    const [output] = await Promise.all([outputOf(consumer), produce()]);
    return JSON.parse(output.replace('ready', '')) as OurRun['whole'];
  } finally {
    consumer.kill();
  }
}

/** From two scrapes of a histogram, by interpolation in its buckets as Prometheus does it. In milliseconds. */
function quantiles(stage: string, before: Map<string, number>, after: Map<string, number>): Delays {
  const buckets = [...after]
    .filter(([series]) => series.startsWith('tickbridge_latency_seconds_bucket') && series.includes(`stage="${stage}"`))
    .map(([series, count]) => ({
      top: parseFloat(series.split('le="')[1]) * 1000,
      count: count - (before.get(series) ?? 0),
    }));
  const at = (share: number): number => {
    const rank = share * (buckets.at(-1)?.count ?? NaN);
    const place = buckets.findIndex(({ count }) => count >= rank);
    if (place < 0) return NaN;
    const [below, bucket] = [buckets[place - 1] ?? { top: 0, count: 0 }, buckets[place]];
    return below.top + ((bucket.top - below.top) * (rank - below.count)) / (bucket.count - below.count);
  };
  return { p50: at(0.5), p99: at(0.99) };
}

async function ourRun(rig: Rig, root: string, capture: string, messages: number): Promise<OurRun> {
  const service = await Service.start(rig, { root });
  const sending: Sending = { capture, seconds: SEND_SECONDS, rate: { messages } };
  let [before, after, sinceMillis] = [new Map<string, number>(), new Map<string, number>(), 0];
  const whole = await consuming(rig, service.prefix, async () => {
    const sent = runApart('live/sender', sending);
    await until(async () => (await service.channels()).some(({ packets }) => packets > 0), 'the first packet');
    await sleep(WARM_SECONDS * 1000);
    [before, sinceMillis] = [await service.metrics(), Date.now()];
    await sent;
    after = await service.metrics();
  });
  await service.stop();
  return { whole, stage: (name) => quantiles(name, before, after), prefix: service.prefix, sinceMillis };
}

/** The broker now and then refuses one of the Java producer's back-to-back transactions, which ends that producer. */
async function javaRun(rig: Rig, ours: OurRun, repeatsLeft = 2): Promise<Delays> {
  const { prefix, sinceMillis, whole } = ours;
  try {
    return await consuming(rig, prefix, async () =>
      outputOf(await java('produce', rig.servers.kafka, prefix, sinceMillis, whole.rate, SEND_SECONDS)),
    );
  } catch (error) {
    if (repeatsLeft === 0 || !String(error).includes('InvalidTxnStateException')) throw error;
    console.log('The broker refused a transaction of the Java producer, so its run is repeated.');
    return javaRun(rig, ours, repeatsLeft - 1);
  }
}

export async function latency(rig: Rig): Promise<void> {
  // Otherwise the side that goes first would meet a broker that is still compiling.
  await ourRun(rig, rig.builds.ours, rig.days[0].capture, EVENTS_A_SECOND[0]);
  for (const day of rig.days) {
    const { messagesAnEvent } = await weigh(day.capture);
    for (const events of EVENTS_A_SECOND) {
      let java: Delays | undefined;
      const pairs = await inTurn(rig, async (root) => {
        await clearServers(rig);
        const run = await ourRun(rig, root, day.capture, events * messagesAnEvent);
        if (root === rig.builds.ours) java ??= await javaRun(rig, run);
        return run;
      });
      console.log(`Latency: ${day.name}, ${median(pairs.map(({ ours }) => ours.whole.rate))} events a second`);
      for (const part of ['p50', 'p99'] as const) {
        compare(`wire to consumer, ${part}`, pairs, ({ whole }) => whole[part], 'ms', 1);
        show('  the Java producer, one run', [java?.[part] ?? NaN], 'ms');
        for (const [stage, words] of Object.entries(STAGES))
          show(
            `  ${words}`,
            pairs.map(({ ours }) => ours.stage(stage)[part]),
            'ms',
          );
      }
    }
  }
  await clearServers(rig);
}
