import { Cluster } from 'ioredis';
import type { RedisClient } from './connection';

/** It writes nothing. Before Redis 7, it shows only that scripts may run. */
const MAY_WRITE = "return (redis.acl_check_cmd == nil or redis.acl_check_cmd('SET', KEYS[1], '')) and 1 or 0";

/** The rules, for ACL SETUSER, that a prefix's publisher needs on one server or on a cluster. */
export function publisherAcl(prefix: string): string {
  return `~${prefix}:* +@read +@write +@scripting -@dangerous +info +select +asking +cluster|slots`;
}

/** Throws what a publisher's first write would. */
export async function checkMayWrite(redis: RedisClient, prefix: string): Promise<void> {
  // Keys of two slots show a cluster that is taken for one server, even if one node or a proxy answers for every slot.
  const keys = (redis instanceof Cluster ? ['a'] : ['a', 'b']).map((tag) => `${prefix}:{${tag}}`);
  if ((await redis.eval(MAY_WRITE, keys.length, ...keys)) !== 1) throw new Error('NOPERM this user may not write');
}

/** For a command that a user may be denied at little cost: `promise.catch(nullIfDenied)`. */
export function nullIfDenied(error: Error): null {
  if (/^NOPERM|unknown command/.test(error.message)) return null;
  throw error;
}
