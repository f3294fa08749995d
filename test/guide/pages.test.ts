import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadConfig } from '@tickbridge/config';
import { LIMITS } from '@tickbridge/gateway';
import { createProgram } from '../../services/cli/src/program';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';
import { EXAMPLES } from './examples';
import { blocksOf, read } from './manual';

const scratch = scratchDirectories();
const filesIn = (...folders: string[]) =>
  folders.flatMap((folder) =>
    readdirSync(join(PROJECT_ROOT, folder), { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
  );
const isPage = (path: string) => path.endsWith('.md');
const MANUAL = ['README.md', ...filesIn('docs').filter(isPage)];
const SOURCES = filesIn('libs', 'services', 'deploy', 'tools', 'helm', 'examples', 'test');
const PAGES = [...MANUAL, 'CHANGELOG.md', 'SECURITY.md', ...[...filesIn('reference'), ...SOURCES].filter(isPage)];

const withoutCode = (text: string) => text.replace(/^ *```[^]*?^ *```$/gm, '');

function leadsSomewhere(path: string, anchor?: string): boolean {
  if (!existsSync(join(PROJECT_ROOT, path))) return false;
  if (anchor === undefined) return true;
  const headings = withoutCode(read(path)).match(/(?<=^#+ ).*/gm) ?? [];
  return headings.some(
    (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-') === anchor,
  );
}

test('every link between pages leads to a file, and to a heading if it names one', () => {
  const links = PAGES.flatMap((page) =>
    [...withoutCode(read(page)).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([link, path, anchor]) => ({
      where: `${page}: ${link}`,
      works: leadsSomewhere(path ? join(dirname(page), path) : page, anchor),
    })),
  );
  expect(links.length).toBeGreaterThan(300);
  expect(links.filter(({ works }) => !works).map(({ where }) => where)).toEqual([]);
});

test('every page that a message, a comment or the chart names exists', () => {
  const named = SOURCES.filter((path) => /\.(ts|yaml|tpl|txt)$/.test(path)).flatMap((path) => [
    ...read(path).matchAll(/\b((?:docs|reference)\/[\w-]+\.md)(?:#([\w-]+))?/g),
  ]);
  expect(named.length).toBeGreaterThan(10);
  expect(named.filter(([, path, anchor]) => !leadsSomewhere(path, anchor)).map(([name]) => name)).toEqual([]);
});

test('the README leads to every page of a manual that stays short', () => {
  expect(MANUAL.slice(1).filter((page) => !read('README.md').includes(`(${page}`))).toEqual([]);
  expect(MANUAL.map(read).join(' ').split(/\s+/).length).toBeLessThan(32_000);
});

test('the manual lists every command, and shows only commands and flags that exist', () => {
  const { commands } = createProgram();
  expect(
    commands.map((each) => each.name()).filter((name) => !read('docs/commands.md').includes(`\`${name}\``)),
  ).toEqual([]);
  const shown = MANUAL.flatMap((page) => [...read(page).matchAll(/(?:^|`|[|-] )tickbridge ([a-z-]{3,})([^`|#\n]*)/gm)]);
  const lines = shown.filter(([line, name]) => name !== '--version' && /--|^`/.test(line));
  const wrong = lines.filter(([, name, rest]) => {
    const flags = commands.find((each) => each.name() === name)?.options.map(({ long }) => long);
    return !flags || (rest.match(/--[a-z-]+/g) ?? []).some((flag) => !flags.includes(flag));
  });
  expect(lines.length).toBeGreaterThan(40);
  expect(wrong.map(([line]) => line)).toEqual([]);
});

test.each([
  ['configuration.md', { group: 'cash', channels: [{ id: 10089 }, { id: 10091 }] }],
  ['order-tap.md', { orderTap: { group: 'paris' } }],
  ['spool.md', { spool: { maxBytes: 10 * 2 ** 30 } }],
  ['utp-md.md', { channels: [{ protocol: 'utp', id: 104 }] }],
])('the first config in %s is one that the program takes', (page, expected) => {
  const file = join(scratch(), 'config.yaml');
  writeFileSync(file, blocksOf(page, 'yaml')[0]);
  expect(loadConfig(file)).toMatchObject(expected);
});

test('the guide links to each example, and the code that it shows is an example, whole', () => {
  const guide = read('docs/consumers.md');
  const names = readdirSync(EXAMPLES).filter((name) => /\.(mts|py)$/.test(name));
  expect(names.filter((name) => !guide.includes(`(../examples/consumers/${name})`))).toEqual([]);
  expect([...blocksOf('consumers.md', 'python'), ...blocksOf('consumers.md', 'ts')]).toEqual(
    ['late_joiner.py', 'exchange-order.mts'].map((name) => read(`examples/consumers/${name}`)),
  );
});

test("the reference states each of the gateway's limits, in the order of the code", () => {
  const table = /^## The gateway\n([^]*?)^## /m.exec(read('reference/limits.md'))[1];
  const units = { KiB: 1024, MiB: 1024 ** 2, s: 1000 };
  const stated = [...table.matchAll(/^\|[^|]+\| ([\d,]+)(?: (KiB|MiB|s))? +\|/gm)];
  expect(stated.map(([, figure, unit]) => figure.replaceAll(',', '') * (units[unit] ?? 1))).toEqual(
    Object.values(LIMITS),
  );
});
