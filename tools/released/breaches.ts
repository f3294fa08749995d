import { ALL_TOPICS, toExactJson } from '@tickbridge/events';
import { goldenRecordsOf, type Schema, typeOf } from './golden-records';
import { redisValuesAt } from './golden-redis';
import type { Release } from './releases';

/** What this checkout would release. It writes to Redis under the prefix. */
export async function currentRelease(redisUrl: string, prefix: string): Promise<Release> {
  return {
    schemas: Object.fromEntries(ALL_TOPICS.map(({ topic, schema }) => [topic, schema])),
    records: Object.fromEntries(ALL_TOPICS.map(({ topic, schema }) => [topic, goldenRecordsOf(schema)])),
    redis: await redisValuesAt(redisUrl, prefix),
  };
}

/** Each way in which `next` would break a consumer of `released`, or fail to read what that wrote. */
export function breachesOf(released: Release, next: Pick<Release, 'schemas' | 'redis'>): string[] {
  const inTopics = Object.entries(released.schemas).flatMap(([topic, old]) => {
    const schema = next.schemas[topic] as Schema | undefined;
    if (schema === undefined) return [`${topic} is gone`];
    return [
      ...attempt(`${topic} cannot read released records`, () =>
        released.records[topic].flatMap(({ avro, event }) => losses(event, read(avro, old, schema), topic)),
      ),
      ...attempt(`${topic} cannot be read with the released schema`, () => {
        for (const { avro } of goldenRecordsOf(schema)) read(avro, schema, old);
        return [];
      }),
      ...losses(unitsOf(old), unitsOf(schema), `the logical type of ${topic}`),
    ];
  });
  return [...new Set([...inTopics, ...losses(released.redis, next.redis, 'Redis')])];
}

function attempt(what: string, check: () => string[]): string[] {
  try {
    return check();
  } catch (error) {
    return [`${what}: ${(error as Error).message}`];
  }
}

function read(avro: string, writer: Schema, reader: Schema): unknown {
  const type = typeOf(reader);
  return JSON.parse(toExactJson(type.fromBuffer(Buffer.from(avro, 'base64'), type.createResolver(typeOf(writer)))));
}

/** Avro itself lets a logical type change, which would turn nanoseconds into something else unnoticed. */
function unitsOf(schema: Schema): unknown {
  if (typeof schema === 'string') return null;
  if (!('type' in schema)) return unitsOf(schema[schema.length - 1]);
  if (schema.items !== undefined) return unitsOf(schema.items);
  if (schema.fields === undefined) return schema.logicalType ?? null;
  return Object.fromEntries(schema.fields.map(({ name, type }) => [name, unitsOf(type)]));
}

/** Where `got` lacks or changes something of `want`. It may add fields. */
function losses(want: unknown, got: unknown, path: string): string[] {
  if (got === undefined) return [`${path} is gone`];
  if (typeof want !== 'object' || want === null || typeof got !== 'object' || got === null) {
    return want === got ? [] : [`${path} is ${JSON.stringify(got)}, and was ${JSON.stringify(want)}`];
  }
  const names = Array.isArray(want) ? [...Object.keys(want), 'length'] : Object.keys(want);
  return names.flatMap((name) => losses(Reflect.get(want, name), Reflect.get(got, name), `${path}.${name}`));
}
