import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, downloadsDirectory } from './cache';
import { prerequisite } from './prerequisites';
import { announce, runTool } from './run-tool';

const PLUGIN = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1';
const SYSTEM_TRUST_STORES = ['/etc/ssl/certs/java/cacerts', '/etc/pki/java/cacerts'];

function pom(artifacts: readonly string[]): string {
  const dependencies = artifacts.map((artifact) => {
    const [group, name, version] = artifact.split(':');
    return `<dependency><groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version></dependency>`;
  });
  return `<project><modelVersion>4.0.0</modelVersion>
<groupId>tickbridge</groupId><artifactId>download</artifactId><version>0</version>
<dependencies>${dependencies.join('\n')}</dependencies></project>\n`;
}

async function javaHome(): Promise<string | undefined> {
  const settings = await runTool('find Java', await prerequisite('java'), ['-XshowSettings:properties', '-version']);
  return /java\.home = (.*)/.exec(settings)?.[1];
}

/** A Java that we installed brings its own certificates, and would refuse a mirror that this machine trusts. */
async function trustStoreFlags(): Promise<string[]> {
  const ours = (await prerequisite('java')).startsWith(downloadsDirectory());
  const store = SYSTEM_TRUST_STORES.find((path) => existsSync(path));
  return ours && store ? [`-Djavax.net.ssl.trustStore=${store}`] : [];
}

/** Maven honours the user's mirror. A local repository is not safe for several runs to fill, so each names its own. */
export async function runMaven(what: string, cwd: string, repository: string, goal: string[]): Promise<void> {
  const env = {
    ...process.env,
    JAVA_HOME: await javaHome(),
    MAVEN_OPTS: ['-XX:TieredStopAtLevel=1', ...(await trustStoreFlags()), process.env.MAVEN_OPTS ?? ''].join(' '),
  };
  const flags = ['--batch-mode', '--quiet', '--strict-checksums', `-Dmaven.repo.local=${repository}`];
  await runTool(what, await prerequisite('maven'), [...flags, ...goal], { cwd, env });
}

async function maven(name: string, directory: string, dependencies: readonly string[], goal: string[]): Promise<void> {
  announce(`Downloading ${name} with Maven (once only).`);
  const repository = join(directory, 'repository');
  writeFileSync(join(directory, 'pom.xml'), pom(dependencies));
  await runMaven(`download ${name}`, directory, repository, [...goal, `-DoutputDirectory=${directory}`]);
  rmSync(repository, { recursive: true });
}

/**
 * Downloads artifacts (`group:name:version`) with all that they need at run time, once.
 * Returns the directory of their jars: `${directory}/*` is a class path.
 */
export function fetchJars(name: string, artifacts: readonly string[]): Promise<string> {
  return cached(name, artifacts, (directory) =>
    maven(name, directory, artifacts, [`${PLUGIN}:copy-dependencies`, '-DincludeScope=runtime']),
  );
}

/** Downloads and unpacks an archive (`group:name:version:type:classifier`), once. Returns its directory. */
export function fetchArchive(name: string, artifact: string): Promise<string> {
  return cached(name, artifact, (directory) =>
    maven(name, directory, [], [`${PLUGIN}:unpack`, `-Dartifact=${artifact}`]),
  );
}
