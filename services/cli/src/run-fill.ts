import { fillHoles } from '@tickbridge/pipeline';
import { reportCaptures } from './capture-reports';
import type { ReplayFlags } from './commands/replay';
import { withConfigLibrary } from './config-library';
import { fillSummary } from './fill-summary';
import { ProgressBar } from './progress-bar';
import { withStopSignal } from './stop-signal';
import { UsageError } from './usage-error';

export async function runFill(files: string[], flags: ReplayFlags): Promise<void> {
  const { config: path, standingData, protocol } = flags;
  if (path === undefined) throw new UsageError("--fill needs the live service's prefix and group: add --config FILE");
  const config = withConfigLibrary(({ loadConfig }) => loadConfig(path));
  const {
    kafka,
    registry,
    prefix = config.prefix,
  } = withConfigLibrary((library) => library.applyServerFlags(flags, config));
  if (kafka === undefined || registry === undefined)
    throw new UsageError(`${path}: ${kafka ? 'registry' : 'kafka'}: is missing, and --fill needs it`);
  const target = `group ${config.group} of prefix ${prefix}`;
  const bar = new ProgressBar();
  await withStopSignal(async (signal) => {
    const result = await fillHoles({
      ...{ files, config, standingData, protocol, signal },
      servers: { kafka, registry, prefix },
      group: config.group,
      onProgress: (progress) => bar.update(progress, 'comparing'),
      onWarning: (text) => {
        bar.clear();
        process.stderr.write(`tickbridge: warning: ${text}\n`);
      },
    })
      .catch((error: unknown) => {
        throw signal.aborted ? new Error(`stopped by ${signal.reason}; run it again to fill the rest`) : error;
      })
      .finally(() => bar.clear());
    if (result.days.length > 0) process.stderr.write(fillSummary(result, target));
    if (reportCaptures(result.reports, result.feedPackets) && result.days.length === 0)
      throw new Error(`the ${target} publishes none of the recorded channels, ${result.otherChannels.join(', ')}`);
  });
}
