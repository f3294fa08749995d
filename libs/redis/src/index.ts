export { createRedis, REDIS_TIMEOUT_MILLIS } from './connection';
export { describeRedis, type RedisSettings } from './settings';
