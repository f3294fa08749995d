import { createServer } from 'node:net';
import { descendantsOf } from '../support/processes';
import { runProgram, spawnProgram } from '../support/program';
import { until } from '../support/wait';
import { demos } from './demo';

jest.setTimeout(600_000);

describe('npm start', () => {
  const { checkout, note, reached, live, expectNothingLeft } = demos();

  it('goes from a fresh clone to a live book around a taken port, and Ctrl-C leaves nothing', async () => {
    // If this fails to listen, the port is taken all the same.
    const squatter = createServer()
      .on('error', () => undefined)
      .listen(9092, '127.0.0.1')
      .unref();
    const options = checkout(false);
    const started = spawnProgram('npm', ['start'], options);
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
});
