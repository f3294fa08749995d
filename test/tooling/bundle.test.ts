import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleProgram } from '../../tools/bundle';
import { outputOf } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';

describe('the bundler', () => {
  const scratch = scratchDirectories();

  function sources(files: Record<string, string>) {
    const directory = scratch();
    for (const [name, text] of Object.entries(files)) writeFileSync(join(directory, name), text);
    return directory;
  }

  it('loads a lazy module only when it is asked for, with one set of classes', async () => {
    const directory = sources({
      'shared.ts': 'export class Refusal extends Error {}',
      'lazy.ts': "import { Refusal } from './shared'; console.log('lazy'); export const made: Error = new Refusal();",
      'main.ts': `import { Refusal } from './shared';
        import { EOL } from 'node:os';
        process.stdout.write('main' + EOL);
        void import('./lazy').then(({ made }) => console.log(made instanceof Refusal));`,
    });
    expect(await bundleProgram('program', join(directory, 'main.ts'), directory)).toEqual(['node:os']);
    expect((await outputOf(process.execPath, [join(directory, 'program.js')])).trim()).toBe('main\nlazy\ntrue');
  });

  it('names an import that does not exist', async () => {
    const directory = sources({ 'main.ts': "import './absent';" });
    await expect(bundleProgram('program', join(directory, 'main.ts'), directory)).rejects.toThrow(
      'main.ts imports ./absent, which does not exist',
    );
  });
});

it("keeps the command's constants as constants, which V8 can fold", () => {
  const dist = join(PROJECT_ROOT, 'dist');
  const code = readdirSync(dist)
    .filter((file) => /^cli.*\.js$/.test(file))
    .map((file) => readFileSync(join(dist, file), 'utf8'));
  expect(code.some((text) => /^const MAX_RUNGS = /m.test(text))).toBe(true);
});
