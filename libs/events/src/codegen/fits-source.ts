import type { Field, RecordDefinition, TopicDefinition } from './fields';
import { withNested } from './writers-source';

const CHECKS: Readonly<Record<string, string | undefined>> = {
  int: 'fitsInt',
  date: 'fitsInt',
  long: 'fitsLong',
  timestamp: 'fitsLong',
};

/** For each topic, whether a body's numbers are within their Avro types. */
export function fitsSource(topics: readonly TopicDefinition[]): string {
  const table = topics.map(({ topic, name }) => `'${topic}': fits${name},`);
  return [
    "import { fitsEach, fitsInt, fitsLong } from '../ranges';\nimport type * as bodies from './bodies';\nimport type { Topic } from './events';",
    ...topics.flatMap(withNested).filter(hasNumbers).map(checker),
    `export const FITS: { readonly [T in Topic]: (body: bodies.Bodies[T]) => boolean } = {\n${table.join('\n')}\n};`,
  ].join('\n\n');
}

function hasNumbers({ fields }: RecordDefinition): boolean {
  return fields.flatMap(check).length > 0;
}

function checker({ name, fields }: RecordDefinition): string {
  return `function fits${name}(body: bodies.${name}Body): boolean { return ${fields.flatMap(check).join(' && ')}; }`;
}

function check({ name, type }: Field): string[] {
  if (typeof type === 'string') return CHECKS[type] ? [`${CHECKS[type]}(body.${name})`] : [];
  if (type.kind === 'enumeration') return [];
  const { items } = type;
  const each = typeof items === 'string' ? CHECKS[items] : hasNumbers(items) && `fits${items.name}`;
  return each ? [`fitsEach(body.${name}, ${each})`] : [];
}
