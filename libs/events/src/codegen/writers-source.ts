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

/** A short enumeration's values are encoded here, once. Comparing with more would cost what it saves. */
const MOST_CASES = 8;
const ENCODED_BYTES = 12;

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
    const general = `out.${nullable ? `optional${primitive}` : primitive.toLowerCase()}(${value});`;
    if (typeof type === 'string' || type.values.length > MOST_CASES) return general;
    const cases = type.values.flatMap((word) => encodedCase(word, nullable));
    return `switch (${value}) {\n${cases.join('\n')}\ndefault: ${general}\n}`;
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

function encodedCase(word: string, nullable: boolean): string[] {
  const bytes = Buffer.from([...(nullable ? [2] : []), Buffer.byteLength(word) << 1, ...Buffer.from(word)]);
  if (bytes.length > ENCODED_BYTES) return [];
  const padded = Buffer.concat([bytes], ENCODED_BYTES);
  const words = [0, 4, 8].map((at) => `0x${padded.readUInt32LE(at).toString(16)}`);
  return [`case '${word}': out.encoded(${bytes.length}, ${words.join(', ')}); break;`];
}
