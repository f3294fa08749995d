import { Cluster, type Redis } from 'ioredis';
import type { RedisClient } from './connection';

/** The answer to INFO, by field. */
export type ServerInfo = Readonly<Partial<Record<string, string>>>;

export function mastersOf(redis: RedisClient): Redis[] {
  return redis instanceof Cluster ? redis.nodes('master') : [redis];
}

export function infoOfMasters(redis: RedisClient, section: 'default' | 'all' = 'default'): Promise<ServerInfo[]> {
  return Promise.all(
    mastersOf(redis).map(async (master) => {
      const fields = (await master.info(section)).matchAll(/^(\w+):(.*)/gm);
      return Object.fromEntries([...fields].map(([, name, value]) => [name, value]));
    }),
  );
}
