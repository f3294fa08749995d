export { type Positions } from './log/group-log';
export { KafkaSink, type KafkaSinkOptions, type KafkaSinkStats } from './kafka-sink';
export { inspectOwnership } from './ownership/inspection';
export { KafkaLedgers } from './ownership/kafka-ledgers';
export { newTopics, surveyTopics, type TopicOptions } from './topics/prepare-topics';
export { PublishedRecords } from './standby/published-records';
export { type Decoder } from './standby/decoder';
export { creationCommand } from './topics/topic-plan';
