import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { downloadsDirectory, fillCache } from '../../deploy/local-stack';
import { descendantsOf, type ProcessEntry, stillRunning } from '../support/processes';
import type { RunningProgram } from '../support/program';
import { copyProject, scratchDirectories } from '../support/scratch';
import { until } from '../support/wait';

const LIVE_LINE =
  /^optiq:\d+ LIVE (bid \d+ @ \d+\.\d+, ask \d+ @ \d+\.\d+) \| [1-9]\d* packets\/s, [1-9]\d* messages\/s/gm;

/** What tests of `npm start` share. */
export function demos() {
  const scratch = scratchDirectories();
  let demo: RunningProgram | undefined;
  let options: { cwd: string; env: Record<string, string> };

  function checkout(linkDependencies: boolean) {
    const env = { XDG_CACHE_HOME: scratch(), TICKBRIDGE_DOWNLOADS: downloadsDirectory(), TMPDIR: scratch() };
    options = { cwd: copyProject(scratch(), { linkDependencies }), env };
    return options;
  }

  const notePath = () => join(options.env.XDG_CACHE_HOME, 'tickbridge/running.json');
  const note = () => JSON.parse(readFileSync(notePath(), 'utf8'));

  /** Gives the demo's processes as they are once the condition holds. */
  async function reached(started: RunningProgram, what: string, condition: () => boolean) {
    demo = started;
    await until(() => condition() || started.exitCode !== null, what, 400_000);
    if (started.exitCode !== null) throw new Error(`npm start ended early:\n${started.output.stderr}`);
    return descendantsOf(started.pid);
  }

  const live = (started: RunningProgram) =>
    reached(
      started,
      'a book that moves',
      () => new Set([...started.output.stdout.matchAll(LIVE_LINE)].map(([, top]) => top)).size > 1,
    );

  async function expectNothingLeft(family: ProcessEntry[]) {
    await until(() => stillRunning(family).length === 0, 'every process to end');
    expect(readdirSync(options.env.TMPDIR).filter((name) => name.startsWith('tickbridge'))).toEqual([]);
    expect(existsSync(notePath())).toBe(false);
  }

  beforeAll(fillCache);
  afterEach(() => void demo?.kill('SIGKILL'));

  return { checkout, note, reached, live, expectNothingLeft };
}
