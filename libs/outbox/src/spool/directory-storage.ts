import { type FileHandle, mkdir, open, readdir, readFile, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { lockDirectory } from '@tickbridge/lock';
import type { Storage } from './storage';

/** A directory on disk, locked for as long as this is open. */
export class DirectoryStorage implements Storage {
  private constructor(
    readonly place: string,
    private readonly handle: FileHandle,
    private readonly unlock: () => Promise<void>,
  ) {}

  /** Creates the directory if need be. */
  static async open(directory: string): Promise<DirectoryStorage> {
    const place = resolve(directory);
    let handle: FileHandle | undefined;
    try {
      await mkdir(place, { recursive: true });
      handle = await open(place, 'r');
      const unlock = await lockDirectory(place, handle);
      if (unlock === null) throw new Error('another process is using it. Give each its own spool.directory.');
      return new DirectoryStorage(place, handle, unlock);
    } catch (cause) {
      await handle?.close();
      throw new Error(`Cannot use ${place} for the spool: ${(cause as Error).message}`, { cause });
    }
  }

  list(): Promise<string[]> {
    return readdir(this.place);
  }

  read(name: string): Promise<Buffer> {
    return readFile(join(this.place, name));
  }

  async write(name: string, bytes: Buffer, isDurable: boolean): Promise<void> {
    const file = await open(join(this.place, name), 'w');
    try {
      // Each call waits for a turn of a busy event loop, and `writeFile` would make one for every 512 KiB.
      for (let at = 0; at < bytes.length;) at += (await file.write(bytes, at)).bytesWritten;
      if (isDurable) await Promise.all([file.datasync(), this.handle.sync()]);
    } finally {
      await file.close();
    }
  }

  remove(name: string): Promise<void> {
    return rm(join(this.place, name), { force: true });
  }

  async close(): Promise<void> {
    await this.unlock();
    await this.handle.close();
  }
}
