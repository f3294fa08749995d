import { type AvroRecord, avroSchemaOf } from './codegen/avro-schema';
import type { Topic } from './generated/events';
import { MARKET_DEFINITIONS, TOPIC_DEFINITIONS } from './topics';

export interface TopicInfo {
  /** The name after the prefix. */
  readonly topic: Topic;
  /** Its place in `ALL_TOPICS`, which is how a batch names it. */
  readonly number: number;
  readonly nature: 'fact' | 'state';
  readonly compacted: boolean;
  readonly schema: AvroRecord;
}

/** For look-up by number. No prefix has them all. */
export const ALL_TOPICS: readonly TopicInfo[] = TOPIC_DEFINITIONS.map((definition, number) => ({
  topic: definition.topic as Topic,
  number,
  nature: definition.nature,
  compacted: definition.compacted ?? false,
  schema: avroSchemaOf(definition),
}));

/** The market's topics: all that a public prefix has. */
export const TOPICS: readonly TopicInfo[] = ALL_TOPICS.slice(0, MARKET_DEFINITIONS.length);

/** A firm's own orders and fills, which go under a prefix of their own. */
export const PRIVATE_TOPICS: readonly TopicInfo[] = ALL_TOPICS.slice(MARKET_DEFINITIONS.length);

export const TOPIC_NAMES: readonly Topic[] = TOPICS.map(({ topic }) => topic);

/** Each topic's schema, with its name in a registry. */
export function subjectsOf(prefix: string, topics: readonly TopicInfo[]): { subject: string; schema: AvroRecord }[] {
  return topics.map(({ topic, schema }) => ({ subject: `${prefix}.${topic}-value`, schema }));
}
