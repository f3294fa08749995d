import { randomUUID } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { writeFileSync } from 'node:fs';
import { loadConfig } from '@tickbridge/config';
import { Redis } from 'ioredis';
import { LOOPBACK } from '../../deploy/local-stack';
import { ciValues, Release } from '../helm/chart';
import { PodSandbox } from '../helm/pod-sandbox';
import { CHANNEL, SYMBOL, TinyFeed } from '../source/feed';
import { runCli, spawnCli } from '../support/cli';
import type { RunningProgram } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';
import { type Certificates, makeCertificates, PASSPHRASE } from './certificates';
import { PASSWORDS, startRegistryFront, startSecureKafka, startSecureRedis, USER } from './secure-servers';

jest.setTimeout(600_000);
const scratch = scratchDirectories();
const prefix = uniquePrefix();
const TOKEN = 'hush-token-of-the-gateway';
const WRONG = 'hush-wrong';
const TRUSTING = { ca: 'ca.crt' };
const MUTUAL = { ca: 'ca.crt', cert: 'client.crt', key: 'client.key' };
/** With stack traces, so that the most is said. */
const ENV = { TICKBRIDGE_DEBUG: '1', SCRAM: PASSWORDS.scram };

let files: Certificates;
let kafka: Awaited<ReturnType<typeof startSecureKafka>>;
let redis: Awaited<ReturnType<typeof startSecureRedis>>;
let registry: Awaited<ReturnType<typeof startRegistryFront>>;
const running: RunningProgram[] = [];

beforeAll(async () => {
  files = await makeCertificates(scratch());
  writeFileSync(files.path('plain.txt'), `${PASSWORDS.plain}\r\n`);
  [kafka, redis, registry] = await Promise.all([
    startSecureKafka(files),
    startSecureRedis(files),
    startRegistryFront(files),
  ]);
});

afterAll(async () => {
  for (const program of running) program.kill('SIGKILL');
  registry?.stop();
  await Promise.all([kafka?.server.stop(), redis?.server.stop()]);
});

/** Neither as it is, nor encoded as basic authentication, SASL or a URL would. */
function expectNoSecret(said: string) {
  const passwords = [...Object.values(PASSWORDS), WRONG];
  const logins = passwords.flatMap((password) => [`${USER}:${password}`, `\0${USER}\0${password}`]);
  const encoded = logins.map((login) => Buffer.from(login).toString('base64').slice(0, 16));
  const keys = ['client.key', 'locked.key'].map((name) => files.read(name).split('\n')[2]);
  for (const secret of ['hush', ...encoded, ...keys]) expect(said).not.toContain(secret);
}

const sasl = (mechanism: string, password: string) => ({ mechanism, username: USER, password });
const via = (listener: Parameters<typeof kafka.brokers>[0], settings: object) => ({
  kafka: { brokers: kafka.brokers(listener), partitions: 1, ...settings },
});
const registryWith = (settings: object) => ({
  registry: { url: registry.url, ssl: MUTUAL, auth: { username: USER, password: PASSWORDS.registry }, ...settings },
});
const redisWith = (settings: object) => ({
  redis: { url: redis.url, ssl: MUTUAL, username: USER, password: PASSWORDS.redis, ...settings },
});

/** A config that works, but for what `changes` replaces. */
async function configWith(changes: object) {
  const path = files.path(`${randomUUID()}.yaml`);
  const channels = [{ id: CHANNEL, lines: [`${LOOPBACK}:${await freePort()}`] }];
  const servers = { ...via('TLS', { ssl: TRUSTING }), ...registryWith({}), ...redisWith({}) };
  writeFileSync(path, JSON.stringify({ ...servers, prefix, logLevel: 'debug', channels, ...changes }, null, 1));
  return path;
}

async function run(args: string[], changes: object) {
  const result = await runCli([...args, '--config', await configWith(changes)], { env: ENV });
  expectNoSecret(result.stdout + result.stderr);
  return result;
}

const TAIL = ['tail', 'trades', '--from-beginning', '--stop-at-end', '--json'];
const BOOK = ['book', `optiq:${SYMBOL}`, '--json'];

describe("the chart's pods, given Secrets for mutual TLS and a password on every server", () => {
  const ports = { http: 0, line: 0, gateway: 0 };
  let release: Release;
  let ingest: RunningProgram;
  const get = (port: number, path: string, headers = {}) => fetch(`http://${LOOPBACK}:${port}${path}`, { headers });

  function startPod(kind: string, name: string) {
    const secrets = {
      ca: { 'ca.crt': files.read('ca.crt') },
      client: { 'tls.crt': files.read('client.crt'), 'tls.key': files.read('client.key') },
      // With the line end that `echo` leaves.
      kafka: { username: `${USER}\n`, password: `${PASSWORDS.scram}\n` },
      registry: { username: USER, password: PASSWORDS.registry },
      redis: { word: PASSWORDS.redis },
      gateway: { token: TOKEN },
    };
    const rewrite = (word: string) => ({ '0.0.0.0': LOOPBACK, 8080: String(ports.gateway) })[word] ?? word;
    const around = { root: scratch(), configMaps: release.all('ConfigMap'), secrets, rewrite };
    running.push(new PodSandbox(release.podSpec(kind, name), around).start());
    return running.at(-1) as RunningProgram;
  }

  async function ready(pod: RunningProgram, port: number) {
    await until(async () => pod.exitCode !== null || (await get(port, '/readyz')).ok, 'readiness', 240_000);
    if (pod.exitCode !== null) throw new Error(pod.output.stderr);
  }

  beforeAll(async () => {
    for (const name of Object.keys(ports)) ports[name] = await freePort();
    const tls = { caSecret: 'ca', clientSecret: 'client' };
    release = await Release.render(ciValues('least'), {
      prefix,
      kafka: { brokers: kafka.brokers('BOTH'), partitions: 1, tls, auth: { secret: 'kafka' } },
      registry: { url: registry.url, tls: { ...tls, servername: 'servers.test' }, auth: { secret: 'registry' } },
      redis: { url: redis.url, tls, auth: { secret: 'redis', username: USER, passwordKey: 'word' } },
      gateway: { token: { secret: 'gateway' } },
      ingest: { config: { logLevel: 'debug', silence: '1h' } },
      groups: { cash: { port: ports.http, channels: [{ id: CHANNEL, lines: [`${LOOPBACK}:${ports.line}`] }] } },
    });
  });

  it('publish a trade and a book', async () => {
    await ready((ingest = startPod('StatefulSet', 'cash')), ports.http);
    const feed = new TinyFeed(() => BigInt(Date.now()) * 1_000_000n);
    const sender = createSocket('udp4');
    for (const packet of [feed.startOfDay(), feed.trade(7n), feed.clear(), feed.bid(99n, 5n)]) {
      await new Promise((sent) => sender.send(packet, ports.line, LOOPBACK, sent));
    }
    sender.close();
    await until(async () => (await run(BOOK, {})).stdout.includes('"price":"99"'), 'the book');
  });

  it('serve the book to whoever has the token', async () => {
    const gateway = startPod('Deployment', 'gateway');
    await ready(gateway, ports.gateway);
    const path = `/v1/books/optiq:${SYMBOL}`;
    const refused = await get(ports.gateway, path, { authorization: `Bearer ${WRONG}` });
    expect([refused.status, (await get(ports.gateway, '/healthz')).status]).toEqual([401, 200]);
    const book = await (await get(ports.gateway, path, { authorization: `Bearer ${TOKEN}` })).text();
    expect(book).toContain('"price":"99"');
    gateway.kill('SIGTERM');
    const { code, stdout, stderr } = await gateway.result;
    expect(code).toBe(0);
    expectNoSecret(stdout + stderr + (await refused.text()));
  });

  it('tell no secret in a log, a metric or a probe, and stay ready, when Redis withdraws a password', async () => {
    const admin = new Redis(redis.server.address, { password: PASSWORDS.redisDefault });
    await admin.acl('SETUSER', USER, 'off');
    await admin.client('KILL', 'USER', USER);
    await until(() => ingest.output.stderr.includes('WRONGPASS'), 'the refusal to be logged');
    const pages = await Promise.all(['/metrics', '/readyz'].map(async (path) => (await get(ports.http, path)).text()));
    expect(pages[0]).toContain('tickbridge_redis_ready 0');
    // A rollout, which may be bringing the new password, must not wait for Redis.
    await until(async () => (await get(ports.http, '/readyz?inStep')).ok, 'readiness without Redis');
    await admin.acl('SETUSER', USER, 'on').finally(() => admin.disconnect());
    const metrics = async () => (await get(ports.http, '/metrics')).text();
    await until(async () => (await metrics()).includes('tickbridge_redis_ready 1'), 'Redis to be written again');
    ingest.kill('SIGTERM');
    const { code, stdout, stderr } = await ingest.result;
    expect(code).toBe(0);
    expectNoSecret([stdout, stderr, ...pages, JSON.stringify(release.objects)].join('\n'));
  });
});

describe('what was published is read', () => {
  const withLogin = (url: string, user: string, password: string) =>
    url.replace('//', `//${user}:${encodeURIComponent(password)}@`);

  it.each([
    ['over TLS', () => via('TLS', { ssl: TRUSTING })],
    [
      'over mutual TLS, with an encrypted key',
      () => via('MUTUAL', { ssl: { ...MUTUAL, key: 'locked.key', passphrase: PASSPHRASE } }),
    ],
    ['with PLAIN, from a file', () => via('BOTH', { ssl: MUTUAL, sasl: sasl('plain', '${file:plain.txt}') })],
    ['with SCRAM-SHA-256, from a variable', () => via('LOGIN', { sasl: sasl('scram-sha-256', '${SCRAM}') })],
    [
      "with the registry's password in its URL",
      () => registryWith({ url: withLogin(registry.url, USER, PASSWORDS.registry), auth: undefined }),
    ],
  ])('%s', async (_, changes) => {
    expect(await run(TAIL, changes())).toMatchObject({ code: 0, stdout: expect.stringContaining('"price":"7"') });
  });

  it("with Redis's one password, in its URL", async () => {
    const url = withLogin(redis.server.address, '', PASSWORDS.redisDefault);
    expect(await run(BOOK, { redis: { url } })).toMatchObject({ code: 0, stdout: expect.stringContaining('"99"') });
  });
});

describe('doctor tells no secret', () => {
  const DOCTOR = ['doctor', '--listen', '10ms'];

  it('when every login works', async () => {
    const { code, stdout } = await run(DOCTOR, via('BOTH', { ssl: MUTUAL, sasl: sasl('scram-sha-512', '${SCRAM}') }));
    expect(code).toBe(0);
    for (const check of ['kafka', 'topics', 'registry', 'redis'])
      expect(stdout).toMatch(new RegExp(`^ok +${check}`, 'm'));
  });

  it('when every login is refused', async () => {
    const inUrl = (url: string) => url.replace('//', `//${USER}:${WRONG}@`);
    const { code, stdout } = await run([...DOCTOR, '--json'], {
      ...via('LOGIN', { sasl: sasl('plain', WRONG) }),
      ...registryWith({ url: inUrl(registry.url), auth: undefined }),
      ...redisWith({ url: inUrl(redis.url), username: undefined, password: undefined }),
    });
    expect(code).toBe(1);
    expect(JSON.parse(stdout).findings.filter(({ level }) => level === 'fault')).toMatchObject([
      { text: expect.stringContaining('Invalid username or password') },
      { text: expect.stringContaining('denies access') },
      { text: expect.stringContaining('WRONGPASS') },
    ]);
  });
});

describe('a wrong setting ends with the server and the cause, and no secret', () => {
  const STRANGER = { ca: 'ca.crt', cert: 'stranger.crt', key: 'stranger.key' };
  const INGEST = ['ingest'];

  it.concurrent.each([
    [
      'PLAIN password',
      INGEST,
      () => via('LOGIN', { sasl: sasl('plain', WRONG) }),
      /Kafka.*Invalid username or password/,
    ],
    [
      'SCRAM password',
      INGEST,
      () => via('LOGIN', { sasl: sasl('scram-sha-512', WRONG) }),
      /Kafka.*invalid credentials/,
    ],
    ['no SASL', INGEST, () => via('LOGIN', {}), /Kafka.*closed the connection.*SASL settings/],
    ['no TLS', INGEST, () => via('TLS', {}), /Kafka.*TLS/],
    ["Kafka's authority", INGEST, () => via('TLS', { ssl: true }), /Kafka.*certificate/],
    ["Kafka's name", INGEST, () => via('TLS', { ssl: { ...TRUSTING, servername: 'other.test' } }), /Kafka.*altnames/],
    ['client certificate', INGEST, () => via('MUTUAL', { ssl: STRANGER }), /Kafka.*TLS/s],
    [
      "the registry's password",
      INGEST,
      () => registryWith({ auth: { username: USER, password: WRONG } }),
      /registry.*denies access/,
    ],
    [
      "the registry's password, for a reader",
      TAIL,
      () => registryWith({ auth: { username: USER, password: WRONG } }),
      /registry.*Unauthorized/,
    ],
    ["the registry's authority", INGEST, () => registryWith({ ssl: undefined }), /registry.*certificate/],
    ["Redis's password", BOOK, () => redisWith({ password: WRONG }), /Redis at.*WRONGPASS/],
    ['no password for Redis', BOOK, () => ({ redis: { url: redis.server.address } }), /Redis at.*NOAUTH/],
    ["Redis's authority", BOOK, () => redisWith({ ssl: undefined }), /Redis at.*certificate/],
  ])('%s', async (_, args, changes, message) => {
    const program = spawnCli([...args, '--config', await configWith(changes())], { env: ENV });
    running.push(program);
    await until(() => program.exitCode !== null, 'the command to give up').catch(() => program.kill('SIGKILL'));
    const { code, stdout, stderr } = await program.result;
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(message) });
    expectNoSecret(stdout + stderr);
  });
});

it.each([
  [{ cert: 'client.crt' }, 'ssl.key: is missing: cert and key go together'],
  [{ cert: 'client.key', key: 'client.crt' }, 'ssl.cert: is not a PEM certificate'],
  [{ cert: 'client.crt', key: 'client.crt' }, 'ssl.key: is not a PEM private key'],
  [{ cert: 'client.crt', key: 'stranger.key' }, 'ssl.key: is not the key of the certificate'],
  [{ cert: 'client.crt', key: 'locked.key' }, 'ssl.passphrase: is missing, and the key is encrypted'],
  [{ cert: 'client.crt', key: 'locked.key', passphrase: WRONG }, 'ssl.passphrase: does not open the key'],
])('refuses the TLS files %j before it connects', async (ssl, message) => {
  const path = await configWith(via('TLS', { ssl }));
  expect(() => loadConfig(path)).toThrow(new RegExp(`^(?!.*hush).*yaml:\\d+: kafka.${message}`));
});

it.each([[['book', 'x', `--tokne=${WRONG}`]], [[`redis://:${WRONG}@${LOOPBACK}:1`]]])(
  'repeats no secret of the mistyped %j',
  async (args) => {
    const { code, stderr } = await runCli(args);
    expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining('error: unknown') });
    expectNoSecret(stderr);
  },
);

it('refuses a client certificate that has expired', async () => {
  const path = await configWith({});
  const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 3 * 86_400_000);
  expect(() => loadConfig(path)).toThrow(/registry.ssl.cert: expired on .*: renew it/);
  clock.mockRestore();
});
