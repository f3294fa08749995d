import { ENVELOPE } from '../topics/envelope';
import type { Enumeration, Field, RecordDefinition, ScalarName, TopicDefinition } from './fields';
import { nestedRecords } from './types-source';
import { MOST_CASES, withNested } from './writers-source';

const PRIMITIVE: Record<ScalarName, string> = {
  boolean: 'boolean',
  int: 'int',
  long: 'bigint',
  string: 'string',
  timestamp: 'bigint',
  date: 'date',
};

/** For each topic, a function from its Avro to the event that a consumer gets. */
export function readersSource(topics: readonly TopicDefinition[]): string {
  const table = topics.map(({ topic, name }) => `'${topic}': read${name},`);
  return [
    "import type { AvroReader } from '../avro-reader';\nimport type * as events from './events';\nimport * as words from './words';",
    ...topics.flatMap(nestedRecords).flatMap(withNested).map(listReader),
    ...topics.map(
      ({ name, fields }) =>
        `function read${name}(reader: AvroReader): events.${name}Event { return ${literal([...ENVELOPE, ...fields])}; }`,
    ),
    `export const READERS: { readonly [T in events.Topic]: (reader: AvroReader) => events.Events[T] } = {\n${table.join('\n')}\n};`,
  ].join('\n\n');
}

/** For each short enumeration, a function that knows its values by all their bytes, and so makes no string. */
export function wordsSource(topics: readonly TopicDefinition[]): string {
  const fields = [...ENVELOPE, ...topics.flatMap(withNested).flatMap((record) => record.fields)];
  const short = fields.flatMap(({ type }) =>
    typeof type !== 'string' && type.kind === 'enumeration' && type.values.length <= MOST_CASES
      ? [wordReader(type)]
      : [],
  );
  return ["import type { AvroReader } from '../avro-reader';", ...new Set(short)].join('\n\n');
}

export function wordCall(type: Enumeration): string {
  return `words.${wordName(type)}(reader)`;
}

export function unionOf({ values }: Enumeration): string {
  return values.map((value) => `'${value}'`).join(' | ');
}

function wordName({ values }: Enumeration): string {
  return `read_${values.join('_')}`;
}

/** A later release may add a value, which is passed on as it is. */
function wordReader(type: Enumeration): string {
  const cases = type.values.map((word) => {
    const bytes = [word.length << 1, ...Buffer.from(word)];
    const matches = bytes.map((byte, place) => `bytes[at + ${place}] === ${byte}`).join(' && ');
    return `// prettier-ignore\n  if (${matches}) { reader.position += ${bytes.length}; return '${word}'; }`;
  });
  return `export function ${wordName(type)}(reader: AvroReader): ${unionOf(type)} {
    const { bytes, position: at } = reader;
    ${cases.join('\n')}
    return reader.string() as never;
  }`;
}

function listReader({ name, fields }: RecordDefinition): string {
  return `function read${name}List(reader: AvroReader): events.${name}[] {
    const items: events.${name}[] = [];
    for (let left = reader.count(); left > 0; left = left - 1 || reader.count()) items.push(${literal(fields)});
    return items;
  }`;
}

function literal(fields: readonly Field[]): string {
  const members = fields.map(({ name, type, nullable }) =>
    nullable ? `${name}: reader.branch() ? ${call(type)} : null` : `${name}: ${call(type)}`,
  );
  return `{\n${members.join(',\n')}\n}`;
}

function call(type: Field['type']): string {
  if (typeof type === 'string') return `reader.${PRIMITIVE[type]}()`;
  if (type.kind === 'list') return type.items === 'string' ? 'reader.strings()' : `read${type.items.name}List(reader)`;
  return type.values.length <= MOST_CASES ? wordCall(type) : '(reader.string() as never)';
}
