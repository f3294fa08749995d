import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../../package.json';
import { outputOf } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { copyProject } from '../support/scratch';
import { describePackage } from './installed-package';

async function packedTarball(scratch: () => string): Promise<string> {
  const destination = scratch();
  await outputOf('npm', ['pack', '--pack-destination', destination], {
    cwd: copyProject(scratch(), { linkDependencies: true }),
  });
  return join(destination, `tickbridge-${version}.tgz`);
}

describePackage("npm pack's tarball", packedTarball);

it('has a lock file that names no host to download from', () => {
  const { packages } = JSON.parse(readFileSync(join(PROJECT_ROOT, 'package-lock.json'), 'utf8'));
  expect(Object.keys(packages).filter((path) => packages[path].resolved)).toEqual([]);
});
