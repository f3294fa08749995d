import { BatchCursor, decodeEvent, Envelope, type EventBatch, EventLog, FRAME, WRITERS } from '@tickbridge/events';
import { foreseeLoss } from '@tickbridge/outbox';
import { CHANNEL, CountingFeed, DAY, SimulatedClock, upTo } from '@tickbridge/outbox/testing';
import { CheckedLog } from './log/checked-log';
import type { KafkaSink, QueueOptions } from './kafka-sink';
import { Pacer, SLOW, THROTTLE_OVER_MILLIS, TRANSACTION_BYTES } from './commit/pacer';
import { ModelKafka } from './testing/model-kafka';

const BOOKS = 5;
let clock: SimulatedClock;
let kafka: ModelKafka;
const begin = (seed = 1) => void (kafka = new ModelKafka((clock = new SimulatedClock(seed))));
beforeEach(() => begin());
afterEach(() => jest.restoreAllMocks());

/** A sink with a feed of its own, which goes on from a packet. */
function start(options: Partial<QueueOptions> = {}, packet: (sink: KafkaSink) => number = () => 0) {
  const self = { sink: null, feed: null, logged: [], isCutOff: false, opened: null };
  const log = kafka.connect(clock, () => self.isCutOff, options.live === false && !options.durable);
  const onLog = (level: string, text: string) => void self.logged.push(`${level}: ${text}`);
  const onStateLost = () => void clock.after(0, () => self.sink.congested || self.feed.republish().flush());
  self.opened = kafka.startSink({ onLog, onStateLost, giveUpMillis: 500_000, ...options }, { log }).then((sink) => {
    self.sink = sink;
    self.feed = new CountingFeed((batch) => sink.write(batch), BOOKS, 3072);
    self.feed.packet = packet(sink);
    self.feed.republish();
  });
  return clock.until(self.opened).then(() => self);
}

const kill = (sink: KafkaSink) => sink['publisher'].fail(new Error('killed'));
const trades = () => {
  const all = kafka.records.filter(({ topic, isCommitted }) => topic === WRITERS.trades.number && isCommitted);
  return new ModelKafka(clock, all).consume().trades;
};
const doubts = () => {
  const all = kafka.records.filter(({ topic }) => topic === WRITERS.feed.number);
  return new ModelKafka(clock, all).consume().dropped.filter(({ tradesInDoubt }) => tradesInDoubt);
};
const published = () => kafka.checkpoints.at(-1).ranges.toJSON()[0].epochs[0].packets;

describe('a broker that skips markers', () => {
  async function runAlone(seed: number, live: boolean) {
    begin(seed);
    const { sink, feed } = await start({ live });
    Object.assign(kafka, { skipRate: 0.3, faultRate: 0.15 * (seed % 2) });
    for (let round = 0; round < 60; round++) {
      feed.run(Math.floor(10 * clock.random())).flush();
      await clock.advance(200 * clock.random());
    }
    Object.assign(kafka, { skipRate: 0, faultRate: 0 });
    await clock.advance(4000);
    await clock.until(sink.close());
    return feed;
  }

  test.each(upTo(30))('loses and doubles nothing of a live sink or a replay (seed %i)', async (seed) => {
    const feed = await runAlone(seed, seed % 4 < 2);
    const consumer = kafka.consume();
    expect(consumer.trades).toEqual(upTo(feed.packet));
    expect(consumer.versions(BOOKS)).toEqual([feed.versions, feed.versions, feed.versions]);
    expect([kafka.settled, kafka.skippedMarkers > 0]).toEqual([kafka.records.length, true]);
  });

  test.each(upTo(30))(
    'nor of a backfill that is killed again and again, and goes on from its marks (seed %i)',
    async (seed) => {
      begin(seed);
      Object.assign(kafka, { skipRate: 0.4, faultRate: 0.1 });
      for (let runs = 1; ; runs++) {
        if (runs === 8) Object.assign(kafka, { skipRate: 0, faultRate: 0 });
        const { sink, feed } = await start({ live: false, durable: true }, ({ marks }) =>
          Number(marks.get('rows') ?? 0),
        );
        for (let round = 0; round < 5; round++) {
          feed.run(3).log.mark('rows', String(feed.packet));
          feed.flush();
          await clock.advance(60 * clock.random());
        }
        if (runs < 8) kill(sink);
        else return clock.until(sink.close()).then(() => expect(trades()).toEqual(upTo(feed.packet)));
      }
    },
  );

  test('does not let a leader take for committed what a rival aborted while it was not looking', async () => {
    const requests = kafka.transactions(clock, () => false);
    const leader = new CheckedLog(requests, { isShared: false });
    await clock.until(leader.claim(['claim', '{}']));
    const batches: EventBatch[] = [];
    new CountingFeed((batch) => batches.push(batch)).run(1).flush();
    await clock.until(leader.send(batches, [['mark', '1']]));
    const { end } = requests;
    requests.end = async (verdict) => {
      const noMarkers = jest.spyOn(kafka as never, 'mark').mockReturnValue(undefined as never);
      await end(verdict);
      noMarkers.mockRestore();
      await kafka.connect().claim(['claim', '{}']);
    };
    await expect(clock.until(leader.commit())).rejects.toThrow('Fenced');
    expect(trades()).toEqual([]);
  });

  test.each(['expectEnded', 'finishLast', 'repair'])('is caught by these seeds without `%s`', async (method) => {
    jest.spyOn(CheckedLog.prototype, method as never).mockResolvedValue(undefined as never);
    const isRight = (feed: CountingFeed) => trades().join() === upTo(feed.packet).join();
    let seed = 1;
    while (seed <= 30 && (await runAlone(seed, false).then(isRight, () => false))) seed++;
    expect(seed).toBeLessThanOrEqual(30);
  });
});

describe('a ledger that goes back', () => {
  const hear = async (packets: number, ...replicas) => {
    for (const { feed } of replicas) feed.run(packets).flush();
    await clock.advance(2000);
  };

  test('no longer marks the lost packets: they are in doubt, and what is still held is sent', async () => {
    const leader = await start();
    await hear(10, leader);
    await hear(10, leader);
    kafka.rewind(2100);
    await hear(10, leader);
    expect([trades(), published()]).toEqual([
      [...upTo(10), ...upTo(30, 21)],
      [1, 10, 21, 30],
    ]);
    expect(doubts()).toMatchObject([{ channel: CHANNEL, action: 'DROPPED', firstPacket: 11n, lastPacket: 20n }]);
    expect(kafka.consume().versions(BOOKS)[0]).toEqual(leader.feed.versions);
    expect(leader.logged).toContainEqual(expect.stringMatching(/^error: Kafka has lost transactions/));
  });

  test('is told of by a standby that had dropped those packets, and filled by one that had not', async () => {
    const [leader, standby, cutOff] = [await start(), await start(), await start()];
    await hear(10, leader, standby, cutOff);
    cutOff.isCutOff = true;
    await clock.advance(100);
    await hear(10, leader, standby, cutOff);
    kill(leader.sink);
    kafka.rewind(2100);
    await hear(10, standby, cutOff);
    await clock.advance(2000);
    expect(published()).toEqual([1, 10, 21, 30]);
    expect(doubts()).toMatchObject([{ firstPacket: 11n, lastPacket: 20n }]);
    cutOff.isCutOff = false;
    await clock.advance(6000);
    expect([trades().sort((a, b) => a - b), published()]).toEqual([upTo(30), [1, 30]]);
  });

  test('is told of once by two who saw it', async () => {
    const [leader, standby] = [await start(), await start()];
    await hear(10, leader, standby);
    await hear(10, leader, standby);
    kafka.rewind(2100);
    await hear(10, leader, standby);
    await hear(10, leader, standby);
    kill([leader, standby].find(({ sink }) => sink.isLeader).sink);
    await clock.advance(5000);
    expect(doubts()).toMatchObject([{ firstPacket: 11n, lastPacket: 20n }]);
  });

  test('is told of by a standby whose new leader never saw it', async () => {
    const [leader, standby] = [await start(), await start()];
    await hear(10, leader, standby);
    await hear(10, leader, standby);
    standby.isCutOff = true;
    kill(leader.sink);
    kafka.rewind(2100);
    const successor = await start({}, () => 20);
    await hear(10, successor, standby);
    standby.isCutOff = false;
    await hear(10, successor, standby);
    await clock.advance(2000);
    expect(doubts()).toMatchObject([{ firstPacket: 11n, lastPacket: 20n }]);
    expect(trades()).toEqual([...upTo(10), ...upTo(40, 21)]);
  });

  test.each([
    ['md.trades', [{ firstPacket: 1n, fromTime: null }]],
    ['md.depth', []],
  ])('is intact, but %s gives out an offset again', async (topic, told) => {
    const leader = await start();
    const { log } = leader.sink['parts'];
    const { send } = log;
    let offset = 100;
    log.send = async (batches, entries) => ({
      ...(await send(batches, entries)),
      starts: batches.length > 0 ? [{ topic, partition: 3, offset: offset++ }] : [],
    });
    await hear(10, leader);
    const { term } = leader.sink;
    offset = 0;
    await hear(10, leader);
    await hear(10, leader);
    expect(doubts()).toMatchObject(told);
    expect(leader.sink.term).toBeGreaterThan(term);
    expect(leader.logged).toContainEqual(expect.stringContaining(`Kafka has lost records of ${topic}`));
    expect(trades()).toEqual(upTo(30));
    expect(kafka.consume().versions(BOOKS)[0]).toEqual(leader.feed.versions);
  });

  test('puts everything in doubt if it is gone', async () => {
    const leader = await start();
    await hear(10, leader);
    kafka.wipe();
    await hear(10, leader);
    expect(published()).toEqual([11, 20]);
    expect(doubts()).toMatchObject([{ firstPacket: 1n, lastPacket: 10n, fromTime: null }]);
    expect(kafka.checkpoints.at(-1).ranges.holds(CHANNEL, DAY, 0, 5)).toBe(false);
  });
});

test('a live sink begins with small transactions, and a replay with full ones', async () => {
  const sizes = [];
  for (const live of [true, false]) {
    begin();
    sizes.push((await start({ live })).sink['publisher'].pacer.transactionBytes);
  }
  expect(sizes).toEqual([SLOW.bytes, TRANSACTION_BYTES]);
});

describe('a produce quota', () => {
  async function flood() {
    const [leader, standby] = [await start(), await start()];
    const { claims } = kafka;
    kafka.quota = 100_000;
    for (const { feed } of [leader, standby]) feed.run(3000).flush();
    for (let round = 0; round < 20; round++) {
      await clock.advance(1000);
      for (const { feed } of [leader, standby]) feed.run(200).flush();
    }
    await clock.advance(15_000);
    return { ...leader, claims: kafka.claims - claims };
  }

  test('delays events, in smaller transactions, and the lead stays', async () => {
    const { sink, feed, logged, claims } = await flood();
    const { pacer } = sink['publisher'];
    expect([claims, trades()]).toEqual([0, upTo(feed.packet)]);
    expect(pacer.transactionBytes).toBeLessThan(TRANSACTION_BYTES / 16);
    expect(pacer.throttledMillis).toBeGreaterThan(5000);
    expect(pacer.problems()).toMatchObject([{ kind: 'KAFKA_THROTTLED' }]);
    expect(logged).toContainEqual(expect.stringMatching(/^warn: Kafka throttles this publisher.* pause of \d+ ms/));

    await clock.advance(THROTTLE_OVER_MILLIS);
    expect([pacer.problems(), logged.at(-1)]).toEqual([[], 'info: Kafka no longer throttles this publisher']);
  });

  test('costs the lead if its pauses are not made', async () => {
    jest.spyOn(Pacer.prototype, 'committed').mockReturnValue();
    expect((await flood()).claims).toBeGreaterThan(0);
  });
});

test("a private topic's dropped events are counted, and put trades in doubt", () => {
  let batch: EventBatch;
  const log = new EventLog((whole) => (batch = whole));
  const envelope = Object.assign(new Envelope(), { instrumentId: 'optiq:1' });
  envelope.setSequence(1, 0);
  envelope.eventTime.setBigInt(1n);
  log.append(WRITERS.trades, envelope, {
    action: 'NEW',
    aggressor: 'BUY',
    tradeType: 'OTHER',
    category: 'LIT',
    tradeId: '1',
  });
  log.flush();
  const event = new BatchCursor(batch);
  event.next();
  // The tally reads only the envelope, which all topics share.
  batch.bytes[event.frameStart + FRAME.topic] = WRITERS.executions.number;
  const { notices, facts } = foreseeLoss([batch], () => true);
  const notice = new BatchCursor(notices);
  notice.next();
  expect([facts, decodeEvent('feed', notice.value())]).toMatchObject([
    1,
    { tradesInDoubt: true, detail: expect.stringContaining('executions 1') },
  ]);
});
