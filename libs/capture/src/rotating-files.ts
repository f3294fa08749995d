import { type FileHandle, mkdir, open, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pcapHeader } from './pcap-encoding';

const HEADER = pcapHeader();
/** What follows the name: a number, which keeps the order when the clock is set back, and the time. */
const ENDING = /^-(\d{8,})-\d{8}T\d{6}Z\.pcap$/;

export interface RotatingFilesOptions {
  directory: string;
  /** What the files' names begin with. No other file is counted or deleted. */
  name: string;
  /** For all the files, those of earlier runs included. */
  maxBytes: number;
  fileBytes: number;
}

interface OpenFile {
  path: string;
  handle: FileHandle;
  bytes: number;
}

/** A series of pcap files within a size limit, of which the oldest go first. Make one call at a time. */
export class RotatingFiles {
  private file: OpenFile | null = null;
  private closedBytes = 0;
  private lastNumber = 0;

  constructor(private readonly options: RotatingFilesOptions) {}

  /** What the files take. */
  get bytes(): number {
    return this.closedBytes + (this.file?.bytes ?? 0);
  }

  /** Appends whole records from the first chunks, and returns of how many. If it rejects, none has been kept. */
  async append(chunks: readonly Buffer[]): Promise<number> {
    const { fileBytes } = this.options;
    if (this.file !== null && this.file.bytes + chunks[0].length > fileBytes) await this.close();
    const file = (this.file ??= await this.begin());
    const parts = file.bytes === 0 ? [HEADER] : [];
    let end = Math.max(file.bytes, HEADER.length);
    let count = 0;
    do end += chunks[count++].length;
    while (count < chunks.length && end + chunks[count].length <= fileBytes);
    parts.push(...chunks.slice(0, count));
    try {
      const { bytesWritten } = await file.handle.writev(parts, file.bytes);
      if (file.bytes + bytesWritten < end) throw new Error('the disk took only part of a write: it may be full');
      // A file that has been deleted, or its directory, would take writes without a word.
      if ((await file.handle.stat()).nlink === 0) throw new Error(`${file.path} has been deleted`);
    } catch (error) {
      await this.abandon(file);
      throw error;
    }
    file.bytes = end;
    return count;
  }

  async close(): Promise<void> {
    const { file } = this;
    this.closedBytes = this.bytes;
    this.file = null;
    await file?.handle.close();
  }

  /** Half a record would make the file count as damaged. */
  private async abandon({ path, handle, bytes }: OpenFile): Promise<void> {
    await Promise.allSettled([bytes === 0 ? rm(path) : handle.truncate(bytes)]);
    await Promise.allSettled([this.close()]);
  }

  private async begin(): Promise<OpenFile> {
    const { directory, name, maxBytes, fileBytes } = this.options;
    await mkdir(directory, { recursive: true });
    // Listed afresh each time, since an archiver may have taken files away.
    const files = await this.list();
    this.closedBytes = files.reduce((sum, { bytes }) => sum + bytes, 0);
    for (const { path, bytes } of files) {
      if (this.closedBytes + fileBytes <= maxBytes) break;
      await rm(path, { force: true });
      this.closedBytes -= bytes;
    }
    this.lastNumber = Math.max(this.lastNumber, files.at(-1)?.number ?? 0) + 1;
    const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
    const path = join(directory, `${name}-${String(this.lastNumber).padStart(8, '0')}-${time}.pcap`);
    return { path, handle: await open(path, 'wx'), bytes: 0 };
  }

  /** Oldest first. */
  private async list(): Promise<{ path: string; number: number; bytes: number }[]> {
    const { directory, name } = this.options;
    const files = [];
    for (const entry of await readdir(directory)) {
      const match = entry.startsWith(name) ? ENDING.exec(entry.slice(name.length)) : null;
      const path = join(directory, entry);
      const found = match && (await stat(path).catch(() => null));
      if (found) files.push({ path, number: Number(match[1]), bytes: found.size });
    }
    return files.sort((one, other) => one.number - other.number);
  }
}
