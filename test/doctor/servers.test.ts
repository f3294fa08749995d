import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdirSync, readdirSync, statfsSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { loadIngestConfig } from '@tickbridge/config';
import { type Check, CHECKS, examine } from '@tickbridge/doctor';
import { registerSchemas, TopicAdmin } from '@tickbridge/kafka';
import { Redis } from 'ioredis';
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { LOOPBACK, startRedis } from '../../deploy/local-stack';
import { withAdmin } from '../kafka/kafka-rig';
import { runCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { freePort, until } from '../support/wait';
import { linesOf, matching, writeConfig } from './findings';

const scratch = scratchDirectories();
const kafka = (settings: object) => ({ kafka: { brokers: [servers().kafka], partitions: 1, ...settings } });
const configOf = async (settings: object) =>
  writeConfig(scratch(), { channels: [{ id: 1, lines: [`${LOOPBACK}:${await freePort()}`] }], ...settings });
const doctor = async (checks: readonly Check[], settings: object) =>
  linesOf(await examine(loadIngestConfig(await configOf(settings)), { listenMillis: 10, checks }));

let admin: TopicAdmin;
beforeAll(async () => void (admin = await TopicAdmin.connect({ brokers: [servers().kafka] })));
afterAll(() => admin.close());

describe('the command', () => {
  it('passes a new site before the open, and leaves no topic, subject, key or directory', async () => {
    const [prefix, folder] = [uniquePrefix(), scratch()];
    const config = await configOf({ prefix, spool: { directory: join(folder, 'spool'), maxBytes: '1MiB' } });
    const { code, stdout, stderr } = await runCli(['doctor', '--config', config, '--listen', '10ms']);
    expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringMatching(/^0 faults, \d warnings\n$/) });
    expect([...new Set(stdout.match(/(?<=^\w+ +)\w+/gm))]).toEqual(CHECKS);
    expect(stdout).toMatch(/^WARNING +reference +No reference channel was heard.*\n +-> Add the segment's/m);
    expect(stdout).toMatch(/^ok +topics +1\d topics to be made .*Kafka would let ingest/m);

    expect(await admin.describe([`${prefix}.trades`, `${prefix}.instruments`, `${prefix}.ledger.default`])).toEqual([]);
    expect((await fetch(`${servers().registry}/subjects/${prefix}.trades-value/versions`)).status).toBe(404);
    const redis = new Redis(servers().redis);
    expect(await redis.keys(`${prefix}*`).finally(() => redis.disconnect())).toEqual([]);
    expect(readdirSync(folder)).toEqual([]);
  });

  it('fails on a warning with --strict, and refuses a check that it does not have', async () => {
    const skipping = async (checks: string) =>
      runCli(['doctor', '--config', await configOf({}), '--strict', '--skip', checks]);
    expect(await skipping(CHECKS.filter((check) => check !== 'http').join())).toMatchObject({
      code: 1,
      stderr: '0 faults, 1 warning\n',
    });
    expect(await skipping('kafak')).toMatchObject({ code: 2, stderr: expect.stringContaining('no check "kafak"') });
  });
});

it('reports every server that is away, and goes on with the rest', async () => {
  const away = `${LOOPBACK}:${await freePort()}`;
  const settings = {
    kafka: { brokers: [away] },
    registry: { url: `http://${away}` },
    redis: { url: `redis://${away}` },
  };
  expect(
    await doctor(['buffers', 'reference', 'kafka', 'topics', 'registry', 'redis'], {
      ...settings,
      receiveBuffer: 65_536,
    }),
  ).toEqual(
    matching(
      /^ok buffers/,
      /^unknown reference/,
      /^fault kafka.*ECONNREFUSED.* -> Check/,
      /^unknown topics/,
      /^fault registry.*ECONNREFUSED/,
      /^fault redis.*ECONNREFUSED/,
    ),
  );
});

it('gives the commands for topics that are wrong, or that ingest may not make', async () => {
  const prefix = uniquePrefix();
  await admin.create([
    { name: `${prefix}.trades`, partitions: 2, replicationFactor: 1, settings: { 'retention.ms': '1000' } },
  ]);
  await admin.awaitLeaders([`${prefix}.trades`]);
  expect(await doctor(['kafka', 'topics'], { prefix, ...kafka({ createTopics: false }) })).toEqual(
    matching(
      /^ok kafka: Reached 1 broker/,
      /^fault.*trades has 2 partitions, not 1. -> /,
      /^warning.*retention.ms=1000.* -> Run: kafka-configs.sh --alter/,
      /^fault.*createTopics is false. -> Run:\nkafka-topics.sh --create/,
    ),
  );
  expect((await doctor(['kafka', 'topics'], kafka({ replicationFactor: 3 })))[1]).toMatch(
    /^fault.*INVALID_REPLICATION_FACTOR/,
  );
});

it("finds a schema in conflict, another compatibility level, and a URL without the registry's path", async () => {
  const [prefix, url] = [uniquePrefix(), servers().registry];
  const schema = { type: 'record', name: 'Other', namespace: 'other', fields: [{ name: 'price', type: 'string' }] };
  await registerSchemas({ url }, [
    { subject: `${prefix}.trades-value`, schema },
    { subject: `${prefix}.bbo-value`, schema },
  ]);
  const headers = { 'content-type': 'application/json' };
  await fetch(`${url}/config/${prefix}.bbo-value`, { method: 'PUT', headers, body: '{"compatibility":"BACKWARD"}' });
  expect(await doctor(['registry'], { prefix })).toEqual(
    expect.arrayContaining(
      matching(
        /^fault.*trades-value is incompatible.* -> Use another prefix/,
        /^fault.*bbo-value.*is BACKWARD. -> Set/,
      ),
    ),
  );
  expect(await doctor(['registry'], { registry: { url: `${url}/wrong` } })).toEqual(
    matching(/^fault.*There is no schema registry.*path/),
  );
});

it('finds published records whose schema id the registry lacks', async () => {
  const prefix = uniquePrefix();
  const topic = `${prefix}.trades`;
  const client = new Kafka({ brokers: [servers().kafka], logLevel: logLevel.NOTHING });
  const producer = client.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await withAdmin((other) => other.createTopics({ topics: [{ topic, numPartitions: 1 }], waitForLeaders: false }));
  await producer.connect();
  const messages = [{ value: Buffer.from([0, 0x7f, 0, 0, 0, 1]) }];
  await until(() => producer.send({ topic, messages }), 'the record').finally(() => producer.disconnect());
  const findings = await doctor(['kafka', 'registry'], { prefix });
  expect(findings.at(-1)).toMatch(/^fault registry: Topic \S+trades has records from \d{4}-.* the registry lacks/);
});

it('finds a Redis that evicts, is full, is a replica, or will not be written', async () => {
  const server = await startRedis({ args: ['--maxmemory', '1gb', '--maxmemory-policy', 'allkeys-lru'] });
  const control = new Redis(server.address);
  const asUser = (username?: string) =>
    doctor(['redis'], { redis: { url: server.address, username, password: username } });
  try {
    expect(await asUser()).toEqual(matching(/^warning.*allkeys-lru.* -> Set "maxmemory-policy noeviction"/));
    await control.config('SET', 'maxmemory-policy', 'noeviction');
    await control.acl('SETUSER', 'reader', 'on', '>reader', '~*', '+@all', '-@write');
    await control.acl('SETUSER', 'plain', 'on', '>plain', '~*', '+@all', '-@scripting');
    expect(await asUser('plain')).toEqual(matching(/^fault.*NOPERM.*ACL SETUSER/));
    if (!/redis_version:6/.test(await control.info()))
      expect(await asUser('reader')).toEqual(matching(/^fault.*may not write/));
    await control.config('SET', 'maxmemory', '1kb');
    await control.replicaof(LOOPBACK, await freePort());
    expect(await asUser()).toEqual(matching(/^fault.*is a replica/, /^fault.* of its 1 KiB. -> Raise/));
  } finally {
    control.disconnect();
    await server.stop();
  }
});

it('passes a Redis Cluster once its slots are served', async () => {
  const server = await startRedis({
    args: ['--cluster-enabled', 'yes', '--cluster-port', String(await freePort()), '--cluster-announce-ip', LOOPBACK],
  });
  const control = new Redis(server.address);
  try {
    expect(await doctor(['redis'], { redis: { url: server.address } })).toEqual(
      matching(/^fault.*(CLUSTERDOWN|is a cluster)/),
    );
    await control.cluster('ADDSLOTSRANGE', 0, 16_383);
    await until(async () => (await control.cluster('INFO')).includes('cluster_state:ok'), 'the cluster');
    expect(await doctor(['redis'], { redis: { url: `${server.address}?cluster` } })).toEqual(matching(/^ok redis/));
  } finally {
    control.disconnect();
    await server.stop();
  }
});

it('finds a spool that is absent, blocked by a file or too large for its disk', async () => {
  const file = join(scratch(), 'file');
  writeFileSync(file, '');
  const storage = (spool?: object) => doctor(['storage'], { spool });
  expect(await storage()).toEqual(matching(/^warning.*no spool.* -> Set spool.directory/));
  expect(await storage({ directory: join(file, 'spool') })).toEqual(matching(/^fault.*file is not a directory/));
  expect(await storage({ directory: scratch(), maxBytes: '64TiB' })).toEqual(
    matching(/^warning.*less than its limit of 64 TiB/),
  );
});

it('finds a recording that would crowd the spool out', async () => {
  const [spool, record] = [scratch(), scratch()];
  const { bavail, bsize } = statfsSync(spool);
  const maxBytes = Math.round(bavail * bsize * 0.7);
  const said = await doctor(['storage'], {
    spool: { directory: spool, maxBytes },
    record: { directory: record, maxBytes },
  });
  expect(said).toEqual(matching(/spool.directory/, /record.directory/, /^warning.*too small for both/));
});

it.each([
  ['00:00-24:00', ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'], /^fault.*the schedule has the market open/],
  ['00:00-24:00', [new Date(Date.now() + 3 * 86_400_000).toUTCString().slice(0, 3)], /^unknown.*the market closed/],
])('judges silence by the schedule: %s on %j', async (hours, days, verdict) => {
  expect(await doctor(['lines'], { schedule: { timeZone: 'UTC', hours, days } })).toEqual(matching(verdict));
});

it('finds standing data that is missing, damaged or old', async () => {
  const standingData = ['missing', 'damaged', 'old', 'folder'].map((name) => join(scratch(), `${name}.xml`));
  const record = (index: string) => `<File>\n<StandingDataUnitary SymbolIndex="${index}"/></File>`;
  writeFileSync(standingData[1], record('x'));
  writeFileSync(standingData[2], record('1'));
  utimesSync(standingData[2], 0, 0);
  mkdirSync(standingData[3]);
  expect(await doctor(['reference'], { standingData })).toEqual(
    matching(
      /^fault.*no such file/,
      /^fault.*damaged.xml, line 2/,
      /^warning.*last written at 1970/,
      /^fault.*no XML or CSV file is in the folder/,
      /^unknown/,
    ),
  );
});

it("keeps off an ingest's unicast ports, and goes by its own counts", async () => {
  const [port, line, snapshot] = [await freePort(), await freePort(), await freePort()];
  const channels = [{ id: 1, lines: [`${LOOPBACK}:${line}`], snapshot: { id: 2, lines: [`${LOOPBACK}:${snapshot}`] } }];
  const said = () => doctor(['lines', 'http'], { channels, http: { host: LOOPBACK, port } });
  const socket = createSocket('udp4').bind(line, LOOPBACK);
  let answer: unknown;
  const server = createServer((_, response) => response.end(JSON.stringify(answer)));
  const readiness = (id: number) => ({
    role: 'standby',
    reasons: ['slow'],
    channels: [{ id, lines: [{ up: true, packets: 7 }] }],
  });
  try {
    await once(socket, 'listening');
    expect(await said()).toEqual(
      matching(/^fault lines: Another program has the port/, /^unknown lines: Left channel 2/, /^ok http.*free/),
    );
    await once(server.listen(port, LOOPBACK), 'listening');
    answer = readiness(1);
    expect(await said()).toEqual(
      matching(/^ok lines: The running ingest hears.*7 packets/, /^unknown lines/, /^warning http.*not ready: slow/),
    );
    answer = readiness(5);
    expect((await said())[2]).toMatch(/^fault http.*none of these channels/);
    answer = 'hello';
    expect((await said())[2]).toMatch(/^fault http.*does not answer as ingest does/);
  } finally {
    socket.close();
    server.close().closeAllConnections();
  }
});
