import { ENVELOPE } from '../topics/envelope';
import type { Field, RecordDefinition, TopicDefinition } from './fields';

export type AvroType =
  | string
  | { type: string; logicalType: string }
  | { type: 'array'; items: AvroType }
  | AvroRecord
  | readonly AvroType[];

export interface AvroRecord {
  type: 'record';
  name: string;
  namespace?: string;
  doc: string;
  fields: { name: string; type: AvroType; doc: string; default?: unknown }[];
}

export function avroSchemaOf(topic: TopicDefinition): AvroRecord {
  const envelope = ENVELOPE.map((field) => ({ ...field, doc: topic.envelopeDocs?.[field.name] ?? field.doc }));
  const { type, name, ...rest } = avroRecord({ ...topic, fields: [...envelope, ...topic.fields] });
  return { type, name, namespace: 'tickbridge', ...rest };
}

export function docOf({ type, doc }: Field): string {
  return typeof type !== 'string' && type.kind === 'enumeration' ? `${doc} One of: ${type.values.join(', ')}.` : doc;
}

function avroRecord({ name, doc, fields }: RecordDefinition): AvroRecord {
  return { type: 'record', name, doc, fields: fields.map(avroField) };
}

/** Nullable fields and lists have defaults, which is what lets a later schema add one and stay fully compatible. */
function avroField(field: Field): AvroRecord['fields'][number] {
  const { name } = field;
  const type = avroType(field.type);
  const doc = docOf(field);
  if (field.nullable) return { name, type: ['null', type], doc, default: null };
  return typeof field.type !== 'string' && field.type.kind === 'list'
    ? { name, type, doc, default: [] }
    : { name, type, doc };
}

function avroType(type: Field['type']): AvroType {
  if (type === 'timestamp') return { type: 'long', logicalType: 'timestamp-nanos' };
  if (type === 'date') return { type: 'int', logicalType: 'date' };
  if (typeof type === 'string') return type;
  if (type.kind === 'enumeration') return 'string';
  return { type: 'array', items: typeof type.items === 'string' ? avroType(type.items) : avroRecord(type.items) };
}
