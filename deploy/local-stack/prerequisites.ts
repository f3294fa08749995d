/** Finds the programs that the local stack needs, and installs a missing one where that needs no sudo. */
import { accessSync, constants, existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { cached, cachePath } from './cache';
import { announce, runTool } from './run-tool';

interface Prerequisite {
  title: string;
  program: string;
  /** Arguments with which a fit program succeeds, and what it then prints. */
  probe: string[];
  fit?: (output: string) => boolean;
  conda: string[];
  apt: string[];
  dnf: string[];
  brew: string;
}

const OLDEST_JAVA = 17;

const PREREQUISITES = {
  java: {
    title: `Java ${OLDEST_JAVA} or later`,
    program: 'java',
    probe: ['-version'],
    fit: (output) => Number(/version "(\d+)/.exec(output)?.[1]) >= OLDEST_JAVA,
    conda: ['openjdk=17'],
    apt: ['default-jre-headless'],
    dnf: ['java-latest-openjdk-headless'],
    brew: 'openjdk@17',
  },
  maven: {
    title: 'Maven',
    program: 'mvn',
    probe: [],
    conda: ['maven', 'openjdk=17'],
    apt: ['maven'],
    dnf: ['maven'],
    brew: 'maven',
  },
  redis: {
    title: 'Redis',
    program: 'redis-server',
    probe: ['--version'],
    conda: ['redis-server'],
    apt: ['redis-server'],
    dnf: ['redis'],
    brew: 'redis',
  },
  python: {
    title: 'Python 3.9 or later with venv',
    program: 'python3',
    probe: ['-c', 'import sys, venv, ensurepip; sys.exit(sys.version_info < (3, 9))'],
    conda: ['python=3.11', 'pip'],
    apt: ['python3', 'python3-venv'],
    dnf: ['python3'],
    brew: 'python3',
  },
} satisfies Record<string, Prerequisite>;

export type PrerequisiteName = keyof typeof PREREQUISITES;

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
  const directories = [...searchPath(), join(cachePath(needed.program, needed.conda), 'env', 'bin')];
  if (process.env.JAVA_HOME) directories.unshift(join(process.env.JAVA_HOME, 'bin'));
  // Homebrew keeps a versioned formula off the PATH.
  const brew = onPath('brew');
  if (brew) directories.push(join(brew, '..', '..', 'opt', needed.brew, 'bin'));
  for (const directory of directories) {
    const path = join(directory, needed.program);
    if (await isFit(needed, path)) return path;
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
  if (conda) {
    const create = ['create', '--yes', '--quiet', '--override-channels', '--channel', 'conda-forge', '--prefix'];
    found.push({
      how: 'from conda-forge, into the cache',
      install: () =>
        cached(needed.program, needed.conda, async (directory) => {
          await runTool(purpose, conda, [...create, join(directory, 'env'), ...needed.conda]);
        }),
    });
  }
  const apt = onPath('apt-get');
  if (apt && process.getuid?.() === 0) {
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    const install = ['-o', 'DPkg::Lock::Timeout=120', 'install', '--yes', '--no-install-recommends', ...needed.apt];
    found.push({
      how: 'with apt-get',
      install: () => runTool(purpose, apt, ['update'], { env }).then(() => runTool(purpose, apt, install, { env })),
    });
  }
  const brew = onPath('brew');
  if (brew) found.push({ how: 'with Homebrew', install: () => runTool(purpose, brew, ['install', needed.brew]) });
  return found;
}

function installCommand(needed: Prerequisite): string {
  if (process.platform === 'darwin') return `brew install ${needed.brew}`;
  if (existsSync('/etc/redhat-release')) return `sudo dnf install ${needed.dnf.join(' ')}`;
  return `sudo apt-get install ${needed.apt.join(' ')}`;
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

const located = new Map<PrerequisiteName, string>();
let lastSearch: Promise<unknown> = Promise.resolve();

/** The path of a program that is fit for use. Searches take turns, since package managers do not share. */
export function prerequisite(name: PrerequisiteName): Promise<string> {
  const search = lastSearch.then(async () => {
    const path = located.get(name) ?? (await findOrInstall(PREREQUISITES[name]));
    located.set(name, path);
    return path;
  });
  lastSearch = search.catch(() => undefined);
  return search;
}
