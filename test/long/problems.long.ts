import { createSocket } from 'node:dgram';
import { getBook } from '@tickbridge/client';
import type { IngestConfig } from '@tickbridge/config';
import { examine } from '@tickbridge/doctor';
import { Redis } from 'ioredis';
import { LOOPBACK, startRedis } from '../../deploy/local-stack';
import { linesOf } from '../doctor/findings';
import { type Ingest, Scene } from '../faults/scene';
import { getJson, openGateway } from '../gateway/rig';
import { scrape } from '../monitoring/scrape';
import { ScriptedWriter } from '../redis/scripted-writer';
import { CHANNEL, SNAPSHOT_CHANNEL, SYMBOL, TinyFeed } from '../source/feed';
import { freePort, until } from '../support/wait';

jest.setTimeout(600_000);

let scene: Scene;
beforeEach(() => void (scene = new Scene()));
afterEach(() => scene.end());

const problemsOf = async (ingest: Ingest) => (await (await ingest.get('/readyz')).json()).problems;
const BOOK = `optiq:${SYMBOL}`;

/** One leader, a gateway, and an exchange whose every line can be turned on and off. */
async function open() {
  const line = async () => ({ group: LOOPBACK, port: await freePort() });
  const [a, b, snapshots] = [await line(), await line(), await line()];
  const channel = { id: CHANNEL, lines: [a, b], snapshot: { id: SNAPSHOT_CHANNEL, lines: [snapshots] } };
  const ingest = await scene.start([channel]);
  const gateway = await openGateway(scene.client);
  const socket = createSocket('udp4');
  const feed = new TinyFeed(() => BigInt(Date.now()) * 1_000_000n);
  /** The share of packets that each line delivers. */
  const delivers = { a: 0, b: 0, snapshots: 0 };
  let count = 0;
  const timer = setInterval(() => {
    if (count === 0 && delivers.a === 0) return;
    const packet = [() => feed.startOfDay(), feed.clear, () => feed.bid(99n, 5n)][count++]?.() ?? feed.trade(1n);
    if (count % 2 < 2 * delivers.a) socket.send(packet, a.port, LOOPBACK);
    if (delivers.b > 0) socket.send(packet, b.port, LOOPBACK);
    if (delivers.snapshots > 0 && count % 10 === 0) socket.send(feed.snapshot(99n, 5n), snapshots.port, LOOPBACK);
  }, 50);
  scene.defer(() => (clearInterval(timer), socket.close(), gateway.close()));
  const http = { host: LOOPBACK, port: Number(new URL((await ingest.get('/healthz')).url).port) };

  /** Waits for the problem, and finds it with one `since` wherever people look. The replica stays ready. */
  async function expectEverywhere(kind: string, labels: string, from: number) {
    const { since, text } = await until(
      async () => (await problemsOf(ingest)).find((each) => each.kind === kind),
      kind,
    );
    expect(Date.parse(since)).toBeGreaterThanOrEqual(from);
    const series = `tickbridge_problem_since_timestamp_seconds{${labels}}`;
    expect((await scrape(ingest)).get(series)).toBe(Date.parse(since) / 1000);
    const config = { http, channels: [] } as unknown as IngestConfig;
    const findings = linesOf(await examine(config, { listenMillis: 0, checks: ['problems'] }));
    expect(findings).toContainEqual(expect.stringMatching(`^(fault|warning) problems: ${kind} since ${since}`));
    const health = async () => JSON.stringify((await getJson(gateway.url, '/v1/health')).body);
    await until(async () => (await health()).includes(`${Date.parse(since)}000000`), `${kind} in /v1/health`);
    expect((await ingest.get('/readyz')).status).toBe(200);
    return text;
  }

  const expectWell = () =>
    until(async () => {
      expect(await problemsOf(ingest)).toEqual([]);
      return (await getBook(scene.client, BOOK))?.state === 'LIVE';
    }, 'the problems to end');
  return { ingest, feed, delivers, expectEverywhere, expectWell };
}

test('a channel never heard, a lossy line, dead snapshot lines and dead lines are each reported, and since when', async () => {
  let from = Date.now();
  const { feed, delivers, expectEverywhere, expectWell } = await open();
  const of = (kind: string) => `channel="${CHANNEL}",kind="${kind}"`;
  expect(await expectEverywhere('UNHEARD', of('UNHEARD'), from)).toMatch(/line A .* or B/);
  Object.assign(delivers, { a: 1, b: 1, snapshots: 1 });
  await expectWell();

  delivers.a = 0.5;
  await expectEverywhere('LINE_LOSING', `${of('LINE_LOSING')},line="A"`, from);

  from = Date.now();
  Object.assign(delivers, { a: 1, snapshots: 0 });
  // It is sent on no line.
  feed.trade(2n);
  expect(await expectEverywhere('SNAPSHOTS_UNHEARD', of('SNAPSHOTS_UNHEARD'), from)).toContain(`${SNAPSHOT_CHANNEL}`);
  delivers.snapshots = 1;
  await expectWell();

  Object.assign(delivers, { a: 0, b: 0 });
  await expectEverywhere('UNHEARD', of('UNHEARD'), from);
});

test('a Redis that denies us or evicts is reported, and since when, and is filled again', async () => {
  const server = await scene.own(startRedis());
  const admin = new Redis(server.address);
  scene.defer(() => admin.disconnect());
  scene.addresses.redis = server.address;
  const { ingest, delivers, expectEverywhere, expectWell } = await open();
  Object.assign(delivers, { a: 1, b: 1, snapshots: 1 });
  await expectWell();

  let from = Date.now();
  await admin.acl('SETUSER', 'default', '-@scripting');
  expect(await expectEverywhere('REDIS_UNWRITABLE', 'kind="REDIS_UNWRITABLE"', from)).toContain('NOPERM');
  await admin.acl('SETUSER', 'default', '+@all');
  await expectWell();

  // Another tenant fills it, again and again.
  from = Date.now();
  const used = Number(/used_memory:(\d+)/.exec(await admin.info('memory'))[1]);
  await admin.config('SET', 'maxmemory-policy', 'allkeys-random');
  await admin.config('SET', 'maxmemory', used + 2_000_000);
  let filled = 0;
  const tenant = setInterval(() => void admin.set(`tenant:${filled++}`, Buffer.alloc(200_000)).catch(() => null), 20);
  await expectEverywhere('REDIS_EVICTS', 'kind="REDIS_EVICTS"', from).finally(() => clearInterval(tenant));
  await admin.config('SET', 'maxmemory', '0');
  await expectWell();
  expect(await ingest.metric('tickbridge_redis_evicted_keys_total')).toBeGreaterThan(0);
});

test("a leader says that a replay has taken Redis, and takes it back with none of the replay's books LIVE", async () => {
  const { ingest, delivers, expectWell } = await open();
  Object.assign(delivers, { a: 1, b: 1, snapshots: 1 });
  await expectWell();
  // What a replay into another Kafka does to Redis.
  const replay = await ScriptedWriter.open(scene.addresses.redis, scene.prefix, { live: false, term: Date.now() });
  const today = { day: new Date().toISOString().slice(0, 10) };
  replay.commit((script) => {
    for (const id of [BOOK, 'optiq:7']) script.depth(id, 'IMAGE', [['BID', 1n, 1n]], today);
    script.feed('END_OF_DAY', 'CLOSED', today);
  });
  await replay.writer.close();
  await until(async () => (await getBook(scene.client, BOOK))?.bids[0].price === 99n, 'our book');
  await expectWell();
  expect(await getBook(scene.client, 'optiq:7')).toMatchObject({ state: 'STALE', closed: false });
  expect(await ingest.metric('tickbridge_redis_reclaims_total')).toBe(1);
  expect(ingest.child.output.stderr).toMatch(/refuses channel 10089.*its books are being withdrawn/s);
});

test('a leader that was frozen and replaced does not take Redis back', async () => {
  const { ingest: old, spare } = await scene.open();
  const next = await scene.start(spare);
  await until(async () => (await next.get('/readyz?inStep')).ok, 'the standby');
  const redis = new Redis(scene.addresses.redis);
  scene.defer(() => redis.disconnect());
  const fence = async () => Number.parseInt(await redis.get(`${scene.prefix}:term:${spare[0].id}`));
  const before = await until(fence, 'the first term');
  old.child.kill('SIGSTOP');
  await until(async () => (await fence()) > before, "the successor's term").finally(() => old.child.kill('SIGCONT'));
  await until(() => old.child.output.stderr.includes('Standing by'), 'the old leader to learn');
  await scene.expectRedisFilled();
  for (const each of [old, next]) expect(await each.metric('tickbridge_redis_reclaims_total')).toBe(0);
  expect(await fence()).toBe(await next.metric('tickbridge_leader_term'));
});
