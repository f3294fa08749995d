import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { streamEvents } from '@tickbridge/client';
import { WRITERS } from '@tickbridge/events';
import { TopicAdmin } from '@tickbridge/kafka';
import { prerequisite, startKafka, startRedis } from '../../deploy/local-stack';
import { CountingFeed, upTo } from '../../libs/outbox/src/testing/counting-feed';
import { Scene } from '../faults/scene';
import { rigs } from '../kafka/kafka-rig';
import { registryRelay } from '../kafka/registry-relay';
import { runCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { servers } from '../support/servers';
import { freePort } from '../support/wait';
import { startHostedKafka, startOldestKafka } from './other-servers/brokers';
import { CLIENT, startIssuer, TOKEN_SECONDS } from './other-servers/issuer';
import { expectGoodDay, useNode } from './other-servers/short-day';

jest.setTimeout(900_000);

const VALKEY = { title: 'Valkey', program: 'valkey-server', probe: ['--version'], conda: ['valkey-server'] };

class SceneWithLogin extends Scene {
  sasl = undefined;

  override get client() {
    const client = super.client;
    return { ...client, kafka: { ...client.kafka, sasl: this.sasl } };
  }
}

const scratch = scratchDirectories();
let scene: SceneWithLogin;
beforeEach(() => void (scene = new SceneWithLogin()));
afterEach(() => scene.end());

describe('a hosted cluster, with a policy on topics, zstd and OAuth', () => {
  let issuer: Awaited<ReturnType<typeof startIssuer>>;
  let broker: Awaited<ReturnType<typeof startHostedKafka>>;
  beforeAll(async () => {
    issuer = await startIssuer();
    broker = await startHostedKafka(scratch(), issuer.keysUrl);
  });
  afterAll(() => (issuer.stop(), broker?.stop()));
  const newRig = rigs(() => broker.address);
  const credentials = () => ({ mechanism: 'oauthbearer' as const, tokenUrl: issuer.tokenUrl, ...CLIENT });

  test('carries a day on Node 24 and Valkey, with a registry that only lets it look up', async () => {
    await useNode(scene, 24);
    const redis = await scene.own(startRedis({ program: await prerequisite(VALKEY) }));
    const mayAsk = ({ method, url }) => method === 'GET' || (method === 'POST' && /\/subjects\/[^/]+$/.test(url));
    const denial = { status: 403, body: { error_code: 40301, message: 'User is denied operation Write' } };
    const registry = await scene.own(registryRelay(servers().registry, (asked) => (mayAsk(asked) ? null : denial)));
    Object.assign(scene.addresses, { kafka: broker.login, registry: registry.url, redis: redis.address });
    scene.sasl = { ...credentials(), extensions: { logicalCluster: 'one' } };

    const config = join(scratch(), 'ingest.yaml');
    writeFileSync(
      config,
      JSON.stringify({ ...scene.client, channels: [{ id: 1, lines: [`127.0.0.1:${await freePort()}`] }] }),
    );
    const doctor = () => runCli(['doctor', '--config', config, '--listen', '10ms']);
    const before = await doctor();
    expect(before.stdout).toMatch(/^ok +topics .*policy allows: .*max.message.bytes=8388608 in place of 17825792/m);
    expect(before.stdout).toMatch(new RegExp(`^FAULT +registry .*may not register.* ${scene.prefix}.depth-value`, 'm'));
    const [, ...command] = /"(tickbridge register-schemas .*)"/.exec(before.stdout)[1].split(' ');
    expect(await runCli([...command, '--registry', registry.url])).toMatchObject({ code: 1 });
    expect(await runCli([...command, '--registry', servers().registry])).toMatchObject({ code: 0 });
    expect(await doctor()).toMatchObject({ code: 0 });

    const env = {
      TICKBRIDGE_OAUTH_CLIENT_ID: CLIENT.clientId,
      TICKBRIDGE_OAUTH_CLIENT_SECRET: CLIENT.clientSecret,
      TICKBRIDGE_OAUTH_SCOPE: CLIENT.scope,
    };
    // Long enough for every connection to outlive its first token.
    const options = { seconds: TOKEN_SECONDS + 5, login: ['--oauth-url', issuer.tokenUrl], env };
    const logged = await expectGoodDay(scene, scratch(), options);
    expect(logged.filter((line) => /SASL|token|closed the connection|hush/i.test(line))).toEqual([]);
  });

  test('gets the most that its policy allows; a book beyond that is STALE, and no trade is lost', async () => {
    const rig = newRig();
    const sink = await rig.open({ partitions: 1 });
    const admin = await TopicAdmin.connect({ brokers: [broker.address] });
    const topics = await admin.describe([`${rig.prefix}.depth`, `${rig.prefix}.ledger.cash`]);
    admin.close();
    expect(topics.map(({ settings }) => settings)).toMatchObject([
      { 'max.message.bytes': '8388608', 'retention.ms': '604800000', 'compression.type': 'zstd' },
      { 'max.message.bytes': '8388608', 'segment.ms': '14400000', 'cleanup.policy': 'compact' },
    ]);
    expect(rig.logged.filter((line) => !line.startsWith('info'))).toEqual([]);

    const feed = new CountingFeed((batch) => sink.write(batch), 2).republish().run(10);
    for (const [book, length] of [365_000, 400_000].entries()) {
      const noise = randomBytes(16 * length);
      const wide = (at: number) => (noise.readBigUInt64LE(8 * at) >> 10n) | (1n << 54n);
      const levels = Array.from({ length }, (_, n) => ({
        side: 'BID' as const,
        price: wide(2 * n),
        quantity: wide(2 * n + 1),
      }));
      levels[0].quantity = BigInt(feed.versions[book]);
      feed.log.append(WRITERS.depth, feed.at(book), { book: 'MAIN', action: 'IMAGE', reason: 'RECOVERY', levels });
    }
    feed.run(10).flush();
    await sink.close();
    const { trades, depth } = await rig.consume();
    expect(trades).toEqual(upTo(20));
    expect([depth.get('optiq:0'), depth.get('optiq:1')]).toEqual([10, null]);
    expect((await rig.read('depth')).filter(({ value }) => value.length > 8_000_000)).toHaveLength(1);
  });

  test('is not made to keep less than was asked for', async () => {
    await expect(newRig().open({ retentionMillis: 90 * 86_400_000 })).rejects.toThrow(
      /Not on this plan.*kafka-topics/s,
    );
  });

  test('takes a token from a file or a function, and each refusal names its cause and no secret', async () => {
    const rig = newRig();
    const sink = await rig.open({ live: false, partitions: 1 });
    new CountingFeed((batch) => sink.write(batch)).run(3).flush();
    await sink.close();
    const { prefix } = rig;
    const count = async (sasl) => {
      const source = { kafka: { brokers: [broker.login], sasl }, registry: { url: servers().registry }, prefix };
      const trades = [];
      for await (const trade of streamEvents(source, 'trades', { from: 'beginning', stopAtEnd: true }))
        trades.push(trade);
      return trades.length;
    };
    const oauthBearerProvider = async () => ({ value: issuer.tokenFor(60) });
    expect(await count({ mechanism: 'oauthbearer', oauthBearerProvider })).toBe(3);
    await expect(count({ ...credentials(), clientSecret: 'hush-wrong' })).rejects.toThrow(
      /token endpoint at 127.0.0.1:\d+ gave no token: status 401, invalid_client/,
    );
    await expect(count({ ...credentials(), tokenUrl: `http://127.0.0.1:${await freePort()}` })).rejects.toThrow(
      /cannot reach the token endpoint.*ECONNREFUSED/,
    );

    const file = join(scratch(), 'token');
    const tail = (token: string) => {
      writeFileSync(file, `\ufeff${token}\r\n`);
      const flags = ['--kafka', broker.login, '--registry', servers().registry, '--oauth-token-file', file];
      return runCli(['tail', 'trades', '--from-beginning', '--stop-at-end', '--json', '--prefix', prefix, ...flags]);
    };
    expect((await tail(issuer.tokenFor(60))).stdout.trim().split('\n')).toHaveLength(3);
    const foreign = issuer.tokenFor(60, 'another');
    const { code, stderr } = await tail(foreign);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/OAUTHBEARER authentication failed.*invalid_token/)]);
    expect(stderr).not.toContain(foreign);
  });
});

test('Kafka 3.0 with ZooKeeper and snappy carries a day on Node 22', async () => {
  await useNode(scene, 22);
  scene.addresses.kafka = (await scene.own(startOldestKafka())).address;
  await expectGoodDay(scene, scratch());
});

test('Kafka 3.9 carries a day', async () => {
  scene.addresses.kafka = (await scene.own(startKafka({ version: '3.9.1', heapMegabytes: 512 }))).address;
  await expectGoodDay(scene, scratch());
});
