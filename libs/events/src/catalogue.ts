import { type AvroRecord, avroSchemaOf } from './codegen/avro-schema';
import type { Topic } from './generated/events';
import { TOPIC_DEFINITIONS } from './topics';

export interface TopicInfo {
  /** The name after the prefix. */
  readonly topic: Topic;
  /** Its place in `TOPICS`, which is how a batch names it. */
  readonly number: number;
  readonly nature: 'fact' | 'state';
  readonly compacted: boolean;
  readonly schema: AvroRecord;
}

export const TOPICS: readonly TopicInfo[] = TOPIC_DEFINITIONS.map((definition, number) => ({
  topic: definition.topic as Topic,
  number,
  nature: definition.nature,
  compacted: definition.compacted ?? false,
  schema: avroSchemaOf(definition),
}));

export const TOPIC_NAMES: readonly Topic[] = TOPICS.map(({ topic }) => topic);
