import { deflateSync, inflateSync } from 'node:zlib';
import { avroTypeOf, BatchCursor, type EventBatch, exactAvroOptions, FRAME, TOPICS } from '@tickbridge/events';
import { type Schema, Type } from 'avsc';
import { OUTLASTS_STATE } from '../event-filter';

const MAX_SCHEMAS_BYTES = 1024 * 1024;

export interface StoredSchema {
  topic: string;
  number: number;
  schema: unknown;
}

export function packSchemas(schemas: readonly StoredSchema[]): string {
  const json = JSON.stringify(schemas, (key, value: unknown) => (key === 'doc' ? undefined : value));
  return deflateSync(json).toString('base64');
}

/** The schemas of all that can outlast a process. Each file has them, since another release may be the one to read it. */
export const FACT_SCHEMAS = packSchemas(
  TOPICS.filter(({ number }) => OUTLASTS_STATE[number]).map(({ topic, number, schema }) => ({ topic, number, schema })),
);

/** Gives what turns a batch of those schemas into one of this release's. Both throw where that cannot be done. */
export function converterFrom(packed: string): (batch: EventBatch) => EventBatch {
  if (packed === FACT_SCHEMAS) return (batch) => batch;
  const json = inflateSync(Buffer.from(packed, 'base64'), { maxOutputLength: MAX_SCHEMAS_BYTES }).toString();
  const converters = new Map((JSON.parse(json) as StoredSchema[]).map((each) => [each.number, frameConverter(each)]));
  return (batch) => {
    const frames: Buffer[] = [];
    for (const event = new BatchCursor(batch); event.next();) {
      const convert = converters.get(event.topic);
      if (convert === undefined) throw new Error(`it has no schema for topic number ${event.topic}`);
      frames.push(...convert(event));
    }
    return { ...batch, bytes: Buffer.concat(frames) };
  };
}

function frameConverter({ topic, schema }: StoredSchema): (event: BatchCursor) => Buffer[] {
  const current = TOPICS.find((each) => each.topic === topic);
  if (current === undefined) {
    return () => {
      throw new Error(`it has events of ${topic}, a topic that this release lacks`);
    };
  }
  const type = avroTypeOf(current.topic);
  const resolver = type.createResolver(Type.forSchema(schema as Schema, exactAvroOptions()));
  return (event) => {
    const value = type.toBuffer(type.fromBuffer(event.value(), resolver));
    const head = Buffer.from(event.bytes.subarray(event.frameStart, event.valueStart));
    head.writeInt32LE(value.length, FRAME.length);
    head[FRAME.topic] = current.number;
    return [head, value];
  };
}
