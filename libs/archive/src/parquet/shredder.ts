import type { AvroReader } from '@tickbridge/events';
import { DAY_FIELD, type Field } from '../columns';
import type { Leaf } from './leaf';

/** Reads one event, and returns its trading day. To fill leaves it needs a view of the reader's bytes. */
export type Shredder = (reader: AvroReader, view?: DataView) => number;

/** Where a field's values go: the path so far, the definition level of its parent, and its repetition level as code. */
interface Spot {
  readonly path: string;
  readonly level: number;
  readonly depth: number;
  readonly repetition: string;
}

/**
 * One function for a schema, which spreads an event over the leaves with no object in between. Leaves that the schema
 * lacks get a null. With no leaves, it only checks the event.
 */
export function compileShredder(event: Field, all: ReadonlyMap<string, Leaf> = new Map()): Shredder {
  const leaves = [...all].filter(([, { column }]) => column.kind !== 'double');
  const placeOf = (path: string): number => leaves.findIndex(([known]) => known === path);

  /** A slot with no value for each leaf below `path`, but for those of the fields in `except`. */
  const absent = (path: string, repetition: string, level: number, except: readonly Field[] = []): string =>
    leaves
      .map(([known], at) => {
        const name = known.slice(path.length).split('.')[0];
        const isFilled = except.some((field) => name === field.name || name === `${field.name}Raw`);
        return known.startsWith(path) && !isFilled ? `leaf${at}.slot(${repetition}, ${level});` : '';
      })
      .join('');

  const members = (fields: readonly Field[], spot: Spot): string =>
    fields.map((field) => sourceOf(field, spot)).join('\n') + absent(spot.path, spot.repetition, spot.level, fields);

  const sourceOf = (field: Field, spot: Spot): string => {
    const { level, depth, repetition } = spot;
    const { kind, children = [] } = field;
    const path = spot.path + field.name;
    if (path === DAY_FIELD) return 'day = reader.int();';
    if (kind === 'struct') return members(children, { ...spot, path: `${path}.`, level: level + 1 });
    if (kind === 'list') {
      const [left, next] = [`left${depth}`, `next${depth}`];
      const item = sourceOf(children[0], {
        path: `${path}.list.`,
        level: level + 2,
        depth: depth + 1,
        repetition: next,
      });
      return `{ let ${left} = reader.count(), ${next} = ${repetition};
        if (${left} === 0) { ${absent(`${path}.`, repetition, level + 1)} }
        for (; ${left} > 0; ${left} = ${left} - 1 || reader.count(), ${next} = ${depth + 1}) { ${item} } }`;
    }
    const at = Math.max(placeOf(path), placeOf(`${path}Raw`));
    const value = at < 0 ? skipping(kind) : storing(kind, `leaf${at}`, repetition);
    const none = at < 0 ? '' : `leaf${at}.slot(${repetition}, ${level});`;
    return field.nullable ? `if (reader.branch()) { ${value} } else { ${none} }` : value;
  };

  const body = members(event.children ?? [], { path: '', level: 0, depth: 0, repetition: '0' });
  const source = `return (reader, view) => { let day = 0; ${body} return day; }`;
  return new Function(...leaves.map((_, at) => `leaf${at}`), source)(...leaves.map(([, leaf]) => leaf)) as Shredder;
}

function storing(kind: Field['kind'], leaf: string, repetition: string): string {
  if (kind === 'string') return `${leaf}.readText(${repetition}, reader, view);`;
  if (kind === 'long' || kind === 'timestamp') return `${leaf}.readLong(${repetition}, reader);`;
  return `${leaf}.int(${repetition}, ${kind === 'boolean' ? '+reader.boolean()' : 'reader.int()'});`;
}

function skipping(kind: Field['kind']): string {
  return kind === 'string' ? 'reader.skipString();' : 'while (reader.bytes[reader.position++] >= 0x80);';
}
