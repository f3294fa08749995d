import type { KafkaSettings, RegistrySettings } from '@tickbridge/kafka';
import type { Logger } from 'pino';

export interface ArchiveOptions {
  readonly kafka: KafkaSettings;
  readonly registry: RegistrySettings;
  readonly prefix: string;
  readonly directory: string;
  /** The order tap's topics, in place of the market's. */
  readonly isPrivate: boolean;
  /** It takes every `of`th partition, from the `number`th. Both count from 1. */
  readonly share: { readonly number: number; readonly of: number };
  readonly flushMillis: number;
  /** It ends once it has all that Kafka had at its start, or at the first fault. */
  readonly once: boolean;
  /** It passes over what has expired or cannot be read. */
  readonly acceptLoss: boolean;
  readonly http?: { host: string; port: number };
  readonly signal: AbortSignal;
  readonly log: Logger;
}
