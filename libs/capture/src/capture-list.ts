import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { STANDARD_INPUT } from '@tickbridge/files';

export interface ListedFile {
  readonly path: string;
  /** Null for a pipe, which can be read only once, and for what cannot be read at all. */
  readonly size: number | null;
  /** It was only found in a folder, and its name does not say that it is a capture. */
  readonly mayBeOther: boolean;
}

/** The files that the paths name. A folder stands for all that it holds at any depth, by name, but for hidden ones. */
export async function listCaptures(paths: readonly string[]): Promise<ListedFile[]> {
  const files: ListedFile[] = [];
  const entered = new Set<string>();
  async function add(path: string, named: boolean): Promise<void> {
    const stats = path === STANDARD_INPUT ? null : await stat(path).catch(() => null);
    // A folder that cannot be listed is taken for a file, whose report then says why.
    const names = stats?.isDirectory() ? await readdir(path).catch(() => null) : null;
    if (stats === null || names === null) {
      if (!named && stats !== null && !stats.isFile() && !stats.isDirectory()) return;
      files.push({ path, size: stats?.isFile() ? stats.size : null, mayBeOther: !named && !isNamedAsCapture(path) });
    } else if (!entered.has(`${stats.dev} ${stats.ino}`)) {
      entered.add(`${stats.dev} ${stats.ino}`);
      for (const name of names.sort()) if (!name.startsWith('.')) await add(join(path, name), false);
    }
  }
  for (const path of paths) await add(path, true);
  return files;
}

/** Such as `a.pcap`, `a.pcap12.gz` and `a.pcapng.xz`, but not `a.pcap.md5`. */
function isNamedAsCapture(path: string): boolean {
  return /\.p?cap(ng)?\d*(\.(gz|zst|lz4|xz|bz2|zip))?$/i.test(path);
}
