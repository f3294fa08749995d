/** Finds the programs that the local stack needs, and installs a missing one where that needs no sudo. */
import { accessSync, constants, existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { cached, cachePath } from './cache';
import { type Prerequisite, type PrerequisiteName, PREREQUISITES } from './programs';
import { announce, runTool } from './run-tool';

export type { Prerequisite, PrerequisiteName };

function searchPath(): string[] {
  return (process.env.PATH ?? '').split(delimiter).filter(Boolean);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function onPath(program: string): string | undefined {
  return searchPath()
    .map((directory) => join(directory, program))
    .find(isExecutable);
}

async function isFit(needed: Prerequisite, path: string): Promise<boolean> {
  if (!isExecutable(path)) return false;
  // Maven cannot be asked anything before Java is found.
  if (needed.probe.length === 0) return true;
  return runTool('probe', path, needed.probe).then(needed.fit ?? (() => true), () => false);
}

async function find(needed: Prerequisite): Promise<string | undefined> {
  const directories = [...searchPath(), join(cachePath(needed.program, needed.conda ?? []), 'env', 'bin')];
  if (process.env.JAVA_HOME) directories.unshift(join(process.env.JAVA_HOME, 'bin'));
  // Homebrew keeps a versioned formula off the PATH.
  const brew = onPath('brew');
  if (brew && needed.brew) directories.push(join(brew, '..', '..', 'opt', needed.brew, 'bin'));
  for (const directory of directories) {
    for (const name of [needed.program, ...(needed.aliases ?? [])]) {
      const path = join(directory, name);
      if (await isFit(needed, path)) return path;
    }
  }
  return undefined;
}

interface Installer {
  how: string;
  install(): Promise<unknown>;
}

/** In order of least effect on the machine: a conda environment touches only our cache. */
function installers(needed: Prerequisite): Installer[] {
  const purpose = `install ${needed.title}`;
  const found: Installer[] = [];
  const conda = onPath('micromamba') ?? onPath('mamba') ?? onPath('conda');
  const { conda: condaPackages, brew: formula } = needed;
  if (conda && condaPackages) {
    const create = ['create', '--yes', '--quiet', '--override-channels', '--channel', 'conda-forge', '--prefix'];
    found.push({
      how: 'from conda-forge, into the cache',
      install: () =>
        cached(needed.program, condaPackages, async (directory) => {
          await runTool(purpose, conda, [...create, join(directory, 'env'), ...condaPackages]);
        }),
    });
  }
  const apt = onPath('apt-get');
  if (apt && needed.apt && process.getuid?.() === 0) {
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    const install = ['-o', 'DPkg::Lock::Timeout=120', 'install', '--yes', '--no-install-recommends', ...needed.apt];
    found.push({
      how: 'with apt-get',
      install: () => runTool(purpose, apt, ['update'], { env }).then(() => runTool(purpose, apt, install, { env })),
    });
  }
  const brew = onPath('brew');
  if (brew && formula)
    found.push({ how: 'with Homebrew', install: () => runTool(purpose, brew, ['install', formula]) });
  return found;
}

function installCommand({ brew, dnf, apt, conda }: Prerequisite): string {
  if (process.platform === 'darwin') {
    if (brew) return `brew install ${brew}`;
  } else if (existsSync('/etc/redhat-release')) {
    if (dnf) return `sudo dnf install ${dnf.join(' ')}`;
  } else if (apt) return `sudo apt-get install ${apt.join(' ')}`;
  return conda ? `micromamba install --channel conda-forge ${conda.join(' ')}` : "this system's package manager";
}

async function findOrInstall(needed: Prerequisite): Promise<string> {
  const present = await find(needed);
  if (present) return present;
  for (const installer of installers(needed)) {
    announce(`${needed.title} is missing: installing it ${installer.how}.`);
    await installer.install().catch((error: Error) => announce(error.message));
    const installed = await find(needed);
    if (installed) return installed;
  }
  throw new Error(`${needed.title} is needed and was not found. Install it with:\n  ${installCommand(needed)}`);
}

const located = new Map<Prerequisite, string>();
let lastSearch: Promise<unknown> = Promise.resolve();

/**
 * The path of a program that is fit for use: one of `programs.ts` by name, or any other by its description.
 * Searches take turns, since package managers do not share.
 */
export function prerequisite(wanted: PrerequisiteName | Prerequisite): Promise<string> {
  const needed = typeof wanted === 'string' ? PREREQUISITES[wanted] : wanted;
  const search = lastSearch.then(async () => {
    const path = located.get(needed) ?? (await findOrInstall(needed));
    located.set(needed, path);
    return path;
  });
  lastSearch = search.catch(() => undefined);
  return search;
}
