import { stat } from 'node:fs/promises';
import { isTickTable, newestFiles } from '@tickbridge/optiq-mdg';

/** How old the standing data in use is, which may be older than the files that are there now. */
export class LoadedFiles {
  /** By path, when the version that was last loaded had been written. Tick tables are left out: they are not daily. */
  modifiedMillis = new Map<string, number>();
  /** The last load failed. */
  isRefused = false;

  constructor(private readonly sources: readonly string[]) {}

  /** `load` is given the newest files, and returns how many records they have. */
  async note(load: (paths: string[]) => Promise<number>): Promise<{ files: string[]; records: number }> {
    try {
      const files = await newestFiles(this.sources);
      const daily = files.filter((path) => !isTickTable(path));
      // Before the load, so that a file replaced meanwhile is not taken for the one that was read.
      const before = await Promise.all(daily.map((path) => stat(path).catch(() => null)));
      const records = await load(files);
      this.modifiedMillis = new Map(daily.map((path, at) => [path, before[at]?.mtimeMs ?? 0]));
      this.isRefused = false;
      return { files, records };
    } catch (error) {
      this.isRefused = true;
      throw error;
    }
  }
}
