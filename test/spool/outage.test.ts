import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { type Server, startKafka } from '../../deploy/local-stack';
import { decodeSegment } from '../../libs/outbox/src/spool/segment-format';
import { TICK_MILLIS } from '../../libs/outbox/src/spool/segment-writer';
import { upTo } from '../../libs/outbox/src/testing/counting-feed';
import type { ProgramResult } from '../support/program';
import { servers } from '../support/servers';
import { until } from '../support/wait';
import { BOOKS } from './counting-exchange';
import { type FedIngest, fedIngests } from './fed-ingest';
import { consume, expectNothingLost, forEachEvent, type Place } from './published';

// One broker and one outage serve every case, since starting a broker is most of the cost.
const startIngest = fedIngests();
const redis = new Redis(servers().redis, { lazyConnect: true });
const seen = {} as Record<'outage' | 'stateOnly', Record<string, number>> &
  Record<'stop' | 'otherGroup' | 'shared', ProgramResult>;
let broker: Server;
let whole: FedIngest, overflowing: FedIngest, stopped: FedIngest;

async function bookInRedis({ prefix }: FedIngest, book: number) {
  return JSON.parse((await redis.get(`${prefix}:book:{optiq:${book + 1}}:1`)) ?? '{}');
}

/** A log ends where its last segment begins, if that is empty. */
function skipToOffset({ prefix }: FedIngest, topic: string, offset: number) {
  writeFileSync(join(broker.directory, 'data', `${prefix}.${topic}-0`, `${String(offset).padStart(20, '0')}.log`), '');
}

beforeAll(async () => {
  broker = await startKafka();
  const brokers = [broker.address];
  [whole, overflowing, stopped] = await Promise.all([
    startIngest({ brokers, waitsForDisk: true }),
    startIngest({ brokers, spoolBytes: '1MiB', partitions: 2 }),
    startIngest({ brokers, waitsForDisk: true, config: { shutdownTimeout: '1s' } }),
  ]);
  await Promise.all([whole, overflowing, stopped].map((each) => each.run(100).then(() => each.caughtUp())));

  await whole.underLoad(200, async () => {
    broker.pause();
    await until(() => whole.spoolFiles.some((name) => name.endsWith('.whole')), 'a spill during the pause');
    broker.resume();
    const { kafka_events_total } = await whole.metrics();
    await until(async () => (await whole.metrics()).kafka_events_total > kafka_events_total, 'the pause to end');
    await stopped.underLoad(200, () => sleep(100).then(() => broker.kill()));
  });
  for (const topic of ['trades', 'depth']) skipToOffset(whole, topic, 2 ** 31 - 1000);
  await whole.run(5000);
  seen.outage = await whole.metrics();
  await overflowing.run(1500);
  seen.stateOnly = { ...(await overflowing.metrics()), trades: overflowing.exchange.trades };
  while ((await overflowing.metrics()).kafka_dropped_facts_total === 0) await overflowing.run(1000);
  await stopped.run(1000);
  seen.stop = await stopped.stop('SIGTERM');
  seen.otherGroup = await (await stopped.launch({ group: 'other' })).child.result;
  seen.shared = await (await whole.launch()).child.result;

  await whole.underLoad(100, () => broker.restart().then(() => stopped.start()));
  await Promise.all([whole, overflowing, stopped].map((each) => each.caughtUp()));
  await Promise.all([whole, overflowing, stopped].map((each) => each.run(50).then(() => each.caughtUp())));
}, 600_000);

afterAll(async () => {
  redis.disconnect();
  await broker?.stop();
});

test('through a pause, a kill and a restart, a backlog of many requests arrives whole and in order', async () => {
  expect(seen.outage.kafka_shedding).toBe(0);
  expect(seen.outage.spool_bytes).toBeGreaterThan(8 * 2 ** 20);
  expect(seen.outage.kafka_queued_bytes).toBeLessThan(2 ** 20);
  await expectNothingLost(whole);
});

test("its partitions pass record number 2^31, and Redis has the book's exact position", async () => {
  const offsets: bigint[] = [];
  await forEachEvent(whole, 'trades', (_, { offset }) => offsets.push(offset));
  expect(offsets.filter((offset) => offset > 2n ** 31n).length).toBeGreaterThan(4000);
  const isLatest = async () => {
    let last: Place | undefined;
    const { position } = await bookInRedis(whole, 0);
    await forEachEvent(whole, 'depth', ({ instrumentId }, place) => instrumentId === 'optiq:1' && (last = place));
    return position.offset === String(last?.offset) && position;
  };
  expect(Number((await until(isLatest, 'Redis to catch up')).offset)).toBeGreaterThan(2 ** 31);
});

test("past the spool's limit state goes first, the feed topic counts every loss, and the books start afresh", async () => {
  const { exchange } = overflowing;
  expect(seen.stateOnly).toMatchObject({ kafka_shedding: 1, kafka_dropped_facts_total: 0 });
  const { trades, versions, updates, staleReasons, dropped } = await consume(overflowing);
  const told = (topic: string) =>
    dropped.reduce((sum, { detail }) => sum + Number(new RegExp(`${topic} (\\d+)`).exec(`${detail}`)?.[1] ?? 0), 0);
  const published = new Set(trades);
  const lost = upTo(exchange.trades).filter((trade) => !published.has(trade));
  expect(lost[0]).toBeGreaterThan(2 * seen.stateOnly.trades);
  expect(told('trades')).toBe(lost.length);
  const [doubt] = dropped.filter(({ tradesInDoubt, detail }) => tradesInDoubt && detail?.includes('trades'));
  const morningPackets = 1 + BOOKS;
  expect(Number(doubt.firstPacket)).toBeLessThanOrEqual(lost[0] + morningPackets);
  expect(Number(doubt.lastPacket)).toBe(lost[lost.length - 1] + morningPackets);
  // Periodic images are dropped as well, one a book each minute at most.
  const lostUpdates = exchange.versions.reduce((sum, version) => sum + version) - updates;
  expect(told('depth') - lostUpdates).toBeGreaterThanOrEqual(0);
  expect(told('depth') - lostUpdates).toBeLessThanOrEqual(10 * BOOKS);
  expect(staleReasons).toEqual(new Array(BOOKS).fill('DROPPED'));
  expect(versions).toEqual(exchange.versions);
  const isFresh = async () => (await bookInRedis(overflowing, 3)).bids[0].quantity === String(exchange.versions[3]);
  await until(isFresh, 'the fresh book in Redis');
  expect((await bookInRedis(overflowing, 3)).state).toBe('LIVE');
});

test('a stop during the outage exits 0, and the next start publishes every trade once', async () => {
  expect(seen.stop.code).toBe(0);
  expect((await consume(stopped)).trades).toEqual(upTo(stopped.exchange.trades));
});

test("a directory in use, and another group's spool, are refused", () => {
  expect([seen.shared.code, seen.otherGroup.code]).toEqual([1, 1]);
  expect(seen.shared.stderr).toContain(`Cannot use ${whole.spool} for the spool: another process is using it`);
  expect(seen.otherGroup.stderr).toContain(`it belongs to prefix ${stopped.prefix} and group default, not`);
});

test('after kill -9 during an outage, the next start publishes every trade once', async () => {
  await stopped.underLoad(500, () => sleep(200).then(() => broker.pause()));
  await stopped.run(600);
  // Time for all that it has heard to fall due, and then for the disk.
  await sleep(2 * TICK_MILLIS);
  const lastTrade = stopped.exchange.trades;
  await until(() => holdsPacket(stopped, lastTrade + 1 + BOOKS), 'the last trade to be on disk');
  await stopped.stop('SIGKILL');
  broker.resume();
  await (await stopped.start()).run(50);
  await stopped.caughtUp();
  expect((await consume(stopped)).trades).toEqual(upTo(lastTrade + 50));
}, 300_000);

function holdsPacket({ spool, spoolFiles }: FedIngest, packet: number) {
  const facts = spoolFiles.filter((name) => name.endsWith('.facts'));
  const batches = facts.flatMap((name) => decodeSegment(readFileSync(join(spool, name))).batches);
  return batches.some(({ packets }) => packets.some(({ last }) => last === packet));
}
