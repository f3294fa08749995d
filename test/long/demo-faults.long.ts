import { describeInNamespace, spawnInNamespace } from '../support/namespace';
import type { ProcessEntry } from '../support/processes';
import { outputOf, spawnProgram } from '../support/program';
import { demos } from '../tooling/demo';

jest.setTimeout(600_000);

/** A program is listed before the shell that watches it, which has the same words in its command. */
function crash(family: ProcessEntry[], words: string) {
  process.kill(Number(family.find(({ command }) => command.includes(words))?.pid), 'SIGKILL');
}

describe('npm start', () => {
  const { checkout, note, live, expectNothingLeft } = demos();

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
