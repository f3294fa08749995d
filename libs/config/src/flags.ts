import type { z } from 'zod';
import { ConfigError } from './config-error';
import { clientLogin, tokenFileLogin } from './login-flags';
import { tokenUrl } from './sasl-keys';
import type { Config } from './schema';
import { findUnusedTls, withoutUrlCredentials } from './server-urls';
import { brokers, duration, httpUrl, name, redisUrl } from './values';

export interface ServerFlags {
  kafka?: string;
  kafkaTls?: boolean;
  oauthUrl?: string;
  oauthTokenFile?: string;
  registry?: string;
  redis?: string;
  prefix?: string;
}

export type ServerSections = Partial<Pick<Config, 'kafka' | 'registry' | 'redis' | 'prefix'>>;

/** Lays flags over a config's sections, checked by the same rules. A flag changes an address and keeps the rest. */
export function applyServerFlags(flags: ServerFlags, config: ServerSections = {}): ServerSections {
  const { kafka, registry, redis, prefix } = config;
  const servers = {
    kafka: withLogin(
      flags.kafka === undefined ? kafka : { ...kafka, brokers: parseFlag('--kafka', brokers, flags.kafka) },
      flags,
    ),
    registry:
      flags.registry === undefined
        ? registry
        : withoutUrlCredentials({ ...registry, url: parseFlag('--registry', httpUrl, flags.registry) }),
    redis: flags.redis === undefined ? redis : withUrl(redis, parseFlag('--redis', redisUrl, flags.redis)),
    prefix: flags.prefix === undefined ? prefix : parseFlag('--prefix', name, flags.prefix),
  };
  const plain = findUnusedTls(servers).at(0);
  if (plain !== undefined) throw new ConfigError(`--${String(plain.path[0])} ${plain.cause}`);
  return servers;
}

function withLogin(kafka: Config['kafka'], { kafkaTls, oauthUrl, oauthTokenFile }: ServerFlags): Config['kafka'] {
  if (!kafkaTls && oauthUrl === undefined && oauthTokenFile === undefined) return kafka;
  if (kafka === undefined) throw new ConfigError('--kafka-tls, --oauth-url and --oauth-token-file need --kafka');
  let { sasl } = kafka;
  if (oauthUrl !== undefined) sasl = clientLogin(parseFlag('--oauth-url', tokenUrl, oauthUrl), process.env);
  if (oauthTokenFile !== undefined) sasl = tokenFileLogin(oauthTokenFile);
  return { ...kafka, sasl, ssl: kafka.ssl ?? (kafkaTls ? {} : undefined) };
}

/** A spread would copy the password as it now is, and not its getter. */
function withUrl(redis: Config['redis'], url: string): Config['redis'] {
  const kept = Object.getOwnPropertyDescriptors(redis ?? {});
  return Object.defineProperties({ url }, { ...kept, url: { value: url, enumerable: true } });
}

/** In milliseconds. */
export function parseImageInterval(value: string): number {
  return parseFlag('--image-interval', duration('100ms', '15m'), value);
}

/** In milliseconds. */
export function parseListenTime(value: string): number {
  return parseFlag('--listen', duration('10ms', '10m'), value);
}

function parseFlag<T>(flag: string, schema: z.ZodType<T>, value: string): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  throw new ConfigError(`${flag} ${parsed.error.issues[0].message}`);
}
