/**
 * Parquet keeps a nested column as flat leaves. hyparquet unpacks them, but would then build every row of the group, at
 * five times the cost of all else, and checks no checksum. So the pages are walked here.
 */
import { gunzipSync } from 'node:zlib';
import { crc32 } from '@node-rs/crc32';
import { formatDay, type TopicInfo } from '@tickbridge/events';
import type { ColumnMetaData, SchemaTree } from 'hyparquet';

export const PARSERS = { timestampFromNanoseconds: (nanos: bigint) => nanos, dateFromDays: formatDay };

/** Only when a file is opened, so that programs which follow the live feed never load it. */
export async function loadParquet(): Promise<Parquet> {
  const parts = await Promise.all([
    import('hyparquet'),
    import('hyparquet/src/column.js'),
    import('hyparquet/src/convert.js'),
    import('hyparquet/src/datapage.js'),
    import('hyparquet/src/schema.js'),
  ]);
  return Object.assign({}, ...parts) as Parquet;
}

export type Parquet = typeof import('hyparquet') &
  typeof import('hyparquet/src/column.js') &
  typeof import('hyparquet/src/convert.js') &
  typeof import('hyparquet/src/datapage.js') &
  typeof import('hyparquet/src/schema.js');

/** A place in one leaf of one row group. A slot is a value, a null or an empty list. */
export class Leaf {
  private slot = 0;
  private taken = 0;

  private constructor(
    private readonly values: ArrayLike<unknown>,
    /** How much of each slot's path is there. Empty if all of every one's is. */
    private readonly definitions: readonly number[],
    /** The depth of the list that each slot goes on with; 0 starts a row. Empty outside lists. */
    private readonly repetitions: readonly number[],
    private readonly whole: number,
  ) {}

  /** An archive has one page of values for each, after any dictionary. */
  static unpack(parquet: Parquet, bytes: Uint8Array, chunk: ColumnMetaData, root: SchemaTree): Leaf {
    const schemaPath = parquet.getTreePath(root, chunk.path_in_schema);
    const { element } = schemaPath[schemaPath.length - 1];
    const parsers = { ...parquet.DEFAULT_PARSERS, ...PARSERS };
    const decoder = { ...chunk, pathInSchema: chunk.path_in_schema, element, schemaPath, parsers };
    const reader = { view: new DataView(bytes.buffer), offset: 0 };
    for (let dictionary; ;) {
      const header = parquet.parquetHeader(reader);
      const body = bytes.subarray(reader.offset, reader.offset + header.compressed_page_size);
      if ((crc32(body) | 0) !== header.crc) throw new Error(`its column ${chunk.path_in_schema[0]} fails its checksum`);
      if (header.data_page_header === undefined) {
        const { data = [] } = parquet.readPage(reader, header, { ...decoder, compressors }, undefined, undefined, 0);
        dictionary = parquet.convert(data, decoder);
        continue;
      }
      const { encoding, num_values: slots } = header.data_page_header;
      if (BigInt(slots) !== chunk.num_values) throw new Error(`its column ${chunk.path_in_schema[0]} lacks rows`);
      const page = parquet.decompressPage(body, header.uncompressed_page_size, chunk.codec, compressors);
      const {
        dataPage,
        definitionLevels = [],
        repetitionLevels,
      } = parquet.readDataPage(page, header.data_page_header, decoder);
      const values = parquet.convertWithDictionary(dataPage, dictionary, encoding, decoder);
      return new Leaf(values, definitionLevels, repetitionLevels, schemaPath.length - 1);
    }
  }

  get defined(): number {
    return this.definitions.length === 0 ? this.whole : this.definitions[this.slot];
  }

  get repeated(): number {
    return this.slot < this.repetitions.length ? this.repetitions[this.slot] : 0;
  }

  take(): unknown {
    const value = this.defined === this.whole ? this.values[this.taken++] : null;
    this.slot++;
    return value;
  }

  skipRow(): void {
    do {
      if (this.defined === this.whole) this.taken++;
      this.slot++;
    } while (this.repeated > 0);
  }
}

const compressors = { GZIP: (bytes: Uint8Array) => gunzipSync(bytes) };

/** Each exact integer, as `priceRaw`, is read under its field's name, and the double beside it not at all. */
export const fieldNameOf = ({ element }: SchemaTree): string => element.name.replace(/Raw$/, '');
export const exactMembersOf = ({ children }: SchemaTree): SchemaTree[] =>
  children.filter(({ element }) => element.type !== 'DOUBLE');

export function leavesOf(node: SchemaTree): SchemaTree[] {
  return node.children.length === 0 ? [node] : exactMembersOf(node).flatMap(leavesOf);
}

type AvroRecord = TopicInfo['schema'];

/** This release's fields of a record, by name. */
export type Fields = ReadonlyMap<string, { readonly blank: unknown; readonly members: Fields }>;

export function fieldsOf({ fields = [] }: Partial<AvroRecord> = {}): Fields {
  const itemOf = (type: unknown): Partial<AvroRecord> | undefined => (type as { items?: AvroRecord }).items;
  return new Map(
    fields.map((field) => [field.name, { blank: field.default ?? null, members: fieldsOf(itemOf(field.type)) }]),
  );
}

/**
 * Each call gives the next value of a column or of a part of one. `lists` counts those that it is inside. A record has
 * each of `members`, even if the release that wrote it had not.
 */
export function readerOf(
  node: SchemaTree,
  leaves: ReadonlyMap<SchemaTree, Leaf>,
  members?: Fields,
  lists = 0,
): () => unknown {
  const own = leavesOf(node).map((each) => leaves.get(each) as Leaf);
  const [first] = own;
  if (node.children.length === 0) return () => first.take();
  if (node.element.converted_type === 'LIST') {
    const readItem = readerOf(node.children[0].children[0], leaves, members, lists + 1);
    return () => {
      // No part of a path is required, so each that is there counts one.
      if (first.defined <= node.path.length) {
        for (const leaf of own) leaf.take();
        return [];
      }
      const items = [readItem()];
      while (first.repeated > lists) items.push(readItem());
      return items;
    };
  }
  const names = exactMembersOf(node).map(fieldNameOf);
  const readers = exactMembersOf(node).map((member) =>
    readerOf(member, leaves, members?.get(fieldNameOf(member))?.members, lists),
  );
  const shape = Object.fromEntries([...(members ?? [])].map(([name, { blank }]) => [name, blank]));
  return () => {
    const record = { ...shape };
    for (let at = 0; at < names.length; at++) record[names[at]] = readers[at]() ?? shape[names[at]] ?? null;
    return record;
  };
}
