import type { Command } from 'commander';
import { reportCaptures } from '../capture-reports';
import { withConfigLibrary } from '../config-library';
import { counted } from '../counted';
import { ProgressBar } from '../progress-bar';
import { checkProtocol } from '../protocol-flag';
import { withStopSignal } from '../stop-signal';
import { UsageError } from '../usage-error';

const NOTES = `
It needs no server, and sends nothing. It exits 0 if nothing differs, and otherwise 1.

Examples:
  tickbridge verify day.pcap.gz --standing-data downloads > report.txt
  tickbridge verify line-a.pcap line-b.pcap --addresses --prices`;

interface VerifyFlags {
  config?: string;
  standingData?: string[];
  protocol?: string;
  prices?: true;
  addresses?: true;
  json?: true;
  readings?: true;
}

export function registerVerify(program: Command): void {
  program
    .command('verify')
    .summary('check our reading of your own capture')
    .description("Check tickbridge's reading of captures against all that the exchange says twice, and print a report.")
    .argument('[file...]', 'pcap or pcapng captures, plain, .gz, .zst or .lz4, or folders of them')
    .option('--config <file>', 'a YAML config, for its channels and standing data')
    .option(
      '--standing-data <path>',
      'standing data or tick tables: a file, a folder or a pattern; may be repeated',
      (path, earlier: string[] = []) => [...earlier, path],
    )
    .option('--protocol <name>', 'follow only this protocol, such as mdg or utp (default: all that are recognised)')
    .option('--prices', 'show the prices and quantities that differ')
    .option('--addresses', "show the lines' addresses, so that the config can be used")
    .option('--json', 'print the report as one JSON object')
    .option('--readings', 'list the readings that no real capture has confirmed, and stop')
    .addHelpText('after', NOTES)
    .action(run);
}

async function run(files: string[], flags: VerifyFlags): Promise<void> {
  const { formatReadings, formatReport, READINGS, verify } = await import('@tickbridge/verify');
  if (flags.readings) return void process.stdout.write(formatReadings(READINGS));
  if (files.length === 0) throw new UsageError('name a capture to verify');
  await checkProtocol(flags.protocol);
  const config = withConfigLibrary(({ loadConfig }) =>
    flags.config === undefined ? undefined : loadConfig(flags.config),
  );
  const bar = new ProgressBar();
  await withStopSignal(async (signal) => {
    const { report, replay } = await verify({
      ...{ files, config, signal, protocol: flags.protocol, prices: flags.prices, addresses: flags.addresses },
      standingData: [...(config?.standingData ?? []), ...(flags.standingData ?? [])],
      onProgress: (progress, events) => bar.update(progress, counted(events, 'event')),
    }).finally(() => bar.clear());
    if (replay.feedPackets.some(Boolean)) {
      process.stdout.write(flags.json ? `${JSON.stringify(report)}\n` : formatReport(report));
      const idle = report.checks.filter(({ compared }) => compared === 0).length;
      process.stderr.write(`${counted(report.differences, 'difference')}; ${counted(idle, 'check')} not exercised.\n`);
    }
    if (report.differences > 0) process.exitCode = 1;
    if (signal.aborted) throw new Error(`stopped by ${signal.reason} before the end; the report is of what was read`);
    reportCaptures(replay.reports, replay.feedPackets);
  });
}
