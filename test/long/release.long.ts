import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../../package.json';
import { NODE_MAJOR } from '../deploy/base-image';
import { BASE_IMAGE, buildahObstacle, ImageStore } from '../deploy/image-store';
import { helm, SITE } from '../helm/chart';
import { outputOf } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { copyProject, scratchDirectories } from '../support/scratch';
import { describeUnless } from '../support/skip';
import { describePackage } from '../tooling/installed-package';

jest.setTimeout(900_000);

describeUnless(buildahObstacle(), 'a release', () => {
  const scratch = scratchDirectories();
  let store: ImageStore;
  let out: string;
  let container: string;
  const inside = (...command: string[]) => store.buildah('run', container, '--', ...command);

  beforeAll(async () => {
    store = await ImageStore.open(scratch());
    const cwd = copyProject(scratch(), { linkDependencies: true });
    await outputOf('npx', ['tsx', 'tools/release-schemas.ts'], { cwd });
    const forBuild = (await store.buildFlags()).map((flag) => `--build-flag=${flag}`);
    const flags = ['--builder=buildah', `--base=${BASE_IMAGE}`, ...forBuild];
    await outputOf('npm', ['run', 'release', '--', ...flags], { cwd, env: store.builder.env });
    out = join(cwd, `out/tickbridge-${version}`);
    container = await store.buildah('from', `docker-archive:${out}/tickbridge-image-${version}.tar`);
  });

  it('is one folder, with the schemas and a checksum of every file', async () => {
    const archives = [`${version}.tgz`, `chart-${version}.tgz`, `image-${version}.tar`];
    const schemas = readdirSync(join(PROJECT_ROOT, 'schemas')).map((name) => `schemas/${name}`);
    const files = ['CHANGELOG.md', ...schemas, ...archives.map((name) => `tickbridge-${name}`)];
    expect(await outputOf('sha256sum', ['--check', 'SHA256SUMS'], { cwd: out })).toBe(
      files.map((name) => `${name}: OK\n`).join(''),
    );
    expect(readdirSync(join(out, '..'))).toEqual([`tickbridge-${version}`]);
  });

  it("has a chart that asks for its image, and an image of the package's version", async () => {
    const { stdout } = await helm(['template', 'md', join(out, `tickbridge-chart-${version}.tgz`), '--values', SITE]);
    expect(new Set(stdout.match(/(?<=image: "?)[^"\s]+/g))).toEqual(
      new Set([`registry.example.com/tickbridge:${version}`]),
    );
    const manifest = await outputOf('tar', ['-xOf', `tickbridge-image-${version}.tar`, 'manifest.json'], { cwd: out });
    expect(JSON.parse(manifest)[0].RepoTags).toContain(`docker.io/library/tickbridge:${version}`);
    expect(await inside('node', '/usr/local/bin/tickbridge', '--version')).toBe(version);
  });

  it('has an image that starts tickbridge as a user who is not root and cannot change it', async () => {
    const { OCIv1 } = JSON.parse(await store.buildah('inspect', container));
    expect(OCIv1.config).toMatchObject({ User: '65532:65532', Entrypoint: ['tickbridge'] });
    expect(await inside('node', '--print', 'process.getuid()')).toBe('65532');
    await expect(inside('sh', '-c', 'echo >>/app/dist/cli.js')).rejects.toThrow(/Permission denied/);
  });

  it("has an image that turns a compressed capture into Parquet, on its base's Node.js", async () => {
    expect(await inside('node', '--version')).toMatch(`v${NODE_MAJOR}.`);
    const script = `cd /tmp
      tickbridge simulate --duration 10 --out day.pcap.gz
      tickbridge replay day.pcap.gz --out out --format parquet
      tickbridge history trades --archive out`;
    expect(await inside('sh', '-ec', script)).toMatch(/NEW/);
  });

  it('has an image with no source and no development tool', async () => {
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

  describePackage('the release', async () => join(out, `tickbridge-${version}.tgz`));
});
