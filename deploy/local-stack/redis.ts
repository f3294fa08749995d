import { ask, freePort, LOOPBACK } from './ports';
import { prerequisite } from './prerequisites';
import { Server } from './server';

export interface RedisOptions {
  /** The path of another server that speaks as Redis does. */
  program?: string;
  port?: number;
  /** Keeps the keys across a restart. By default Redis comes back empty. */
  persistent?: boolean;
  /** Further arguments of redis-server, such as `['--maxmemory', '1mb']`. */
  args?: string[];
}

/** Starts Redis. Its address is a `redis://` URL. */
export async function startRedis(options: RedisOptions = {}): Promise<Server> {
  const program = options.program ?? (await prerequisite('redis'));
  const port = options.port ?? (await freePort());
  const storage = ['--save', '', '--appendonly', options.persistent ? 'yes' : 'no'];
  return Server.start({
    name: 'Redis',
    address: `redis://${LOOPBACK}:${port}`,
    port,
    prepare: async () => [program, '--bind', LOOPBACK, '--port', String(port), ...storage, ...(options.args ?? [])],
    answers: async () => /^(\+PONG|-NOAUTH)/.test(String(await ask(port, 'PING\r\n'))),
  });
}
