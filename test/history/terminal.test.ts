import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { prerequisite } from '../../deploy/local-stack/prerequisites';
import { fileOf, quoteRow } from '../../libs/nexthistory/src/testing/files';
import { cliCommand, runCli } from '../support/cli';
import { runProgram } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { writeDay } from './simulated-day';

jest.setTimeout(180_000);
const scratch = scratchDirectories();

const COLUMNS = 50;
const ERASE = '\r\x1b[K';

const ON_PSEUDO_TERMINAL = `
import os, pty, struct, subprocess, sys, fcntl, termios
master, slave = pty.openpty()
fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack('4H', 24, ${COLUMNS}, 0, 0))
child = subprocess.Popen(sys.argv[1:], stdout=slave, stderr=slave)
os.close(slave)
try:
    while data := os.read(master, 65536): sys.stdout.buffer.write(data)
except OSError: pass
sys.exit(child.wait())`;

/** Checks the bar, and gives the lines that stay on the screen. */
async function onTerminal(args: string[], status: number) {
  const { code, stdout } = await runProgram(await prerequisite('python'), [
    '-c',
    ON_PSEUDO_TERMINAL,
    ...cliCommand(),
    ...args,
  ]);
  const lines = stdout.split('\r\n').map((line) => line.split(ERASE));
  const erased = lines.flatMap((drafts) => drafts.slice(0, -1)).filter((text) => text !== '');
  const shares = erased.flatMap((text) => /^\[[#-]{24}\] (\d+)%/.exec(text)?.[1] ?? []).map(Number);
  expect(code).toBe(status);
  expect(shares).not.toEqual([]);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(erased.filter((text) => text.length >= COLUMNS || !/^\[|^0.0 MB/.test(text))).toEqual([]);
  const screen = lines.map((drafts) => drafts.at(-1) ?? '');
  expect(screen.join()).not.toMatch(/\[[#-]/);
  return screen;
}

test('backfill draws a bar on a terminal, which gives way to its messages, and none in a pipe', async () => {
  const file = join(scratch(), 'quotes.csv');
  const [header, descriptor, good, bad, footer] = fileOf('BBO', [quoteRow(1), quoteRow(2, { BestBid: 'x' })]).split(
    /(?<=\n)/,
  );
  writeFileSync(file, header + descriptor + good.repeat(100_000) + bad + footer);
  const out = scratch();
  const screen = await onTerminal(['backfill', file, '--out', out], 1);
  expect(screen.slice(0, 2)).toEqual([
    `tickbridge: ${file}: line 100003, column 10 (BestBid): "x" is not a number`,
    expect.stringMatching(/^1 file with 100,001 rows gave 100,000 new events/),
  ]);
  expect((await runCli(['backfill', file, '--out', out])).stderr).not.toContain('\x1b');
});

test('so does replay', async () => {
  const { capture } = await writeDay(scratch(), { seed: 1, durationSeconds: 5 });
  const screen = await onTerminal(['replay', capture, '--out', scratch(), '--speed', '8'], 0);
  expect(screen[0]).toMatch(/events/);
});
