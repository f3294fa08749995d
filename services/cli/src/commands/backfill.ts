import type { BackfillOptions, BackfillResult } from '@tickbridge/backfill';
import { type Command, InvalidArgumentError } from 'commander';
import { withConfigLibrary } from '../config-library';
import { counted } from '../counted';
import { ProgressBar } from '../progress-bar';
import { addServerFlags, type ServerOptions } from '../server-flags';
import { addOutFlags, type OutFlags, sinkOf } from '../sink-flags';
import { withStopSignal } from '../stop-signal';
import { UsageError } from '../usage-error';

interface BackfillFlags extends ServerOptions, OutFlags {
  from?: number;
  to?: number;
  replace?: boolean;
}

const MILLIS_PER_DAY = 86_400_000;

const EXAMPLES = `
A run takes only what no earlier run has loaded into that directory or prefix.

Examples:
  tickbridge backfill DER_EU_ENXT_ALL_TRADE_20260604.csv.zip --out out
  tickbridge backfill nexthistory/ --from 2026-06-01 --to 2026-06-30 --out june
  tickbridge backfill nexthistory/ --kafka 127.0.0.1:9092 --registry http://127.0.0.1:8081`;

export function registerBackfill(program: Command): void {
  const command = program
    .command('backfill')
    .summary('load NextHistory files, into files or Kafka')
    .description(
      "Load Euronext's NextHistory Derivatives files as the live feed's events, into files or into Kafka and Redis.",
    )
    .argument('<file-or-dir...>', 'CSV files, zipped or not, RAW captures, or directories of them');
  addServerFlags(addOutFlags(command), 'history on Kafka, md under --out')
    .option('--from <date>', 'the first trading day to load, as YYYY-MM-DD', parseDate)
    .option('--to <date>', 'the last trading day to load', parseDate)
    .option('--replace', 'load these CSV files in place of those that gave their days, as for a correction')
    .addHelpText('after', EXAMPLES)
    .action(run);
}

/** In days since 1970. The files' own yyyymmdd will do too. */
function parseDate(text: string): number {
  const iso = text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
  const date = new Date(`${iso}T00:00:00Z`);
  if (date.toJSON()?.slice(0, 10) === iso) return date.getTime() / MILLIS_PER_DAY;
  throw new InvalidArgumentError('It must be a date such as 2026-06-04.');
}

async function run(paths: string[], flags: BackfillFlags): Promise<void> {
  const { from, to, replace } = flags;
  if (from !== undefined && to !== undefined && from > to) throw new UsageError('--from is after --to');
  const sink = withConfigLibrary(({ applyServerFlags, loadConfig }) => {
    const config = flags.config === undefined ? undefined : loadConfig(flags.config);
    // The config's prefix is the live one, which history must never reach unasked.
    return sinkOf(flags, applyServerFlags(flags, { ...config, prefix: undefined }), 'history');
  });
  const { backfill } = await import('@tickbridge/backfill');
  const started = performance.now();
  const bar = new ProgressBar();
  const say = (text: string): void => {
    bar.clear();
    process.stderr.write(`tickbridge: ${text}\n`);
  };
  await withStopSignal(async (signal) => {
    const result = await backfill({
      ...{ paths, sink, from, to, replace, signal },
      onProgress: process.stderr.isTTY
        ? (progress, events) => bar.update(progress, counted(events, 'event'))
        : undefined,
      onFault: say,
      onWarning: (text) => say(`warning: ${text}`),
    }).finally(() => bar.clear());
    process.stderr.write(summaryOf(result, sink, performance.now() - started));
    if (signal.aborted) throw new Error(`stopped by ${signal.reason} before the end; run it again to go on`);
    if (result.badRows + result.faults > 0) process.exitCode = 1;
  });
}

function summaryOf(result: BackfillResult, sink: BackfillOptions['sink'], millis: number): string {
  const { files, rows, events, alreadyLoaded, outsideDates, badRows, faults } = result;
  const target = 'directory' in sink ? sink.directory : `the topics ${sink.prefix}.*`;
  const read = `${counted(files, 'file')}${rows > 0 ? ` with ${counted(rows, 'row')}` : ''}`;
  const notes = [
    alreadyLoaded > 0 && `${counted(alreadyLoaded, 'file')} already loaded`,
    outsideDates > 0 && `${counted(outsideDates, 'file')} outside the dates`,
    badRows > 0 && counted(badRows, 'bad row'),
    faults > 0 && counted(faults, 'other fault'),
  ].filter(Boolean);
  const total = `${read} gave ${counted(events, 'new event')} in ${(millis / 1000).toFixed(1)} s, written to ${target}\n`;
  return notes.length === 0 ? total : `${total}  ${notes.join(', ')}\n`;
}
