/** Figures, and how they stand against their targets. */
import type { Rig } from './rig';

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const text = (value: number): string =>
  value.toLocaleString('en', { maximumSignificantDigits: Math.abs(value) >= 1000 ? 4 : 3 });

/** The median, and the range of several runs. */
export function spread(values: readonly number[]): string {
  const range = values.length > 1 ? ` (${text(Math.min(...values))} to ${text(Math.max(...values))})` : '';
  return text(median(values)) + range;
}

export const ratios = (above: readonly number[], below: readonly number[]): number[] =>
  above.map((value, run) => value / below[run]);

export function show(name: string, values: readonly number[], unit: string, remark = ''): void {
  console.log(`  ${name.padEnd(34)} ${spread(values)} ${unit}${remark}`);
}

/** A missed target fails the run. Only a ratio has one: an absolute figure would pass or fail by host. */
export function judge(name: string, values: readonly number[], most: number): void {
  const met = median(values) <= most;
  show(name, values, 'times', `; must be at most ${most}: ${met ? 'met' : 'MISSED'}`);
  if (!met) process.exitCode = 1;
}

type Pair<T> = Record<keyof Rig['builds'], T>;

/** Measures both builds in the order old, new, new, old and so on, so that a drift of the machine favours neither. */
export function inTurn<T>({ runs, builds }: Rig, measure: (root: string) => Promise<T>): Promise<Pair<T>[]> {
  return repeat(runs, async (run) =>
    run % 2 === 0
      ? { release: await measure(builds.release), ours: await measure(builds.ours) }
      : { ours: await measure(builds.ours), release: await measure(builds.release) },
  );
}

export function compare<T>(
  name: string,
  pairs: Pair<T>[],
  figure: (run: T) => number,
  unit: string,
  most?: number,
): void {
  const [ours, theirs] = [pairs.map((pair) => figure(pair.ours)), pairs.map((pair) => figure(pair.release))];
  show(name, ours, unit, `; the release ${spread(theirs)}`);
  if (most === undefined) show('  over the release', ratios(ours, theirs), 'times');
  else judge('  over the release', ratios(ours, theirs), most);
}

export async function repeat<T>(runs: number, measure: (run: number) => T | Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (let run = 0; run < runs; run++) results.push(await measure(run));
  return results;
}
