import { join } from 'node:path';
import { runTool } from '../../deploy/local-stack';

/** Docker or Buildah, which take the same arguments for a build. */
export interface Builder {
  kind: 'docker' | 'buildah';
  path: string;
  env?: NodeJS.ProcessEnv;
}

/** The flags for another base image. It stands for every stage's, so that no other is pulled. */
export function basedOn(image: string): string[] {
  return ['NODE_IMAGE', 'DEBIAN_IMAGE'].map((name) => `--build-arg=${name}=${image}`);
}

/** Builds a checkout's own Dockerfile. */
export async function buildImage(builder: Builder, checkout: string, tag: string, flags: string[]): Promise<void> {
  const args = ['build', `--file=${join(checkout, 'deploy/Dockerfile')}`, `--tag=${tag}`, ...flags];
  if (builder.kind === 'buildah') {
    // npm opens more files at once than the 1,024 that Buildah would allow it.
    const files = (await runTool('read the limit of open files', 'sh', ['-c', 'ulimit -Hn'])).trim();
    args.push(`--ulimit=nofile=${files}:${files}`);
  }
  await runTool('build the image', builder.path, [...args, checkout], { env: builder.env });
}

/** Writes a file that `docker load` takes. */
export async function saveImage({ kind, path, env }: Builder, tag: string, file: string): Promise<void> {
  const args = kind === 'docker' ? ['save', `--output=${file}`, tag] : ['push', tag, `docker-archive:${file}:${tag}`];
  await runTool('save the image', path, args, { env });
}
