export { checkMayWrite, nullIfDenied, publisherAcl } from './access';
export type { Argument } from './bulk-strings';
export { type RedisClient, RedisConnection } from './connection';
export { RedisScript } from './script';
export { infoOfMasters, mastersOf, type ServerInfo } from './server-info';
export { describeRedis, type RedisSettings } from './settings';
export { bookJson } from './fold/json';
export { LatestState } from './fold/latest-state';
export { RedisWriter, type RedisWriterOptions, type RedisWriterStats } from './writer/redis-writer';
