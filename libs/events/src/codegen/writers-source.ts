import type { Field, RecordDefinition, ScalarName, TopicDefinition } from './fields';
import { nestedRecords } from './types-source';

const PRIMITIVE: Record<ScalarName, string> = {
  boolean: 'boolean',
  int: 'int',
  long: 'long',
  string: 'string',
  timestamp: 'long',
  date: 'int',
};

/** A short enumeration's values are encoded here, once. Comparing with more would cost what it saves. */
export const MOST_CASES = 8;
const ENCODED_BYTES = 12;
/** A union's branch and the longest varint, rounded up to the words in which they are written. */
const FIELD_ROOM = 13;

export function writersSource(topics: readonly TopicDefinition[]): string {
  const table = topics.map(
    ({ topic, name }, number) => `'${topic}': { topic: '${topic}', number: ${number}, write: write${name} },`,
  );
  return [
    "import type { AvroWriter } from '../avro-writer';\nimport type * as bodies from './bodies';\nimport type { Topic } from './events';",
    ...topics.flatMap(withNested).map(writer),
    'export interface TopicWriter<Body> { readonly topic: Topic; readonly number: number; readonly write: (out: AvroWriter, body: Body) => void; }',
    `export const WRITERS: { readonly [T in Topic]: TopicWriter<bodies.Bodies[T]> } = {\n${table.join('\n')}\n};`,
  ].join('\n\n');
}

export function withNested(record: RecordDefinition): RecordDefinition[] {
  return [...nestedRecords(record).flatMap(withNested), record];
}

/** Keeps its place in a local, and makes room once for all that has a longest form. */
function writer({ name, fields }: RecordDefinition): string {
  const room = (fields.length + 1) * FIELD_ROOM;
  return `function write${name}(out: AvroWriter, body: bodies.${name}Body): void {
    let at = out.roomAt(out.position, ${room});
    ${fields.map((field) => statement(field, room)).join('\n')}
    out.position = at;
  }`;
}

function statement({ name, type, nullable }: Field, room: number): string {
  const value = `body.${name}`;
  if (typeof type === 'string' || type.kind === 'enumeration') {
    const scalar = typeof type === 'string' ? type : 'string';
    const general = nullable
      ? `at = ${value} == null ? out.zero(at) : ${call(scalar, value, room, true)};`
      : `at = ${call(scalar, value, room)};`;
    if (typeof type === 'string' || type.values.length > MOST_CASES) return general;
    const cases = type.values.flatMap((word) => encodedCase(word, nullable));
    return `switch (${value}) {\n${cases.join('\n')}\ndefault: ${general}\n}`;
  }
  const writeItem =
    typeof type.items === 'string'
      ? `at = ${call(type.items, 'item', room)};`
      : `out.position = at;\nwrite${type.items.name}(out, item);\nat = out.position;`;
  return `if (${value} !== undefined && ${value}.length > 0) {
    at = out.int(at, ${value}.length);
    for (let i = 0; i < ${value}.length; i++) {
      const item = ${value}.at(i);
      if (item === undefined) throw new RangeError(\`${name} has no item \${i}\`);
      ${writeItem}
      out.roomAt(at, ${room});
    }
  }
  at = out.zero(at);`;
}

function call(type: ScalarName, value: string, room: number, optional = false): string {
  const primitive = PRIMITIVE[type];
  if (optional && primitive === 'long') return `out.optionalLong(at, ${value})`;
  return `out.${primitive}(${optional ? 'out.present(at)' : 'at'}, ${value}${primitive === 'string' ? `, ${room}` : ''})`;
}

function encodedCase(word: string, nullable: boolean): string[] {
  const bytes = Buffer.from([...(nullable ? [2] : []), Buffer.byteLength(word) << 1, ...Buffer.from(word)]);
  if (bytes.length > ENCODED_BYTES) return [];
  const padded = Buffer.concat([bytes], ENCODED_BYTES);
  const words = [0, 4, 8].map((at) => `0x${padded.readUInt32LE(at).toString(16)}`);
  return [`case '${word}': at = out.encoded(at, ${bytes.length}, ${words.join(', ')}); break;`];
}
