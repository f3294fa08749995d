import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { confinedTo, QUICK_JVM } from './jvm';
import { fetchArchive } from './maven';
import { ask, freePort, LOOPBACK } from './ports';
import { prerequisite } from './prerequisites';
import { Server } from './server';

const ARTIFACT = 'io.apicurio:apicurio-registry-app:2.3.1.Final:tar.gz:all';
const CONFLUENT_API = '/apis/ccompat/v6';

export async function registryJar(): Promise<string> {
  const directory = await fetchArchive('apicurio', ARTIFACT);
  const jar = readdirSync(directory).find((name) => name.endsWith('-runner.jar'));
  if (!jar) throw new Error(`${directory} holds no *-runner.jar. Remove it, and it will be downloaded again.`);
  return join(directory, jar);
}

/**
 * Starts Apicurio Registry. Its address is the URL of its Confluent API.
 * It keeps schemas in memory, so a restart forgets them; `pause` is the outage that does not.
 */
export async function startRegistry(options: { port?: number } = {}): Promise<Server> {
  const java = await prerequisite('java');
  const jar = await registryJar();
  const port = options.port ?? (await freePort());
  const settings = [`-Dquarkus.http.host=${LOOPBACK}`, `-Dquarkus.http.port=${port}`, '-Dquarkus.log.level=WARN'];
  const listSubjects = `GET ${CONFLUENT_API}/subjects HTTP/1.1\r\nHost: ${LOOPBACK}:${port}\r\n\r\n`;
  return Server.start({
    name: 'The schema registry',
    address: `http://${LOOPBACK}:${port}${CONFLUENT_API}`,
    port,
    prepare: async (directory) => [java, ...QUICK_JVM, '-Xmx512m', ...confinedTo(directory), ...settings, '-jar', jar],
    answers: async () => String(await ask(port, listSubjects)).startsWith('HTTP/1.1 200'),
  });
}
