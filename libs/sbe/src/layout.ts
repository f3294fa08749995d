/** The plain form between a template and the code generated from it. */

/** Each primitive's size, range, and the null value that SBE gives it where a template names none. */
export const PRIMITIVES = {
  char: { size: 1, min: 0n, max: 0xffn, defaultNull: 0n },
  uint8: unsigned(1),
  uint16: unsigned(2),
  uint32: unsigned(4),
  uint64: unsigned(8),
  int8: signed(1),
  int16: signed(2),
  int32: signed(4),
  int64: signed(8),
};

export type Primitive = keyof typeof PRIMITIVES;

interface Range {
  size: number;
  min: bigint;
  max: bigint;
  defaultNull: bigint;
}

function unsigned(size: number): Range {
  const max = (1n << BigInt(8 * size)) - 1n;
  return { size, min: 0n, max, defaultNull: max };
}

function signed(size: number): Range {
  const min = -(1n << BigInt(8 * size - 1));
  return { size, min, max: -min - 1n, defaultNull: min };
}

/** A frame starts with five u16s: its whole length, then SBE's message header. */
export const FRAME = { length: 0, blockLength: 2, templateId: 4, schemaId: 6, version: 8, block: 10 } as const;
export const MAX_FRAME_BYTES = 0xffff;

export type FieldKind = 'integer' | 'enum' | 'set' | 'text';

export interface FieldType {
  /** The type's name in the template: the key into `Schema.enums` or `Schema.sets`. */
  type: string;
  kind: FieldKind;
  primitive: Primitive;
  /** Bytes on the wire. */
  size: number;
  /** The integer that stands for "no value". Null for a set, which has none, and for text, where it is all NULs. */
  nullValue: bigint | null;
}

export interface FieldLayout extends FieldType {
  name: string;
  /** From the start of the block, or of the group's entry. */
  offset: number;
  /** The first schema version that has it. */
  since: number;
}

export interface BlockLayout {
  name: string;
  since: number;
  fields: FieldLayout[];
  /** At the schema's own version. Only encoders use it: readers step by the length on the wire. */
  blockLength: number;
}

export interface GroupLayout extends BlockLayout {
  /** A group's header is the length of one entry, then the count of entries: the bytes that each takes. */
  lengthSize: number;
  countSize: number;
}

export interface MessageLayout extends BlockLayout {
  templateId: number;
  groups: GroupLayout[];
}

export interface Schema {
  id: number;
  version: number;
  messages: MessageLayout[];
  /** By type, then by code: a decimal number, or the character itself. */
  enums: Record<string, Record<string, string>>;
  /** By type, then by bit number. */
  sets: Record<string, Record<string, string>>;
}

/** The bytes that the fields of a version take up. */
export function fieldsLength(fields: readonly FieldLayout[], version = Infinity): number {
  return fields.reduce((end, field) => (field.since <= version ? Math.max(end, field.offset + field.size) : end), 0);
}
