import { join } from 'node:path';
import { runProgram } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';

describe('the module-boundary rule, with no project graph cached, as in a clean clone', () => {
  const scratch = scratchDirectories();

  async function lint(file: string, source: string) {
    const eslint = join(PROJECT_ROOT, 'node_modules/eslint/bin/eslint.js');
    const { stdout } = await runProgram(
      process.execPath,
      [eslint, '--format=json', '--stdin', '--stdin-filename', file],
      {
        input: source,
        env: { NX_WORKSPACE_DATA_DIRECTORY: scratch() },
      },
    );
    return JSON.parse(stdout)[0].messages.map(({ ruleId, line }) => ({ ruleId, line }));
  }

  it('refuses an import against the arrows, a path into another library and the means to send an order, and allows the rest', async () => {
    const source = [
      "export * from '@tickbridge/book';",
      "export * from '@tickbridge/capture';",
      "export * from '../../events/src/batch';",
      "export * from '@tickbridge/optiq-oeg/session';",
      "export { encodeMessage } from '@tickbridge/optiq-oeg';",
    ].join('\n');
    expect(await lint('libs/market/src/index.ts', source)).toEqual([
      { ruleId: '@nx/enforce-module-boundaries', line: 2 },
      { ruleId: '@nx/enforce-module-boundaries', line: 3 },
      ...[4, 5].flatMap((line) => [
        { ruleId: '@nx/enforce-module-boundaries', line },
        { ruleId: 'no-restricted-imports', line },
      ]),
    ]);
  });

  it('refuses a cycle, and a service that imports another', async () => {
    const refused = [{ ruleId: '@nx/enforce-module-boundaries', line: 1 }];
    expect(await lint('libs/outbox/src/index.ts', "export * from '@tickbridge/publisher';")).toEqual(refused);
    expect(await lint('services/doctor/src/index.ts', "export * from '@tickbridge/ingest';")).toEqual(refused);
  });
});
