export type { Argument } from './bulk-strings';
export { createRedis, REDIS_TIMEOUT_MILLIS } from './connection';
export { RedisScript } from './script';
export { describeRedis, type RedisSettings } from './settings';
