import { chmodSync, cpSync, mkdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onPath } from '../../deploy/local-stack';
import { nodeOfVersion } from '../support/node';
import { outputOf } from '../support/program';
import { PROJECT_ROOT } from '../support/root';

/** That of the Dockerfile's default base. */
export const NODE_MAJOR = Number(/\/node:(\d+)/.exec(readFileSync(join(PROJECT_ROOT, 'deploy/Dockerfile'), 'utf8'))[1]);

/** Lays out that Node.js, its npm and a shell as a root file system, so that the build needs no image registry. */
export async function layOutBaseImage(root: string) {
  const copy = (from: string, to = from) => cpSync(realpathSync(from), join(root, to), { recursive: true });
  const node = realpathSync(await nodeOfVersion(NODE_MAJOR));
  const programs = {
    '/usr/local/bin/node': node,
    '/bin/sh': '/bin/sh',
    ...Object.fromEntries(['env', 'ln', 'sleep', 'test'].map((name) => [`/usr/bin/${name}`, onPath(name) as string])),
  };
  for (const [to, from] of Object.entries(programs)) {
    copy(from, to);
    // A program may look for its libraries beside its own folder.
    for (const library of (await outputOf('ldd', [from])).match(/\/\S+/g) ?? [])
      copy(library, library.replace(`${dirname(from)}/../`, `${dirname(to)}/../`));
  }
  // The native modules need it, though Node.js does not.
  const [libc] = /\/\S+\/libc\.so\.6/.exec(await outputOf('ldd', [node])) ?? [];
  if (libc !== undefined) copy(join(dirname(libc), 'librt.so.1'));
  copy(join(dirname(realpathSync(join(node, '../npm'))), '..'), '/usr/local/lib/node_modules/npm');
  symlinkSync('../lib/node_modules/npm/bin/npm-cli.js', join(root, 'usr/local/bin/npm'));
  for (const directory of ['etc', 'tmp', 'root']) mkdirSync(join(root, directory), { recursive: true });
  chmodSync(join(root, 'tmp'), 0o1777);
  writeFileSync(join(root, 'etc/passwd'), 'root:x:0:0::/root:/bin/sh\n');
  writeFileSync(join(root, 'etc/group'), 'root:x:0:\n');
}
