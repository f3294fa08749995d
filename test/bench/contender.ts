/** One run of one side, in a process of its own. Prints a `Measurement`. */
import { replay } from '../../services/ingest/src/replay/replay';
import { type Job, replayPlainly } from './baseline';

export interface Measurement {
  events: number;
  cpuMicros: number;
  seconds: number;
}

async function replayOurWay({ capture, kafka, registry, prefix, partitions }: Job): Promise<number> {
  const sink = {
    kafka: { brokers: [kafka], partitions, compression: 'none' as const },
    registry: { url: registry },
    prefix,
  };
  return (await replay({ files: [capture], sink })).events;
}

async function main([side, job]: string[]): Promise<void> {
  const [cpuBefore, before] = [process.cpuUsage(), performance.now()];
  const events = await (side === 'baseline' ? replayPlainly : replayOurWay)(JSON.parse(job) as Job);
  const { user, system } = process.cpuUsage(cpuBefore);
  const measurement: Measurement = { events, cpuMicros: user + system, seconds: (performance.now() - before) / 1000 };
  console.log(JSON.stringify(measurement));
}

void main(process.argv.slice(2));
