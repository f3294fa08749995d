import { BatchCursor, type EventBatch, WRITERS } from '@tickbridge/events';
import { Spool } from '@tickbridge/outbox';
import {
  CHANNEL,
  CountingFeed,
  DAY,
  MemoryStorage,
  SimulatedClock,
  SpooledQueue,
  timeOf,
  upTo,
} from '@tickbridge/outbox/testing';
import type { QueueOptions } from './kafka-sink';
import { ModelKafka } from './testing/model-kafka';

const BOOKS = 5;
const SEEDS = upTo(60);

async function setUp(options: Partial<QueueOptions> = {}, { seed = 1, recordLimit = 1_000_000 } = {}) {
  const clock = new SimulatedClock(seed);
  const kafka = new ModelKafka(clock);
  const written: EventBatch[] = [];
  const committed: EventBatch[] = [];
  const offsets: number[] = [];
  const feed = new CountingFeed((batch) => (written.push(batch), sink.write(batch)), BOOKS, 3072);
  const sink = await kafka.openSink(
    {
      onStateLost: () => feed.republish().flush(),
      onCommitted(batch, positions) {
        committed.push(batch);
        for (const event = new BatchCursor(batch); event.next();) {
          const record = kafka.records[positions.offsets[event.index]];
          if (!record.isCommitted || !record.value.equals(event.value())) throw new Error('A position is false');
          offsets.push(positions.offsets[event.index]);
        }
      },
      ...options,
    },
    recordLimit,
  );
  feed.republish().flush();
  return { clock, kafka, sink, feed, written, committed, offsets };
}

describe('against a model of Kafka that loses requests and answers', () => {
  test('an idle checkpoint that was aborted is not taken for the one before it, and then for a lost ledger', async () => {
    const clock = new SimulatedClock();
    const kafka = new ModelKafka(clock);
    const log = kafka.connect();
    let failures = 0;
    const commit = () => (failures-- > 0 ? Promise.reject(new Error('The request was lost')) : log.commit());
    const errors: string[] = [];
    const onLog = (level: string, text: string) => void (level === 'error' && errors.push(text));
    const sink = await kafka.openSink({ onLog }, undefined, { log: { ...log, commit } });
    const feed = new CountingFeed((batch) => sink.write(batch), BOOKS);
    feed.republish().flush();
    await clock.advance(1000);
    failures = 2;
    while (failures === 2) await clock.advance(1);
    feed.run(10).flush();
    await clock.advance(2000);
    expect([errors, sink.stats()]).toMatchObject([[], { failures: 2, droppedState: 0 }]);
    expect(kafka.consume().versions(BOOKS)).toEqual([feed.versions, feed.versions, feed.versions]);
  });

  test('what comes while Kafka finishes one transaction goes in the next, not in the one after', async () => {
    const clock = new SimulatedClock();
    const kafka = new ModelKafka(clock);
    const log = kafka.connect();
    const sizes: number[] = [];
    let isArmed = false;
    const commit = () => log.commit().then(() => void (isArmed && feed.run(1).flush(), (isArmed = false)));
    let duringSend = () => undefined;
    const send = (batches, entries) => {
      if (batches.length > 0) sizes.push(batches.length);
      return log.send(batches, entries).finally(() => (duringSend(), (duringSend = () => undefined)));
    };
    const sink = await kafka.openSink({}, undefined, { log: { ...log, commit, send } });
    const feed = new CountingFeed((batch) => sink.write(batch), BOOKS);
    await clock.advance(100);
    duringSend = () => void (feed.run(1).flush(), (isArmed = true));
    feed.republish().flush();
    await clock.advance(100);
    expect(sizes).toEqual([1, 2]);
    expect(kafka.consume().trades).toEqual(upTo(2));
  });

  test.each(SEEDS)('every batch is committed and announced once, in order (seed %i)', async (seed) => {
    const { clock, kafka, sink, feed, written, committed } = await setUp({ live: seed % 2 === 0 }, { seed });
    kafka.faultRate = 0.2;
    for (let round = 0; round < 40; round++) {
      feed.run(Math.floor(10 * clock.random())).flush();
      await clock.advance(60 * clock.random());
    }
    kafka.faultRate = 0;
    await clock.until(sink.close());

    const consumer = kafka.consume();
    expect(consumer.trades).toEqual(upTo(feed.packet));
    expect(consumer.versions(BOOKS)).toEqual([feed.versions, feed.versions, feed.versions]);
    expect(committed.map((batch) => written.indexOf(batch))).toEqual([...written.keys()]);
    expect(kafka.checkpoints.at(-1)).toMatchObject({ batch: written.length, queueEmpty: true });
    expect(sink.stats().failures).toBeGreaterThan(0);
    expect(clock.pendingTimers).toBe(0);
  });

  test.each(SEEDS)('outages past the limit never give a wrong book or an untold loss (seed %i)', async (seed) => {
    const queueBytes = 30_000;
    const onStateLost = () => void clock.after(30 * clock.random(), () => feed.republish().flush());
    const { clock, kafka, sink, feed, written, offsets } = await setUp({ queueBytes, onStateLost }, { seed });
    kafka.faultRate = 0.1;
    for (let round = 0; round < 150; round++) {
      if (clock.random() < 0.06) kafka.isDown = !kafka.isDown;
      feed.run(Math.floor(12 * clock.random()));
      if (clock.random() < 0.7) feed.flush();
      expect(sink.stats().queuedBytes).toBeLessThan(queueBytes + 4000);
      await clock.advance(80 * clock.random());
    }
    Object.assign(kafka, { isDown: false, faultRate: 0 });
    feed.flush();
    await clock.advance(3000);
    await clock.until(sink.close());

    const consumer = kafka.consume();
    const { droppedFacts, droppedState } = sink.stats();
    const told = consumer.dropped.reduce((sum, { count }) => sum + Number(count), 0);
    expect(consumer.versions(BOOKS)).toEqual([feed.versions, feed.versions, feed.versions]);
    expect(told).toBe(written.reduce((sum, { count }) => sum + count, 0) - consumer.events);
    expect(told).toBe(droppedFacts + droppedState);
    expect(consumer.trades).toEqual([...new Set(consumer.trades)].sort((a, b) => a - b));
    expect(offsets).toEqual(kafka.records.flatMap(({ isCommitted }, offset) => (isCommitted ? [offset] : [])));
    const published = new Set(consumer.trades);
    const { ranges } = kafka.checkpoints[kafka.checkpoints.length - 1];
    expect(upTo(feed.packet).filter((packet) => ranges.holds(CHANNEL, DAY, 0, packet))).toEqual(consumer.trades);
    const doubts = consumer.dropped.filter(({ tradesInDoubt }) => tradesInDoubt);
    const isTold = (packet: number) =>
      doubts.some((each) => Number(each.firstPacket) <= packet && packet <= Number(each.lastPacket));
    expect(upTo(feed.packet).filter((packet) => !published.has(packet) && !isTold(packet))).toEqual([]);
  });
});

describe('at the memory limit', () => {
  test('state goes before facts, and books are STALE until restated', async () => {
    const onStateLost = jest.fn();
    const { clock, kafka, sink, feed } = await setUp({ queueBytes: 30_000, onStateLost });
    await clock.advance(100);
    kafka.isDown = true;
    feed.run(100).flush();
    expect(sink.stats()).toMatchObject({ shedding: true, droppedFacts: 0 });
    await clock.advance(5000);
    expect(onStateLost).not.toHaveBeenCalled();
    kafka.isDown = false;
    await clock.advance(2000);
    expect(onStateLost).toHaveBeenCalledTimes(1);

    const [notice] = kafka.consume().dropped;
    const lost = 101 - Number(notice.firstPacket);
    expect(notice).toMatchObject({
      instrumentId: `channel:${CHANNEL}`,
      origin: 'HANDLER',
      action: 'DROPPED',
      lastPacket: 100n,
      count: BigInt(3 * lost),
      fromTime: timeOf(Number(notice.firstPacket)),
      untilTime: timeOf(100),
      tradesInDoubt: false,
      detail: `Dropped depth ${lost}, orders ${lost}, bbo ${lost}: the publisher's queue was full.`,
    });
    expect(kafka.consume().versions(BOOKS).flat()).toEqual(new Array(3 * BOOKS).fill(null));

    feed.run(10);
    feed.log.append(WRITERS.orders, feed.at(0), { action: 'CLEAR', side: 'ASK', last: true });
    feed.flush();
    await clock.advance(100);
    expect(kafka.consume().trades).toEqual(upTo(110));
    expect(kafka.consume().versions(BOOKS).slice(0, 2).flat()).toEqual(new Array(2 * BOOKS).fill(null));

    feed.republish().run(10).flush();
    await clock.advance(100);
    expect(kafka.consume().versions(BOOKS)).toEqual([feed.versions, feed.versions, feed.versions]);
  });

  test('batches with no facts do not crowd facts out', async () => {
    const { kafka, sink, feed } = await setUp({ queueBytes: 20_000 });
    kafka.isDown = true;
    for (let packet = 1; packet <= 2000; packet++) {
      feed.packet = packet;
      feed.log.append(WRITERS.bbo, feed.at(0), { bidQuantity: 1n });
      feed.log.cover(CHANNEL, DAY, 0, packet);
      feed.flush();
    }
    expect(sink.stats().queuedBatches).toBeLessThan(50);
  });

  test('a replay asks its source to wait, and fails if it will not', async () => {
    const { clock, kafka, sink, feed } = await setUp({ live: false, queueBytes: 30_000 });
    while (!sink.congested) feed.run(1);
    await clock.until(sink.drained());
    expect(sink.congested).toBe(false);
    expect(kafka.consume().trades.length).toBeGreaterThan(0);
    feed.run(500);
    await expect(clock.until(sink.close())).rejects.toThrow('its source did not wait');
  });
});

describe('an event too large for its topic', () => {
  const levels = upTo(500).map((price) => ({ side: 'BID' as const, price: BigInt(price), quantity: 1n }));
  const image = { book: 'MAIN', action: 'IMAGE', reason: 'RECOVERY', levels } as const;

  test('makes its book STALE when live, and blocks nothing', async () => {
    const { clock, kafka, sink, feed } = await setUp({}, { recordLimit: 1000 });
    feed.log.append(WRITERS.depth, feed.at(2), image);
    feed.run(10).flush();
    await clock.until(sink.close());
    const consumer = kafka.consume();
    expect(consumer.versions(BOOKS)[0]).toEqual([2, 2, null, 2, 2]);
    expect(consumer.trades).toEqual(upTo(10));
    expect(consumer.dropped.map(({ detail }) => detail).sort()).toEqual([
      'Dropped depth 1: too large for the topic.',
      'Dropped depth 2: the book had lost an event.',
    ]);
  });

  test('fails a replay', async () => {
    const { clock, sink, feed } = await setUp({ live: false }, { recordLimit: 1000 });
    feed.log.append(WRITERS.depth, feed.at(2), image);
    feed.flush();
    await expect(clock.until(sink.close())).rejects.toThrow(/optiq:2 has \d+ bytes.*max.message.bytes of the depth/);
  });
});

describe('leading', () => {
  test('a silent live sink writes a checkpoint at least every 250 ms, and marks its last', async () => {
    const { clock, kafka, sink } = await setUp();
    await clock.advance(5000);
    await clock.until(sink.close());
    const times = kafka.checkpoints.map(({ time }) => time);
    expect(Math.max(...times.slice(1).map((time, at) => time - times[at]))).toBeLessThanOrEqual(250);
    expect(times.length).toBeLessThan(30);
    expect(kafka.checkpoints.filter(({ closing }) => closing)).toEqual([kafka.checkpoints.at(-1)]);
    expect(() => sink.write({ bytes: Buffer.alloc(0), count: 0, packets: [] })).toThrow('closed');
  });

  test("a new run leaves out published facts, but not a hole's, another epoch's or the handler's own", async () => {
    const { clock, kafka, sink, feed } = await setUp();
    feed.run(4).packet += 2;
    feed.run(4).flush();
    await clock.until(sink.close());

    const second = await kafka.openSink();
    const again = new CountingFeed((batch) => second.write(batch)).republish().run(3);
    again.log.append(WRITERS.feed, again.at(0, 'HANDLER'), { action: 'HEARTBEAT', state: 'LIVE' });
    again.run(9).packet = 0;
    again.envelope.epoch = 1;
    again.run(1).flush();
    await clock.until(second.close());
    expect(kafka.consume().trades).toEqual([1, 2, 3, 4, 7, 8, 9, 10, 5, 6, 11, 12, 1]);
    expect(kafka.consume().dropped).toMatchObject([{ action: 'HEARTBEAT' }]);
    expect(second.stats().repeatedFacts).toBe(8);
    expect(second.term).toBeGreaterThan(sink.term);
    expect(second.ranges.latestEpoch(CHANNEL, DAY)).toBe(1);
    expect(
      kafka.checkpoints
        .at(-1)
        ?.ranges.toJSON()[0]
        .epochs.map(({ packets }) => packets),
    ).toEqual([
      [1, 12],
      [1, 1],
    ]);
  });

  test.each(upTo(20))('of two durable file sources, the newer goes on and the older fails (seed %i)', async (seed) => {
    const durable = { live: false, durable: true };
    const { clock, kafka, sink, feed } = await setUp(durable, { seed });
    feed.run(20).log.mark('rows', '20');
    feed.flush();
    await clock.advance(100);
    const second = await kafka.openSink(durable);
    feed.run(10).flush();
    await expect(clock.until(sink.failed)).rejects.toThrow('(run run-2) has claimed group cash');
    await clock.until(second.close());
    expect([kafka.consume().trades, second.marks]).toEqual([upTo(20), new Map([['rows', '20']])]);
    await expect(sink.drained()).rejects.toThrow('has claimed');
  });

  test('a live sink outlasts any outage, and a replay gives up', async () => {
    const live = await setUp();
    const replay = await setUp({ live: false });
    for (const { kafka, feed } of [live, replay]) {
      kafka.isDown = true;
      feed.run(10).flush();
    }
    await expect(replay.clock.until(replay.sink.close())).rejects.toThrow(
      'Gave up after 60 s without a commit. The request was lost',
    );
    await live.clock.advance(300_000);
    expect(live.sink.ready).toBe(false);
    live.kafka.isDown = false;
    await live.clock.advance(1200);
    expect(live.sink.ready).toBe(true);
    expect(live.kafka.consume().trades).toEqual(upTo(10));
  });

  test('closing during an outage says what was not delivered, and is quick if nothing is left', async () => {
    const full = await setUp();
    full.kafka.isDown = true;
    await expect(full.clock.until(full.sink.close())).rejects.toThrow(/^1 batches .* 20 s after the stop. The request/);

    const { clock, kafka, sink } = await setUp();
    await clock.advance(100);
    kafka.isDown = true;
    await clock.advance(5000);
    const before = clock.now();
    await clock.until(sink.close());
    expect(clock.now() - before).toBeLessThan(100);
  });

  test('when Kafka has lost its data, the books start afresh', async () => {
    const { clock, kafka, sink, feed } = await setUp();
    await clock.advance(100);
    kafka.wipe();
    feed.run(10).flush();
    await clock.advance(2000);
    await clock.until(sink.close());
    expect(kafka.consume().trades).toEqual(upTo(10));
    expect(kafka.consume().versions(BOOKS)[0]).toEqual(feed.versions);
  });

  test('a listener that throws fails the sink', async () => {
    const { clock, sink } = await setUp({
      onCommitted: () => {
        throw new Error('broken');
      },
    });
    await expect(clock.until(sink.failed)).rejects.toThrow('Handling a commit failed: broken');
  });
});

test("a run that began with another's spool vouches for no record as its own feed's", async () => {
  const clock = new SimulatedClock();
  const kafka = new ModelKafka(clock);
  const storage = new MemoryStorage(clock);
  const start = async (disk: MemoryStorage) => {
    const spool = await clock.until(Spool.open({ prefix: 'md', group: 'cash', storage: disk, clock }));
    return kafka.openSink({}, undefined, { spool, log: { ...kafka.connect(), writer: '7/0' } });
  };
  const earlier = new SpooledQueue();
  await (await earlier.start()).run(10);
  await earlier.clock.until(earlier.queue.close());
  for (const [name, bytes] of earlier.storage.files) storage.files.set(name, bytes);
  const [fresh, heir] = [await start(new MemoryStorage(clock)), await start(storage)];
  expect([fresh.writer, heir.writer]).toEqual(['7/0', null]);
});
