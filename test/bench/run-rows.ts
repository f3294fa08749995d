/** Starts the servers, and runs the rows that its argument names. `bench.ts` puts it in a network namespace. */
import { readFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { ScratchDirectory, startStack } from '../../deploy/local-stack';
import { benchDays } from './days';
import type { Rig } from './rig';
import { type RowName, ROWS } from './rows';

export interface Plan extends Pick<Rig, 'runs' | 'megabits' | 'builds'> {
  rows: RowName[];
  day?: string;
}

async function main({ rows, day, ...plan }: Plan): Promise<void> {
  const days = (await benchDays()).filter(({ name }) => day === undefined || name === day);
  const scratch = new ScratchDirectory(join(tmpdir(), 'tickbridge-bench-'));
  const stack = await startStack({
    kafka: { fullSpeed: true, heapMegabytes: 2048, config: { 'log.segment.delete.delay.ms': 0 } },
  });
  try {
    const cap = readFileSync('/proc/sys/net/core/rmem_max', 'utf8').trim();
    console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}, net.core.rmem_max ${cap}`);
    console.log(`Each figure is the median of ${plan.runs} runs, with their range.\n`);
    for (const row of rows) await ROWS[row]({ ...plan, servers: stack.addresses, days, scratch: scratch.path });
  } finally {
    await stack.stop();
    scratch.remove();
  }
}

main(JSON.parse(process.argv[2]) as Plan).then(
  () => process.exit(),
  (error: unknown) => {
    console.error(error);
    process.exit(1);
  },
);
