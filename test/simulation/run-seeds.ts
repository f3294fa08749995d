/** Runs any number of seeds of a fault simulation, and prints each that fails. */
import { parseArgs } from 'node:util';
import { runFeedSeed } from './feed-world';
import { runStandbySeed } from './standby-world';
import { runUtpSeed } from './utp-world';

const WORLDS = {
  feed: runFeedSeed,
  standby: runStandbySeed,
  utp: runUtpSeed,
  'utp-standby': (seed: number) => runStandbySeed(seed, 'utp'),
};
const SHOWN_FAULTS = 3;

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      world: { type: 'string', default: 'feed' },
      seeds: { type: 'string', default: '1000' },
      from: { type: 'string', default: '1' },
    },
  });
  const [run, from, seeds] = [WORLDS[values.world], Number(values.from), Number(values.seeds)];
  if (run === undefined || !Number.isInteger(from) || !Number.isInteger(seeds) || seeds < 1) {
    console.error(`usage: npm run seeds -- [--world ${Object.keys(WORLDS).join('|')}] [--seeds COUNT] [--from SEED]`);
    process.exit(2);
  }
  const totals: Record<string, number> = {};
  let failed = 0;
  for (let seed = from; seed < from + seeds; seed++) {
    let faults: string[];
    try {
      const outcome = await run(seed);
      faults = outcome.faults;
      for (const [name, count] of Object.entries<number>(outcome.counts)) totals[name] = (totals[name] ?? 0) + count;
    } catch (error) {
      faults = [String(error.stack)];
    }
    if (faults.length === 0) continue;
    failed++;
    console.log(`seed ${seed}: ${faults.length} faults\n  ${faults.slice(0, SHOWN_FAULTS).join('\n  ')}`);
  }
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
