/** Replays captures into real Kafka, our way and the usual way in turn, and compares the CPU time for each event. */
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs, promisify } from 'node:util';
import { streamEvents, TOPICS } from '@tickbridge/client';
import { channelConfigs, Simulation, writeCapture } from '@tickbridge/simulator';
import { build } from 'esbuild';
import { ScratchDirectory, startStack } from '../../deploy/local-stack';
import { PROJECT_ROOT } from '../support/root';
import type { Job } from './baseline';
import type { Measurement } from './contender';

const TARGET = 1 / 3;
const PARTITIONS = 24;
const SIDES = ['tickbridge', 'baseline'] as const;
const CONTENDER = join(PROJECT_ROOT, 'node_modules', '.cache', 'bench', 'contender.js');

async function captures(directory: string): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  const hour = join(PROJECT_ROOT, '..', 'shared', 'data', 'days', 'clean-hour.pcap.gz');
  if (existsSync(hour)) found.set('clean-hour', hour);
  else console.error('Skipping clean-hour: ../shared/data is absent');
  const simulated = join(directory, 'simulated.pcap');
  await writeCapture(
    new Simulation({ seed: 1, instruments: 500, rate: 10_000, durationSeconds: 15 }),
    channelConfigs(),
    simulated,
  );
  return found.set('simulated, 500 instruments', simulated);
}

async function measure(side: string, job: Job): Promise<Measurement> {
  const { stdout } = await promisify(execFile)(process.execPath, [CONTENDER, side, JSON.stringify(job)]);
  return JSON.parse(stdout) as Measurement;
}

/** A sum over what a consumer reads, which is the same for both sides only if they did the same work. */
async function fingerprint({ kafka, registry, prefix }: Job): Promise<string> {
  let [count, sum] = [0, 0n];
  for (const topic of TOPICS) {
    const servers = { kafka: { brokers: [kafka] }, registry: { url: registry }, prefix };
    for await (const event of streamEvents(servers, topic, { from: 'beginning', stopAtEnd: true })) {
      count++;
      sum += event.eventTime + event.sequence + BigInt(event.position.partition);
    }
  }
  return `${count} events summing to ${sum}`;
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const spread = (values: number[], digits: number): string =>
  `${median(values).toFixed(digits)} (${Math.min(...values).toFixed(digits)} to ${Math.max(...values).toFixed(digits)})`;

async function compare(name: string, jobOf: (side: string) => Job, runs: number): Promise<number> {
  const results: Record<string, Measurement[]> = { tickbridge: [], baseline: [] };
  // The first round warms the broker, creates the topics and proves the two sides equal. It is not counted.
  const fingerprints: string[] = [];
  for (const side of SIDES) {
    await measure(side, jobOf(side));
    fingerprints.push(await fingerprint(jobOf(side)));
  }
  if (fingerprints[0] !== fingerprints[1])
    throw new Error(`the two sides wrote different events: ${fingerprints.join(' and ')}`);
  for (let run = 0; run < runs; run++) for (const side of SIDES) results[side].push(await measure(side, jobOf(side)));

  const cost = (side: string): number[] => results[side].map(({ cpuMicros, events }) => cpuMicros / events);
  const ratios = cost('tickbridge').map((ours, run) => ours / cost('baseline')[run]);
  console.log(`\n${name}: ${results.tickbridge[0].events} events, median (range) of ${runs} runs`);
  for (const side of SIDES) {
    const rates = results[side].map(({ events, seconds }) => events / seconds);
    console.log(
      `  ${side.padEnd(10)}  ${spread(cost(side), 2)} µs of CPU an event, ${spread(rates, 0)} events a second`,
    );
  }
  console.log(`  ratio       ${spread(ratios, 3)}; the target is ${TARGET.toFixed(3)} at most`);
  return median(ratios);
}

async function main(): Promise<void> {
  const runs = Number(parseArgs({ options: { runs: { type: 'string', default: '5' } } }).values.runs);
  if (!Number.isInteger(runs) || runs < 1) throw new Error('--runs must be a whole number from 1');
  await build({
    entryPoints: [join(__dirname, 'contender.ts')],
    outfile: CONTENDER,
    bundle: true,
    platform: 'node',
    packages: 'external',
  });
  const directory = new ScratchDirectory(join(tmpdir(), 'tickbridge-bench-'));
  const stack = await startStack();
  try {
    console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
    const servers = { kafka: stack.kafka.address, registry: stack.registry.address, partitions: PARTITIONS };
    for (const [place, [name, capture]] of [...(await captures(directory.path))].entries()) {
      const ratio = await compare(name, (side) => ({ ...servers, capture, prefix: `${side}${place}` }), runs);
      if (ratio > TARGET) process.exitCode = 1;
    }
  } finally {
    await stack.stop();
    directory.remove();
  }
}

void main();
