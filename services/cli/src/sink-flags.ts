import type { ServerSections } from '@tickbridge/config';
import type { Directory, Servers } from '@tickbridge/pipeline';
import { type Command, Option } from 'commander';
import { UsageError } from './usage-error';

export interface OutFlags {
  out?: string;
  format?: Directory['format'];
}

export function addOutFlags(command: Command): Command {
  const formats = ['jsonl', 'parquet'];
  return command
    .addOption(new Option('--out <dir>', 'write files here; needs no server').conflicts(['kafka', 'registry', 'redis']))
    .addOption(new Option('--format <name>', 'of the files under --out (default: jsonl)').choices(formats));
}

/** Null without `--out`. */
export function directoryOf({ out, format }: OutFlags, prefix: string): Directory | null {
  if (out === '') throw new UsageError('--out must name a directory');
  if (out === undefined && format !== undefined) throw new UsageError('--format needs --out DIR');
  return out === undefined ? null : { directory: out, prefix, format };
}

/** Where a command that reads files publishes. `kafkaPrefix` keeps it off the live topics unless `--prefix` is given. */
export function sinkOf(
  flags: OutFlags,
  { kafka, registry, redis, prefix }: ServerSections,
  kafkaPrefix: string,
): Directory | Servers {
  const directory = directoryOf(flags, prefix ?? 'md');
  if (directory !== null) return directory;
  if (kafka === undefined) {
    throw new UsageError('say where the events go: --out DIR, or --kafka HOST:PORT --registry URL');
  }
  if (registry === undefined) throw new UsageError('Kafka needs a schema registry: add --registry URL');
  return { kafka, registry, redis, prefix: prefix ?? kafkaPrefix };
}
