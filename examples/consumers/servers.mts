import type { Servers } from 'tickbridge/client';

const { env } = process;

export const servers: Servers = {
  kafka: { brokers: (env.KAFKA ?? '127.0.0.1:9092').split(',') },
  registry: { url: env.REGISTRY ?? 'http://127.0.0.1:8081/apis/ccompat/v6' },
  redis: { url: env.REDIS ?? 'redis://127.0.0.1:6379' },
  prefix: env.PREFIX ?? 'md',
};
