/** The words in which topics are defined. The Avro schemas, types, writers, views and readers are all generated from them. */

export type ScalarName = 'boolean' | 'int' | 'long' | 'string' | 'timestamp' | 'date';

export interface Enumeration {
  kind: 'enumeration';
  values: readonly string[];
}

export interface List {
  kind: 'list';
  items: 'string' | RecordDefinition;
}

export interface RecordDefinition {
  name: string;
  doc: string;
  fields: readonly Field[];
}

export interface Field {
  name: string;
  type: ScalarName | Enumeration | List;
  nullable: boolean;
  doc: string;
}

export interface TopicDefinition extends RecordDefinition {
  /** The name after the prefix. */
  topic: string;
  /** A fact happened once and cannot be made again; state can be restated by a later event. */
  nature: 'fact' | 'state';
  compacted?: boolean;
  /** By name, the docs of those opening fields that mean something else in this topic. */
  envelopeDocs?: Readonly<Record<string, string>>;
}

export function required(name: string, type: Field['type'], doc: string): Field {
  return { name, type, nullable: false, doc };
}

export function optional(name: string, type: ScalarName | Enumeration, doc: string): Field {
  return { name, type, nullable: true, doc };
}

/** An Avro string, since Flink SQL cannot read Avro enums. Its values are added to the field's doc. */
export function oneOf(...values: string[]): Enumeration {
  return { kind: 'enumeration', values };
}

export function listOf(items: List['items']): List {
  return { kind: 'list', items };
}
