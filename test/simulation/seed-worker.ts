/** A process that runs each seed that it is sent. */
import { parseQuirks } from '@tickbridge/simulator';
import { type Outcome, runFeedSeed } from './feed-world';
import { runStandbySeed } from './standby-world';
import { runUtpSeed } from './utp-world';

export interface Job {
  world: keyof typeof WORLDS;
  seed: number;
  quirks?: string;
}

const WORLDS = {
  feed: ({ seed, quirks }: Job) => runFeedSeed(seed, quirks && parseQuirks(quirks)),
  standby: ({ seed }: Job) => runStandbySeed(seed),
  utp: ({ seed }: Job) => runUtpSeed(seed),
  'utp-standby': ({ seed }: Job) => runStandbySeed(seed, 'utp'),
};

async function run(job: Job): Promise<Outcome> {
  try {
    return await WORLDS[job.world](job);
  } catch (error) {
    return { faults: [String(error.stack)], counts: {} };
  }
}

process.on('message', async (job: Job) => process.send(await run(job)));
