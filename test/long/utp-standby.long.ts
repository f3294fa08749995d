import { setTimeout as sleep } from 'node:timers/promises';
import { scratchDirectories } from '../support/scratch';
import { LiveDay } from '../utp/live-day';

const newDirectory = scratchDirectories();

it("a UTP standby answers the servers' heartbeats, takes over, and leaves no trade out", async () => {
  const day = await LiveDay.prepare(newDirectory());
  try {
    const pair = [await day.ingest(0), await day.ingest(1)];
    day.simulate(45, 'loss=0.005,loss-both=0.005,corrupt=0.002');
    await sleep(20_000);
    const [leader, standby] = (await pair[0].state()).role === 'leader' ? pair : pair.toReversed();
    const since = Date.now();
    await leader.end('SIGKILL');
    await standby.logged('Took over', since);
    expect(await day.end(standby)).toMatch(/[1-9]\d* heartbeats? answered, and 0 not/);
    const { recovered, missing } = await day.check();
    expect([recovered > 0, missing]).toEqual([true, 0]);
  } finally {
    day.close();
  }
}, 600_000);
