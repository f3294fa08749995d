import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LOOPBACK, prerequisite } from '../../deploy/local-stack';
import { spawnCli } from '../support/cli';
import { outputOf, runProgram, type RunningProgram } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';

jest.setTimeout(600_000);
const scratch = scratchDirectories();
const running: RunningProgram[] = [];
afterAll(() => running.forEach((program) => program.kill('SIGKILL')));

interface Service {
  command: string[];
  ports?: { host_ip: string }[];
  volumes: { source: string; target: string }[];
  healthcheck: { test: string[] };
}
let services: Record<string, Service>;

beforeAll(async () => {
  const args = ['--file', 'deploy/compose.yaml', 'config', '--format', 'json'];
  ({ services } = JSON.parse(await outputOf(await prerequisite('compose'), args)));
});

it('is valid for Compose, and opens ports on loopback only', () => {
  const hosts = Object.values(services).flatMap(({ ports = [] }) => ports.map((port) => port.host_ip));
  expect(new Set(hosts)).toEqual(new Set([LOOPBACK]));
});

it("shows a live book when its commands run outside containers, on this run's servers", async () => {
  const [{ source, target }] = services.ingest.volumes;
  const config = join(scratch(), 'config.yaml');
  const [http, page] = [await freePort(), await freePort()];
  const swaps: Record<string, string> = {
    'kafka:19092': servers().kafka,
    'http://registry:8080/apis/ccompat/v6': servers().registry,
    'redis://redis:6379': servers().redis,
    'prefix: md': `prefix: ${uniquePrefix()}`,
    '{ port: 9400 }': `{ host: ${LOOPBACK}, port: ${http} }`,
  };
  for (const line of readFileSync(source, 'utf8').match(/127\.0\.0\.1:\d+/g) ?? []) {
    swaps[line] = `${LOOPBACK}:${await freePort()}`;
  }
  const swappable = new RegExp(
    Object.keys(swaps)
      .map((text) => text.replace(/[{}.]/g, '\\$&'))
      .join('|'),
    'g',
  );
  writeFileSync(
    config,
    readFileSync(source, 'utf8').replace(swappable, (text) => swaps[text]),
  );
  const words = { [target]: config, '0.0.0.0': LOOPBACK, 8080: String(page) };
  const start = (name: string) => running.push(spawnCli(services[name].command.map((word) => words[word] ?? word)));
  const waitFor = (what: string, condition: () => Promise<boolean>) =>
    until(async () => running.some(({ exitCode }) => exitCode !== null) || condition(), what, 240_000);

  start('ingest');
  await waitFor('ingest', async () => (await fetch(`http://${LOOPBACK}:${http}/readyz`)).ok);
  const [, , ...check] = services.ingest.healthcheck.test.map((word) => word.replace('9400', String(http)));
  expect(await runProgram(process.execPath, check)).toMatchObject({ code: 0 });
  start('exchange');
  start('gateway');
  await waitFor('a live book', async () => {
    const get = async (path: string) => (await fetch(`http://${LOOPBACK}:${page}/v1/${path}`)).text();
    const [id] = /optiq:\d+/.exec(await get('instruments')) ?? [];
    return (await get(`books/${id}`)).includes('"state":"LIVE"');
  });
  expect(running.filter(({ exitCode }) => exitCode !== null).map(({ output }) => output.stderr)).toEqual([]);
});
