import { exactAvroOptions, formatDay, toExactJson } from '@tickbridge/events';
import { Type } from 'avsc';

export type Schema =
  | string
  | readonly Schema[]
  | { type: string; logicalType?: string; items?: Schema; fields?: readonly { name: string; type: Schema }[] };

export interface GoldenRecord {
  /** In base64, without the Confluent header. */
  avro: string;
  /** What it means, as the contract's JSON. */
  event: unknown;
}

/** Above 2^53, so that a rounded value shows. */
const FIRST_LONG = 1_691_061_404_334_437_263n;
const FIRST_DAY = 19_572;

export function typeOf(schema: Schema): Type {
  return Type.forSchema(schema as Parameters<typeof Type.forSchema>[0], exactAvroOptions());
}

/** One record with every field set, each to a value of its own, and one with all that may be absent left out. */
export function goldenRecordsOf(schema: Schema): GoldenRecord[] {
  const type = typeOf(schema);
  return [true, false].map((full) => {
    const event = sampleOf(schema, full, { count: 0 });
    return { avro: type.toBuffer(event).toString('base64'), event: JSON.parse(toExactJson(event)) as unknown };
  });
}

function sampleOf(schema: Schema, full: boolean, made: { count: number }): unknown {
  if (typeof schema === 'string') {
    const count = ++made.count;
    const samples = { long: FIRST_LONG + BigInt(count), int: count, string: `é${count}`, boolean: count % 2 === 0 };
    if (!(schema in samples)) throw new Error(`no sample is known for the Avro type ${schema}`);
    return samples[schema as keyof typeof samples];
  }
  if (!('type' in schema)) return full ? sampleOf(schema[schema.length - 1], full, made) : null;
  const { type, logicalType, items, fields } = schema;
  if (logicalType === 'date') return formatDay(FIRST_DAY + ++made.count);
  if (items !== undefined) return full ? [sampleOf(items, true, made), sampleOf(items, false, made)] : [];
  if (fields === undefined) return sampleOf(type, full, made);
  return Object.fromEntries(fields.map((field) => [field.name, sampleOf(field.type, full, made)]));
}
