import { ENVELOPE } from '../topics/envelope';
import { docOf } from './avro-schema';
import type { Field, RecordDefinition, ScalarName, TopicDefinition } from './fields';

/** How the fields look to one kind of user: a consumer reading events, or a protocol writing them. */
interface Dialect {
  scalars: Record<ScalarName, string>;
  suffix: string;
  list: (item: string) => string;
  /** Whether nullable fields and lists may be left out. */
  omittable: boolean;
}

const EVENT: Dialect = {
  scalars: { boolean: 'boolean', int: 'number', long: 'bigint', string: 'string', timestamp: 'bigint', date: 'string' },
  suffix: '',
  list: (item) => `${item}[]`,
  omittable: false,
};

const BODY: Dialect = {
  scalars: { boolean: 'boolean', int: 'number', long: 'Long', string: 'string', timestamp: 'Long', date: 'number' },
  suffix: 'Body',
  list: (item) => `ListBody<${item}>`,
  omittable: true,
};

export function eventTypesSource(topics: readonly TopicDefinition[]): string {
  return [
    declare(
      'EventEnvelope',
      { name: '', doc: 'The fields of every event. Days are YYYY-MM-DD.', fields: ENVELOPE },
      EVENT,
    ),
    ...topics.map((topic) => declare(`${topic.name}Event extends EventEnvelope`, topic, EVENT)),
    '/** Each topic, without its prefix, and the type of its events. */',
    `export interface Events { ${topics.map(({ topic, name }) => `'${topic}': ${name}Event;`).join('\n')} }`,
    'export type Topic = keyof Events;',
  ].join('\n\n');
}

export function bodyTypesSource(topics: readonly TopicDefinition[]): string {
  return [
    "import type { Long } from '../int64';",
    '/** An array, or a view that shows each item in turn through one reused object. */',
    'export interface ListBody<Item> { readonly length: number; at(index: number): Item | undefined; }',
    declare(
      'EnvelopeBody',
      { name: '', doc: 'The fields of every event. Days count from 1970.', fields: ENVELOPE },
      BODY,
    ),
    ...topics.map((topic) => declare(`${topic.name}Body`, topic, BODY)),
    `export interface Bodies { ${topics.map(({ topic, name }) => `'${topic}': ${name}Body;`).join('\n')} }`,
  ].join('\n\n');
}

export function nestedRecords({ fields }: RecordDefinition): RecordDefinition[] {
  return fields.flatMap(({ type }) =>
    typeof type !== 'string' && type.kind === 'list' && typeof type.items !== 'string' ? [type.items] : [],
  );
}

function declare(heading: string, record: RecordDefinition, dialect: Dialect): string {
  const nested = nestedRecords(record).map((item) => declare(item.name + dialect.suffix, item, dialect));
  const members = record.fields.map((field) => member(field, dialect));
  return [...nested, `/** ${record.doc} */\nexport interface ${heading} {\n${members.join('\n')}\n}`].join('\n\n');
}

function member(field: Field, dialect: Dialect): string {
  const { name, type, nullable } = field;
  const isList = typeof type !== 'string' && type.kind === 'list';
  const mark = dialect.omittable && (nullable || isList) ? '?' : '';
  const doc = dialect === EVENT ? `/** ${docOf(field)} */\n` : '';
  return `${doc}${name}${mark}: ${typeName(type, dialect)}${nullable ? ' | null' : ''};`;
}

function typeName(type: Field['type'], dialect: Dialect): string {
  if (typeof type === 'string') return dialect.scalars[type];
  if (type.kind === 'enumeration') return type.values.map((value) => `'${value}'`).join(' | ');
  return dialect.list(typeof type.items === 'string' ? dialect.scalars[type.items] : type.items.name + dialect.suffix);
}
