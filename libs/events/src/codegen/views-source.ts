import { ENVELOPE } from '../topics/envelope';
import type { Field, RecordDefinition, TopicDefinition } from './fields';
import { unionOf, wordCall } from './readers-source';
import { nestedRecords } from './types-source';
import { MOST_CASES, withNested } from './writers-source';

/** A field's part of a view: its members, and the statement that reads it. */
interface Part {
  field: string;
  getter?: string;
  read: string;
}

export function viewsSource(topics: readonly TopicDefinition[]): string {
  return [
    "import type { AvroReader } from '../avro-reader';\nimport { Int64 } from '../int64';\nimport { ListView, View } from '../view';\nimport * as words from './words';",
    `/** The envelope's fields after its key. Days count from 1970. */\nexport class EnvelopeFields ${members(ENVELOPE.slice(1), false)}`,
    ...topics.flatMap(nestedRecords).flatMap(withNested).map(itemView),
    ...topics.map(
      ({ name, doc, fields }) => `/** ${doc} */\nexport class ${name}View extends View ${members(fields, true)}`,
    ),
  ].join('\n\n');
}

function itemView({ name, doc, fields }: RecordDefinition): string {
  return `/** ${doc} */\nexport class ${name}View extends ListView ${members(fields, false)}`;
}

/** `endsValue`: nothing follows the last field, so a list there need not be skipped. */
function members(fields: readonly Field[], endsValue: boolean): string {
  const parts = fields.map((field, at) => partOf(field, endsValue && at === fields.length - 1));
  return `{
    ${parts.map(({ field }) => field).join('\n')}

    ${parts.flatMap(({ getter }) => getter ?? []).join('\n\n')}

    protected readFields(reader: AvroReader): void { ${parts.map(({ read }) => read).join('\n')} }
  }`;
}

function partOf({ name, type, nullable }: Field, isLast: boolean): Part {
  const orNull = nullable ? ' | null' : '';
  const eager = (declared: string, initial: string, call: string): Part => ({
    field: nullable
      ? `${name}: ${declared} | null = null;`
      : `${name}${initial.includes("'") ? `: ${declared}` : ''} = ${initial};`,
    read: `this.${name} = ${nullable ? `reader.branch() ? ${call} : null` : call};`,
  });
  const lazy = (declared: string, skip: string, get: string): Part => ({
    field: `private ${name}At = -1;`,
    getter: `get ${name}(): ${declared}${orNull} { return ${nullable ? `this.${name}At < 0 ? null : ` : ''}this.reader.${get}; }`,
    read: `this.${name}At = ${nullable ? `reader.branch() ? reader.${skip}() : -1` : `reader.${skip}()`};`,
  });
  if (type === 'boolean') return eager('boolean', 'false', 'reader.boolean()');
  if (type === 'int' || type === 'date') return eager('number', '0', 'reader.int()');
  if (type === 'long' || type === 'timestamp') {
    const field = `readonly ${name} = new Int64()${nullable ? '' : '.set(0, 0)'};`;
    return { field, read: `reader.${nullable ? 'optionalLong' : 'long'}(this.${name});` };
  }
  if (type === 'string') return lazy('string', 'skipString', `stringAt(this.${name}At)`);
  if (type.kind === 'list') {
    if (type.items === 'string') return lazy('string[]', 'skipStrings', `stringsAt(this.${name}At)`);
    const field = `readonly ${name} = new ${type.items.name}View();`;
    return { field, read: `this.${name}.${isLast ? 'open' : 'openAndSkip'}(reader);` };
  }
  const union = unionOf(type);
  if (type.values.length <= MOST_CASES) return eager(union, `'${type.values[0]}'`, wordCall(type));
  return lazy(union, 'skipString', `stringAt(this.${name}At) as never`);
}
