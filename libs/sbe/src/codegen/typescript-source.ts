/** Source files for a built-in schema. Unlike the run-time generators, these are run by hand and then reviewed. */
import type { BlockLayout, FieldLayout, Schema } from '../layout';

function banner(schema: Schema): string {
  return `// Generated from schema version ${schema.version} by tools/generate-layouts.ts. Do not edit.\n`;
}

/** The schema as it is, with a line for each field. */
export function layoutSource(schema: Schema): string {
  const literal = JSON.stringify(schema, (_, value: unknown) => (typeof value === 'bigint' ? `${value}n` : value))
    .replace(/("nullValue":)"(-?\d+n)"/g, '$1$2')
    .replace(/\{"(?=\w)/g, '\n  $&');
  return `${banner(schema)}import type { Schema } from '@tickbridge/sbe';

// prettier-ignore
export const LAYOUT: Schema =${literal};`;
}

function fieldType({ primitive, size }: FieldLayout): string {
  if (primitive === 'char') return 'string';
  return size === 8 ? 'bigint' : 'number';
}

function interfaceSource(name: string, { fields }: BlockLayout, groups: string[] = []): string {
  const members = fields.map((field) => {
    const notes = [
      field.kind === 'enum' || field.kind === 'set' ? field.type : '',
      field.since ? `since ${field.since}` : '',
    ];
    const note = notes.filter(Boolean).join(', ');
    return `${field.name}: ${fieldType(field)} | null;${note && ` // ${note}`}`;
  });
  if (members.length + groups.length === 0) return `export type ${name} = Record<string, never>;`;
  return `export interface ${name} {\n${[...members, ...groups].join('\n')}\n}`;
}

/** `prefix` names the index of all messages, and their union: `Mdg` gives `MdgMessages` and `MdgMessage`. */
export function messagesSource(schema: Schema, prefix: string): string {
  const interfaces = schema.messages.flatMap((message) => [
    interfaceSource(
      message.name,
      message,
      message.groups.map(({ name }) => `${name}: ${message.name}${name}[];`),
    ),
    ...message.groups.map((group) => interfaceSource(message.name + group.name, group)),
  ]);
  const index = schema.messages.map(({ name }) => `${name}: ${name};`);
  const union = schema.messages.map(
    ({ name, templateId }) => `{ name: '${name}'; templateId: ${templateId}; version: number; fields: ${name} }`,
  );
  return [
    banner(schema),
    ...interfaces,
    `export interface ${prefix}Messages {\n${index.join('\n')}\n}`,
    `export type ${prefix}Message = ${union.join(' | ')};`,
  ].join('\n\n');
}

export function offsetsSource(schema: Schema): string {
  const constant = (name: string, { fields }: BlockLayout, ...first: string[]): string =>
    `export const ${name} = { ${[...first, ...fields.map((field) => `${field.name}: ${field.offset}`)].join(', ')} } as const;`;
  const constants = schema.messages.flatMap((message) => [
    constant(message.name, message, `templateId: ${message.templateId}`),
    ...message.groups.map((group) => constant(message.name + group.name, group)),
  ]);
  const note = "// Each field's offset from the start of its block, or of its group's entry.";
  return [banner(schema) + note, ...constants].join('\n\n');
}
