import { type Command, Option } from 'commander';
import type { ReconcileFlags } from '../reconcile/reconcile-day';
import { addServerFlags } from '../server-flags';

export function registerReconcile(program: Command): void {
  const command = program
    .command('reconcile')
    .description(
      "check a day's trades against the reports and the exchange's totals; exit 1 if any differ or are in doubt",
    )
    .requiredOption('--day <date>', 'the trading day, such as 2026-01-05')
    .addOption(
      new Option('--archive <dir>', 'read an archive, and no server').conflicts(['kafka', 'registry', 'redis']),
    )
    .option('--out <file>', 'write a file that ends in .csv')
    .addOption(
      new Option('--format <name>', 'for standard output (default: table)').choices(['table', 'csv']).conflicts('out'),
    );
  addServerFlags(command).action(async (flags: ReconcileFlags) => {
    const { reconcileDay } = await import('../reconcile/reconcile-day');
    if (!(await reconcileDay(flags))) process.exitCode = 1;
  });
}
