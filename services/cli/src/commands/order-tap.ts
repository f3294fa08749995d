import type { OrderTapOptions } from '@tickbridge/order-tap';
import type { Command } from 'commander';
import { reportCaptures } from '../capture-reports';
import { withConfigLibrary } from '../config-library';
import { orderTapSummary } from '../order-tap-summary';
import { ProgressBar } from '../progress-bar';
import { addServerFlags, type ServerOptions } from '../server-flags';
import { addOutFlags, directoryOf, type OutFlags } from '../sink-flags';
import { withStopSignal } from '../stop-signal';
import { UsageError } from '../usage-error';

interface OrderTapFlags extends ServerOptions, OutFlags {
  standingData?: string[];
}

const PRIVATE_PREFIX = 'private';
const PUBLIC_PREFIX = 'md';

const EXAMPLES = `
Examples:
  tickbridge order-tap orders.pcap --out out
  tickbridge order-tap orders.pcap feed.pcap --out out     with each order's place in the queue
  tcpdump -i mirror0 -s 0 -U -w - tcp | tickbridge order-tap - --config tap.yaml`;

export function registerOrderTap(program: Command): void {
  const command = program
    .command('order-tap')
    .summary("publish a firm's own orders and fills from captured order entry")
    .description("Publish a firm's own orders and fills from captures of Optiq order entry. It sends no order.")
    .argument(
      '<file...>',
      'pcap or pcapng captures, plain, .gz, .zst or .lz4, or folders of them; - is a live capture on standard input',
    );
  addServerFlags(addOutFlags(command), PRIVATE_PREFIX)
    .option(
      '--standing-data <path>',
      'standing data, for decimals: a file, a folder or a pattern; may be repeated',
      (file, earlier: string[] = []) => [...earlier, file],
    )
    .addHelpText('after', EXAMPLES)
    .action(run);
}

async function run(files: string[], flags: OrderTapFlags): Promise<void> {
  const options = optionsOf(files, flags);
  const live = files.includes('-');
  const { orderTap } = await import('@tickbridge/order-tap');
  const bar = live ? null : new ProgressBar();
  await withStopSignal(async (signal) => {
    const result = await orderTap({
      ...options,
      signal,
      onProgress: (progress) => bar?.update(progress, ''),
      onWarning: (text) => {
        bar?.clear();
        process.stderr.write(`tickbridge: warning: ${text}\n`);
      },
    })
      .finally(() => bar?.clear())
      .catch((error: unknown) => withConfigLibrary(() => rethrow(error)));
    const { sink } = options;
    const { reports, counts } = result;
    process.stderr.write(orderTapSummary(result, 'directory' in sink ? sink.directory : `the topics ${sink.prefix}.*`));
    if (signal.aborted && !live) throw new Error(`stopped by ${signal.reason} before the end; what was read is kept`);
    const sound = reportCaptures(reports);
    if (sound && !live && counts.frames === 0) throw new Error(`${files.join(', ')}: no Optiq order entry was found`);
  });
}

function rethrow(error: unknown): never {
  throw error;
}

function optionsOf(files: string[], flags: OrderTapFlags): Omit<OrderTapOptions, 'signal' | 'onWarning'> {
  if (files.indexOf('-') !== files.lastIndexOf('-')) throw new UsageError('standard input can be named only once');
  if (files.includes('-') && process.stdin.isTTY) throw new UsageError('- reads a capture: pipe in tcpdump -U -w -');
  return withConfigLibrary(({ applyServerFlags, loadConfig }) => {
    const config = flags.config === undefined ? undefined : loadConfig(flags.config);
    // The config's prefix is the public one.
    const { kafka, registry, prefix = PRIVATE_PREFIX } = applyServerFlags(flags, { ...config, prefix: undefined });
    const publicPrefix =
      config?.orderTap?.publicPrefix ??
      (config === undefined || config.prefix === prefix ? PUBLIC_PREFIX : config.prefix);
    const shared = {
      files,
      config,
      publicPrefix,
      standingData: [...(config?.standingData ?? []), ...(flags.standingData ?? [])],
    };
    const directory = directoryOf(flags, prefix);
    if (directory !== null) return { ...shared, sink: directory };
    if (kafka === undefined)
      throw new UsageError('say where the events go: --out DIR, or --kafka HOST:PORT --registry URL');
    if (registry === undefined) throw new UsageError('Kafka needs a schema registry: add --registry URL');
    // An ACL on the names that start with "md." covers "md.private." too.
    const within = [publicPrefix, PUBLIC_PREFIX].find((known) => `${prefix}.`.startsWith(`${known}.`));
    if (within !== undefined) throw new UsageError(`${within}.* is public: give private data a --prefix of its own`);
    return { ...shared, sink: { kafka, registry, prefix } };
  });
}
