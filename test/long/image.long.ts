import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildahObstacle, ImageStore } from '../deploy/image-store';
import { outputOf } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';
import { describeUnless } from '../support/skip';

jest.setTimeout(900_000);

describeUnless(buildahObstacle(), 'the image', () => {
  const scratch = scratchDirectories();
  let store: ImageStore;
  let container: string;
  const inside = (...command: string[]) => store.buildah('run', container, '--', ...command);

  beforeAll(async () => {
    store = await ImageStore.open(scratch());
    await store.build(PROJECT_ROOT, 'localhost/tickbridge');
    container = await store.buildah('from', '--pull-never', 'localhost/tickbridge');
  });

  it('starts tickbridge as a user who is not root and cannot change it', async () => {
    const { OCIv1 } = JSON.parse(await store.buildah('inspect', '--type=image', 'localhost/tickbridge'));
    expect(OCIv1.config).toMatchObject({ User: '65532:65532', Entrypoint: ['tickbridge'] });
    expect(await inside('node', '--print', 'process.getuid()')).toBe('65532');
    await expect(inside('sh', '-c', 'echo >>/app/dist/cli.js')).rejects.toThrow(/Permission denied/);
  });

  it('holds no source and no development tool', async () => {
    const app = join(await store.buildah('mount', container), 'app');
    const unwanted = [
      'libs',
      'services',
      'tools',
      ...['jest', 'nx', 'typescript'].map((name) => `node_modules/${name}`),
    ];
    expect(unwanted.filter((path) => existsSync(join(app, path)))).toEqual([]);
    const megabytes = parseInt(await outputOf('du', ['-sm', '--apparent-size', app]));
    process.stderr.write(`The image adds ${megabytes} MB to its base.\n`);
    expect(megabytes).toBeLessThan(100);
  });
});
