import { type FileHandle, mkdir, open } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { naming } from '@tickbridge/files';
import { lockDirectory } from '@tickbridge/lock';

/** Two runs that start together may each see the other and step back. */
const ATTEMPTS = 5;
const MAX_PAUSE_MILLIS = 100;

export interface OutputLock {
  /** Makes the names of new files survive a power cut. */
  syncNames(): Promise<void>;
  release(): Promise<void>;
}

/** Makes the directory, and keeps other runs out of it. */
export async function lockOutput(directory: string, onWarning?: (text: string) => void): Promise<OutputLock> {
  await naming(directory, mkdir(directory, { recursive: true }));
  const handle = await naming(directory, open(directory, 'r'));
  const unlock = await contend(directory, handle).catch(({ code, message }: NodeJS.ErrnoException) => {
    // Some file systems cannot hold a socket. One that cannot be written at all says so at the first write.
    onWarning?.(`${directory} cannot be locked (${code ?? message}): run only one backfill into it at a time`);
    return async (): Promise<void> => undefined;
  });
  if (unlock === null) {
    await handle.close();
    throw new Error(`another backfill is writing to ${directory}`);
  }
  return {
    // Not every file system can sync a directory.
    syncNames: () => handle.sync().catch(() => undefined),
    release: () => unlock().then(() => handle.close()),
  };
}

async function contend(directory: string, handle: FileHandle): ReturnType<typeof lockDirectory> {
  for (let attempt = 1; ; attempt++) {
    const unlock = await lockDirectory(directory, handle);
    if (unlock !== null || attempt === ATTEMPTS) return unlock;
    await sleep(Math.random() * MAX_PAUSE_MILLIS);
  }
}
