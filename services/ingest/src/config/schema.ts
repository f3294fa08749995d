import { TOPIC_NAMES } from '@tickbridge/events';
import { z } from 'zod';
import { brokers, duration, flag, integer, ipv4, listOf, name, oneOf, redisUrl, registryUrl, text } from './values';

export const MAX_LINES = 4;

/** A mapping that refuses unknown keys, and lists the known ones. */
function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape).join(', ');
  return z.strictObject(shape, {
    error: ({ code }) =>
      code === 'unrecognized_keys'
        ? `unknown key; the keys here are ${keys}`
        : `must be a mapping with keys of ${keys}`,
  });
}

const lines = z
  .array(section({ group: ipv4, port: integer(1, 65_535), interface: text.optional(), source: ipv4.optional() }))
  .min(1, 'must hold a line')
  .max(MAX_LINES, `must hold at most ${MAX_LINES} lines`);

const channelId = integer(1, 65_535);

const channel = section({
  protocol: oneOf(['mdg']).default('mdg'),
  id: channelId,
  lines,
  snapshot: section({ id: channelId, lines }).optional(),
  publish: listOf(oneOf(TOPIC_NAMES)).optional(),
});

const tls = section({
  ca: text.optional(),
  cert: text.optional(),
  key: text.optional(),
  passphrase: text.optional(),
  servername: text.optional(),
  rejectUnauthorized: flag.optional(),
});

/** `true` is TLS with nothing changed. A union would hide which key of the mapping is wrong. */
const ssl = z.preprocess((value) => {
  const on = flag.safeParse(value).data;
  return on === undefined ? value : on ? {} : undefined;
}, tls.optional());

const kafka = section({
  brokers,
  clientId: name.optional(),
  ssl: ssl.optional(),
  sasl: section({
    mechanism: oneOf(['plain', 'scram-sha-256', 'scram-sha-512']),
    username: text,
    password: text,
  }).optional(),
  partitions: integer(1, 10_000).optional(),
  replicationFactor: integer(1, 32_767).optional(),
  retention: duration('1h', '36500d').optional(),
  createTopics: flag.optional(),
  compression: oneOf(['lz4', 'none']).optional(),
});

/** Times come out in milliseconds. */
export const configSchema = section({
  kafka: kafka.optional(),
  registry: section({ url: registryUrl, auth: section({ username: text, password: text }).optional() }).optional(),
  redis: section({ url: redisUrl }).optional(),
  prefix: name.default('md'),
  group: name.default('default'),
  http: section({ host: text.default('0.0.0.0'), port: integer(0, 65_535).default(9400) }).optional(),
  standingData: listOf(text).default([]),
  channels: z.array(channel).default([]),
  imageInterval: duration('100ms', '15m').default(60_000),
  gapWait: duration('1ms', '10s').optional(),
  silence: duration('100ms', '1h').optional(),
  auditInterval: duration('1s', '1d').optional(),
  shutdownTimeout: duration('1s', '1h').optional(),
  receiveBuffer: integer(65_536, 1_073_741_823).optional(),
  logLevel: oneOf(['debug', 'info', 'warn', 'error']).default('info'),
});

export type Config = z.output<typeof configSchema>;
export type ChannelConfig = z.output<typeof channel>;
export type KafkaConfig = z.output<typeof kafka>;

/** A config with all that the live service needs. */
export type IngestConfig = Config & Required<Pick<Config, 'kafka' | 'registry'>>;
