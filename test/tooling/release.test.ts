import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../../package.json';
import { checkSchemasAreFrozen } from '../../tools/release/frozen-schemas';
import { versionOf } from '../../tools/release/version';
import { runProgram, typeScriptCommand } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { copyProject, scratchDirectories } from '../support/scratch';

const scratch = scratchDirectories();
const CHART = 'helm/tickbridge/Chart.yaml';

function change(path: string, from: string | RegExp, to: string) {
  writeFileSync(path, readFileSync(path, 'utf8').replace(from, to));
}

test.each([
  ['package-lock.json', `"${version}"`, '"9.9.9"', 'package-lock.json says 9.9.9'],
  [CHART, /^version: .*/m, 'version: 9.9.9', "Chart.yaml's version says 9.9.9"],
  [CHART, /^appVersion: .*/m, 'appVersion: 9.9.9', "Chart.yaml's appVersion says 9.9.9"],
  ['CHANGELOG.md', /^## /m, '## Unreleased\n\n## ', "CHANGELOG.md's first release says Unreleased"],
])('another version in %s is named', (file, from, to, said) => {
  const checkout = scratch();
  for (const path of ['package.json', 'package-lock.json', CHART])
    cpSync(join(PROJECT_ROOT, path), join(checkout, path));
  writeFileSync(join(checkout, 'CHANGELOG.md'), `# Changelog\n\n## ${version}\n`);
  expect(versionOf(checkout)).toBe(version);
  change(join(checkout, file), from, to);
  expect(() => versionOf(checkout)).toThrow(`package.json says ${version}, but\n  ${said}`);
});

test('a schema must be among the released ones, whatever its docs say', () => {
  const checkout = scratch();
  const trades = join(checkout, 'schemas/trades.avsc');
  cpSync(join(PROJECT_ROOT, 'test/released/2'), join(checkout, 'test/released/2'), { recursive: true });
  cpSync(join(PROJECT_ROOT, 'test/released/2/trades.avsc'), trades);
  change(trades, '"doc": "', '"doc": "Reworded. ');
  checkSchemasAreFrozen(checkout);
  change(trades, '"sendTime"', '"sentAt"');
  expect(() => checkSchemasAreFrozen(checkout)).toThrow("test/released lacks today's trades.avsc.");
});

test('the command builds nothing when versions differ', async () => {
  const [checkout, out] = [copyProject(scratch(), { linkDependencies: true }), scratch()];
  change(join(checkout, 'package.json'), `"${version}"`, '"9.9.9"');
  const [node, ...args] = typeScriptCommand(join(checkout, 'tools/release/main.ts'));
  const { code, stderr } = await runProgram(node, [...args, '--no-image', '--out', join(out, 'release')]);
  expect([code, stderr, readdirSync(out)]).toEqual([1, expect.stringContaining('The versions differ'), []]);
});
