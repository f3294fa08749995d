/** `npm run release`: builds the npm package, the chart and the image into one folder. It publishes nothing. */
import { createHash } from 'node:crypto';
import { cpSync, createReadStream, existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { announce, onPath, prerequisite, runTool, ScratchDirectory } from '../../deploy/local-stack';
import { ROOT } from '../checkout';
import { checkSchemasAreFrozen } from './frozen-schemas';
import { basedOn, type Builder, buildImage, saveImage } from './image';
import { versionOf } from './version';

interface Flags {
  out?: string;
  image: boolean;
  builder?: Builder['kind'];
  base?: string;
  buildFlag?: string[];
}

const BUILDERS = ['docker', 'buildah'] as const;

function findBuilder(wanted: Flags['builder']): Builder {
  const kinds = wanted === undefined ? BUILDERS : [wanted];
  for (const kind of kinds) {
    const path = onPath(kind);
    if (path !== undefined) return { kind, path };
  }
  throw new Error(`The image needs ${kinds.join(' or ')} on the PATH.`);
}

async function addImage(
  folder: string,
  version: string,
  { builder: kind, base, buildFlag = [] }: Flags,
): Promise<void> {
  const [builder, tag] = [findBuilder(kind), `tickbridge:${version}`];
  announce(`Building the image ${tag} with ${builder.kind}.`);
  const flags = [`--label=org.opencontainers.image.version=${version}`, ...buildFlag];
  if (base !== undefined) flags.push(...basedOn(base));
  await buildImage(builder, ROOT, tag, flags);
  await saveImage(builder, tag, join(folder, `tickbridge-image-${version}.tar`));
}

async function addChart(folder: string, version: string): Promise<void> {
  announce('Packaging the chart.');
  const args = ['package', join(ROOT, 'helm/tickbridge'), `--destination=${folder}`];
  await runTool('package the chart', await prerequisite('helm'), args);
  // Helm and npm give their files the same name.
  renameSync(join(folder, `tickbridge-${version}.tgz`), join(folder, `tickbridge-chart-${version}.tgz`));
}

async function addPackage(folder: string): Promise<void> {
  announce('Building the npm package.');
  // A user's own ignore-scripts would skip the build, and pack whatever dist/ held.
  const args = ['pack', '--ignore-scripts=false', `--pack-destination=${folder}`];
  await runTool('build the npm package', 'npm', args, { cwd: ROOT });
}

async function addChecksums(folder: string): Promise<void> {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  let lines = '';
  for (const path of files.map(({ parentPath, name }) => join(parentPath, name)).sort()) {
    const hash = createHash('sha256');
    for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
    lines += `${hash.digest('hex')}  ${relative(folder, path)}\n`;
  }
  writeFileSync(join(folder, 'SHA256SUMS'), lines);
}

async function release(flags: Flags): Promise<void> {
  const version = versionOf(ROOT);
  checkSchemasAreFrozen(ROOT);
  const out = resolve(process.env.INIT_CWD ?? '', flags.out ?? join(ROOT, 'out', `tickbridge-${version}`));
  if (existsSync(out)) throw new Error(`${out} exists already. Remove it, or name another folder with --out.`);
  mkdirSync(dirname(out), { recursive: true });
  // The folder gets its name only when it is whole.
  const scratch = new ScratchDirectory(`${out}.`);
  const folder = join(scratch.path, 'release');
  try {
    cpSync(join(ROOT, 'schemas'), join(folder, 'schemas'), { recursive: true });
    cpSync(join(ROOT, 'CHANGELOG.md'), join(folder, 'CHANGELOG.md'));
    if (flags.image) {
      await addImage(folder, version, flags).catch((cause: Error) => {
        throw new Error(`${cause.message}\nTo build the rest without it: npm run release -- --no-image`, { cause });
      });
    }
    await addChart(folder, version);
    await addPackage(folder);
    await addChecksums(folder);
    renameSync(folder, out);
  } finally {
    scratch.remove();
  }
  console.log([`${out} holds release ${version}. Nothing was published.`, ...readdirSync(out)].join('\n  '));
}

new Command('npm run release --')
  .option('--out <dir>', 'a folder that does not exist yet (default: out/tickbridge-VERSION)')
  .option('--no-image', 'leave out the image')
  .addOption(new Option('--builder <name>', 'what builds the image (default: the first on the PATH)').choices(BUILDERS))
  .option('--base <image>', 'another base image, with Node.js, npm and a shell')
  .option('--build-flag <flag...>', "more for the image's build, as in --build-flag=--platform=linux/amd64")
  .action(release)
  .parseAsync()
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
