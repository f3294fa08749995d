/** A schema as short plain data, for shipping as source. */
import { fieldsLength } from './layout';
import type { BlockLayout, FieldKind, FieldLayout, Primitive, Schema } from './layout';

type CompactType = [type: string, kind: FieldKind, primitive: Primitive, size: number, nullValue: string | null];
type CompactField = [name: string, typeIndex: number, offset: number, since?: number];

interface CompactBlock {
  name: string;
  since?: number;
  /** Only where the block is padded beyond its fields. */
  blockLength?: number;
  fields: CompactField[];
}

export interface CompactSchema extends Omit<Schema, 'messages'> {
  types: CompactType[];
  messages: (CompactBlock & { templateId: number; groups: (CompactBlock & { header: [number, number] })[] })[];
}

export function compactSchema({ id, version, messages, enums, sets }: Schema): CompactSchema {
  const types: CompactType[] = [];
  const indexes = new Map<string, number>();

  function field({ name, type, kind, primitive, size, nullValue, offset, since }: FieldLayout): CompactField {
    const entry: CompactType = [type, kind, primitive, size, nullValue?.toString() ?? null];
    const index = indexes.get(entry.join()) ?? types.push(entry) - 1;
    indexes.set(entry.join(), index);
    return since > 0 ? [name, index, offset, since] : [name, index, offset];
  }

  const block = ({ name, since, blockLength, fields }: BlockLayout): CompactBlock => ({
    name,
    ...(since > 0 && { since }),
    ...(blockLength !== fieldsLength(fields) && { blockLength }),
    fields: fields.map(field),
  });

  return {
    id,
    version,
    types,
    messages: messages.map((message) => ({
      templateId: message.templateId,
      ...block(message),
      groups: message.groups.map((group) => ({ ...block(group), header: [group.lengthSize, group.countSize] })),
    })),
    enums,
    sets,
  };
}

export function expandSchema({ types, messages, ...rest }: CompactSchema): Schema {
  function field([name, typeIndex, offset, since = 0]: CompactField): FieldLayout {
    const [type, kind, primitive, size, nullText] = types[typeIndex];
    return { name, type, kind, primitive, size, nullValue: nullText === null ? null : BigInt(nullText), offset, since };
  }

  function block(compact: CompactBlock): BlockLayout {
    const fields = compact.fields.map(field);
    const { name, since = 0, blockLength = fieldsLength(fields) } = compact;
    return { name, since, blockLength, fields };
  }

  return {
    ...rest,
    messages: messages.map((message) => ({
      ...block(message),
      templateId: message.templateId,
      groups: message.groups.map((group) => ({
        ...block(group),
        lengthSize: group.header[0],
        countSize: group.header[1],
      })),
    })),
  };
}
