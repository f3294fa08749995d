/** Runs any number of seeds of a fault simulation on every core, and prints each that fails. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildSync } from 'esbuild';
import type { Outcome } from './feed-world';

const { values } = parseArgs({
  options: {
    world: { type: 'string', default: 'feed' },
    seeds: { type: 'string', default: '1000' },
    from: { type: 'string', default: '1' },
    jobs: { type: 'string', default: String(availableParallelism()) },
    quirks: { type: 'string' },
  },
});

const WORLDS = ['feed', 'standby', 'utp', 'utp-standby'];
const SHOWN_FAULTS = 3;
const ROOT = join(__dirname, '..', '..');
const BUNDLE = join(ROOT, 'node_modules', '.cache', `seed-worker-${process.pid}.js`);

/** A seed takes half the time in one bundle, and without pretenuring, that it takes through the TypeScript loader. */
function bundleWorker(): void {
  buildSync({
    entryPoints: [join(__dirname, 'seed-worker.ts')],
    outfile: BUNDLE,
    tsconfig: join(ROOT, 'tsconfig.base.json'),
    bundle: true,
    packages: 'external',
    platform: 'node',
    sourcemap: 'inline',
    sourcesContent: false,
  });
  process.once('exit', () => rmSync(BUNDLE));
}

function startWorker() {
  const worker = fork(BUNDLE, { execArgv: ['--enable-source-maps', '--no-allocation-site-pretenuring'] });
  let current: number;
  worker.once('exit', (code, signal) => {
    if (code !== 0) throw new Error(`the process that ran seed ${current} ended with ${code ?? signal}`);
  });
  return {
    run: async (seed: number): Promise<Outcome> => {
      worker.send({ world: values.world, seed: (current = seed), quirks: values.quirks });
      return (await once(worker, 'message'))[0];
    },
    stop: () => worker.disconnect(),
  };
}

async function main(): Promise<void> {
  const [from, seeds, jobs] = [values.from, values.seeds, values.jobs].map(Number);
  if (!WORLDS.includes(values.world) || ![from, seeds, jobs].every(Number.isInteger) || Math.min(seeds, jobs) < 1) {
    const worlds = WORLDS.join('|');
    console.error(
      `usage: npm run seeds -- [--world ${worlds}] [--seeds COUNT] [--from SEED] [--jobs N] [--quirks LIST]`,
    );
    process.exit(2);
  }
  const totals: Record<string, number> = {};
  let [next, failed] = [from, 0];
  const work = async (): Promise<void> => {
    const worker = startWorker();
    while (next < from + seeds) {
      const seed = next++;
      const { faults, counts } = await worker.run(seed);
      for (const [name, count] of Object.entries(counts)) totals[name] = (totals[name] ?? 0) + count;
      if (faults.length === 0) continue;
      failed++;
      console.log(`seed ${seed}: ${faults.length} faults\n  ${faults.slice(0, SHOWN_FAULTS).join('\n  ')}`);
    }
    worker.stop();
  };
  bundleWorker();
  await Promise.all(Array.from({ length: Math.min(jobs, seeds) }, work));
  console.log(
    Object.entries(totals)
      .sort()
      .map(([name, count]) => `${name}: ${count}`)
      .join(', '),
  );
  console.log(`${seeds - failed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
}

void main();
