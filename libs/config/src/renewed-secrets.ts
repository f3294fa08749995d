import type { Config } from './schema';

/** A reading serves this long, so that a certificate goes with its own key, and a storm of connections costs little. */
export const RENEWAL_MILLIS = 1000;

const SERVERS = ['kafka', 'registry', 'redis'] as const;
type Server = (typeof SERVERS)[number];
type Fields = Record<string, unknown>;

/** The keys of a server's section that may hold a secret, as text or in a mapping. */
const SECRET_KEYS: Record<Server, string[]> = {
  kafka: ['sasl', 'ssl'],
  registry: ['auth', 'ssl'],
  redis: ['url', 'username', 'password', 'ssl'],
};

const renewals = new WeakMap<object, Renewal>();

/** A server's section as its files now give it, or else as they last did. */
class Renewal {
  fault: { text: string; since: number } | null = null;
  private isFresh = false;

  constructor(
    private section: Fields,
    private readonly read: () => Fields,
  ) {}

  current(): Fields {
    if (this.isFresh) return this.section;
    this.isFresh = true;
    setTimeout(() => (this.isFresh = false), RENEWAL_MILLIS).unref();
    try {
      this.section = this.read();
      this.fault = null;
    } catch (error) {
      const text = `the last good secrets stay in use: ${(error as Error).message}`;
      if (text !== this.fault?.text) process.emitWarning(text);
      this.fault = { text, since: this.fault?.since ?? Date.now() };
    }
    return this.section;
  }
}

/**
 * Turns each password and certificate of the config into a getter of what its file now holds. So whoever connects
 * must take them from these objects at each connection, and keep no copy.
 */
export function renewSecrets(config: Config, read: (server: Server) => Config): void {
  for (const server of SERVERS) {
    const section: Fields | undefined = config[server];
    if (section === undefined) continue;
    const renewal = new Renewal(structuredClone(section), () => read(server)[server] as Fields);
    renewals.set(section, renewal);
    for (const key of SECRET_KEYS[server]) follow(section, key, () => renewal.current());
  }
}

/** Why the files of a server's secrets cannot be used, and since when, in milliseconds. */
export function secretFaults(config: Pick<Config, Server>): { server: Server; text: string; since: number }[] {
  return SERVERS.flatMap((server) => {
    const renewal = renewals.get(config[server] ?? {});
    renewal?.current();
    return renewal?.fault ? [{ server, ...renewal.fault }] : [];
  });
}

function follow(holder: Fields, key: string, current: () => Fields | undefined): void {
  const first = holder[key];
  if (typeof first === 'string') Object.defineProperty(holder, key, { get: () => current()?.[key] ?? first });
  else if (typeof first === 'object' && first !== null) {
    for (const inner of Object.keys(first))
      follow(first as Fields, inner, () => current()?.[key] as Fields | undefined);
  }
}
