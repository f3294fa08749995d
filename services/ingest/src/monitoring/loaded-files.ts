import { stat } from 'node:fs/promises';

/** How old the standing data in use is, which may be older than the files that are there now. */
export class LoadedFiles {
  /** By path, when the version that was last loaded had been written. */
  readonly modifiedMillis = new Map<string, number>();
  /** The last load failed. */
  isRefused = false;

  constructor(private readonly paths: readonly string[]) {}

  async note<T>(load: () => Promise<T>): Promise<T> {
    // Before the load, so that a file replaced meanwhile is not taken for the one that was read.
    const before = await Promise.all(this.paths.map((path) => stat(path).catch(() => null)));
    try {
      const result = await load();
      this.paths.forEach((path, at) => this.modifiedMillis.set(path, before[at]?.mtimeMs ?? 0));
      this.isRefused = false;
      return result;
    } catch (error) {
      this.isRefused = true;
      throw error;
    }
  }
}
