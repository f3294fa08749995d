import type { ArchiveOptions } from '@tickbridge/archiver';
import { type Command, InvalidArgumentError } from 'commander';
import { withConfigLibrary } from '../config-library';
import { counted } from '../counted';
import { addServerFlags, resolveServers, type ServerOptions } from '../server-flags';
import { withStopSignal } from '../stop-signal';
import { UsageError } from '../usage-error';

interface ArchiveFlags extends ServerOptions {
  out: string;
  share?: ArchiveOptions['share'];
  flushInterval: number;
  once?: boolean;
  private?: boolean;
  acceptLoss?: boolean;
}

const NOTES = `
It goes on from where the directory's last run ended, however that ended. It logs
JSON lines on standard error, and serves metrics if the config has an http section.

Examples:
  tickbridge archive --out archive --kafka 127.0.0.1:9092 --registry http://127.0.0.1:8081
  tickbridge archive --out /mnt/archive --config site.yaml --share 1/2`;

export function registerArchive(program: Command): void {
  const command = program
    .command('archive')
    .summary('follow Kafka into Parquet files')
    .description("Follow a prefix's topics into Parquet files, each committed event exactly once.")
    .requiredOption('--out <dir>', 'the archive');
  addServerFlags(command, 'md, or private with --private')
    .option('--share <k/n>', 'take the kth of n shares of the partitions (default: all)', parseShare)
    .option('--flush-interval <seconds>', 'how often new events are put in files', parseSeconds, 300)
    .option('--once', 'end on reaching what Kafka has now')
    .option('--private', "take the order tap's confidential topics, in place of the market's")
    .option('--accept-loss', 'pass over events that have expired or cannot be read')
    .addHelpText('after', NOTES)
    .action(run);
}

function parseShare(text: string): ArchiveOptions['share'] {
  const [number, of] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (number >= 1 && number <= of) return { number, of };
  throw new InvalidArgumentError('It must be like 1/2 or 2/2.');
}

function parseSeconds(text: string): number {
  if (Number(text) >= 0.1 && Number(text) <= 3600) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0.1 to 3600.');
}

async function run(flags: ArchiveFlags): Promise<void> {
  const { out: directory, share = { number: 1, of: 1 }, once = false, acceptLoss = false } = flags;
  if (directory === '') throw new UsageError('--out must name a directory');
  const isPrivate = flags.private === true;
  // The config's prefix is the public one.
  const servers = resolveServers({ ...flags, prefix: flags.prefix ?? (isPrivate ? 'private' : undefined) }, [
    'kafka',
    'registry',
  ]);
  const config = withConfigLibrary(({ loadConfig }) => (flags.config === undefined ? null : loadConfig(flags.config)));
  const [{ archive }, { openLog }] = await Promise.all([import('@tickbridge/archiver'), import('@tickbridge/log')]);
  const { log, flush } = openLog(config ?? { logLevel: 'info' });
  await withStopSignal(async (signal) => {
    const events = await archive({
      ...{ ...servers, directory, isPrivate, share, once, acceptLoss, signal, log },
      flushMillis: 1000 * flags.flushInterval,
      http: once ? undefined : config?.http,
    }).finally(flush);
    if (!once) return;
    process.stderr.write(`Added ${counted(events, 'event')} to ${directory}\n`);
    if (signal.aborted) throw new Error(`stopped by ${signal.reason} before the end; run it again to go on`);
  });
  // A connection to a server that is away may still be waiting for its time-out.
  process.exit(0);
}
