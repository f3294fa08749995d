export { ConfigError } from './config-error';
export { applyServerFlags, parseImageInterval, parseListenTime, type ServerFlags, type ServerSections } from './flags';
export { loadConfig, loadIngestConfig } from './load';
export { type ChannelConfig, type Config, type IngestConfig, type KafkaConfig } from './schema';
export { channelKeys, type UtpConfig } from './channel-keys';
export { secretFaults } from './renewed-secrets';
export { Schedule } from './schedule';
export { whyUnreadable } from './text-file';
