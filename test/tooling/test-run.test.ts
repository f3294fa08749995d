import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runProgram } from '../support/program';
import { copyProject, scratchDirectories } from '../support/scratch';
import { servers } from '../support/servers';

describe('npm test', () => {
  const scratch = scratchDirectories();
  let project: string;

  beforeAll(() => {
    project = copyProject(scratch(), { linkDependencies: true });
    const suites = {
      'good.test.ts':
        "it('one', () => expect(1).toBe(1)); it('two', () => expect(2).toBe(2)); it.skip('three', () => {});",
      'wrong.test.ts': "it('differs', () => expect(1n).toBe(2n));",
      'unloadable.test.ts': "import './absent';",
    };
    mkdirSync(join(project, 'test/sample'));
    for (const [name, source] of Object.entries(suites)) writeFileSync(join(project, 'test/sample', name), source);
  });

  it.each([
    [['test/sample/good', '-t', 'one'], '1 passed, 0 failed, 2 skipped', 0],
    [['test/sample'], '2 passed, 2 failed, 1 skipped', 1],
    [['test/sample/no-such-file'], '0 passed, 1 failed', 1],
  ])('with %j ends on "%s"', async (args, line, status) => {
    const { code, stdout } = await runProgram('sh', ['-c', 'npm test -- "$@" 2>&1', 'sh', ...args], {
      cwd: project,
      env: { TICKBRIDGE_TEST_SERVERS: JSON.stringify(servers()) },
    });
    expect(stdout.trimEnd().split('\n').at(-1)).toBe(line);
    expect(code).toBe(status);
  });
});
