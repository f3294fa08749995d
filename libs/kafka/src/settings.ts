import type { ConnectionOptions } from 'node:tls';

export interface ClientCredentials {
  tokenUrl: string;
  clientId: string;
  clientSecret: string;
  scope?: string;
}

export type OAuthSettings = { mechanism: 'oauthbearer'; extensions?: Record<string, string> } & (
  ClientCredentials | { token: string } | { oauthBearerProvider: () => Promise<{ value: string }> }
);

export type Sasl =
  { mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512'; username: string; password: string } | OAuthSettings;

export interface KafkaSettings {
  /** Bootstrap addresses, each `host:port`. */
  brokers: string[];
  clientId?: string;
  ssl?: boolean | ConnectionOptions;
  sasl?: Sasl;
}

export interface RegistrySettings {
  /** May have a path, such as `/apis/ccompat/v6`. */
  url: string;
  auth?: { username: string; password: string };
  /** For an https URL: a private authority, a client certificate. */
  ssl?: ConnectionOptions;
}
