import type { Command } from 'commander';
import { repeated } from '../flag-values';
import { addServerFlags, resolveServers, type ServerOptions } from '../server-flags';

interface TailCommandOptions extends ServerOptions {
  instrument?: string[];
  since?: string;
  until?: string;
  fromBeginning?: boolean;
  stopAtEnd?: boolean;
  json?: boolean;
}

export function registerTail(program: Command): void {
  const command = program
    .command('tail')
    .description("print a topic's events from Kafka, until Ctrl-C")
    .argument('<topic>', 'such as trades, or with its prefix, md.trades')
    .option('--instrument <name>', 'only this id, ISIN or mnemonic; may be repeated', repeated)
    .option('--since <time>', 'only events from this time on: 2026-01-05T08:00Z, or 10m for ten minutes ago')
    .option('--until <time>', 'only events before this time; exits once it has passed')
    .option('--from-beginning', 'start with the oldest events, not with the next')
    .option('--stop-at-end', 'exit at the present end of the topic')
    .option('--json', 'print each event as one JSON line');
  addServerFlags(command).action(async (topic: string, options: TailCommandOptions) => {
    const servers = resolveServers(options, ['kafka', 'registry']);
    const { tailTopic } = await import('../watch/tail-topic');
    await tailTopic(servers, topic, options);
  });
}
