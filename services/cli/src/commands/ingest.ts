import type { Command } from 'commander';
import { withConfigLibrary } from '../config-library';
import { withStopSignal } from '../stop-signal';

const NOTES = `
It logs JSON lines on standard error. On SIGTERM or SIGINT it hands over to a
standby, or else marks the open books STALE. It delivers what is queued, and
exits 0.`;

export function registerIngest(program: Command): void {
  program
    .command('ingest')
    .summary('the live service: multicast in, Kafka and Redis out')
    .description('Join the channels that the config names, and publish them to Kafka and Redis until stopped.')
    .requiredOption('--config <file>', 'a YAML config with kafka, registry and channels')
    .addHelpText('after', NOTES)
    .action(async (flags: { config: string }) => {
      const config = withConfigLibrary(({ loadIngestConfig }) => loadIngestConfig(flags.config));
      await withStopSignal(async (signal) => (await import('@tickbridge/ingest')).ingest({ config, signal }));
      // A start that was interrupted may have left a connection attempt behind. The log is written synchronously.
      process.exit(0);
    });
}
