import { type ForSchemaOptions, type Schema, Type, types } from 'avsc';
import { ALL_TOPICS } from './catalogue';
import { formatDay, parseDay } from './days';
import type { Topic } from './generated/events';

class DayType extends types.LogicalType {
  protected override _fromValue(day: number): string {
    return formatDay(day);
  }

  protected override _toValue(text: unknown): number | undefined {
    return typeof text === 'string' ? parseDay(text) : undefined;
  }

  protected override _resolve(writer: Type): ((text: string) => string) | undefined {
    return writer instanceof DayType ? (text) => text : undefined;
  }
}

const BIGINT_LONG = types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer: (value: bigint) => {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64LE(value);
    return bytes;
  },
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === 'bigint',
  compare: (a: bigint, b: bigint) => (a === b ? 0 : a < b ? -1 : 1),
});

/**
 * The avsc options under which every long is a bigint, every date is YYYY-MM-DD and unions are not wrapped.
 * Only a type hook reaches the longs in nested types. Each call gives fresh options, since avsc keeps names in them.
 */
export function exactAvroOptions(): Partial<ForSchemaOptions> {
  return {
    wrapUnions: false,
    logicalTypes: { date: DayType },
    typeHook: (schema: Schema) =>
      schema === 'long' || (schema as { type?: unknown }).type === 'long' ? BIGINT_LONG : undefined,
  };
}

const typesByTopic = new Map<Topic, Type>();

/** The avsc type of a topic's current schema. */
export function avroTypeOf(topic: Topic): Type {
  let type = typesByTopic.get(topic);
  if (type === undefined) {
    type = Type.forSchema(ALL_TOPICS.find((info) => info.topic === topic)?.schema as Schema, exactAvroOptions());
    typesByTopic.set(topic, type);
  }
  return type;
}

/** JSON in which every 64-bit integer is a decimal string. */
export function toExactJson(value: unknown): string {
  return JSON.stringify(value, (_key, member: unknown) => (typeof member === 'bigint' ? member.toString() : member));
}
