import { avroTypeOf, BatchCursor, decodeEvent, exactAvroOptions, FRAME, TOPICS, WRITERS } from '@tickbridge/events';
import { Type } from 'avsc';
import { factsOf } from '../event-filter';
import { CHANNEL, CountingFeed, DAY, timeOf, upTo } from '../testing/counting-feed';
import { BOOKS, packetsOf, SpooledQueue } from '../testing/spooled-queue';
import { packSchemas } from './fact-schemas';
import { encodeSegment } from './segment-format';

const started = (maxBytes = 4_000_000, seed = 1) => new SpooledQueue({ limitBytes: 100_000, maxBytes }, seed).start();
const namesOf = ({ storage }: SpooledQueue, kind: string) => [...storage.files.keys()].filter((n) => n.endsWith(kind));

function expectRightBooks({ consumer, feed }: SpooledQueue) {
  expect(consumer.versions(BOOKS)).toEqual(new Array(3).fill(feed.versions));
}

/** Every event is either published or counted on the feed topic, and the ledger has just the published packets. */
function expectAllAccountedFor(rig: SpooledQueue) {
  const { consumer, feed, written, ranges, queue } = rig;
  const told = consumer.dropped.reduce((sum, { count }) => sum + Number(count), 0);
  const { droppedFacts, droppedState } = queue.stats();
  expect(told).toBe(written.reduce((sum, { count }) => sum + count, 0) - consumer.events);
  expect(told).toBe(droppedFacts + droppedState);
  expect(upTo(feed.packet).filter((packet) => ranges.holds(CHANNEL, DAY, 0, packet))).toEqual(consumer.trades);
  const published = new Set(consumer.trades);
  const doubts = consumer.dropped.filter(({ tradesInDoubt }) => tradesInDoubt);
  const isTold = (n: number) => doubts.some((each) => Number(each.firstPacket) <= n && n <= Number(each.lastPacket));
  expect(upTo(feed.packet).filter((packet) => !published.has(packet) && !isTold(packet))).toEqual([]);
  expectRightBooks(rig);
}

describe('an outage', () => {
  test('ten times the memory limit comes back byte for byte, and its files go as it is committed', async () => {
    const rig = await (await started()).run(4000);
    const { spooledBytes } = rig.queue.stats();
    expect(rig.storage.bytes).toBeGreaterThan(1_000_000);
    expect(spooledBytes).toBeGreaterThanOrEqual(rig.storage.bytes);
    expect(rig.peaks.memory).toBeLessThan(100_000);
    expect(packetsOf(rig.queue.heldPackets())).toEqual(upTo(4000));
    while (rig.consumer.trades.length < 3000) {
      rig.take();
      rig.commit();
      await rig.clock.advance(20);
    }
    expect(rig.queue.stats().spooledBytes).toBeLessThan(0.3 * spooledBytes);
    await rig.drain();
    const flat = (batches: typeof rig.written) => batches.map((b) => [b.bytes.toString('hex'), b.count, b.packets]);
    expect(flat(rig.published)).toEqual(flat(rig.written));
    expect([rig.storage.files.size, rig.queue.stats().spooledBytes, rig.queue.bytes]).toEqual([0, 0, 0]);
  });

  test('a queue that keeps up never touches the disk', async () => {
    const rig = await started();
    const write = jest.spyOn(rig.storage, 'write');
    for (let round = 0; round < 20; round++) {
      await rig.run(20);
      await rig.clock.advance(500);
      await rig.drain();
    }
    expect(write).not.toHaveBeenCalled();
    expect(await rig.clock.until(rig.queue.close())).toBe(true);
    expect([rig.clock.pendingTimers, rig.storage.isClosed]).toEqual([0, true]);
  });

  test.each([
    ['its limit', { maxBytes: 1_000_000, capacityBytes: Infinity }],
    ['a full disk', { maxBytes: 1e9, capacityBytes: 600_000 }],
  ])('past %s, no fact goes while any state is left', async (_, { maxBytes, capacityBytes }) => {
    const rig = new SpooledQueue({ limitBytes: 200_000, maxBytes });
    await rig.start();
    rig.storage.capacityBytes = capacityBytes;
    while (!rig.queue.isShedding) await rig.run(50);
    const sheddingFrom = rig.feed.packet;
    while (rig.queue.stats().droppedFacts === 0) {
      await rig.run(50);
      await rig.clock.advance(200);
    }
    expect(namesOf(rig, 'whole')).toEqual([]);
    expect(rig.queue.stats().droppedState).toBe(3 * rig.feed.packet + 4 * BOOKS);
    expect(rig.feed.packet).toBeGreaterThan(2 * sheddingFrom);
    expect(rig.peaks.disk).toBeLessThanOrEqual(maxBytes);
    await rig.drain();
    expectAllAccountedFor(rig);
    const lost = rig.feed.packet - rig.consumer.trades.length;
    expect(rig.consumer.dropped.filter(({ tradesInDoubt }) => tradesInDoubt)).toMatchObject([
      { count: BigInt(lost), detail: `Dropped trades ${lost}: the publisher's queue was full.` },
    ]);
  });

  test('books go STALE, for the reason DROPPED, just where their state ends', async () => {
    const rig = await (await new SpooledQueue({ limitBytes: 150_000, maxBytes: 1_000_000 }).start()).run(2500);
    await rig.drain();
    expect(rig.consumer.trades).toEqual(upTo(2500));
    expectAllAccountedFor(rig);
    const [notice] = rig.consumer.dropped;
    const first = Number(notice.firstPacket);
    expect(first).toBeGreaterThan(500);
    expect(notice).toMatchObject({ lastPacket: 2500n, fromTime: timeOf(first), untilTime: timeOf(2500) });
    const stales = [];
    let trades = 0;
    for (const batch of rig.published) {
      for (const event = new BatchCursor(batch); event.next();) {
        if (event.topic === WRITERS.trades.number) trades++;
        const depth = event.topic === WRITERS.depth.number && decodeEvent('depth', event.value());
        if (depth && depth.action === 'STALE') stales.push([depth.reason, trades]);
      }
    }
    expect(stales).toEqual(new Array(BOOKS).fill(['DROPPED', first - 1]));
  });

  test('a disk that hangs bounds the memory, stalls no publishing from it, and does not hold up a stop', async () => {
    const rig = await started();
    rig.storage.latencyMillis = 1e12;
    await rig.run(2000);
    expect(rig.peaks.memory).toBeLessThan(104_000);
    await rig.drain();
    expectAllAccountedFor(rig);
    await rig.run(10);
    expect(await rig.clock.until(rig.queue.close())).toBe(false);
  });

  test('a disk that fails is logged once, and is used again when it mends', async () => {
    const rig = await started();
    rig.storage.fails = (call) => call === 'write';
    await rig.run(60);
    await rig.clock.advance(10_000);
    expect(rig.logged).toEqual(['error: Cannot write memory/000000000001.facts: EIO: i/o error']);
    expect(rig.queue.stats().spoolFaults).toBeGreaterThan(5);
    rig.storage.fails = () => false;
    await rig.clock.advance(1000);
    await (await rig.run(2000)).drain();
    expect([rig.consumer.trades, rig.consumer.dropped]).toEqual([upTo(2060), []]);
  });

  test('a damaged file of state costs no trade, and a book that changed only in it goes STALE', async () => {
    const rig = await (await started()).run(1000);
    const levels = [{ side: 'BID' as const, price: 1n, quantity: 7n }];
    rig.feed.log.append(WRITERS.depth, rig.feed.at(99), { book: 'MAIN', action: 'IMAGE', reason: 'RECOVERY', levels });
    await rig.run(1000);
    const file = [...rig.storage.files.values()].find((bytes) => bytes.includes('optiq:99')) as Buffer;
    file[file.length - 9] ^= 1;
    await rig.drain();
    expect(rig.logged).toEqual([expect.stringMatching(/^error: Cannot read memory\/\d+\.whole, so its state is lost/)]);
    expect(rig.consumer.trades).toEqual(upTo(2000));
    expect(rig.consumer.depth.get('optiq:99')).toBeNull();
    expectAllAccountedFor(rig);
  });

  test('files that cannot be read are tried again, and then their trades are named', async () => {
    const rig = await (await started()).run(2000);
    const [, hiccup, , , dead] = namesOf(rig, 'whole').slice(20);
    let hiccups = 3;
    rig.storage.fails = (call, name) =>
      call === 'read' && (name.startsWith(dead.slice(0, 12)) || (name === hiccup && hiccups-- > 0));
    await rig.drain();
    expectAllAccountedFor(rig);
    const lost = upTo(2000).filter((packet) => !rig.consumer.trades.includes(packet));
    expect(rig.consumer.dropped.filter(({ tradesInDoubt }) => tradesInDoubt)).toMatchObject([
      {
        firstPacket: BigInt(lost[0]),
        lastPacket: BigInt(lost[lost.length - 1]),
        detail: `Dropped trades ${lost.length}: a spool file was unreadable.`,
      },
    ]);
    expect(rig.logged).toHaveLength(2);
  });

  test('what a transaction holds stays in memory, however much comes behind it', async () => {
    const rig = await started();
    while (rig.queue.bytes < 70_000) rig.feed.run(1).flush();
    rig.take(68_000);
    await rig.run(500);
    expect(rig.queue.bytes).toBeGreaterThan(67_000);
    await rig.drain();
    expect(rig.consumer.trades).toEqual(upTo(rig.feed.packet));
  });

  test('books are restated only once all the state dropped from disk has been counted', async () => {
    const rig = await (await started()).run(600);
    rig.storage.latencyMillis = 2000;
    while (rig.consumer.trades.length < 530) {
      rig.take(1);
      rig.commit();
      if (!rig.queue.isReady) await rig.clock.advance(100);
    }
    // As when the first file of state turns out to be unreadable.
    rig.queue['moveCutBack'](() => true);
    rig.queue['pager'].wake();
    await rig.drain();
    await (await rig.run(20)).drain();
    expectAllAccountedFor(rig);
  });

  const SEEDS = upTo(Number(process.env.SPOOL_SEEDS ?? 20));

  test.each(SEEDS)('with a bad disk, no book is wrong and no loss untold (seed %i)', async (seed) => {
    const rig = await started(100_000 * (1 + (seed % 9)), seed);
    const { clock, storage, feed, queue } = rig;
    const faultRate = [0, 0.02, 0.3][seed % 3];
    storage.fails = () => clock.random() < faultRate;
    storage.latencyMillis = seed % 4 === 0 ? 100 : 5;
    if (seed % 5 === 0) storage.capacityBytes = 200_000;
    for (let round = 0, isDown = true; round < 200; round++) {
      if (clock.random() < 0.03) isDown = !isDown;
      feed.run(Math.floor(30 * clock.random())).flush();
      if (clock.random() < 0.01) [...storage.files.values()].at(storage.files.size * clock.random())?.fill(0, 1700);
      if (clock.random() < 0.1) rig.release();
      else if (!isDown) rig.commit();
      if (!isDown) rig.take(60_000 * clock.random());
      await clock.advance(80 * clock.random());
    }
    await rig.drain();
    expectAllAccountedFor(rig);
    expect(rig.peaks.memory).toBeLessThan(140_000);
    storage.fails = () => false;
    await clock.advance(2000);
    expect([queue.stats().spooledBytes, queue.bytes, queue.length]).toEqual([0, 0, 0]);
  });

  test.each(SEEDS)('crashes double no trade, and lose only the last two seconds (seed %i)', async (seed) => {
    const rig = await started(4_000_000, seed);
    const { clock, feed, consumer } = rig;
    const heard: number[] = [];
    const excused = new Set<number>();
    for (let round = 0, isDown = true; round < 200; round++) {
      if (clock.random() < 0.04) isDown = !isDown;
      feed.run(Math.floor(20 * clock.random())).flush();
      while (heard.length < feed.packet) heard.push(clock.now());
      if (!isDown) {
        rig.commit();
        rig.take(30_000 * clock.random());
      }
      await clock.advance(clock.random() < 0.5 ? 3 * clock.random() : 300 * clock.random());
      if (clock.random() > 0.03) continue;
      if (clock.random() < 0.3) expect(await clock.until(rig.queue.close())).toBe(true);
      else heard.forEach((time, at) => time > clock.now() - 2200 && excused.add(at + 1));
      rig.storage = rig.storage.afterCrash();
      await rig.start();
    }
    await rig.drain();
    const published = new Set(consumer.trades);
    expect(consumer.trades).toEqual([...published].sort((a, b) => a - b));
    expect(upTo(feed.packet).filter((packet) => !published.has(packet) && !excused.has(packet))).toEqual([]);
    expectRightBooks(rig);
    expect(rig.storage.files.size).toBe(0);
  });
});

describe('a new process', () => {
  async function stopped(packets: number, maxBytes?: number) {
    const rig = await (await started(maxBytes)).run(packets);
    expect(await rig.clock.until(rig.queue.close())).toBe(true);
    rig.storage = rig.storage.afterCrash();
    return rig;
  }

  test('after a stop with the spool full, publishes every trade and says that state was dropped', async () => {
    const rig = await stopped(2500, 1_000_000);
    await (await rig.start()).drain();
    expect(rig.consumer.trades).toEqual(upTo(2500));
    expect(rig.consumer.dropped).toMatchObject([{ action: 'DROPPED', tradesInDoubt: false }]);
    expectRightBooks(rig);
  });

  test('publishes neither old state nor old heartbeats, and no trade twice that it hears again', async () => {
    const rig = await (await started()).run(1000);
    for (const action of ['HEARTBEAT', 'GAP'] as const) {
      rig.feed.log.append(WRITERS.feed, rig.feed.at(0, 'HANDLER'), { action, state: 'LIVE' });
    }
    rig.feed.flush();
    await rig.clock.advance(2200);
    rig.storage = rig.storage.afterCrash();
    await rig.start();
    expect(namesOf(rig, 'whole')).toEqual([]);
    rig.feed.packet = 990;
    await (await rig.run(20)).drain();
    expect(rig.consumer.trades).toEqual(upTo(1010));
    expect(rig.consumer.dropped).toMatchObject([{ action: 'GAP' }]);
    expect(rig.consumer.events).toBe(1010 + 4 * BOOKS + 3 * 20);
  });

  test('publishes no trade twice that it hears again under another count of resets', async () => {
    const rig = await started();
    const hear = (epoch: number, packet: number) => {
      const { envelope, log } = rig.feed;
      rig.feed.packet = packet;
      envelope.epoch = epoch;
      envelope.sendTime.setBigInt(BigInt(1000 * packet) * 1_000_000n);
      const trade = { action: 'NEW', aggressor: 'BUY', tradeType: 'CONVENTIONAL', category: 'LIT' } as const;
      log.append(WRITERS.trades, rig.feed.at(0), { ...trade, tradeId: String(packet) });
      log.cover(CHANNEL, DAY, epoch, packet, 1000 * packet);
      log.flush();
    };
    for (const packet of upTo(5)) hear(1, packet);
    await rig.clock.advance(2200);
    rig.storage = rig.storage.afterCrash();
    await rig.start();
    for (const packet of upTo(7, 3)) hear(0, packet);
    await rig.drain();
    expect(rig.consumer.trades).toEqual(upTo(7));
  });

  test('cuts a torn tail with a warning', async () => {
    const rig = await stopped(100);
    const name = namesOf(rig, 'facts').sort().at(-1) as string;
    rig.storage.files.set(name, (rig.storage.files.get(name) as Buffer).subarray(0, -5));
    rig.storage.files.set('notes.txt', Buffer.from('not ours'));
    await (await rig.start()).drain();
    expect(rig.logged[0]).toMatch(new RegExp(`^warn: memory/${name} is torn at byte \\d+ of \\d+: keeping \\d intact`));
    expect(rig.consumer.trades).toEqual(upTo(rig.written[rig.written.length - 2].packets[0].first - 1));
    expect([...rig.storage.files.keys()]).toEqual(['notes.txt']);
  });

  test.each([
    { prefix: 'other', group: 'cash' },
    { prefix: 'md', group: 'other' },
  ])('refuses the spool as %j, and leaves it alone', async (owner) => {
    const rig = await (await started()).run(1000);
    rig.storage = rig.storage.afterCrash();
    const before = new Map(rig.storage.files);
    await expect(rig.start(owner)).rejects.toThrow(
      `.facts: it belongs to prefix md and group cash, not ${owner.prefix} and ${owner.group}.`,
    );
    expect([rig.storage.files, rig.storage.isClosed]).toEqual([before, true]);
  });

  test("converts another release's events, of other fields and topic numbers", async () => {
    const { schema } = TOPICS[WRITERS.trades.number];
    const older = { ...schema, fields: schema.fields.filter(({ name }) => name !== 'sendTime') };
    const olderType = Type.forSchema(older as never, exactAvroOptions());
    const rig = new SpooledQueue();
    const values: Buffer[] = [];
    new CountingFeed((batch) => {
      const frames = [];
      for (const event = new BatchCursor(factsOf(batch)); event.next();) {
        values.push(event.value());
        const value = olderType.toBuffer(avroTypeOf('trades').fromBuffer(event.value()));
        const head = Buffer.alloc(FRAME.value);
        head.writeInt32LE(value.length);
        head[FRAME.topic] = 77;
        frames.push(head, value);
      }
      const schemas = packSchemas([{ topic: 'trades', number: 77, schema: older }]);
      const batches = [{ bytes: Buffer.concat(frames), count: 3, packets: batch.packets }];
      rig.storage.files.set('000000000001.facts', encodeSegment({ prefix: 'md', group: 'cash', schemas }, batches));
    })
      .run(3)
      .flush();
    await (await rig.start()).drain();
    expect(rig.consumer.trades).toEqual([1, 2, 3]);
    expect(values.every((value) => rig.published[0].bytes.includes(value))).toBe(true);
  });
});

describe('a standby', () => {
  test('drops what is covered from memory and disk, unread, behind a packet that the leader lacks', async () => {
    const rig = await (await started()).run(3000);
    const read = jest.spyOn(rig.storage, 'read');
    rig.queue.dropCovered(({ first, last }) => last <= 2990 && (first > 7 || last < 7));
    await rig.clock.advance(100);
    const held = packetsOf(rig.queue.heldPackets());
    expect(held).toEqual(expect.arrayContaining([7, ...upTo(3000, 2991)]));
    expect(held.length).toBeLessThan(80);
    expect(read.mock.calls.length).toBeLessThanOrEqual(1);
    expect(rig.storage.files.size).toBeLessThanOrEqual(4);

    rig.queue.keepFactsOnly();
    rig.feed.republish().flush();
    await rig.drain();
    expect(rig.consumer.trades).toEqual(expect.arrayContaining([7, ...upTo(3000, 2991)]));
    expect(rig.consumer.dropped).toEqual([]);
    expectRightBooks(rig);
  });

  test('keeps what comes after the last look at the ledger', async () => {
    const rig = await started();
    rig.queue.dropCovered(() => true);
    await rig.run(10);
    rig.queue.keepFactsOnly();
    await rig.drain();
    expect(rig.consumer.trades).toEqual(upTo(10));
  });

  test('does not report as dropped what the leader has published', async () => {
    const rig = await (await started(100_000)).run(3000);
    expect(rig.queue.stats().droppedFacts).toBeGreaterThan(0);
    rig.queue.dropCovered(() => true);
    expect([rig.queue.isEmpty, rig.queue.isShedding]).toEqual([true, false]);
  });
});
