import type { Command } from 'commander';
import { withConfigLibrary } from '../config-library';
import { UsageError } from '../usage-error';

const NOTES = `
It writes nothing, to the host or to a server, and may run beside an ingest.
Run it as ingest's user. It exits 1 if it finds a fault.`;

interface DoctorFlags {
  config: string;
  listen: string;
  skip?: string[];
  strict?: true;
  json?: true;
}

export function registerDoctor(program: Command): void {
  program
    .command('doctor')
    .summary('check a host and a config before the open')
    .description('Check the host, the lines and the servers that a config names, and say how to mend each finding.')
    .requiredOption('--config <file>', "ingest's YAML config")
    .option('--listen <time>', 'the longest that each line is listened to', '5s')
    .option('--skip <checks>', 'checks to leave out, with commas between', (more, earlier: string[] = []) => [
      ...earlier,
      ...more.split(',').map((name) => name.trim()),
    ])
    .option('--strict', 'exit 1 on a warning too')
    .option('--json', 'print the findings as one JSON object')
    .addHelpText('after', NOTES)
    .action(runDoctor);
}

async function runDoctor({ skip = [], ...flags }: DoctorFlags): Promise<void> {
  const { CHECKS, examine, formatFindings, formatSummary, reportOf } = await import('@tickbridge/doctor');
  const stray = skip.find((name) => !CHECKS.some((check) => check === name));
  if (stray !== undefined) throw new UsageError(`--skip: there is no check "${stray}"; they are ${CHECKS.join(', ')}`);
  const listenMillis = withConfigLibrary(({ parseListenTime }) => parseListenTime(flags.listen));
  const config = withConfigLibrary(({ loadIngestConfig }) => loadIngestConfig(flags.config));
  const report = reportOf(
    await examine(config, { listenMillis, checks: CHECKS.filter((check) => !skip.includes(check)) }),
  );
  process.stdout.write(flags.json ? `${JSON.stringify(report)}\n` : formatFindings(report));
  process.stderr.write(`${formatSummary(report)}\n`);
  if (report.faults > 0 || (flags.strict && report.warnings > 0)) process.exitCode = 1;
}
