import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pythonWith } from '../../deploy/local-stack';
import { spawnProgram } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { servers, uniquePrefix } from '../support/servers';

export const EXAMPLES = join(PROJECT_ROOT, 'examples/consumers');
export const SHARE = 'optiq:1000001';

/** Writes a config for the shared servers, under a new prefix. `start` runs an example on that prefix. */
export function prepare(config: string, more = {}) {
  const { kafka, registry, redis } = servers();
  const prefix = uniquePrefix();
  const settings = { kafka: { brokers: [kafka], partitions: 2 }, registry: { url: registry }, redis: { url: redis } };
  writeFileSync(config, JSON.stringify({ ...settings, prefix, ...more }));
  const env = { KAFKA: kafka, REGISTRY: registry, REDIS: redis, PREFIX: prefix };
  const start = (interpreter: string[], name: string, ...args: string[]) =>
    spawnProgram(interpreter[0], [...interpreter.slice(1), join(EXAMPLES, name), ...args], { env });
  return { prefix, start, env };
}

/** With no alias of ours, `tickbridge/client` is the built package, as it is for a user. */
export const TSX = [process.execPath, '--import', 'tsx'];

/** One environment for the Kafka consumers and the gateway's. */
export async function python(): Promise<string[]> {
  const lists = [EXAMPLES, join(EXAMPLES, '../gateway')].map((folder) => join(folder, 'requirements.txt'));
  return [await pythonWith(lists.flatMap((list) => readFileSync(list, 'utf8').trim().split('\n')))];
}
