export { FileSink, type FileSinkOptions } from './files/file-sink';
export type { RedisSettings } from '@tickbridge/redis';
export { RedisWriter, type RedisWriterOptions, type RedisWriterStats } from './redis/redis-writer';
export { KafkaSink, type KafkaSinkOptions, type KafkaSinkStats } from './kafka/kafka-sink';
export type { Replica } from './standby/replica';
export type { PublishedRecords } from './standby/published-records';
export { bookJson } from './latest/json';
export { LatestState } from './latest/latest-state';
