import { type FileHandle, open } from 'node:fs/promises';
import {
  ARCHIVE_VERSION,
  FOOTER_KEY,
  type NetChanges,
  type NetChangesPlace,
  unpackNetChanges,
} from '@tickbridge/archive/reading';
import type { ColumnMetaData, FileMetaData, RowGroup, SchemaTree } from 'hyparquet';
import {
  exactMembersOf,
  fieldNameOf,
  type Fields,
  Leaf,
  leavesOf,
  loadParquet,
  type Parquet,
  PARSERS,
  readerOf,
} from './stored-column';

/** The first and the last of a column's values in a row group, in their order. */
export type Bounds<T> = readonly [T, T];

/** A row group. Its rows are sorted by instrument, and then by offset. */
export interface Group {
  readonly rows: number;
  readonly ids: Bounds<string> | null;
  readonly times: Bounds<bigint> | null;
  readonly offsets: Bounds<bigint> | null;
  /** A field's exact values, by default in every row. None if the release that wrote the file had no such field. */
  column(field: string, start?: number, end?: number): Promise<unknown[]>;
  /** What its rows come to, if they are all depth UPDATEs of one instrument, and the file says. */
  netChanges(): Promise<NetChanges | null>;
}

interface Label {
  version: number;
  netChanges?: Record<number, NetChangesPlace | undefined>;
}

/** One Parquet file of an archive. It stays readable when a merge removes it. */
export class ArchiveFile {
  private readonly root: SchemaTree;
  private readonly label: Label;

  private constructor(
    private readonly parquet: Parquet,
    private readonly path: string,
    private readonly handle: FileHandle,
    private readonly metadata: FileMetaData,
    private readonly fields: Fields,
  ) {
    this.label = labelOf(metadata);
    this.root = parquet.parquetSchema(metadata);
  }

  static async open(path: string, fields: Fields): Promise<ArchiveFile> {
    const parquet = await loadParquet();
    const handle = await open(path);
    try {
      const { size } = await handle.stat();
      const slice = async (start: number, end = size): Promise<ArrayBuffer> =>
        (await bytesAt(handle, start, end - start)).buffer;
      const metadata = await parquet.parquetMetadataAsync({ byteLength: size, slice }, { parsers: PARSERS });
      return new ArchiveFile(parquet, path, handle, metadata, fields);
    } catch (error) {
      await handle.close();
      throw unreadable(path, error);
    }
  }

  groups(): Group[] {
    const fail = (error: unknown): Promise<never> => Promise.reject(unreadable(this.path, error));
    return this.metadata.row_groups.map((group, number) => {
      const rows = Number(group.num_rows);
      return {
        rows,
        ids: boundsOf(group, 'instrumentId'),
        times: boundsOf(group, 'eventTime'),
        offsets: boundsOf(group, 'offset'),
        column: (field, start = 0, end = rows) => this.column(group, field, start, Math.min(end, rows)).catch(fail),
        netChanges: () => this.netChanges(number).catch(fail),
      };
    });
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  private async netChanges(group: number): Promise<NetChanges | null> {
    const place = this.label.netChanges?.[group];
    return place === undefined ? null : unpackNetChanges(await bytesAt(this.handle, ...place));
  }

  private async column(group: RowGroup, field: string, start: number, end: number): Promise<unknown[]> {
    const node = exactMembersOf(this.root).find((each) => fieldNameOf(each) === field);
    if (node === undefined) return [];
    const leaves = new Map<SchemaTree, Leaf>();
    for (const each of leavesOf(node)) {
      const chunk = chunkOf(group, each.path.join()) as ColumnMetaData;
      const at = Number(chunk.dictionary_page_offset ?? chunk.data_page_offset);
      const leaf = Leaf.unpack(
        this.parquet,
        await bytesAt(this.handle, at, Number(chunk.total_compressed_size)),
        chunk,
        this.root,
      );
      for (let row = 0; row < start; row++) leaf.skipRow();
      leaves.set(each, leaf);
    }
    const [read, values] = [readerOf(node, leaves, this.fields.get(field)?.members), new Array<unknown>(end - start)];
    for (let at = 0; at < values.length; at++) values[at] = read();
    return values;
  }
}

async function bytesAt(handle: FileHandle, position: number, length: number): Promise<Uint8Array<ArrayBuffer>> {
  const bytes = new Uint8Array(length);
  if ((await handle.read(bytes, 0, length, position)).bytesRead < length) throw new Error('it is cut short');
  return bytes;
}

function chunkOf({ columns }: RowGroup, path: string): ColumnMetaData | undefined {
  return columns.find(({ meta_data }) => meta_data?.path_in_schema.join() === path)?.meta_data;
}

function boundsOf<T>(group: RowGroup, field: string): Bounds<T> | null {
  const { min_value: least, max_value: most } = chunkOf(group, field)?.statistics ?? {};
  return least === undefined || most === undefined ? null : [least as T, most as T];
}

function labelOf({ key_value_metadata: pairs = [] }: FileMetaData): Label {
  const text = pairs.find(({ key }) => key === FOOTER_KEY)?.value;
  if (text === undefined) throw new Error("it is not an archive's own, so its rows may be in any order");
  const label = JSON.parse(text) as Label;
  const { version } = label;
  if (version > ARCHIVE_VERSION) throw new Error(`a later release wrote it, in version ${version} of the layout`);
  return label;
}

function unreadable(path: string, cause: unknown): Error {
  return new Error(`cannot read ${path}: ${(cause as Error).message}`, { cause });
}
