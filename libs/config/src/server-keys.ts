import { z } from 'zod';
import { sasl } from './sasl-keys';
import { section } from './section';
import { brokers, duration, flag, httpUrl, integer, name, oneOf, redisUrl, text } from './values';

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
  sasl: sasl.optional(),
  partitions: integer(1, 10_000).optional(),
  replicationFactor: integer(1, 32_767).optional(),
  retention: duration('1h', '36500d').optional(),
  createTopics: flag.optional(),
  compression: oneOf(['lz4', 'none']).optional(),
});

/** How to reach Kafka, the registry and Redis. */
export const serverKeys = {
  kafka: kafka.optional(),
  registry: section({
    url: httpUrl,
    auth: section({ username: text, password: text }).optional(),
    ssl: ssl.optional(),
  }).optional(),
  redis: section({
    url: redisUrl,
    username: text.optional(),
    password: text.optional(),
    ssl: ssl.optional(),
  }).optional(),
};

export type TlsConfig = z.output<typeof tls>;
export type KafkaConfig = z.output<typeof kafka>;
