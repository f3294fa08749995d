import type { ConnectionOptions } from 'node:tls';
import type { SASLOptions } from 'kafkajs';

export interface KafkaSettings {
  /** Bootstrap addresses, each `host:port`. */
  brokers: string[];
  clientId?: string;
  ssl?: boolean | ConnectionOptions;
  sasl?: SASLOptions;
}

export interface RegistrySettings {
  /** May have a path, such as `/apis/ccompat/v6`. */
  url: string;
  auth?: { username: string; password: string };
  /** For an https URL: a private authority, a client certificate. */
  ssl?: ConnectionOptions;
}
