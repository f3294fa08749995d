import type { ReplayOptions } from '@tickbridge/pipeline';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { reportCaptures } from '../capture-reports';
import { withConfigLibrary } from '../config-library';
import { counted } from '../counted';
import { ProgressBar } from '../progress-bar';
import { checkProtocol } from '../protocol-flag';
import { replaySummary } from '../replay-summary';
import { addServerFlags, type ServerOptions } from '../server-flags';
import { addOutFlags, type OutFlags, sinkOf } from '../sink-flags';
import { withStopSignal } from '../stop-signal';

export interface ReplayFlags extends ServerOptions, OutFlags {
  standingData?: string[];
  speed?: number;
  protocol?: ReplayOptions['protocol'];
  imageInterval?: string;
  fill?: boolean;
}

const NOT_FOR_FILLS = ['out', 'format', 'speed', 'imageInterval', 'redis'];
const EXAMPLES = `
Examples:
  tickbridge replay day.pcap.gz --out out
  tickbridge replay day.pcap.gz --out archive --format parquet
  tickbridge replay line-a.pcap line-b.pcap --standing-data cash.xml --out out
  tickbridge replay day.pcapng --kafka 127.0.0.1:9092 --registry http://127.0.0.1:8081
  tickbridge replay recordings --fill --config ingest.yaml`;

export function registerReplay(program: Command): void {
  const command = program
    .command('replay')
    .summary('run captures through the pipeline, into files or Kafka')
    .description('Run captures through the live pipeline, merged by capture time, into files or into Kafka and Redis.')
    .argument('<file...>', 'pcap or pcapng captures, plain, .gz, .zst or .lz4, or folders of them');
  addServerFlags(addOutFlags(command), 'replay on Kafka, md under --out')
    .option(
      '--standing-data <path>',
      'standing data or tick tables: a file, a folder or a pattern; may be repeated',
      appendTo,
    )
    .option('--speed <n>', 'n times the captured pace (default: as fast as possible)', parseSpeed)
    .option('--image-interval <seconds>', 'publish periodic IMAGEs, by capture time (default: none)')
    .option('--protocol <name>', 'follow only this protocol, such as mdg or utp (default: all that are recognised)')
    .addOption(
      new Option('--fill', "publish only the trades and reports that the config's live group lacks").conflicts(
        NOT_FOR_FILLS,
      ),
    )
    .addHelpText('after', EXAMPLES)
    .action(run);
}

function appendTo(file: string, earlier: string[] = []): string[] {
  return [...earlier, file];
}

function parseSpeed(text: string): number {
  const speed = Number(text);
  if (speed > 0 && Number.isFinite(speed)) return speed;
  throw new InvalidArgumentError('It must be a number above 0, such as 1 or 0.5.');
}

async function run(files: string[], flags: ReplayFlags): Promise<void> {
  await checkProtocol(flags.protocol);
  if (flags.fill) return (await import('../run-fill')).runFill(files, flags);
  const options = optionsOf(files, flags);
  const { replay } = await import('@tickbridge/pipeline');
  const started = performance.now();
  const bar = new ProgressBar();
  await withStopSignal(async (signal) => {
    const result = await replay({
      ...options,
      signal,
      onProgress: (progress, events) => bar.update(progress, counted(events, 'event')),
      onWarning: (text) => {
        bar.clear();
        process.stderr.write(`tickbridge: warning: ${text}\n`);
      },
    }).finally(() => bar.clear());
    const target = 'directory' in options.sink ? options.sink.directory : `the topics ${options.sink.prefix}.*`;
    if (result.feedPackets.some(Boolean))
      process.stderr.write(replaySummary(result, target, performance.now() - started));
    if (signal.aborted) throw new Error(`stopped by ${signal.reason} before the end; what was read is kept`);
    reportCaptures(result.reports, result.feedPackets);
  });
}

function optionsOf(files: string[], flags: ReplayFlags): ReplayOptions {
  return withConfigLibrary(({ applyServerFlags, loadConfig, parseImageInterval }) => {
    const config = flags.config === undefined ? undefined : loadConfig(flags.config);
    return {
      files,
      // The config's prefix is the live one, which a replay must never write to unasked.
      sink: sinkOf(flags, applyServerFlags(flags, { ...config, prefix: undefined }), 'replay'),
      config,
      standingData: [...(config?.standingData ?? []), ...(flags.standingData ?? [])],
      protocol: flags.protocol,
      speed: flags.speed,
      imageIntervalMillis: flags.imageInterval === undefined ? undefined : parseImageInterval(flags.imageInterval),
    };
  });
}
