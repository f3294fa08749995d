import { AvroReader } from '@tickbridge/events';
import type { RowGroup } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { type AvroSchema, type Column, columnsOf, fieldOf, pandasMetadata, parquetSchemaOf } from '../columns';
import { ARCHIVE_VERSION, FOOTER_KEY } from '../layout';
import { type NetChangesPlace, packNetChanges } from '../net-changes';
import { NewFile } from '../new-file';
import { ROW, rowBytesOf } from '../runs';
import { writeChunk } from './column-chunk';
import { netChangesOf } from './depth-leaves';
import { type Leaf, leavesOf } from './leaf';
import { fillScaled } from './numbers';
import { compileShredder, type Shredder } from './shredder';

/** A reader of one instrument unpacks a whole row group. The bytes are the events' Avro, and bound the memory. */
const ROW_GROUP = { rows: 32_768, bytes: 8 * 2 ** 20 };
/** A file's footer, which every reader parses whole, grows with its row groups. */
const GROUPS_A_FILE = 256;
const MAGIC = Buffer.from('PAR1');

/** The columns of a set of schemas, and the code that fills them. One row group at a time passes through it. */
export class Table {
  readonly columns: Column[];
  readonly leaves: Map<string, Leaf>;
  readonly shredders: Map<number, Shredder>;

  /** The schemas' texts by fingerprint, this release's first. */
  constructor(schemas: ReadonlyMap<number, string>) {
    const parsed = [...schemas].map(([id, text]): [number, AvroSchema] => [id, JSON.parse(text)]);
    this.columns = columnsOf(...parsed.map(([, schema]) => schema));
    this.leaves = leavesOf(this.columns);
    const ofEvent = new Map([...this.leaves].slice(0, -2));
    this.shredders = new Map(parsed.map(([id, schema]) => [id, compileShredder(fieldOf(schema), ofEvent)]));
  }
}

/** Writes sorted rows of one topic and day as Parquet, and starts another file when one is large. */
export class TableFiles {
  private readonly reader = new AvroReader();
  private readonly place: Leaf[];
  private file: NewFile | null = null;
  private groups: RowGroup[] = [];
  private netChanges: Record<number, NetChangesPlace> | undefined;
  private rows = 0;
  private bytes = 0;

  constructor(
    private readonly table: Table,
    private readonly label: { topic: string; tradingDay: string },
    private readonly nextPath: () => string,
  ) {
    this.place = [...table.leaves.values()].slice(-2);
  }

  /** Takes rows as a run has them. True if it wrote a row group. */
  add(bytes: Buffer, view: DataView, start: number, end: number): boolean {
    const { reader } = this;
    const [partitions, offsets] = this.place;
    let wrote = false;
    for (let at = start; at < end;) {
      const length = view.getInt32(at + ROW.length, true);
      const partition = view.getInt32(at + ROW.partition, true);
      const offset = view.getFloat64(at + ROW.offset, true);
      this.table.shredders.get(view.getInt32(at + ROW.schema, true))?.(reader.reset(bytes, at + ROW.value), view);
      if (reader.position !== at + ROW.value + length) throw new RangeError('an event does not match its schema');
      if (partition < 0) partitions.slot(0, 0);
      else partitions.int(0, partition);
      offsets.long(0, Math.floor(offset / 2 ** 32), offset | 0);
      at += rowBytesOf(length);
      this.bytes += length;
      if (++this.rows < ROW_GROUP.rows && this.bytes < ROW_GROUP.bytes) continue;
      this.writeGroup();
      wrote = true;
    }
    return wrote;
  }

  finish(): void {
    if (this.rows > 0) this.writeGroup();
    if (this.file !== null) this.endFile(this.file);
  }

  /** After `finish`, or in place of it. */
  close(): void {
    for (const leaf of this.table.leaves.values()) leaf.reset();
    this.file?.close();
  }

  private writeGroup(): void {
    const file = (this.file ??= new NewFile(this.nextPath()));
    if (file.size === 0) file.write(MAGIC);
    const { leaves } = this.table;
    // These first, since writing a leaf changes it.
    const changes = this.label.topic === 'depth' ? netChangesOf(leaves) : null;
    for (const [path, leaf] of leaves) {
      const { kind, decimals = '' } = leaf.column;
      const raw = kind === 'double' ? leaves.get(`${path}Raw`) : undefined;
      const sibling = leaves.get([...leaf.path.slice(0, -1), decimals].join('.'));
      if (raw !== undefined) fillScaled(leaf, raw, sibling ?? leaves.get(decimals));
    }
    const columns = [...leaves.values()].map((leaf) => writeChunk(file, leaf));
    const size = columns.reduce((sum, { meta_data }) => sum + (meta_data?.total_uncompressed_size ?? 0n), 0n);
    if (changes !== null) {
      const packed = packNetChanges(changes);
      (this.netChanges ??= {})[this.groups.length] = [file.size, packed.length];
      file.write(packed);
    }
    this.groups.push({ columns, num_rows: BigInt(this.rows), total_byte_size: size });
    for (const leaf of leaves.values()) leaf.clear();
    this.rows = this.bytes = 0;
    if (this.groups.length === GROUPS_A_FILE) this.endFile(file);
  }

  private endFile(file: NewFile): void {
    const { columns } = this.table;
    const footer = new ByteWriter();
    const metadata = {
      version: 2,
      created_by: 'tickbridge',
      schema: parquetSchemaOf(columns),
      num_rows: this.groups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.groups,
      key_value_metadata: [
        {
          key: FOOTER_KEY,
          value: JSON.stringify({ version: ARCHIVE_VERSION, ...this.label, netChanges: this.netChanges }),
        },
        { key: 'pandas', value: pandasMetadata(columns) },
      ],
      metadata_length: 0,
    };
    writeMetadata(footer, metadata, Infinity);
    file.write(footer.getBytes());
    file.write(MAGIC);
    file.close();
    this.file = null;
    this.groups = [];
    this.netChanges = undefined;
  }
}
