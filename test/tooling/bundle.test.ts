import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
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

  it('follows `require` too, and removes the files of an earlier build', async () => {
    const directory = sources({
      'program-old.js': '',
      'other.ts': 'export const answer: number = 42;',
      'main.ts': "require('node:os'); console.log(String(require('./other').answer));",
    });
    expect(await bundleProgram('program', join(directory, 'main.ts'), directory)).toEqual(['node:os']);
    expect((await outputOf(process.execPath, [join(directory, 'program.js')])).trim()).toBe('42');
    expect(readdirSync(directory)).not.toContain('program-old.js');
  });

  it("builds from the files that the image's build is given", async () => {
    const directory = scratch();
    const rules = readFileSync(join(PROJECT_ROOT, '.dockerignore'), 'utf8').split('\n');
    const admitted = rules.filter((rule) => rule.startsWith('!')).map((rule) => rule.slice(1));
    for (const path of admitted.flatMap((path) =>
      path === 'tsconfig*.json' ? ['tsconfig.json', 'tsconfig.base.json'] : path,
    ))
      cpSync(join(PROJECT_ROOT, path), join(directory, path), { recursive: true });
    symlinkSync(join(PROJECT_ROOT, 'node_modules'), join(directory, 'node_modules'));
    await outputOf('npm', ['run', 'build', '--', '--code-only'], { cwd: directory });
    expect(await outputOf(process.execPath, [join(directory, 'bin/tickbridge.js'), '--help'])).toContain('ingest');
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
  expect(code.some((text) => /^const MAX_PAGE_LEVELS = /m.test(text))).toBe(true);
});
