import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { fillCache } from '../../deploy/local-stack';
import { cached } from '../../deploy/local-stack/cache';
import { NODE_MAJOR } from '../deploy/base-image';
import { BASE_IMAGE, ImageStore } from '../deploy/image-store';
import { isolated, kubeletObstacle } from '../kubelets/isolation';
import { clusterPrograms } from '../kubelets/programs';
import { IMAGE } from '../kubelets/site';
import { spawnProgram } from '../support/program';
import { RELEASE, releaseObstacle, unpackRelease } from '../support/release';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';
import { describeUnless } from '../support/skip';

jest.setTimeout(3_600_000);

describeUnless(kubeletObstacle() ?? releaseObstacle(), 'the chart on two real kubelets', () => {
  const scratch = scratchDirectories();

  /** The archives of the pause image, the release's and this checkout's, each with the tag that its chart expects. */
  async function buildImages() {
    const store = await ImageStore.open(scratch());
    const build = async (checkout: string, into: string) => {
      const { appVersion } = parse(readFileSync(join(checkout, 'helm/tickbridge/Chart.yaml'), 'utf8'));
      await store.build(checkout, `${IMAGE}:${appVersion}`);
      await store.save(`${IMAGE}:${appVersion}`, join(into, 'image.tar'));
    };
    const [base, current] = [scratch(), scratch()];
    await store.save(BASE_IMAGE, join(base, 'image.tar'));
    const release = await cached('release-image', [RELEASE, NODE_MAJOR], async (into) => {
      const checkout = scratch();
      await unpackRelease(checkout);
      await build(checkout, into);
    });
    await build(PROJECT_ROOT, current);
    return [base, release, current].map((folder) => join(folder, 'image.tar'));
  }

  it('has each trade once through an upgrade, a lost node, a drain and a new password', async () => {
    await Promise.all([fillCache(), clusterPrograms()]);
    const directory = scratch();
    const env = {
      CLUSTER_IMAGES: JSON.stringify(await buildImages()),
      CLUSTER_DIRECTORY: directory,
      TMPDIR: directory,
    };
    const jest = [require.resolve('jest/bin/jest'), '--runInBand', '--forceExit', '--verbose'];
    const steps = '--testMatch=<rootDir>/test/kubelets/trading-day.ts';
    const run = spawnProgram('unshare', isolated(process.execPath, ...jest, steps), { env });
    run.stderr.pipe(process.stderr, { end: false });
    expect((await run.result).code).toBe(0);
  });
});
