import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';

/** A file that is written once, from start to end. */
export class NewFile {
  size = 0;
  private descriptor: number;

  constructor(path: string) {
    this.descriptor = openSync(path, 'wx');
  }

  write(bytes: Uint8Array): void {
    writeFileSync(this.descriptor, bytes);
    this.size += bytes.length;
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = -1;
    if (descriptor >= 0) closeSync(descriptor);
  }
}

/** Makes a file's content, or the names in a folder, survive a power cut. */
export function sync(path: string): void {
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } catch (error) {
    // Not every file system can sync a folder.
    if ((error as NodeJS.ErrnoException).code !== 'EINVAL') throw error;
  } finally {
    closeSync(descriptor);
  }
}
