import type { ConnectionOptions } from 'node:tls';
import type { RedisSettings } from '@tickbridge/redis';

export type Sasl =
  | { mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512'; username: string; password: string }
  | ({ mechanism: 'oauthbearer'; extensions?: Record<string, string> } & (
      | { tokenUrl: string; clientId: string; clientSecret: string; scope?: string }
      | { token: string }
      | { oauthBearerProvider: () => Promise<{ value: string }> }
    ));

export interface KafkaServers {
  kafka: { brokers: string[]; clientId?: string; ssl?: boolean | ConnectionOptions; sasl?: Sasl };
  /** The URL may have a path. */
  registry: { url: string; auth?: { username: string; password: string }; ssl?: ConnectionOptions };
  /** What the names of topics and keys start with; `md` by default. */
  prefix?: string;
}

export interface RedisServers {
  redis: RedisSettings;
  /** What the names of topics and keys start with; `md` by default. */
  prefix?: string;
}

/** Where a publisher's output is. The names are those of the publisher's own config. */
export type Servers = KafkaServers & RedisServers;

export function prefixOf({ prefix }: { prefix?: string }): string {
  return prefix ?? 'md';
}
