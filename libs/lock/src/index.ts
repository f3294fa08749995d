import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { type FileHandle, readdir, rm } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';

const LOCK_NAME = /^lock-[0-9a-f]{16}$/;

/**
 * Returns what unlocks the directory, or null if another process has it. The lock is a listening socket: the kernel
 * closes it when its process dies, and unlike a process id it means the same in every container. Each contender
 * listens before it looks for others, so two never both win. `handle` is the directory's, and must stay open.
 */
export async function lockDirectory(place: string, handle: FileHandle): Promise<(() => Promise<void>) | null> {
  // A socket's path may have only about 100 bytes.
  const directory = process.platform === 'linux' ? `/proc/self/fd/${handle.fd}` : place;
  const own = `lock-${randomBytes(8).toString('hex')}`;
  const server = createServer((socket) => socket.destroy()).unref();
  const unlock = (): Promise<void> => new Promise((resolve) => server.close(() => resolve()));
  await once(server.listen(join(directory, own)), 'listening');
  // A failure to accept does not loosen the lock.
  server.on('error', () => undefined);
  let isWon = false;
  try {
    for (const entry of await readdir(directory, { withFileTypes: true })) {
      if (entry.name === own || !entry.isSocket() || !LOCK_NAME.test(entry.name)) continue;
      const path = join(directory, entry.name);
      if (await isListening(path)) return null;
      await rm(path, { force: true });
    }
    isWon = true;
    return unlock;
  } finally {
    if (!isWon) await unlock();
  }
}

async function isListening(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ECONNREFUSED' || code === 'ENOENT') return false;
    // A paused owner's backlog is full, or an owner is just leaving.
    if (code === 'EAGAIN' || code === 'ECONNRESET') return true;
    throw error;
  } finally {
    socket.destroy();
  }
}
