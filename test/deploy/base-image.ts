import { chmodSync, cpSync, mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onPath } from '../../deploy/local-stack';
import { outputOf } from '../support/program';

/** Lays out this machine's Node.js, npm and a shell as a root file system, so that the build needs no image registry. */
export async function layOutBaseImage(root: string) {
  const copy = (from: string, to = from) => cpSync(realpathSync(from), join(root, to), { recursive: true });
  const programs = {
    '/usr/local/bin/node': process.execPath,
    '/bin/sh': '/bin/sh',
    ...Object.fromEntries(['env', 'ln', 'sleep', 'test'].map((name) => [`/usr/bin/${name}`, onPath(name) as string])),
  };
  for (const [to, from] of Object.entries(programs)) {
    copy(from, to);
    for (const library of (await outputOf('ldd', [from])).match(/\/\S+/g) ?? []) copy(library);
  }
  // The native modules need it, though Node.js does not.
  const [libc] = /\/\S+\/libc\.so\.6/.exec(await outputOf('ldd', [process.execPath])) ?? [];
  if (libc !== undefined) copy(join(dirname(libc), 'librt.so.1'));
  copy(join(dirname(realpathSync(onPath('npm') as string)), '..'), '/usr/local/lib/node_modules/npm');
  symlinkSync('../lib/node_modules/npm/bin/npm-cli.js', join(root, 'usr/local/bin/npm'));
  for (const directory of ['etc', 'tmp', 'root']) mkdirSync(join(root, directory), { recursive: true });
  chmodSync(join(root, 'tmp'), 0o1777);
  writeFileSync(join(root, 'etc/passwd'), 'root:x:0:0::/root:/bin/sh\n');
  writeFileSync(join(root, 'etc/group'), 'root:x:0:\n');
}
