import { type FileHandle, open } from 'node:fs/promises';
import { gunzipSync } from 'node:zlib';
import { ARCHIVE_VERSION, FOOTER_KEY } from '@tickbridge/archive/reading';
import { formatDay } from '@tickbridge/events';
import type { AsyncBuffer, FileMetaData, RowGroup, SchemaElement, SchemaTree } from 'hyparquet';

const parsers = { timestampFromNanoseconds: (nanos: bigint) => nanos, dateFromDays: formatDay };
const compressors = { GZIP: (bytes: Uint8Array) => gunzipSync(bytes) };
const exactName = (name: string): string => name.replace(/Raw$/, '');

/** The first and the last of a column's values in a row group, in their order. */
export type Bounds<T> = readonly [T, T];

/** A row group. Its rows are sorted by instrument, and then by offset. */
export interface Group {
  readonly rows: number;
  readonly ids: Bounds<string> | null;
  readonly times: Bounds<bigint> | null;
  readonly offsets: Bounds<bigint> | null;
  /** Null if the release that wrote the file had no such field. */
  column(field: string): Promise<ArrayLike<unknown> | null>;
}

/** One Parquet file of an archive, as exact events: each `priceRaw` is read as `price`, and the doubles not at all. */
export class ArchiveFile {
  private constructor(
    private readonly path: string,
    private readonly handle: FileHandle,
    private readonly file: AsyncBuffer,
    private readonly metadata: FileMetaData,
    private readonly fields: ReadonlySet<string>,
  ) {}

  /** It stays readable when a merge removes it. */
  static async open(path: string): Promise<ArchiveFile> {
    // Only here and now, so that programs which follow the live feed never load it.
    const { parquetMetadataAsync, parquetSchema } = await import('hyparquet');
    const handle = await open(path);
    try {
      const { size } = await handle.stat();
      const slice = async (start: number, end = size): Promise<ArrayBuffer> => {
        const bytes = new Uint8Array(end - start);
        const { bytesRead } = await handle.read(bytes, 0, bytes.length, start);
        if (bytesRead < bytes.length) throw new Error('it is cut short');
        return bytes.buffer;
      };
      const file = { byteLength: size, slice };
      const metadata = await parquetMetadataAsync(file, { parsers });
      checkVersion(metadata);
      const tree = parquetSchema(metadata);
      const fields = new Set(tree.children.map(({ element }) => exactName(element.name)));
      return new ArchiveFile(path, handle, file, { ...metadata, schema: exactSchema(tree) }, fields);
    } catch (error) {
      await handle.close();
      throw unreadable(path, error);
    }
  }

  groups(): Group[] {
    return this.metadata.row_groups.map((group) => ({
      rows: Number(group.num_rows),
      ids: boundsOf(group, 'instrumentId'),
      times: boundsOf(group, 'eventTime'),
      offsets: boundsOf(group, 'offset'),
      column: (field) => this.column(group, field),
    }));
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  private async column(group: RowGroup, field: string): Promise<ArrayLike<unknown> | null> {
    if (!this.fields.has(field)) return null;
    const { parquetRead, flatten } = await import('hyparquet');
    const columns = group.columns.flatMap(({ meta_data, ...chunk }) =>
      meta_data === undefined || meta_data.type === 'DOUBLE'
        ? []
        : { ...chunk, meta_data: { ...meta_data, path_in_schema: meta_data.path_in_schema.map(exactName) } },
    );
    const metadata = { ...this.metadata, num_rows: group.num_rows, row_groups: [{ ...group, columns }] };
    const pages: Parameters<typeof flatten>[0] = [];
    try {
      const reading = { file: this.file, metadata, columns: [field], parsers, compressors };
      await parquetRead({ ...reading, onChunk: ({ columnData }) => pages.push(columnData) });
      const values = flatten(pages);
      if (values.length !== Number(group.num_rows)) throw new Error(`its column ${field} lacks rows`);
      return values;
    } catch (error) {
      throw unreadable(this.path, error);
    }
  }
}

function boundsOf<T>(group: RowGroup, field: string): Bounds<T> | null {
  const chunk = group.columns.find(({ meta_data }) => meta_data?.path_in_schema[0] === field);
  const { min_value: least, max_value: most } = chunk?.meta_data?.statistics ?? {};
  return least === undefined || most === undefined ? null : [least as T, most as T];
}

function checkVersion({ key_value_metadata: pairs = [] }: FileMetaData): void {
  const label = pairs.find(({ key }) => key === FOOTER_KEY)?.value;
  if (label === undefined) throw new Error('tickbridge did not write it, so its rows may be in any order');
  const { version } = JSON.parse(label) as { version: number };
  if (version > ARCHIVE_VERSION) throw new Error(`a later release wrote it, in version ${version} of the layout`);
}

function exactSchema({ element, children }: SchemaTree): SchemaElement[] {
  const kept = children.filter((child) => child.element.type !== 'DOUBLE');
  const own = { ...element, name: exactName(element.name), num_children: element.num_children && kept.length };
  return [own, ...kept.flatMap(exactSchema)];
}

function unreadable(path: string, cause: unknown): Error {
  return new Error(`cannot read ${path}: ${(cause as Error).message}`, { cause });
}
