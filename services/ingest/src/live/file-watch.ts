import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

export const FILE_POLL_MILLIS = 1000;

/** Notices when files change. It polls, because a watch on a file does not see a symbolic link swapped above it. */
export class FileWatch {
  private constructor(
    private readonly paths: readonly string[],
    private known: string,
  ) {}

  /** Call before the files are first read, so that no change is missed. */
  static async begin(paths: readonly string[]): Promise<FileWatch> {
    return new FileWatch(paths, await versionOf(paths));
  }

  /** True at the next change, once the files have been still for one poll. False if the signal aborts. */
  async changed(signal: AbortSignal): Promise<boolean> {
    for (let last = this.known; this.paths.length > 0;) {
      await sleep(FILE_POLL_MILLIS, undefined, { signal }).catch(() => undefined);
      if (signal.aborted) break;
      const version = await versionOf(this.paths);
      if (version === last && version !== this.known) {
        this.known = version;
        return true;
      }
      last = version;
    }
    return false;
  }
}

async function versionOf(paths: readonly string[]): Promise<string> {
  const versions = paths.map((path) =>
    stat(path).then(
      ({ ino, size, mtimeMs, ctimeMs }) => `${ino} ${size} ${mtimeMs} ${ctimeMs}`,
      () => 'absent',
    ),
  );
  return (await Promise.all(versions)).join();
}
