type Schema = string | Schema[] | { type: Schema; items?: Schema; fields?: { name: string; type: Schema }[] };

/** Turns an event's JSON back into the event: JSON holds a long as a string, and only the schema says which are. */
export function reviveLongs(json: unknown, avroSchema: unknown): unknown {
  const schema = avroSchema as Schema;
  if (json === null || json === undefined) return null;
  if (schema === 'long') return BigInt(json as string);
  if (typeof schema === 'string') return json;
  if (Array.isArray(schema)) return reviveLongs(json, schema[schema.length - 1]);
  if (schema.items !== undefined) return (json as unknown[]).map((item) => reviveLongs(item, schema.items));
  if (schema.fields === undefined) return reviveLongs(json, schema.type);
  const record = json as Record<string, unknown>;
  return Object.fromEntries(
    schema.fields.map(({ name, type }) => [name, reviveLongs(record[name] ?? (isList(type) ? [] : null), type)]),
  );
}

function isList(schema: Schema): boolean {
  return typeof schema === 'object' && 'items' in schema;
}
