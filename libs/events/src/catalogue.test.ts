import type { AvroRecord, AvroType } from './codegen/avro-schema';
import { ALL_TOPICS, PRIVATE_TOPICS, TOPICS, WRITERS } from './index';

function recordsIn(type: AvroType): AvroRecord[] {
  if (typeof type === 'string') return [];
  if (!('type' in type)) return type.flatMap(recordsIn);
  if ('items' in type) return recordsIn(type.items);
  return 'fields' in type ? [type, ...type.fields.flatMap((field) => recordsIn(field.type))] : [];
}

const records = ALL_TOPICS.flatMap(({ schema }) => recordsIn(schema));
const fields = records.flatMap((record) =>
  record.fields.map((field) => ({ ...field, path: `${record.name}.${field.name}` })),
);
const lacking = (applies: RegExp, says: RegExp) =>
  fields.filter(({ type, doc }) => applies.test(JSON.stringify(type)) && !says.test(doc)).map(({ path }) => path);

test('the topics keep their numbers, natures and compaction', () => {
  expect(TOPICS.map(({ topic, nature, compacted }) => `${topic} ${nature}${compacted ? ' compacted' : ''}`)).toEqual([
    'trades fact',
    'bbo state',
    'depth state',
    'orders state',
    'feed fact',
    'status state',
    'instruments state compacted',
    'trade-reports fact',
    'prices state',
    'statistics state',
    'indices state',
    'timetables state',
    'notices fact',
  ]);
  expect(PRIVATE_TOPICS.map(({ topic, number }) => `${topic} ${number}`)).toEqual([
    'executions 13',
    'sessions 14',
    'declarations 15',
  ]);
  for (const { topic, number, schema } of ALL_TOPICS)
    expect([WRITERS[topic].number, schema.namespace]).toEqual([number, 'tickbridge']);
});

test('every schema and field has a doc, and every record a name of its own', () => {
  expect([...records, ...fields].filter(({ doc }) => !/^\S.{8,}\.$/.test(doc))).toEqual([]);
  expect(new Set(records.map(({ name }) => name)).size).toBe(records.length);
});

test('times and days state their unit', () => {
  expect(lacking(/^(\["null",)?\{"type":"long","logicalType"/, /nanoseconds since 1970 UTC/)).toEqual([]);
  expect(lacking(/^(\["null",)?\{"type":"int","logicalType"/, /days since 1970/)).toEqual([]);
});

test('a nullable field says when it is null, and can be added or left out', () => {
  // A code is null with the value that it stands beside.
  expect(lacking(/^\["null"/, /null/i).filter((path) => !path.endsWith('Code'))).toEqual([]);
  expect(fields.filter((field) => Array.isArray(field.type) && field.default !== null)).toEqual([]);
});
