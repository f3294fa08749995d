import { open, rename, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { naming } from '@tickbridge/files';

/** After a kill or a power cut, the file is the old one or the new one. */
export async function replaceFile(path: string, pieces: Iterable<string>): Promise<void> {
  const draft = join(dirname(path), `.${basename(path)}.tmp`);
  const handle = await naming(path, open(draft, 'w'));
  try {
    await naming(path, writeFile(handle, pieces));
    await naming(path, handle.datasync());
  } finally {
    await handle.close();
  }
  await naming(path, rename(draft, path));
}
