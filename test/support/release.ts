import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { cached } from '../../deploy/local-stack/cache';
import { outputOf } from './program';
import { PROJECT_ROOT } from './root';

/** The commit of the last release. */
export const RELEASE = '00dfbad';

/** Why the release cannot be had, or null. */
export function releaseObstacle(): string | null {
  const { status } = spawnSync('git', ['cat-file', '-e', RELEASE], { cwd: PROJECT_ROOT });
  return status === 0 ? null : 'this checkout lacks the history';
}

export async function unpackRelease(folder: string): Promise<void> {
  await outputOf('git', ['archive', `--output=${join(folder, 'source.tar')}`, RELEASE], { cwd: PROJECT_ROOT });
  await outputOf('tar', ['-xf', 'source.tar'], { cwd: folder });
}

/** The root of the release, installed and built in the cache. */
export function builtRelease(): Promise<string> {
  return cached('release', RELEASE, async (folder) => {
    await unpackRelease(folder);
    await outputOf('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: folder });
    await outputOf('npx', ['tsx', 'tools/build.ts', '--code-only'], { cwd: folder });
  });
}
