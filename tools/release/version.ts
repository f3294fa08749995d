import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';

interface Package {
  version: string;
}

/** The checkout's one version. Throws if the files that state it differ. */
export function versionOf(checkout: string): string {
  const read = (path: string): string => readFileSync(join(checkout, path), 'utf8');
  const [{ version }, lock] = ['package.json', 'package-lock.json'].map((path) => JSON.parse(read(path)) as Package);
  const chart = parse(read('helm/tickbridge/Chart.yaml')) as Record<string, unknown>;
  const others = Object.entries({
    'package-lock.json': lock.version,
    "Chart.yaml's version": chart.version,
    "Chart.yaml's appVersion": chart.appVersion,
    "CHANGELOG.md's first release": /^## (\S+)/m.exec(read('CHANGELOG.md'))?.[1],
  }).flatMap(([place, stated]) => (stated === version ? [] : `\n  ${place} says ${stated ?? 'nothing'}`));
  if (others.length > 0) throw new Error(`The versions differ. package.json says ${version}, but${others.join('')}`);
  return version;
}
