import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS } from '@tickbridge/gateway';
import { PROJECT_ROOT } from '../support/root';
import { EXAMPLES } from './examples';

const page = (name: string) => readFileSync(join(PROJECT_ROOT, 'docs', name), 'utf8');

test('the guide shows each example whole, under its link, and no other code', () => {
  const blocks = [...page('consumers.md').matchAll(/^(.*)\n\n```(?:ts|python)\n([^]*?)^```$/gm)];
  const shown = blocks.map(([, lead, code]) => [/\(\.\.\/examples\/consumers\/(.*?)\):$/.exec(lead)?.[1], code]);
  const files = readdirSync(EXAMPLES).filter((name) => /\.(mts|py)$/.test(name));
  expect(shown.sort()).toEqual(files.sort().map((name) => [name, readFileSync(join(EXAMPLES, name), 'utf8')]));
});

test("the gateway's page states every limit, in the order of the code", () => {
  const table = /^## Limits\n([^]*?)(?=^## |$(?![^]))/m.exec(page('gateway.md'))[1];
  const units = { KiB: 1024, MiB: 1024 ** 2, s: 1000 };
  const stated = [...table.matchAll(/^\|[^|]+\| ([\d,]+)(?: (KiB|MiB|s))? +\|/gm)];
  expect(stated.map(([, figure, unit]) => figure.replaceAll(',', '') * (units[unit] ?? 1))).toEqual(
    Object.values(LIMITS),
  );
});
