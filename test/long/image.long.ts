import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { prerequisite } from '../../deploy/local-stack';
import { outputOf } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { describeUnless } from '../support/skip';
import { layOutBaseImage } from '../deploy/base-image';

jest.setTimeout(900_000);
const obstacle = process.platform === 'linux' && process.getuid?.() === 0 ? null : 'Buildah needs root on Linux here';

describeUnless(obstacle, 'the image', () => {
  const scratch = scratchDirectories();
  let store: string;
  let data: string;
  let container: string;

  async function buildah(...args: string[]) {
    const storage = [`--root=${store}/images`, `--runroot=${store}/run`, '--storage-driver=vfs'];
    const env = { BUILDAH_ISOLATION: 'chroot' };
    return (await outputOf(await prerequisite('buildah'), [...storage, ...args], { env })).trim();
  }

  const inside = (...command: string[]) => buildah('run', `--volume=${data}:/data`, container, '--', ...command);

  /** The build's npm is given this machine's registry, authorities and cache. */
  async function npmSettings() {
    const get = async (key: string) => (await outputOf('npm', ['config', 'get', key])).trim();
    const env = [`npm_config_registry=${await get('registry')}`, 'npm_config_prefer_offline=true'];
    const volumes = [`${await get('cache')}:/root/.npm`];
    const authorities = process.env.NODE_EXTRA_CA_CERTS;
    if (authorities && existsSync(authorities)) {
      env.push('NODE_EXTRA_CA_CERTS=/tmp/authorities.pem');
      volumes.push(`${authorities}:/tmp/authorities.pem:ro`);
    }
    return { env: env.map((each) => `--env=${each}`), volumes: volumes.map((each) => `--volume=${each}`) };
  }

  beforeAll(async () => {
    [store, data] = [scratch(), scratch()];
    for (const directory of [store, data]) chmodSync(directory, 0o777);
    const base = await buildah('from', 'scratch');
    const root = await buildah('mount', base);
    await layOutBaseImage(root);
    const { env, volumes } = await npmSettings();
    await buildah('config', '--env=PATH=/usr/local/bin:/usr/bin:/bin', ...env, base);
    await buildah('commit', '--quiet', '--rm', base, 'localhost/base');
    const bases = ['NODE_IMAGE', 'DEBIAN_IMAGE'].map((name) => `--build-arg=${name}=localhost/base`);
    const flags = ['--pull-never', '--file=deploy/Dockerfile', '--tag=localhost/tickbridge', ...bases, ...volumes];
    // npm opens more files at once than the 1,024 that Buildah would allow it.
    const files = (await outputOf('sh', ['-c', 'ulimit -Hn'])).trim();
    await buildah('build', `--ulimit=nofile=${files}:${files}`, ...flags, PROJECT_ROOT);
    container = await buildah('from', '--pull-never', 'localhost/tickbridge');
  });

  it('starts tickbridge as a user who is not root and cannot change it', async () => {
    const { OCIv1 } = JSON.parse(await buildah('inspect', '--type=image', 'localhost/tickbridge'));
    expect(OCIv1.config).toMatchObject({ User: '65532:65532', Entrypoint: ['tickbridge'] });
    expect(await inside('node', '--print', 'process.getuid()')).toBe('65532');
    await expect(inside('sh', '-c', 'echo >>/app/dist/cli.js')).rejects.toThrow(/Permission denied/);
  });

  it('holds no source and no development tool', async () => {
    const app = join(await buildah('mount', container), 'app');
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

  it('publishes a simulated day, with the native LZ4 and CRC', async () => {
    const { kafka, registry } = servers();
    const config = JSON.stringify({
      kafka: { brokers: [kafka], partitions: 1, compression: 'lz4' },
      registry: { url: registry },
    });
    const flags = `--config /data/config.yaml --prefix ${uniquePrefix()}`;
    const script = [
      'echo "$0" >/data/config.yaml',
      'tickbridge simulate --duration 2 --out /data/day.pcap >&2',
      `tickbridge replay /data/day.pcap ${flags} >&2`,
      `tickbridge tail trades --from-beginning --stop-at-end --json ${flags}`,
    ];
    const [first] = (await inside('sh', '-ec', script.join('\n'), config)).split('\n');
    expect(first).toMatch(/"tradeId":"/);
  });
});
