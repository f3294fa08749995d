/** `npm run bench`: each row beside its baseline, in one run, on real Kafka and Redis. Exits 1 if a target is missed. */
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { fillCache } from '../../deploy/local-stack';
import { buildCheckout } from '../../tools/checkout';
import { namespaceObstacle, spawnInNamespace } from '../support/namespace';
import { spawnProgram, typeScriptCommand } from '../support/program';
import { builtRelease } from '../support/release';
import { PROJECT_ROOT } from '../support/root';
import { OUTER_NAMESPACE, ownNamespace } from './live/sockets';
import { LIVE_ROWS, type RowName, ROWS } from './rows';
import type { Plan } from './run-rows';

const NAMES = Object.keys(ROWS) as RowName[];
const USAGE = `usage: npm run bench -- [--runs N] [--day mixed|clean-hour] [--megabits N] [ROW...]
rows: ${NAMES.join(', ')}; by default, all but soak`;

function planOf(): Omit<Plan, 'builds'> | null {
  const text = { type: 'string' } as const;
  const { values, positionals } = parseArgs({
    options: { runs: text, day: text, megabits: text },
    allowPositionals: true,
  });
  const rows = positionals.length > 0 ? (positionals as RowName[]) : NAMES.filter((name) => name !== 'soak');
  const { runs = 3, day, megabits } = values;
  const plan = { rows, day, runs: Number(runs), megabits: megabits === undefined ? undefined : Number(megabits) };
  const numbersFit = Number.isInteger(plan.runs) && plan.runs >= 1 && (plan.megabits ?? 1) > 0;
  return numbersFit && rows.every((row) => NAMES.includes(row)) && [undefined, 'mixed', 'clean-hour'].includes(day)
    ? plan
    : null;
}

async function main(): Promise<number> {
  const plan = planOf();
  if (plan === null) {
    console.error(USAGE);
    return 2;
  }
  const [release] = await Promise.all([builtRelease(), buildCheckout(), fillCache()]);
  const obstacle = namespaceObstacle();
  if (obstacle !== null) {
    console.error(`Skipping the live rows: ${obstacle}`);
    plan.rows = plan.rows.filter((row) => !LIVE_ROWS.includes(row));
  }
  const [script, argument] = [
    join(__dirname, 'run-rows.ts'),
    JSON.stringify({ ...plan, builds: { ours: PROJECT_ROOT, release } }),
  ];
  const [node, ...loader] = typeScriptCommand(script);
  const run =
    obstacle === null
      ? spawnInNamespace(script, [argument], { env: { [OUTER_NAMESPACE]: ownNamespace() } })
      : spawnProgram(node, [...loader, argument]);
  run.stdout?.pipe(process.stdout);
  run.stderr?.pipe(process.stderr);
  return (await run.result).code ?? 1;
}

void main().then((code) => (process.exitCode = code));
