import { once } from 'node:events';
import type { GatewayOptions } from '@tickbridge/gateway';
import { type Command, InvalidArgumentError } from 'commander';
import { addServerFlags, resolveServers, type ServerOptions } from '../server-flags';
import { withStopSignal } from '../stop-signal';
import { UsageError } from '../usage-error';

interface GatewayCommandOptions extends ServerOptions {
  host: string;
  port: number;
  allowHost?: string[];
  maxBooks?: number;
  maxClients?: number;
}

const TOKEN_VARIABLE = 'TICKBRIDGE_GATEWAY_TOKEN';

const NOTES = `
If ${TOKEN_VARIABLE} is set, clients must give it as a bearer token.
It logs JSON lines on standard error, and exits 0 on SIGTERM or SIGINT.`;

function between(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

/** Node would take an empty one for every address. */
function address(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('Give an address or a name.');
  return text;
}

function addHost(text: string, earlier: string[] = []): string[] {
  if (/^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i.test(text)) return [...earlier, text.toLowerCase().replace(/:(80|443)$/, '')];
  throw new InvalidArgumentError(
    'Give a name as the address bar shows it, such as md.example.com or md.example.com:8443.',
  );
}

/** An empty one is more likely a secret that failed to arrive than a wish for none. A secret's file may end a line. */
function readToken(): string | undefined {
  const token = process.env[TOKEN_VARIABLE]?.trim();
  if (token === undefined || /^[!-~]+$/.test(token)) return token;
  const fault = token === '' ? 'is empty; unset it to ask for no token' : 'may hold only visible ASCII characters';
  throw new UsageError(`${TOKEN_VARIABLE} ${fault}`);
}

export function registerGateway(program: Command): void {
  const command = program
    .command('gateway')
    .summary('serve books and feed health over HTTP and WebSocket, with a web page')
    .description('Serve books, trades and feed health, read-only, to browsers and to programs with no Kafka client.')
    .option('--host <address>', 'where to listen', address, '127.0.0.1')
    .option('--port <n>', 'the port; 0 takes a free one', between(0, 65_535), 8080)
    .option('--allow-host <name>', 'a name under which a proxy serves it; may be repeated', addHost)
    .option('--max-books <n>', 'how many books it follows at once (default: 5000)', between(1, 10_000))
    .option('--max-clients <n>', 'how many WebSockets it serves at once (default: 256)', between(1, 10_000))
    .addHelpText('after', NOTES);
  addServerFlags(command).action(async (options: GatewayCommandOptions) => {
    const servers = resolveServers(options, ['kafka', 'registry', 'redis']) as GatewayOptions['servers'];
    const token = readToken();
    await withStopSignal(async (signal) => {
      const stopAsked = once(signal, 'abort');
      const { LIMITS, startGateway } = await import('@tickbridge/gateway');
      const { destination, pino, stdTimeFunctions } = await import('pino');
      const log = pino(
        { timestamp: stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
        destination({ dest: process.stderr.fd, sync: true }),
      );
      const { host, port, allowHost: allowedHosts, maxBooks: books = LIMITS.books } = options;
      const clients = options.maxClients ?? LIMITS.clients;
      const limits = { books, clients, connections: Math.max(LIMITS.connections, 4 * clients) };
      const version = program.version() ?? '';
      const gateway = await startGateway({ servers, host, port, token, allowedHosts, limits, version, log });
      await stopAsked;
      await gateway.close();
    });
    // A connection to a server that is away may still be waiting for its time-out.
    process.exit(0);
  });
}
