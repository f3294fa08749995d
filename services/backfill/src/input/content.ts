import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { FileContent, FileFault, type ZipEntry, zipEntriesOf } from '@tickbridge/files';

/** A file's content, or that of one file in an archive. */
export interface Content {
  readonly path: string;
  readonly entry: ZipEntry | null;
  /** Without directories. */
  readonly name: string;
  /** What messages call it. */
  readonly label: string;
  /** As stored. */
  readonly length: number;
  /** Changes when the content does. */
  readonly fingerprint: string;
}

/** Throws if the file cannot be read. */
export async function contentsOf(path: string): Promise<Content[]> {
  const { size, mtimeMs } = await stat(path);
  if (size === 0) throw new FileFault('unreadable', 'the file is empty');
  const entries = (await zipEntriesOf(path)) ?? [null];
  return entries.map((entry) => ({
    path,
    entry,
    name: basename(entry?.name ?? path),
    label: entries.length === 1 ? path : `${path}(${entry?.name})`,
    length: entry?.length ?? size,
    fingerprint: entry?.stated ? `${entry.stated.size}#${entry.stated.crc}` : `${size}@${mtimeMs}`,
  }));
}

/** The unpacked bytes, as far as they go. */
export class ContentReader {
  cutShort = false;
  readonly file: FileContent;

  constructor({ path, entry }: Content) {
    this.file = new FileContent(path, undefined, entry);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer, void> {
    try {
      yield* this.file;
    } catch (error) {
      if (!(error instanceof FileFault) || error.kind === 'unreadable') throw error;
      if (error.kind === 'damaged') throw new FileFault('damaged', `damaged: ${error.message}; download it again`);
      this.cutShort = true;
    }
  }
}
