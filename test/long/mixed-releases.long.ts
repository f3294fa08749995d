import { join } from 'node:path';
import { GroupRig } from '../standby/group-rig';
import { spawnCli } from '../support/cli';
import { spawnProgram } from '../support/program';
import { builtRelease, releaseObstacle } from '../support/release';
import { scratchDirectories } from '../support/scratch';
import { describeUnless } from '../support/skip';

jest.setTimeout(600_000);
const scratch = scratchDirectories();

describeUnless(releaseObstacle(), 'a group in the middle of an upgrade', () => {
  it.each(['SIGTERM', 'SIGKILL'] as const)('has every trade once when the release ends by %s', async (signal) => {
    const executable = join(await builtRelease(), 'bin/tickbridge.js');
    const rig = new GroupRig(scratch());
    try {
      rig.command = (args) => spawnProgram(process.execPath, [executable, ...args]);
      const old = await rig.launch();
      rig.openMarket(30);
      await rig.trades(10);
      rig.command = spawnCli;
      const upgraded = await rig.launch();
      await upgraded.isInStep();
      await rig.trades(10);
      await old.end(signal);
      await upgraded.becomes('leader');
      await rig.trades(30);
      const published = await rig.finish(upgraded);
      expect(published.on('feed').filter(({ tradesInDoubt }) => tradesInDoubt)).toEqual([]);
    } finally {
      rig.close();
    }
  });
});
