import { type Command, Option } from 'commander';
import { repeated, wholeNumber } from '../flag-values';
import type { HistoryFlags } from '../history/write-history';

export function registerHistory(program: Command): void {
  program
    .command('history')
    .description('give rows from an archive: a table on a terminal, JSON Lines into a pipe, or a file')
    .argument('<kind>', 'bars; trades-bbo, each trade with the BBO that it met; top, ten levels a side; or a topic')
    .requiredOption('--archive <dir>', 'what --format parquet or the archive command wrote')
    .option('--instrument <name>', 'only this id, ISIN or mnemonic; may be repeated', repeated)
    .option('--emm <n>', 'only this market mechanism', wholeNumber(0))
    .option('--day <date>', 'only this trading day, such as 2026-01-05')
    .option('--from <time>', 'only from this time on, such as 2026-01-05T08:00Z; UTC unless it names a zone')
    .option('--to <time>', 'only before this time')
    .option('--interval <length>', 'of a bar, such as 10s, 5m, 1h or 1d (default: 1m)')
    .option('--out <file>', 'write a file that ends in .parquet, .csv or .jsonl')
    .addOption(new Option('--format <name>', 'for standard output').choices(['table', 'csv', 'jsonl']).conflicts('out'))
    .option('--prefix <name>', 'which prefix to read (default: md and history, or the only one there)')
    .action(async (kind: string, flags: HistoryFlags) => {
      const { writeHistory } = await import('../history/write-history');
      await writeHistory(kind, flags);
    });
}
