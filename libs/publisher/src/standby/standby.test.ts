import { decodeEvent, type Topic, TOPICS, WRITERS } from '@tickbridge/events';
import type { Handover } from '@tickbridge/feed';
import { CHANNEL, CountingFeed, DAY, SimulatedClock, upTo } from '@tickbridge/outbox/testing';
import { ModelKafka } from '../testing/model-kafka';

let clock: SimulatedClock;
let kafka: ModelKafka;
beforeEach(() => void (kafka = new ModelKafka((clock = new SimulatedClock()))));

async function join(state = 'LIVE') {
  const self = { state, isCutOff: false, handovers: [] as Handover[], standbys: 0, catchUp: async () => undefined };
  const feed = new CountingFeed((batch) => sink.write(batch), 2);
  const news = (body) => {
    const envelope = Object.assign(feed.at(0, 'HANDLER'), { instrumentId: `channel:${CHANNEL}` });
    feed.log.append(WRITERS.feed, envelope, { state: self.state, ...body });
    return feed;
  };
  const decoder = {
    canLead: () => true,
    channels: () => [{ id: CHANNEL, state: self.state }],
    catchUp: () => self.catchUp(),
    takeOver: ({ channels, books }, begin) => {
      feed.flush();
      begin();
      self.handovers.push({ channels, books: [...books] });
      feed.republish();
      news({ action: 'TAKEOVER' }).flush();
    },
  };
  const log = kafka.connect(clock, () => self.isCutOff);
  const sink = await kafka.openSink({ decoder, onStandby: () => self.standbys++ }, undefined, { log });
  feed.republish();
  news({ action: 'HEARTBEAT' }).flush();
  await clock.advance(300);
  return Object.assign(self, { sink, feed, news });
}

const on = <T extends Topic>(topic: T) =>
  kafka.records
    .filter((record) => record.isCommitted && TOPICS[record.topic].topic === topic)
    .map(({ value }) => decodeEvent(topic, value));

async function leadsAfter({ sink }, mostMillis = 70_000) {
  const start = clock.now();
  while (sink.stats().takeovers === 0 && clock.now() - start < mostMillis) await clock.advance(50);
  return sink.stats().takeovers === 0 ? Infinity : clock.now() - start;
}

async function pair(state?: string) {
  return [await join(), await join(state)];
}

describe('a standby claims', () => {
  test('not while the leader lives, on a silent feed or through an outage, and it keeps nothing that is published', async () => {
    const [a, b] = await pair();
    for (const { feed } of [a, b]) feed.run(50).flush();
    await clock.advance(10_000);
    kafka.isDown = true;
    await clock.advance(30_000);
    kafka.isDown = false;
    await clock.advance(10_000);
    expect([a.sink.isLeader, b.sink.ready, b.sink.stats()]).toMatchObject([
      true,
      true,
      { claims: 0, queuedBatches: 0 },
    ]);
  });

  test.each([
    ['after 10 s, if it alone has heard the whole of a trade retransmission', false],
    ['not if the leader has heard it too', true],
  ])('%s', async (_, isPublished) => {
    const [, b] = await pair();
    const ids = { reportId: '2024-10-04:channel:7:1:5:COMPLETE', tradeId: null };
    b.feed.log.append(WRITERS['trade-reports'], b.feed.at(0, 'HANDLER'), { action: 'RETRANSMISSION_COMPLETE', ...ids });
    b.feed.flush();
    if (isPublished) b.sink.published.learnIds(ids, 1);
    expect(Math.floor((await leadsAfter(b)) / 1000)).toBe(isPublished ? Infinity : 10);
    expect(on('trade-reports')).toHaveLength(isPublished ? 0 : 1);
  });

  test('within 2 s of a death, and the deposed leader stands by', async () => {
    const [a, b] = await pair();
    for (const { feed } of [a, b]) feed.run(10).flush();
    await clock.advance(100);
    a.isCutOff = true;
    for (const { feed } of [a, b]) feed.run(10).flush();
    expect(await leadsAfter(b)).toBeLessThan(2000);
    a.isCutOff = false;
    await clock.advance(5000);
    expect([a.sink.isLeader, a.standbys, a.sink.stats().queuedBatches]).toEqual([false, 1, 0]);
    expect(kafka.consume().trades).toEqual(upTo(20));
    expect(kafka.consume().versions(2)).toEqual([b.feed.versions, b.feed.versions, b.feed.versions]);
    expect(b.handovers[0].channels).toEqual([
      { channel: CHANNEL, tradingDay: DAY, epoch: 0, packet: 20, closed: false, reported: [] },
    ]);
    expect(b.handovers[0].books).toHaveLength(6);
  });

  test('at once when the leader resigns, unless it is not in step', async () => {
    const [a, b] = await pair();
    const c = await join('RECOVERING');
    void a.sink.handOver().then(() => a.sink.close());
    expect(await leadsAfter(b)).toBeLessThan(300);
    await clock.until(b.sink.handOver());
    expect([b.sink.isLeader, c.sink.isInStep]).toEqual([true, false]);
    await clock.until(b.sink.close());
    expect(await leadsAfter(c)).toBeLessThan(300);
  });

  test('after 3 s from a leader that lacks its packets, and once a minute at most', async () => {
    const [a, b] = await pair();
    b.feed.run(10).flush();
    expect(Math.round((await leadsAfter(b)) / 1000)).toBe(3);
    a.feed.run(20).flush();
    await leadsAfter(a);
    b.feed.run(20).flush();
    await clock.advance(50_000);
    expect(a.sink.isLeader).toBe(true);
    await clock.advance(15_000);
    expect([b.sink.isLeader, kafka.consume().trades]).toEqual([true, upTo(30)]);
  });

  test('not for a hole that had no fact, nor for any while it is out of step; but before it stops', async () => {
    const [a, b] = await pair();
    b.feed.log.cover(CHANNEL, DAY, 0, 1);
    for (const { feed } of [a, b]) Object.assign(feed.flush(), { packet: 1 }).run(1).flush();
    expect(await leadsAfter(b, 8000)).toBe(Infinity);
    b.state = 'RECOVERING';
    b.feed.run(1).flush();
    expect(await leadsAfter(b, 8000)).toBe(Infinity);
    await clock.until(b.sink.close());
    expect([kafka.consume().trades, await leadsAfter(a)]).toEqual([[2, 3], expect.any(Number)]);
    expect(a.sink.isLeader).toBe(true);
  });
});

describe('a takeover', () => {
  const report = ({ feed }, reportId: string, origin: 'FEED' | 'HANDLER', rebroadcast = false) => {
    const envelope = Object.assign(feed.at(0, origin), { rebroadcast });
    const trade = { action: 'NEW', aggressor: 'BUY', tradeType: 'BLOCK', category: 'OFF_BOOK', tradeId: reportId };
    feed.log.append(WRITERS.trades, envelope, trade);
    feed.log.append(WRITERS['trade-reports'], envelope, { action: 'NEW', reportId, tradeId: reportId });
    feed.flush();
  };

  test("waits for the leader's reports, and doubles none, resent or not", async () => {
    const [a, b] = await pair();
    for (const id of ['a', 'b', 'c']) report(a, id, 'HANDLER');
    await clock.advance(100);
    a.isCutOff = true;
    report(b, 'a', 'HANDLER');
    report(b, 'd', 'HANDLER');
    report(b, 'b', 'FEED');
    report(b, 'c', 'FEED', true);
    b.catchUp = async () => {
      await new Promise<void>((resolve) => clock.after(3000, resolve));
      for (const event of on('trade-reports')) b.sink.published.learnReport(event);
    };
    expect(await leadsAfter(b)).toBeGreaterThan(4000);
    expect(on('trades').map(({ tradeId }) => tradeId)).toEqual(['a', 'b', 'c', 'd']);
    const reports = on('trade-reports').map(({ reportId }) => reportId);
    expect(reports).toEqual(['a', 'b', 'c', 'd']);
  });

  test("reports the hole that neither had, and nothing else of the standby's past", async () => {
    const [a, b] = await pair();
    a.feed.run(10).envelope.sendTime.setBigInt(5_000_000_000n);
    a.news({ action: 'HEARTBEAT' }).flush();
    await clock.advance(100);
    a.isCutOff = true;
    b.news({ action: 'LINE_DOWN', line: 'A' });
    b.news({ action: 'GAP', firstPacket: 1n, lastPacket: 4n, tradesInDoubt: true });
    b.news({ action: 'GAP', firstPacket: 6n, lastPacket: 14n, tradesInDoubt: true, untilTime: 9_000_000_000n });
    Object.assign(b.feed, { packet: 14 }).run(1).flush();
    await leadsAfter(b);
    expect(on('feed').slice(2)).toMatchObject([
      {
        action: 'GAP',
        firstPacket: 11n,
        lastPacket: 14n,
        count: 4n,
        fromTime: 4_000_000_000n,
        untilTime: 9_000_000_000n,
      },
      { action: 'TAKEOVER' },
    ]);
  });

  test.each([0, 1])(
    'reports a loss that no packet followed at once, then %i did, beside a channel that both hear',
    async (packets) => {
      const [a, b] = await pair();
      for (const { feed } of [a, b]) feed.run(10).flush();
      b.news({ action: 'GAP', firstPacket: 11n, lastPacket: 14n, tradesInDoubt: true }).flush();
      for (const { feed } of [a, b]) {
        feed.log.cover(CHANNEL + 1, DAY, 0, 1);
        feed.flush();
      }
      await clock.advance(1000);
      Object.assign(b.feed, { packet: 14 }).run(packets).flush();
      a.isCutOff = true;
      await leadsAfter(b);
      expect(on('feed').filter(({ action }) => action === 'GAP')).toMatchObject([
        { firstPacket: 11n, lastPacket: 14n },
      ]);
    },
  );

  test('publishes the standing data and prices that the leader never did', async () => {
    const [a, b] = await pair();
    const fromFile = ({ feed }, book: number, name: string) => {
      const envelope = Object.assign(feed.at(book), { channel: 0 });
      envelope.eventTime.setBigInt(BigInt(clock.now()));
      feed.log.append(WRITERS.instruments, envelope, { kind: 'EQUITY', name });
      envelope.channel = CHANNEL;
    };
    const price = ({ feed }) => {
      feed
        .run(1)
        .log.append(WRITERS.prices, feed.at(0), { action: 'SET', priceType: 'CLOSE', price: BigInt(feed.packet) });
      feed.flush();
    };
    fromFile(a, 1, 'same');
    fromFile(a, 2, 'old');
    price(a);
    await clock.advance(100);
    for (const { topic, value } of kafka.records)
      if (topic === WRITERS.instruments.number) b.sink.published.learnInstrument(value);
    ['same', 'changed', 'new'].forEach((name, at) => fromFile(b, at + 1, name));
    price(b);
    await clock.advance(1000);
    a.isCutOff = true;
    price(b);
    await leadsAfter(b);
    expect(on('instruments').map(({ name }) => name)).toEqual(['same', 'old', 'changed', 'new']);
    expect(on('prices').map(({ price }) => price)).toEqual([1n, 2n]);
  });

  test('is told of a closed day, and not of books that a whole day has not published', async () => {
    const a = await join();
    a.feed.run(2).flush();
    a.feed.versions.length = 1;
    for (const tradingDay of [DAY + 1, DAY + 2]) {
      await clock.advance(100);
      a.feed.envelope.tradingDay = tradingDay;
      a.feed.republish().log.cover(CHANNEL, tradingDay, 0, 1);
      a.feed.log.append(WRITERS.depth, a.feed.at(1), { book: 'MAIN', action: 'STALE', levels: [] });
      a.news({ action: 'HEARTBEAT', state: 'CLOSED' }).flush();
    }
    await clock.until(a.sink.close());
    const sink = await kafka.openSink({
      decoder: {
        ...{ canLead: () => true, channels: () => [], catchUp: async () => undefined },
        takeOver: ({ channels, books }, begin) => (begin(), a.handovers.push({ channels, books: [...books] })),
      },
    });
    await leadsAfter({ sink });
    expect(a.handovers[0].channels).toMatchObject([{ tradingDay: DAY + 2, packet: 1, closed: true }]);
    expect([...a.handovers[0].books].map(({ instrumentId }) => instrumentId)).toEqual(new Array(3).fill('optiq:0'));
  });
});
