import { type Command, InvalidArgumentError } from 'commander';
import { addServerFlags, resolveServers, type ServerOptions } from '../server-flags';

interface BookCommandOptions extends ServerOptions {
  emm?: number;
  levels: number;
  follow?: boolean;
  json?: boolean;
}

function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
  };
}

export function registerBook(program: Command): void {
  const command = program
    .command('book')
    .description("show an instrument's current order book, from Redis")
    .argument('<instrument>', 'an id such as optiq:1110, an ISIN or a mnemonic')
    .option('--emm <n>', 'the market mechanism (default: the central order book)', wholeNumber(0))
    .option('--levels <n>', 'how many levels a side the ladder shows', wholeNumber(1), 10)
    .option('--follow', 'keep it up to date from Kafka, until Ctrl-C')
    .option('--json', 'print each book as one JSON line, with every level');
  addServerFlags(command).action(async (instrument: string, options: BookCommandOptions) => {
    const servers = resolveServers(options, options.follow ? ['redis', 'kafka', 'registry'] : ['redis']);
    const { showBook } = await import('../watch/show-book');
    await showBook(servers, instrument, options);
  });
}
