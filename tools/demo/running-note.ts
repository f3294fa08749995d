import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheHome, type Stack } from '../../deploy/local-stack';

/** Tells `book` and `tail` where the servers are. Returns what takes the note away again. */
export function leaveRunningNote(addresses: Stack['addresses']): () => void {
  const path = join(cacheHome(), 'running.json');
  const note = JSON.stringify({ pid: process.pid, ...addresses });
  mkdirSync(cacheHome(), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, note);
  renameSync(`${path}.${process.pid}`, path);
  return () => {
    try {
      // A later `npm start` may have left its own.
      if (readFileSync(path, 'utf8') === note) rmSync(path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
  };
}
