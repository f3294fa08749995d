/**
 * A run is a file of one topic's and day's events as Avro, sorted by instrument and otherwise in their order. Merging
 * runs sorts a day of any size in fixed memory. It is a series of blocks, each with rows of one instrument; the first
 * has the schemas as JSON, and an empty one ends it.
 */
import { closeSync, openSync, readSync } from 'node:fs';
import { NewFile } from './new-file';

/** A row's header, little-endian: i32 each, but for the offset's f64. A partition of -1 is none. */
export const ROW = { length: 0, schema: 4, partition: 8, offset: 12, value: 20 } as const;
/** A block starts with the lengths of its key and of its rows. */
const BLOCK_HEAD = 8;
/** A block ends with the row that reaches this. */
export const BLOCK_BYTES = 16 * 1024;
const READ_BYTES = 4 * BLOCK_BYTES;
const WRITE_BYTES = 2 ** 20;

/** Rows are padded to whole words, which are quicker to copy. */
export const rowBytesOf = (length: number): number => (ROW.value + length + 3) & ~3;

/** The texts of schemas, by fingerprint. */
export type Schemas = Map<number, string>;

export interface Block {
  /** The instrument's UTF-8 as Latin-1, which compares as the bytes do. */
  readonly key: string;
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly start: number;
  readonly end: number;
}

/** Runs are written one at a time. */
let pending = Buffer.alloc(0);

export function writeRun(path: string, schemas: Schemas, blocks: Iterable<Omit<Block, 'view'>>): void {
  const file = new NewFile(path);
  let at = 0;
  const put = (key: string, bytes: Buffer, start: number, end: number): void => {
    const size = BLOCK_HEAD + key.length + end - start;
    if (at + size > pending.length) {
      file.write(pending.subarray(0, at));
      at = 0;
      if (size > pending.length) pending = Buffer.allocUnsafeSlow(Math.max(size, WRITE_BYTES));
    }
    at = pending.writeInt32LE(end - start, pending.writeInt32LE(key.length, at));
    at += pending.write(key, at, 'latin1');
    at += bytes.copy(pending, at, start, end);
  };
  try {
    const head = Buffer.from(JSON.stringify([...schemas]));
    put('', head, 0, head.length);
    for (const { key, bytes, start, end } of blocks) put(key, bytes, start, end);
    put('', head, 0, 0);
    file.write(pending.subarray(0, at));
  } finally {
    file.close();
  }
}

class RunReader implements Block {
  key = '';
  bytes = Buffer.allocUnsafeSlow(READ_BYTES);
  view = new DataView(this.bytes.buffer);
  start = 0;
  end = 0;
  private filled = 0;
  private readonly descriptor: number;

  constructor(private readonly path: string) {
    this.descriptor = openSync(path, 'r');
  }

  get isOver(): boolean {
    return this.start === this.end;
  }

  next(): void {
    this.need(BLOCK_HEAD);
    const [keyLength, length] = [this.view.getUint32(this.end, true), this.view.getUint32(this.end + 4, true)];
    this.need(BLOCK_HEAD + keyLength + length);
    this.start = this.end + BLOCK_HEAD + keyLength;
    this.key = this.bytes.toString('latin1', this.end + BLOCK_HEAD, this.start);
    this.end = this.start + length;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private need(count: number): void {
    if (this.end + count <= this.filled) return;
    const { bytes } = this;
    if (Math.max(count, READ_BYTES) !== bytes.length) {
      this.bytes = Buffer.allocUnsafeSlow(Math.max(count, READ_BYTES));
      this.view = new DataView(this.bytes.buffer);
    }
    this.filled = bytes.copy(this.bytes, 0, this.end, this.filled);
    this.end = 0;
    while (this.filled < count) {
      const read = readSync(this.descriptor, this.bytes, this.filled, this.bytes.length - this.filled, null);
      if (read === 0) throw new Error(`${this.path} is cut short`);
      this.filled += read;
    }
  }
}

/** Hands on the blocks of these runs by instrument, and then in the runs' order. A block is good until the next. */
export async function mergeRuns(
  paths: readonly string[],
  use: (schemas: Schemas, blocks: Iterable<Block>) => void | Promise<void>,
): Promise<void> {
  const readers: RunReader[] = [];
  try {
    const schemas: Schemas = new Map();
    for (const path of paths) {
      const reader = new RunReader(path);
      readers.push(reader);
      reader.next();
      const listed = JSON.parse(reader.bytes.toString('utf8', reader.start, reader.end)) as [number, string][];
      for (const [fingerprint, text] of listed) schemas.set(fingerprint, text);
      reader.next();
    }
    await use(schemas, merged(readers));
  } finally {
    for (const reader of readers) reader.close();
  }
}

function* merged(readers: readonly RunReader[]): Iterable<Block> {
  for (;;) {
    let least: string | null = null;
    for (const { isOver, key } of readers) if (!isOver && (least === null || key < least)) least = key;
    if (least === null) return;
    for (const reader of readers) for (; !reader.isOver && reader.key === least; reader.next()) yield reader;
  }
}
