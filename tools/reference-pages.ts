/** The pages of reference/ that are made from the code, unformatted. */
import type { Command } from 'commander';
import { type AvroRecord, type AvroType, avroSchemaOf } from '../libs/events/src/codegen/avro-schema';
import { TOPIC_DEFINITIONS } from '../libs/events/src/topics';
import { ENVELOPE } from '../libs/events/src/topics/envelope';
import { createProgram } from '../services/cli/src/program';

const NOTICE = 'This page is written by `npm run generate`. Do not edit it.';

type AvroField = AvroRecord['fields'][number];

export function referencePages(): Map<string, string> {
  return new Map([
    ['reference/fields.md', fieldsPage()],
    ['reference/flags.md', flagsPage()],
  ]);
}

function fieldsPage(): string {
  const schemas = TOPIC_DEFINITIONS.map((definition) => ({ topic: definition.topic, ...avroSchemaOf(definition) }));
  const header = ['field', 'type', 'meaning'];
  const envelope = schemas[0].fields.slice(0, ENVELOPE.length);
  const isOwn = ({ name, doc }: AvroField): boolean => !envelope.some((each) => each.name === name && each.doc === doc);
  return [
    '# Fields',
    `[The manual](../docs/topics.md) says how to use the events, and [\`schemas/\`](../schemas) has them as Avro. ${NOTICE}`,
    '## The envelope',
    'Every event starts with these fields. A topic repeats one only where its meaning differs.',
    table(header, fieldRows(envelope)),
    ...schemas.flatMap(({ topic, doc, fields }) => [
      `## ${topic}`,
      escaped(doc),
      table(header, fieldRows(fields.filter(isOwn))),
    ]),
  ].join('\n\n');
}

/** A list of records is followed by its members, as in `levels[].price`. */
function fieldRows(fields: AvroField[], path = ''): string[][] {
  return fields.flatMap(({ name, type, doc }) => [
    [`\`${path}${name}\``, typeName(type), escaped(doc)],
    ...fieldRows(membersOf(type), `${path}${name}[].`),
  ]);
}

function typeName(type: AvroType): string {
  if (typeof type === 'string') return type;
  if (!('type' in type)) return type.map(typeName).reverse().join(' or ');
  if ('logicalType' in type) return type.logicalType;
  return type.type === 'array' ? `list of ${typeName(type.items)}` : type.name;
}

function membersOf(type: AvroType): AvroField[] {
  if (typeof type === 'string') return [];
  if (!('type' in type)) return type.flatMap(membersOf);
  if ('items' in type) return membersOf(type.items);
  return 'fields' in type ? type.fields : [];
}

function flagsPage(): string {
  const sections = createProgram().commands.flatMap(commandSection);
  return ['# Flags', `[The manual](../docs/commands.md) introduces the commands. ${NOTICE}`, ...sections].join('\n\n');
}

function commandSection(command: Command): string[] {
  const help = command.createHelp();
  const rows = [
    ...command.registeredArguments.map((each) => [help.argumentTerm(each), help.argumentDescription(each)]),
    ...command.options.filter(({ hidden }) => !hidden).map((each) => [each.flags, help.optionDescription(each)]),
  ];
  return [
    `## ${command.name()}`,
    `\`${help.commandUsage(command)}\`: ${escaped(command.description())}`,
    table(
      ['flag or argument', 'meaning'],
      rows.map(([term, meaning]) => [`\`${term}\``, escaped(meaning)]),
    ),
  ];
}

function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function escaped(text: string): string {
  return text.replace(/[<|*$]/g, '\\$&');
}
