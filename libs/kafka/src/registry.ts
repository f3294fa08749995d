import { Agent, type RequestOptions } from 'node:https';
import type { Duplex } from 'node:stream';
import type { ConnectionOptions } from 'node:tls';
import { SchemaRegistry } from '@kafkajs/confluent-schema-registry';
import type { RegistrySettings } from './settings';

export const REGISTRY_TIMEOUT_MILLIS = 15_000;

type RegistryOptions = ConstructorParameters<typeof SchemaRegistry>[1];

/** Reads the TLS settings at each connection, since their files may have been renewed. */
class RenewingAgent extends Agent {
  constructor(private readonly ssl: ConnectionOptions) {
    super({ maxCachedSessions: 0 });
  }

  override createConnection(
    options: RequestOptions,
    done?: (error: Error | null, stream: Duplex) => void,
  ): Duplex | null | undefined {
    return super.createConnection({ ...options, ...this.ssl }, done);
  }
}

/** It connects at first use. `options` are the library's own, such as avsc's for decoding. */
export function openRegistry({ url, auth, ssl }: RegistrySettings, options?: RegistryOptions): SchemaRegistry {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
    // The URL is not repeated, since it may hold a password.
    throw new Error("The schema registry's URL must be http[s]://host:port, with a path if it has one");
  }
  // The library would wait for ever on a server that accepts and says nothing, and would keep a first password.
  const eachRequest = (): { timeout: number; auth?: Record<string, string> } => ({
    timeout: REGISTRY_TIMEOUT_MILLIS,
    auth: auth && { ...auth },
  });
  return new SchemaRegistry(
    {
      host: url.replace(/\/+$/, ''),
      agent: ssl && url.startsWith('https:') ? new RenewingAgent(ssl) : undefined,
      middlewares: [() => ({ prepareRequest: async (next) => (await next()).enhance(eachRequest()) })],
    },
    options,
  );
}
