import type { ServerFlags } from '@tickbridge/config';
import type { KafkaSettings, RegistrySettings } from '@tickbridge/kafka';
import type { RedisSettings } from '@tickbridge/redis';
import { type Command, Option } from 'commander';
import { withConfigLibrary } from './config-library';
import { localStack } from './running-stack';
import { UsageError } from './usage-error';

export interface ServerOptions extends ServerFlags {
  config?: string;
}

export interface ResolvedServers {
  kafka: KafkaSettings;
  registry: RegistrySettings;
  redis: RedisSettings;
  prefix: string;
}

export function addServerFlags(command: Command, prefixDefault = 'md'): Command {
  return command
    .option('--config <file>', 'a YAML config; flags override it')
    .option('--kafka <host:port>', 'Kafka brokers, with commas between')
    .option('--kafka-tls', 'reach Kafka over TLS')
    .option(
      '--oauth-url <url>',
      'get tokens for Kafka here, as $TICKBRIDGE_OAUTH_CLIENT_ID with $TICKBRIDGE_OAUTH_CLIENT_SECRET',
    )
    .addOption(new Option('--oauth-token-file <file>', 'log in to Kafka with the token in it').conflicts('oauthUrl'))
    .option('--registry <url>', 'the schema registry')
    .option('--redis <url>', 'Redis, as redis://host:port')
    .option('--prefix <name>', `what the names of topics and keys start with (default: ${prefixDefault})`);
}

/**
 * Each server from its flag, or else the config, or else the local stack. A config that lacks a server in `needs` is
 * refused, lest a local demo be taken for what the config describes.
 */
export function resolveServers(
  options: ServerOptions,
  needs: readonly ('kafka' | 'registry' | 'redis')[] = [],
): ResolvedServers {
  const given = withConfigLibrary(({ applyServerFlags, loadConfig }) =>
    applyServerFlags(options, options.config === undefined ? {} : loadConfig(options.config)),
  );
  const missing = needs.find((server) => given[server] === undefined);
  if (options.config !== undefined && missing !== undefined) {
    throw new UsageError(`${options.config}: ${missing}: is missing; add it, or give --${missing}`);
  }
  const local = localStack();
  return {
    kafka: given.kafka ?? { brokers: [local.kafka] },
    registry: given.registry ?? { url: local.registry },
    redis: given.redis ?? { url: local.redis },
    prefix: given.prefix ?? 'md',
  };
}
