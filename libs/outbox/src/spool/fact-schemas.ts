import { deflateSync, inflateSync } from 'node:zlib';
import { avroTypeOf, batchFrom, type EventBatch, type EventLog, exactAvroOptions, TOPICS } from '@tickbridge/events';
import { type Schema, Type } from 'avsc';
import { OUTLASTS_STATE } from '../event-filter';
import type { StoredBatch } from './segment-format';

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
export function converterFrom(packed: string): (batch: StoredBatch) => EventBatch {
  const append = packed === FACT_SCHEMAS ? null : appendersFrom(packed);
  return ({ values, packets }) => {
    const batch = batchFrom((log) => {
      for (const [topic, value] of values) {
        if (append === null) log.appendEncoded(topic, value);
        else if (append.has(topic)) append.get(topic)?.(log, value);
        else throw new Error(`it has no schema for topic number ${topic}`);
      }
    });
    return { ...batch, packets };
  };
}

function appendersFrom(packed: string): Map<number, (log: EventLog, value: Buffer) => void> {
  const json = inflateSync(Buffer.from(packed, 'base64'), { maxOutputLength: MAX_SCHEMAS_BYTES }).toString();
  return new Map((JSON.parse(json) as StoredSchema[]).map((each) => [each.number, appenderOf(each)]));
}

function appenderOf({ topic, schema }: StoredSchema): (log: EventLog, value: Buffer) => void {
  const current = TOPICS.find((each) => each.topic === topic);
  if (current === undefined) {
    return () => {
      throw new Error(`it has events of ${topic}, a topic that this release lacks`);
    };
  }
  const type = avroTypeOf(current.topic);
  const resolver = type.createResolver(Type.forSchema(schema as Schema, exactAvroOptions()));
  return (log, value) => log.appendEncoded(current.number, type.toBuffer(type.fromBuffer(value, resolver)));
}
