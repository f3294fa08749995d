/** Runs any number of seeds of a fault simulation on every core, and prints each that fails. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { parseQuirks } from '@tickbridge/simulator';
import { type Outcome, runFeedSeed } from './feed-world';
import { runStandbySeed } from './standby-world';
import { runUtpSeed } from './utp-world';

const { values } = parseArgs({
  options: {
    world: { type: 'string', default: 'feed' },
    seeds: { type: 'string', default: '1000' },
    from: { type: 'string', default: '1' },
    jobs: { type: 'string', default: String(availableParallelism()) },
    quirks: { type: 'string' },
    worker: { type: 'boolean' },
  },
});

const WORLDS = {
  feed: (seed: number) => runFeedSeed(seed, values.quirks && parseQuirks(values.quirks)),
  standby: runStandbySeed,
  utp: runUtpSeed,
  'utp-standby': (seed: number) => runStandbySeed(seed, 'utp'),
};
const SHOWN_FAULTS = 3;

async function run(seed: number): Promise<Outcome> {
  try {
    return await WORLDS[values.world](seed);
  } catch (error) {
    return { faults: [String(error.stack)], counts: {} };
  }
}

/** A process that runs each seed that it is sent. */
function startWorker() {
  const worker = fork(__filename, [...process.argv.slice(2), '--worker']);
  let current: number;
  worker.once('exit', (code, signal) => {
    if (code !== 0) throw new Error(`the process that ran seed ${current} ended with ${code ?? signal}`);
  });
  return {
    run: async (seed: number): Promise<Outcome> => {
      worker.send((current = seed));
      return (await once(worker, 'message'))[0];
    },
    stop: () => worker.disconnect(),
  };
}

async function main(): Promise<void> {
  const [from, seeds, jobs] = [values.from, values.seeds, values.jobs].map(Number);
  if (
    !Object.hasOwn(WORLDS, values.world) ||
    ![from, seeds, jobs].every(Number.isInteger) ||
    Math.min(seeds, jobs) < 1
  ) {
    const worlds = Object.keys(WORLDS).join('|');
    console.error(
      `usage: npm run seeds -- [--world ${worlds}] [--seeds COUNT] [--from SEED] [--jobs N] [--quirks LIST]`,
    );
    process.exit(2);
  }
  const totals: Record<string, number> = {};
  let [next, failed] = [from, 0];
  const work = async (runSeed: typeof run): Promise<void> => {
    while (next < from + seeds) {
      const seed = next++;
      const { faults, counts } = await runSeed(seed);
      for (const [name, count] of Object.entries(counts)) totals[name] = (totals[name] ?? 0) + count;
      if (faults.length === 0) continue;
      failed++;
      console.log(`seed ${seed}: ${faults.length} faults\n  ${faults.slice(0, SHOWN_FAULTS).join('\n  ')}`);
    }
  };
  const workers = Math.min(jobs, seeds) > 1 ? Array.from({ length: Math.min(jobs, seeds) }, startWorker) : [];
  await (workers.length > 0 ? Promise.all(workers.map((worker) => work(worker.run).then(worker.stop))) : work(run));
  console.log(
    Object.entries(totals)
      .sort()
      .map(([name, count]) => `${name}: ${count}`)
      .join(', '),
  );
  console.log(`${seeds - failed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
}

if (values.worker) process.on('message', async (seed: number) => process.send(await run(seed)));
else void main();
