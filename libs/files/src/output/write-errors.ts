import { unlink } from 'node:fs/promises';

const CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'it is not a directory',
  ENOTDIR: 'it, or a part of its path, is not a directory',
  EISDIR: 'it is a directory',
  EACCES: 'permission is denied',
  EROFS: 'the file system is read-only',
};

/** True if there was such a file. */
export function remove(path: string): Promise<boolean> {
  const removal = unlink(path).then(
    () => true,
    (error: NodeJS.ErrnoException) => (error.code === 'ENOENT' ? false : Promise.reject(error)),
  );
  return naming(path, removal);
}

/** Gives a failure the path and a plain cause. */
export async function naming<T>(path: string, operation: Promise<T>): Promise<T> {
  try {
    return await operation;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    throw new Error(`cannot write to ${path}: ${CAUSES[code ?? ''] ?? message}`, { cause });
  }
}
