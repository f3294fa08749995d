/** One replay by one side, in a process of its own. Prints a `Measurement`. */
import { readFileSync } from 'node:fs';
import { replay } from '../../libs/pipeline/src/replay/replay';
import { type Job, replayPlainly } from './plain/replay';

export interface Contest extends Job {
  side: 'tickbridge' | 'baseline';
  compression?: 'lz4';
}

export interface Measurement {
  events: number;
  cpuMicros: number;
  seconds: number;
  peakMegabytes: number;
}

async function replayOurWay({
  capture,
  kafka,
  registry,
  redis,
  prefix,
  partitions,
  compression,
}: Contest): Promise<number> {
  const sink = {
    kafka: { brokers: [kafka], partitions, compression: compression ?? ('none' as const) },
    registry: { url: registry },
    redis: redis === undefined ? undefined : { url: redis },
    prefix,
  };
  return (await replay({ files: [capture], sink })).events;
}

async function main(contest: Contest): Promise<void> {
  const [cpuBefore, before] = [process.cpuUsage(), performance.now()];
  const events = await (contest.side === 'baseline' ? replayPlainly : replayOurWay)(contest);
  const { user, system } = process.cpuUsage(cpuBefore);
  const seconds = (performance.now() - before) / 1000;
  // On Linux, `maxRSS` starts at the parent's.
  const status = process.platform === 'linux' ? readFileSync('/proc/self/status', 'utf8') : '';
  const peakMegabytes = Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) / 1024;
  console.log(JSON.stringify({ events, cpuMicros: user + system, seconds, peakMegabytes } satisfies Measurement));
}

void main(JSON.parse(process.argv[2]) as Contest);
