// Declared here, since the benchmark is type-checked without jest's globals and imports this file.
declare const describe: (name: string, body: () => void) => void;
declare const it: { skip(name: string, body: () => void): void };

/** A `describe` that, given an obstacle, is skipped and says why. */
export function describeUnless(obstacle: string | null, name: string, body: () => void): void {
  if (obstacle === null) return describe(name, body);
  process.stderr.write(`Skipping "${name}": ${obstacle}\n`);
  // The body is not run even to list its tests, since it may touch what is missing.
  describe(name, () => it.skip(obstacle, () => undefined));
}
