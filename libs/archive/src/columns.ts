/** A topic's columns follow from its Avro schema, so that one written by a later release keeps its new fields too. */
import type { ParquetType, SchemaElement } from 'hyparquet';

export type Scalar = 'boolean' | 'int' | 'long' | 'date' | 'timestamp' | 'string' | 'double';

export interface Column {
  readonly name: string;
  readonly kind: Scalar | 'list' | 'struct';
  readonly nullable: boolean;
  /** A struct's members, or a list's one `element`. */
  readonly children?: readonly Column[];
  /** A double is the column `<name>Raw` over ten to the power of this column, beside it or in the event itself. */
  readonly decimals?: string;
}

/** As much of an Avro schema as our topics use. */
export type AvroSchema =
  | string
  | readonly AvroSchema[]
  | {
      readonly type: string;
      readonly name?: string;
      readonly logicalType?: string;
      readonly items?: AvroSchema;
      readonly fields?: readonly { readonly name: string; readonly type: AvroSchema; readonly doc?: string }[];
    };

/** A field as Avro has it. */
export interface Field extends Column {
  readonly children?: readonly Field[];
  readonly isScaled?: boolean;
}

/** The folder's name has it, and pandas refuses a column that is in both. */
export const DAY_FIELD = 'tradingDay';
const PLACE: readonly Column[] = [
  { name: 'partition', kind: 'int', nullable: true },
  { name: 'offset', kind: 'long', nullable: false },
];
const SCALE_IN_DOC = /units of 10\^-(\w+)/;

/** Throws for what no topic of ours has. */
export function fieldOf(schema: AvroSchema, name = '', doc = ''): Field {
  if (typeof schema === 'string') return fieldOf({ type: schema }, name, doc);
  if (!('type' in schema)) {
    const field = schema.length === 2 && schema[0] === 'null' ? fieldOf(schema[1], name, doc) : null;
    if (field !== null && field.children === undefined) return { ...field, nullable: true };
    throw new Error(`the field ${name} is a union that has no column`);
  }
  const { type, logicalType, items = 'null', fields = [] } = schema;
  const field = { name, nullable: false };
  switch (type) {
    case 'record':
      return { ...field, kind: 'struct', children: fields.map((each) => fieldOf(each.type, each.name, each.doc)) };
    case 'array':
      return { ...field, kind: 'list', children: [fieldOf(items, 'element')] };
    case 'int':
      return { ...field, kind: logicalType === 'date' ? 'date' : 'int' };
    case 'long': {
      if (logicalType === 'timestamp-nanos') return { ...field, kind: 'timestamp' };
      const decimals = SCALE_IN_DOC.exec(doc)?.[1];
      return { ...field, kind: 'long', decimals, isScaled: decimals !== undefined || /^(price|quantity)$/.test(name) };
    }
    case 'string':
    case 'boolean':
      return { ...field, kind: type };
    default:
      throw new Error(`the field ${name} has the Avro type ${type}, which has no column`);
  }
}

/** The columns that hold events of any of these schemas of one topic. The first sets the order. */
export function columnsOf(...schemas: AvroSchema[]): Column[] {
  const { children = [] } = schemas.map((schema) => fieldOf(schema)).reduce(joined);
  return [...children.filter(({ name }) => name !== DAY_FIELD).flatMap(columnsOfField), ...PLACE];
}

function joined(ours: Field, theirs: Field): Field {
  if (TYPES[ours.kind].type !== TYPES[theirs.kind].type || (ours.kind === 'list') !== (theirs.kind === 'list')) {
    throw new Error(`the field ${ours.name} has changed its type from ${ours.kind} to ${theirs.kind}`);
  }
  const [known, others] = [ours.children ?? [], theirs.children ?? []];
  const children = [
    ...known.map((field) => joined(field, others.find(({ name }) => name === field.name) ?? field)),
    ...others.filter((field) => !known.some(({ name }) => name === field.name)),
  ];
  return ours.children === undefined ? ours : { ...ours, children };
}

function columnsOfField({ name, kind, nullable, children, isScaled, decimals }: Field): Column[] {
  if (children !== undefined) return [{ name, kind, nullable, children: children.flatMap(columnsOfField) }];
  if (isScaled !== true) return [{ name, kind, nullable }];
  return [
    { name, kind: 'double', nullable: true, decimals },
    { name: `${name}Raw`, kind, nullable },
  ];
}

const TYPES: Record<Column['kind'], Omit<SchemaElement, 'name'>> = {
  boolean: { type: 'BOOLEAN' },
  int: { type: 'INT32' },
  long: { type: 'INT64' },
  double: { type: 'DOUBLE' },
  date: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
  timestamp: { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'NANOS' } },
  string: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
  list: { converted_type: 'LIST', logical_type: { type: 'LIST' } },
  struct: {},
};

/** Of a column that has no children. */
export const physicalTypeOf = ({ kind }: Column): ParquetType => TYPES[kind].type as ParquetType;

/** Every column may be null there, so that a schema which lacks a field changes no type. */
export function parquetSchemaOf(columns: readonly Column[]): SchemaElement[] {
  const elementsOf = ({ name, kind, children }: Column): SchemaElement[] => [
    { name, ...TYPES[kind], repetition_type: 'OPTIONAL', num_children: children?.length },
    ...(kind === 'list' ? [{ name: 'list', repetition_type: 'REPEATED', num_children: 1 } as const] : []),
    ...(children ?? []).flatMap(elementsOf),
  ];
  return [{ name: 'event', num_children: columns.length }, ...columns.flatMap(elementsOf)];
}

const PANDAS_TYPES: Partial<Record<Column['kind'], [string, string]>> = {
  long: ['int64', 'Int64'],
  int: ['int32', 'Int32'],
  boolean: ['bool', 'boolean'],
};

/** The value of the footer's key `pandas`. Without it, integers with a null among them become floats, which merges ids. */
export function pandasMetadata(columns: readonly Column[]): string {
  const described = columns.flatMap(({ name, kind, nullable }) => {
    const types = nullable ? PANDAS_TYPES[kind] : undefined;
    return types ? { name, field_name: name, pandas_type: types[0], numpy_type: types[1], metadata: null } : [];
  });
  return JSON.stringify({ index_columns: [], column_indexes: [], columns: described, pandas_version: '2.0.0' });
}
