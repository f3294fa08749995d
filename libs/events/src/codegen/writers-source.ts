import { ENVELOPE } from '../topics/envelope';
import type { Field, RecordDefinition, ScalarName, TopicDefinition } from './fields';
import { nestedRecords } from './types-source';

const PRIMITIVE: Record<ScalarName, string> = {
  boolean: 'Boolean',
  int: 'Int',
  long: 'Long',
  string: 'String',
  timestamp: 'Long',
  date: 'Int',
};

export function writersSource(topics: readonly TopicDefinition[]): string {
  const table = topics.map(
    ({ topic, name }, number) => `'${topic}': { topic: '${topic}', number: ${number}, write: write${name} },`,
  );
  return [
    "import type { AvroWriter } from '../avro-writer';\nimport type * as bodies from './bodies';\nimport type { Topic } from './events';",
    `export ${writer({ name: 'Envelope', doc: '', fields: ENVELOPE })}`,
    ...topics.flatMap(withNested).map(writer),
    'export interface TopicWriter<Body> { readonly topic: Topic; readonly number: number; readonly write: (out: AvroWriter, body: Body) => void; }',
    `export const WRITERS: { readonly [T in Topic]: TopicWriter<bodies.Bodies[T]> } = {\n${table.join('\n')}\n};`,
  ].join('\n\n');
}

function withNested(record: RecordDefinition): RecordDefinition[] {
  return [...nestedRecords(record).flatMap(withNested), record];
}

function writer({ name, fields }: RecordDefinition): string {
  return `function write${name}(out: AvroWriter, body: bodies.${name}Body): void {\n${fields.map(statement).join('\n')}\n}`;
}

function statement({ name, type, nullable }: Field): string {
  const value = `body.${name}`;
  if (typeof type === 'string' || type.kind === 'enumeration') {
    const primitive = PRIMITIVE[typeof type === 'string' ? type : 'string'];
    return `out.${nullable ? `optional${primitive}` : primitive.toLowerCase()}(${value});`;
  }
  const writeItem =
    typeof type.items === 'string'
      ? `out.${PRIMITIVE[type.items].toLowerCase()}(item)`
      : `write${type.items.name}(out, item)`;
  return `if (${value} !== undefined && ${value}.length > 0) {
    out.int(${value}.length);
    for (let i = 0; i < ${value}.length; i++) {
      const item = ${value}.at(i);
      if (item === undefined) throw new RangeError(\`${name} has no item \${i}\`);
      ${writeItem};
    }
  }
  out.int(0);`;
}
