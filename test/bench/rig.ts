import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Redis } from 'ioredis';
import { Kafka, logLevel } from 'kafkajs';
import { kafkaClassPath, prerequisite } from '../../deploy/local-stack';
import { bundleProgram } from '../../tools/bundle';
import type { Servers } from '../support/servers';
import { BENCH_CACHE, type Day } from './days';
import { AS_DEPLOYED, type Usage, usageOf } from './usage';

/** The default. */
export const PARTITIONS = 24;

/** What every row runs on. */
export interface Rig {
  servers: Servers;
  /** The root of each, built. */
  builds: { ours: string; release: string };
  days: Day[];
  runs: number;
  /** For the `line` row, in place of 100. */
  megabits?: number;
  scratch: string;
}

export const executableOf = (root: string): string => join(root, 'bin', 'tickbridge.js');

export const serverFlags = ({ servers }: Rig): string[] => ['--kafka', servers.kafka, '--registry', servers.registry];

export interface Replay {
  root: string;
  capture: string;
  prefix: string;
  redis?: boolean;
}

export function replayInto(rig: Rig, { root, capture, prefix, redis = true }: Replay): Promise<Usage> {
  const sink = [...serverFlags(rig), ...(redis ? ['--redis', rig.servers.redis] : []), '--prefix', prefix];
  return usageOf([executableOf(root), 'replay', capture, ...sink]);
}

const bundles = new Map<string, Promise<unknown>>();

/** Bundles a script as the product is bundled, so that neither side pays for a loader. */
export async function bundled(script: string): Promise<string> {
  const name = script.replace('/', '-');
  if (!bundles.has(name)) bundles.set(name, bundleProgram(name, join(__dirname, `${script}.ts`), BENCH_CACHE));
  await bundles.get(name);
  return join(BENCH_CACHE, `${name}.js`);
}

/** Runs a script in a process of its own. It gets its job as JSON, and prints its answer as JSON. */
export async function runApart<Answer>(script: string, job: object): Promise<Answer> {
  const args = [await bundled(script), JSON.stringify(job)];
  const { stdout } = await promisify(execFile)(process.execPath, args, { env: { ...process.env, ...AS_DEPLOYED } });
  return JSON.parse(stdout) as Answer;
}

export async function javaCommand(...args: string[]): Promise<[string, string[]]> {
  const quiet = '-Dorg.slf4j.simpleLogger.defaultLogLevel=error';
  return [await prerequisite('java'), [quiet, '-cp', await kafkaClassPath(), ...args]];
}

/** Deletes every topic and key, so that a long benchmark fits the disk and no row inherits another's partitions. */
export async function clearServers({ servers }: Rig): Promise<void> {
  const admin = new Kafka({ brokers: [servers.kafka], logLevel: logLevel.NOTHING }).admin();
  const topics = (await admin.listTopics()).filter((topic) => !topic.startsWith('__'));
  await admin.deleteTopics({ topics, timeout: 60_000 });
  await admin.disconnect();
  const redis = new Redis(servers.redis);
  await redis.flushall();
  redis.disconnect();
}
