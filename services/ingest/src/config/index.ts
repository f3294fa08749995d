export { ConfigError } from './config-error';
export { applyServerFlags, parseImageInterval, parseListenTime, type ServerFlags, type ServerSections } from './flags';
export { loadConfig, loadIngestConfig } from './load';
export type { ChannelConfig, Config, IngestConfig, KafkaConfig } from './schema';
