import { Agent } from 'node:https';
import { SchemaRegistry } from '@kafkajs/confluent-schema-registry';
import type { RegistrySettings } from './settings';

export const REGISTRY_TIMEOUT_MILLIS = 15_000;

type RegistryOptions = ConstructorParameters<typeof SchemaRegistry>[1];

/** It connects at first use. `options` are the library's own, such as avsc's for decoding. */
export function openRegistry({ url, auth, ssl }: RegistrySettings, options?: RegistryOptions): SchemaRegistry {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
    // The URL is not repeated, since it may hold a password.
    throw new Error("The schema registry's URL must be http[s]://host:port, with a path if it has one");
  }
  return new SchemaRegistry(
    {
      host: url.replace(/\/+$/, ''),
      auth,
      agent: ssl && url.startsWith('https:') ? new Agent(ssl) : undefined,
      // The library would wait for ever on a server that accepts and says nothing.
      middlewares: [
        () => ({ prepareRequest: async (next) => (await next()).enhance({ timeout: REGISTRY_TIMEOUT_MILLIS }) }),
      ],
    },
    options,
  );
}
