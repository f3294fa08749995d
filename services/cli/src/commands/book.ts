import { type Command, Option } from 'commander';
import { wholeNumber } from '../flag-values';
import { addServerFlags, resolveServers, type ServerOptions } from '../server-flags';
import { UsageError } from '../usage-error';

interface BookCommandOptions extends ServerOptions {
  emm?: number;
  levels: number;
  follow?: boolean;
  json?: boolean;
  archive?: string;
  at?: string;
}

export function registerBook(program: Command): void {
  const command = program
    .command('book')
    .description("show an instrument's order book: now, from Redis, or at any time, from an archive")
    .argument('<instrument>', 'an id such as optiq:1110, an ISIN or a mnemonic')
    .option('--emm <n>', 'the market mechanism (default: the central order book)', wholeNumber(0))
    .option('--levels <n>', 'how many levels a side the ladder shows', wholeNumber(1), 10)
    .option('--follow', 'keep it up to date from Kafka, until Ctrl-C')
    .addOption(
      new Option('--archive <dir>', 'read this archive, and no server').conflicts([
        'follow',
        'config',
        'kafka',
        'registry',
        'redis',
      ]),
    )
    .option('--at <time>', 'with --archive, the time: 2026-01-05T08:00:01.5Z, or nanoseconds since 1970')
    .option('--json', 'print each book as one JSON line, with every level');
  addServerFlags(command).action(async (instrument: string, options: BookCommandOptions) => {
    const { archive, at } = options;
    if (archive !== undefined && at !== undefined) {
      const { showBookAt } = await import('../history/show-book-at');
      return showBookAt({ directory: archive, prefix: options.prefix }, instrument, at, options);
    }
    if ((archive ?? at) !== undefined) throw new UsageError('--archive and --at go together');
    const servers = resolveServers(options, options.follow ? ['redis', 'kafka', 'registry'] : ['redis']);
    const { showBook } = await import('../watch/show-book');
    await showBook(servers, instrument, options);
  });
}
