import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { prerequisite } from '../../deploy/local-stack';
import { basedOn, type Builder, buildImage, saveImage } from '../../tools/release/image';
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
  private constructor(readonly builder: Builder) {}

  static async open(directory: string) {
    chmodSync(directory, 0o777);
    const settings = join(directory, 'storage.conf');
    const places = `graphroot = "${directory}/images"\nrunroot = "${directory}/run"`;
    writeFileSync(settings, `[storage]\ndriver = "vfs"\n${places}\n`);
    const store = new ImageStore({
      kind: 'buildah',
      path: await prerequisite('buildah'),
      env: { ...process.env, CONTAINERS_STORAGE_CONF: settings, BUILDAH_ISOLATION: 'chroot' },
    });
    const base = await store.buildah('from', 'scratch');
    await layOutBaseImage(await store.buildah('mount', base));
    const { env } = await npmSettings();
    // With that command, it serves as Kubernetes' pause image too.
    await store.buildah('config', '--env=PATH=/usr/local/bin:/usr/bin:/bin', '--cmd=sleep infinity', ...env, base);
    await store.buildah('commit', '--quiet', '--rm', base, BASE_IMAGE);
    return store;
  }

  async buildah(...args: string[]) {
    return (await outputOf(this.builder.path, args, { env: this.builder.env })).trim();
  }

  /** Those that keep a build from any image registry, and give it npm's cache. */
  async buildFlags() {
    return ['--pull-never', ...(await npmSettings()).volumes];
  }

  async build(checkout: string, tag: string) {
    await buildImage(this.builder, checkout, tag, [...basedOn(BASE_IMAGE), ...(await this.buildFlags())]);
  }

  save(tag: string, file: string) {
    return saveImage(this.builder, tag, file);
  }
}
