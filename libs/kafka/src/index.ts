export type { KafkaRecord } from './batch-decoder';
export { isPermanent, KafkaError, messageOf } from './kafka-error';
export { partitionOf, partitionOfBytes } from './partitioner';
export { type FetchPosition, type FetchResult, KafkaReader, type PartitionOffsets } from './reader';
export { openRegistry } from './registry';
export type { KafkaSettings, RegistrySettings } from './settings';
