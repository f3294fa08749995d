import type { ServerSections } from '@tickbridge/config';
import type { Servers } from '@tickbridge/pipeline';
import { UsageError } from './usage-error';

/** Where a command that reads files publishes. `kafkaPrefix` keeps it off the live topics unless `--prefix` is given. */
export function sinkOf(
  directory: string | undefined,
  { kafka, registry, redis, prefix }: ServerSections,
  kafkaPrefix: string,
): { directory: string; prefix: string } | Servers {
  if (directory === '') throw new UsageError('--out must name a directory');
  if (directory !== undefined) return { directory, prefix: prefix ?? 'md' };
  if (kafka === undefined) {
    throw new UsageError('say where the events go: --out DIR, or --kafka HOST:PORT --registry URL');
  }
  if (registry === undefined) throw new UsageError('Kafka needs a schema registry: add --registry URL');
  return { kafka, registry, redis, prefix: prefix ?? kafkaPrefix };
}
