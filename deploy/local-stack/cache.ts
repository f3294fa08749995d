import { createHash } from 'node:crypto';
import { existsSync, lstatSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import { ScratchDirectory } from './tether';

export function cacheHome(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tickbridge');
}

/** Where downloads are kept: apart from `cacheHome` only if TICKBRIDGE_DOWNLOADS says so. */
export function downloadsDirectory(): string {
  return process.env.TICKBRIDGE_DOWNLOADS || join(cacheHome(), 'downloads');
}

/** An entry's place depends on its recipe, so that a new version never meets an old download. */
export function cachePath(name: string, recipe: unknown): string {
  const digest = createHash('sha256').update(JSON.stringify(recipe)).digest('hex').slice(0, 10);
  return join(downloadsDirectory(), `${name}-${digest}`);
}

const filling = new Map<string, Promise<string>>();

/**
 * Returns the cache's directory for a recipe, calling `fill` first if there is none.
 *
 * Each attempt fills a directory of its own, and the entry is a symbolic link made to the first that is whole. So
 * there is no lock to go stale, nobody sees half an entry, and what cannot be moved (a venv) never is.
 */
export function cached(name: string, recipe: unknown, fill: (directory: string) => Promise<void>): Promise<string> {
  const entry = cachePath(name, recipe);
  if (existsSync(entry)) return Promise.resolve(entry);
  const attempt = filling.get(entry) ?? fillEntry(entry, fill).finally(() => filling.delete(entry));
  filling.set(entry, attempt);
  return attempt;
}

async function fillEntry(entry: string, fill: (directory: string) => Promise<void>): Promise<string> {
  mkdirSync(downloadsDirectory(), { recursive: true });
  const dangling = lstatSync(entry, { throwIfNoEntry: false }) && !existsSync(entry);
  if (dangling) rmSync(entry, { force: true });
  const attempt = new ScratchDirectory(`${entry}.`);
  try {
    await fill(attempt.path);
    attempt.keep();
    symlinkSync(basename(attempt.path), entry);
  } catch (error) {
    attempt.remove();
    if (!existsSync(entry)) throw error;
  }
  return entry;
}
