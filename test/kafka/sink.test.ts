import { randomBytes } from 'node:crypto';
import { WRITERS } from '@tickbridge/events';
import { CHANNEL, CountingFeed, DAY, upTo } from '../../libs/outbox/src/testing/counting-feed';
import { until } from '../support/wait';
import { rigs, withAdmin } from './kafka-rig';

const newRig = rigs();

test('an IMAGE of 16 MiB arrives between its neighbours, whether or not it compresses', async () => {
  const rig = newRig();
  const noise = randomBytes(16 * 762_000);
  const levels = Array.from({ length: 762_000 }, (_, n) => ({
    side: 'BID' as const,
    price: (noise.readBigUInt64LE(16 * n) >> 10n) | (1n << 54n),
    quantity: (noise.readBigUInt64LE(16 * n + 8) >> 10n) | (1n << 54n),
  }));
  const batches: Parameters<Awaited<ReturnType<typeof rig.open>>['write']>[0][] = [];
  const feed = new CountingFeed((batch) => batches.push(batch), 1).republish();
  feed.log.append(WRITERS.depth, feed.at(0), { book: 'MAIN', action: 'IMAGE', reason: 'RECOVERY', levels });
  feed.republish().flush();
  for (const compression of ['none', 'lz4'] as const) {
    const sink = await rig.open({ live: false, compression });
    batches.forEach((batch) => sink.write(batch));
    await sink.close();
  }
  const stored = (await rig.read('depth')).map(({ value }) => (value as Buffer).subarray(5));
  expect(stored.map(({ length }) => Math.round(length / 2 ** 16))).toEqual([0, 256, 0, 0, 256, 0]);
  expect(batches[0].bytes.includes(stored[1]) && stored[4].equals(stored[1])).toBe(true);
});

test("a restarted live process sends no fact twice, and goes on with the ledger's ranges", async () => {
  const rig = newRig();
  const first = await rig.open();
  const feed = new CountingFeed((batch) => first.write(batch)).republish().run(40);
  feed.packet += 10;
  feed.run(50).flush();
  await first.close();

  const second = await rig.open();
  new CountingFeed((batch) => second.write(batch)).republish().run(120).flush();
  await second.close();
  expect((await rig.consume()).trades).toEqual(upTo(120));
  expect(second.stats().repeatedFacts).toBe(90);
  expect(second.term).toBeGreaterThan(first.term);
  const last = (await rig.read('ledger.cash')).findLast(({ key }) => String(key) === 'checkpoint');
  expect(JSON.parse(String(last?.value))).toMatchObject({
    format: 1,
    term: second.term,
    batch: 1,
    closing: true,
    ranges: [{ channel: CHANNEL, epochs: [{ tradingDay: DAY, epoch: 0, packets: [1, 120] }] }],
  });
});

test('a second live process stands by, and leads once the first has stopped', async () => {
  const rig = newRig();
  const first = await rig.open();
  const second = await rig.open();
  expect([first.isLeader, second.isLeader, second.ready]).toEqual([true, false, true]);
  new CountingFeed((batch) => [first, second].forEach((sink) => sink.write(batch))).republish().run(20).flush();
  await rig.settled(second);
  await first.close();
  await until(() => second.stats().takeovers === 1, 'the takeover');
  await second.close();
  expect((await rig.consume()).trades).toEqual(upTo(20));
});

test('replays start and run side by side, each publishing all, and share one ledger', async () => {
  const rig = newRig();
  const sinks = await Promise.all([rig.open({ live: false }), rig.open({ live: false })]);
  for (const sink of sinks) new CountingFeed((batch) => sink.write(batch)).republish().run(10).flush();
  await Promise.all(sinks.map((sink) => sink.close()));
  expect(await rig.read('trades')).toHaveLength(20);
  const topics = await withAdmin((admin) => admin.listTopics());
  expect(topics.filter((name) => name.startsWith(rig.prefix) && name.includes('ledger'))).toEqual([
    `${rig.prefix}.replay-ledger`,
  ]);
});

test('a record has the time of publishing in a replay, and when live if its receive time is absent or far ahead', async () => {
  const rig = newRig();
  const start = Date.now();
  const received = [start - 60_000, null, start + 2 * 3_600_000];
  for (const live of [true, false]) {
    const sink = await rig.open({ live });
    const feed = new CountingFeed((batch) => sink.write(batch), 1);
    for (const millis of received) {
      feed.envelope.receiveTime.setBigInt(millis === null ? null : BigInt(millis) * 1_000_000n);
      feed.run(1);
    }
    feed.flush();
    await sink.close();
  }
  const [first, ...others] = (await rig.read('trades')).map(({ timestamp }) => timestamp);
  expect(first).toBe(received[0]);
  expect(others.map((timestamp) => timestamp >= start && timestamp <= Date.now())).toEqual(new Array(5).fill(true));
});
