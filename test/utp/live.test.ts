import { eventsIn } from '../source/topics';
import { scratchDirectories } from '../support/scratch';
import { LiveDay } from './live-day';

jest.setTimeout(600_000);
const newDirectory = scratchDirectories();

it('ingest recovers from losses, a reset and the end of the primary servers', async () => {
  const day = await LiveDay.prepare(newDirectory());
  try {
    const replica = await day.ingest();
    day.simulate(5, 'lossy,loss-both=0.08,restart=5,primary-down=4+9999');
    const summary = await day.end(replica);
    expect(summary).toMatch(/Served [1-9]\d* retransmissions? and [1-9]\d* refresh/);
    expect((await day.check()).recovered).toBeGreaterThan(0);
    expect(replica.child.output.stderr).toContain('retransmission server 1 of 2 is given up for now');
    const actions = (await eventsIn(day.prefix, 'feed')).map(({ action }) => action);
    expect(actions).toEqual(expect.arrayContaining(['RESTART', 'RECOVERY', 'END_OF_DAY']));
  } finally {
    day.close();
  }
});
