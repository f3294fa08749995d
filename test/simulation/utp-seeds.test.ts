import { join } from 'node:path';
import { spawnProgram, typeScriptCommand } from '../support/program';

jest.setTimeout(600_000);

it.each([
  [
    'utp',
    13,
    [
      'GAP',
      'RECOVERY',
      'RESTART',
      'AUDIT',
      'retransmissions',
      'refreshes',
      'refusals',
      'heartbeatAnswers',
      'late packets',
    ],
  ],
  ['utp-standby', 8, ['takeovers', 'repeats left out']],
])('seeded days in the world %s give no wrong book, and no lost or doubled trade', async (world, seeds, reached) => {
  const [command, ...first] = typeScriptCommand(join(__dirname, 'run-seeds.ts'));
  const { stdout, stderr } = await spawnProgram(command, [...first, '--world', world, '--seeds', `${seeds}`]).result;
  expect(stdout + stderr).toMatch(new RegExp(`^${seeds} passed, 0 failed$`, 'm'));
  for (const name of reached) expect(stdout).toMatch(new RegExp(`${name}: [1-9]`));
});
