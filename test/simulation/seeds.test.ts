import { join } from 'node:path';
import { QUIRKS } from '@tickbridge/simulator';
import { runProgram, typeScriptCommand } from '../support/program';

jest.setTimeout(600_000);

/** In processes of their own, where code runs several times faster than in the test runner's sandbox. */
async function runSeeds(world: string, seeds: number) {
  const [command, ...first] = typeScriptCommand(join(__dirname, 'run-seeds.ts'));
  const { stdout, stderr } = await runProgram(command, [
    ...first,
    '--world',
    world,
    '--seeds',
    `${seeds}`,
    '--jobs',
    '2',
  ]);
  expect(stdout + stderr).toMatch(new RegExp(`^${seeds} passed, 0 failed$`, 'm'));
  return stdout;
}

it('200 seeded days of faults give no wrong book or status, and no lost or doubled trade', async () => {
  const output = await runSeeds('feed', 200);
  const reached = [
    'AUDIT',
    'GAP',
    'LINE_DOWN',
    'OVERLAP',
    'RECOVERY',
    'RESTART',
    'SILENT',
    'TRADE_RETRANSMISSION_END',
    'corrupt packets',
    'late packets',
    'TRADES_CORRECTED',
    ...QUIRKS.map((quirk) => `days of ${quirk}`),
  ];
  for (const name of reached) expect(output).toMatch(new RegExp(`${name}: [1-9]`));
});

it('30 seeded days of kills, pauses and outages in a group of replicas give none either', async () => {
  const output = await runSeeds('standby', 30);
  const reached = ['kill', 'pause', 'stop', 'outage', 'deafen', 'failovers at night', 'lost commit answers'];
  reached.push('Redis outages', 'Redis flushes', 'books trusted in Redis');
  for (const name of [...reached, 'repeats left out', 'corrections', 'trades filled', 'doubts cleared', 'fills killed'])
    expect(output).toMatch(new RegExp(`${name}: [1-9]`));
});
