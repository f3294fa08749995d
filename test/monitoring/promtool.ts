import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { prerequisite } from '../../deploy/local-stack';
import { runProgram } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import type { Scrape } from './scrape';

export const ALERTS_FILE = join(PROJECT_ROOT, 'helm/tickbridge/files/alerts.yaml');

/** Series, without `tickbridge_`, and their values minute by minute in promtool's notation. A number stays as it is. */
export type Changes = Record<string, number | string>;

export async function expectPromtool(args: string[], input?: string) {
  const { code, stdout, stderr } = await runProgram(await prerequisite('promtool'), args, { input });
  if (code !== 0) throw new Error(`promtool ${args[0]} ${args[1]}:\n${stdout}${stderr}`);
}

export function expectRuleTests(directory: string, ruleFiles: string[], tests: object[]) {
  const path = join(directory, 'tests.json');
  const all = tests.map((test) => ({ interval: '1m', ...test }));
  writeFileSync(path, JSON.stringify({ rule_files: ruleFiles, evaluation_interval: '1m', tests: all }));
  return expectPromtool(['test', 'rules', path]);
}

/** What Prometheus would store of a target that goes on answering with this scrape, but for the changes. */
export function seriesOf(scraped: Scrape, group: string, replica: string, minutes: number, changes: Changes = {}) {
  const all = new Map<string, number | string>([...scraped, ['up', 1]]);
  for (const [name, values] of Object.entries(changes)) {
    const series = name === 'up' ? name : `tickbridge_${name}`;
    // A healthy replica has no problem's series.
    if (!all.has(series) && !name.startsWith('problem_since_timestamp_seconds{'))
      throw new Error(`ingest has no series ${series}`);
    all.set(series, values);
  }
  const target = `prefix="md",group=${JSON.stringify(group)},instance=${JSON.stringify(`${group} ${replica}`)}`;
  return [...all].map(([series, values]) => ({
    series: series.endsWith('}') ? `${series.slice(0, -1)},${target}}` : `${series}{${target}}`,
    values: typeof values === 'number' ? `${values.toFixed(6)}+0x${minutes}` : values,
  }));
}
