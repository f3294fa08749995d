/** Figures, and how they stand against their targets. */

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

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

/** A missed target fails the run. */
export function judge(
  name: string,
  values: readonly number[],
  unit: string,
  target: { least: number } | { most: number },
): void {
  const met = 'least' in target ? median(values) >= target.least : median(values) <= target.most;
  const bound = 'least' in target ? `at least ${target.least}` : `at most ${target.most}`;
  show(name, values, unit, `; must be ${bound}: ${met ? 'met' : 'MISSED'}`);
  if (!met) process.exitCode = 1;
}

export async function repeat<T>(runs: number, measure: (run: number) => T | Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (let run = 0; run < runs; run++) results.push(await measure(run));
  return results;
}
