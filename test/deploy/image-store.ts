import { chmodSync, existsSync } from 'node:fs';
import { prerequisite } from '../../deploy/local-stack';
import { outputOf } from '../support/program';
import { layOutBaseImage } from './base-image';

export const BASE_IMAGE = 'localhost/base';

export function buildahObstacle(): string | null {
  return process.platform === 'linux' && process.getuid?.() === 0 ? null : 'Buildah needs root on Linux here';
}

/** The build's npm is given this machine's registry, authorities and cache. */
async function npmSettings() {
  const get = async (key: string) => (await outputOf('npm', ['config', 'get', key])).trim();
  const env = [`npm_config_registry=${await get('registry')}`, 'npm_config_prefer_offline=true'];
  const volumes = [`${await get('cache')}:/root/.npm`];
  const authorities = process.env.NODE_EXTRA_CA_CERTS;
  if (authorities && existsSync(authorities)) {
    env.push('npm_config_cafile=/tmp/authorities.pem');
    volumes.push(`${authorities}:/tmp/authorities.pem:ro`);
  }
  return { env: env.map((each) => `--env=${each}`), volumes: volumes.map((each) => `--volume=${each}`) };
}

/** Buildah's images, in a directory. It starts with the base image, and never pulls one. */
export class ImageStore {
  private constructor(private readonly directory: string) {}

  static async open(directory: string) {
    chmodSync(directory, 0o777);
    const store = new ImageStore(directory);
    const base = await store.buildah('from', 'scratch');
    await layOutBaseImage(await store.buildah('mount', base));
    const { env } = await npmSettings();
    // With that command, it serves as Kubernetes' pause image too.
    await store.buildah('config', '--env=PATH=/usr/local/bin:/usr/bin:/bin', '--cmd=sleep infinity', ...env, base);
    await store.buildah('commit', '--quiet', '--rm', base, BASE_IMAGE);
    return store;
  }

  async buildah(...args: string[]) {
    const storage = [`--root=${this.directory}/images`, `--runroot=${this.directory}/run`, '--storage-driver=vfs'];
    const env = { BUILDAH_ISOLATION: 'chroot' };
    return (await outputOf(await prerequisite('buildah'), [...storage, ...args], { env })).trim();
  }

  /** Builds a checkout's own Dockerfile. */
  async build(checkout: string, tag: string) {
    const bases = ['NODE_IMAGE', 'DEBIAN_IMAGE'].map((name) => `--build-arg=${name}=${BASE_IMAGE}`);
    const { volumes } = await npmSettings();
    const flags = ['--pull-never', `--file=${checkout}/deploy/Dockerfile`, `--tag=${tag}`, ...bases, ...volumes];
    // npm opens more files at once than the 1,024 that Buildah would allow it.
    const files = (await outputOf('sh', ['-c', 'ulimit -Hn'])).trim();
    await this.buildah('build', `--ulimit=nofile=${files}:${files}`, ...flags, checkout);
  }

  /** As `docker save` would. */
  async save(tag: string, file: string) {
    await this.buildah('push', '--quiet', tag, `docker-archive:${file}:${tag}`);
  }
}
