import { cpSync, realpathSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { ScratchDirectory } from '../../deploy/local-stack/tether';
import { PROJECT_ROOT } from './root';

const NOT_IN_A_CLONE = new Set(['.git', '.nx', 'node_modules', 'dist', 'coverage', 'out']);

/** Call in a `describe`. Gives a maker of empty directories, which are removed after its tests. */
export function scratchDirectories(): () => string {
  const made: ScratchDirectory[] = [];
  afterAll(() => made.forEach((directory) => directory.remove()));
  return () => {
    const directory = new ScratchDirectory(join(realpathSync(tmpdir()), 'tickbridge-'));
    made.push(directory);
    return directory.path;
  };
}

/** Copies the project as a fresh clone would have it, uncommitted changes included. */
export function copyProject(to: string, options: { linkDependencies?: boolean } = {}): string {
  cpSync(PROJECT_ROOT, to, { recursive: true, filter: (path) => !NOT_IN_A_CLONE.has(relative(PROJECT_ROOT, path)) });
  if (options.linkDependencies) symlinkSync(join(PROJECT_ROOT, 'node_modules'), join(to, 'node_modules'));
  return to;
}
