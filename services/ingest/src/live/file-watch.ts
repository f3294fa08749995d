import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { newestFiles } from '@tickbridge/optiq-mdg';

export const FILE_POLL_MILLIS = 1000;

/** Notices when files change, or newer ones come. It polls, because a watch on a file does not see a symbolic link swapped above it. */
export class FileWatch {
  private constructor(
    private readonly sources: readonly string[],
    private known: string,
  ) {}

  /** Call before the files are first read, so that no change is missed. */
  static async begin(sources: readonly string[]): Promise<FileWatch> {
    return new FileWatch(sources, await versionOf(sources));
  }

  /** True at the next change, once the files have been still for one poll. False if the signal aborts. */
  async changed(signal: AbortSignal): Promise<boolean> {
    for (let last = this.known; this.sources.length > 0;) {
      await sleep(FILE_POLL_MILLIS, undefined, { signal }).catch(() => undefined);
      if (signal.aborted) break;
      const version = await versionOf(this.sources);
      if (version === last && version !== this.known) {
        this.known = version;
        return true;
      }
      last = version;
    }
    return false;
  }
}

async function versionOf(sources: readonly string[]): Promise<string> {
  const paths = await newestFiles(sources).catch(() => []);
  const versions = paths.map((path) =>
    stat(path).then(
      ({ ino, size, mtimeMs, ctimeMs }) => `${path} ${ino} ${size} ${mtimeMs} ${ctimeMs}`,
      () => 'absent',
    ),
  );
  return (await Promise.all(versions)).join();
}
