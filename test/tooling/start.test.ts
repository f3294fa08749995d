import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { downloadsDirectory, fillCache } from '../../deploy/local-stack';
import { describeInNamespace, spawnInNamespace } from '../support/namespace';
import { descendantsOf, type ProcessEntry, stillRunning } from '../support/processes';
import { outputOf, runProgram, type RunningProgram, spawnProgram } from '../support/program';
import { copyProject, scratchDirectories } from '../support/scratch';
import { until } from '../support/wait';

jest.setTimeout(600_000);

const LIVE_LINE =
  /^optiq:\d+ LIVE (bid \d+ @ \d+\.\d+, ask \d+ @ \d+\.\d+) \| [1-9]\d* packets\/s, [1-9]\d* messages\/s/gm;

/** A program is listed before the shell that watches it, which has the same words in its command. */
function crash(family: ProcessEntry[], words: string) {
  process.kill(Number(family.find(({ command }) => command.includes(words))?.pid), 'SIGKILL');
}

describe('npm start', () => {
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

  it('goes from a fresh clone to a live book around a taken port, and Ctrl-C leaves nothing', async () => {
    // If this fails to listen, the port is taken all the same.
    const squatter = createServer()
      .on('error', () => undefined)
      .listen(9092, '127.0.0.1')
      .unref();
    const started = spawnProgram('npm', ['start'], checkout(false));
    const family = await live(started).finally(() => squatter.close());
    expect(note().kafka).toMatch(/^127\.0\.0\.1:(?!9092$)/);
    expect(started.output.stdout).not.toContain('\x1b');

    const suggested = [...started.output.stdout.matchAll(/^ {2}node (bin\/tickbridge\.js .*)$/gm)];
    expect(suggested).toHaveLength(2);
    for (const [[, command], expected] of [
      [suggested[0], /LIVE.*BID \| +ASK/s],
      [suggested[1], /optiq:\d+/],
    ] as const) {
      const tried = spawnProgram(process.execPath, command.split(' '), options);
      await until(() => expected.test(tried.output.stdout), `${command} to print`).finally(() => tried.kill());
      await tried.result;
    }
    const metrics = await fetch(String(/curl (\S+)/.exec(started.output.stdout)?.[1]));
    expect(await metrics.text()).toContain('tickbridge_');

    const link = new URL(String(/live page: (\S+)/.exec(started.output.stdout)?.[1]));
    expect(await (await fetch(link)).text()).toContain('<title>tickbridge</title>');
    const book = await fetch(new URL(`v1/books/${link.hash.slice(1)}`, link));
    expect(await book.json()).toMatchObject({ instrumentId: 'optiq:1000001', priceDecimals: expect.any(Number) });

    // A terminal signals npm and its child alike.
    for (const pid of [note().pid, started.pid]) process.kill(pid, 'SIGINT');
    expect(await started.result).toMatchObject({ code: 0, stderr: expect.stringContaining('Stopped.') });
    await expectNothingLeft(family);
  });

  it('stops everything and says why when a server dies', async () => {
    const started = spawnProgram('npm', ['start'], checkout(true));
    const family = await live(started);
    crash(family, 'kafka.Kafka');
    expect(await started.result).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/Kafka at \S+ was ended by SIGKILL/),
    });
    await expectNothingLeft(family);
  });

  it('leaves nothing after a SIGTERM while the servers start', async () => {
    const started = spawnProgram('npm', ['start'], checkout(true));
    const javaRuns = () => descendantsOf(started.pid).some(({ command }) => command.includes('-runner.jar'));
    const family = await reached(started, 'the registry to be launched', javaRuns);
    started.kill('SIGTERM');
    expect((await started.result).code).toBe(0);
    await expectNothingLeft(family);
  });

  it('refuses an unknown argument', async () => {
    const result = await runProgram('npm', ['start', '--', '--multicats'], checkout(true));
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('Unknown argument --multicats') });
  });

  describeInNamespace('with --multicast', () => {
    it('uses groups and the usual ports, and stops everything when ingest dies', async () => {
      const started = spawnInNamespace('npm', ['start', '--', '--multicast'], checkout(true));
      const family = await live(started);
      expect(note()).toMatchObject({
        kafka: '127.0.0.1:9092',
        registry: 'http://127.0.0.1:8081/apis/ccompat/v6',
        redis: 'redis://127.0.0.1:6379',
      });
      // 239.255.1.1, as the kernel writes it.
      expect(await outputOf('cat', [`/proc/${note().pid}/net/igmp`])).toContain('0101FFEF');

      crash(family, 'ingest --config');
      expect(await started.result).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('ingest was ended by SIGKILL'),
      });
      await expectNothingLeft(family);
    });
  });
});
