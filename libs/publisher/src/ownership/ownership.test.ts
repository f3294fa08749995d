import { decodeEvent, TOPICS, WRITERS } from '@tickbridge/events';
import type { Handover } from '@tickbridge/feed';
import { CountingFeed, DAY, SimulatedClock, upTo } from '@tickbridge/outbox/testing';
import type { KafkaSink } from '../kafka-sink';
import { ModelPrefix } from '../testing/model-prefix';
import type { ListedChannel } from './channel-lists';
import { inspectOwnership } from './inspection';

let clock: SimulatedClock;
let prefix: ModelPrefix;
let members: Member[];
let packet: number;

function reset(seed = 1) {
  prefix = new ModelPrefix((clock = new SimulatedClock(seed)));
  members = [];
  packet = 0;
}
beforeEach(() => reset());

const listOf = (channels: (number | ListedChannel)[]) => channels.map((id) => (typeof id === 'number' ? { id } : id));

/** A replica of an exchange that sends, on every channel, packets of one trade each. */
class Member {
  sink: KafkaSink;
  error: string | null = null;
  state = 'LIVE';
  isCutOff = false;
  readonly handovers: Handover[] = [];
  private readonly feed = new CountingFeed((batch) => this.sink.write(batch));
  private readonly channels: ListedChannel[];

  constructor(group: string, channels: (number | ListedChannel)[], isRelease = false) {
    this.channels = listOf(channels);
    const decoder = {
      canLead: () => this.sink !== undefined,
      channels: () => this.channels.map(({ id }) => ({ id, state: this.state })),
      catchUp: async () => undefined,
      takeOver: ({ channels, books }, begin) => {
        begin();
        this.handovers.push({ channels, books: [...books] });
        this.restate();
      },
    };
    prefix
      .startSink({ group, live: true, decoder, channels: this.channels }, { isRelease, isCutOff: () => this.isCutOff })
      .then((sink) => {
        this.sink = sink;
        members.push(this);
        this.restate();
        return sink.failed;
      })
      .catch((error) => (this.error = error.message));
  }

  get problems(): string[] {
    return this.sink.problems().map(({ kind, text }) => `${kind}: ${text}`);
  }

  hear(): void {
    this.onEach((channel) => {
      const trade = { action: 'NEW', aggressor: 'BUY', tradeType: 'CONVENTIONAL', category: 'LIT' } as const;
      this.feed.log.append(WRITERS.trades, this.feed.at(channel), { ...trade, tradeId: String(packet) });
      this.heartbeat(channel);
    });
    for (const { id } of this.channels) this.feed.log.cover(id, DAY, 0, packet);
    this.feed.flush();
  }

  kill(): void {
    this.isCutOff = true;
    members.splice(members.indexOf(this), 1);
  }

  async stop(): Promise<void> {
    const handover = this.sink.handOver();
    await trade(1000);
    await handover;
    members.splice(members.indexOf(this), 1);
    await clock.until(this.sink.close());
  }

  private restate(): void {
    this.onEach((channel) => {
      this.feed.log.append(WRITERS.depth, this.feed.at(channel, 'HANDLER'), {
        book: 'MAIN',
        action: 'IMAGE',
        levels: [],
      });
      this.heartbeat(channel);
    });
    this.feed.flush();
  }

  private heartbeat(channel: number): void {
    this.feed.envelope.sendTime.setBigInt(BigInt(clock.now()) * 1_000_000n);
    this.feed.log.append(WRITERS.feed, this.feed.at(channel, 'HANDLER'), { action: 'HEARTBEAT', state: this.state });
  }

  private onEach(write: (channel: number) => void): void {
    this.feed.packet = packet;
    for (const { id } of this.channels.filter(({ publish }) => publish?.length !== 0)) {
      this.feed.envelope.channel = id;
      write(id);
    }
  }
}

async function trade(millis: number) {
  for (let left = millis; left > 0; left -= 100) {
    packet++;
    for (const member of members) if (member.error === null) member.hear();
    await clock.advance(100);
  }
}

async function until(condition: () => unknown) {
  for (const end = clock.now() + 60_000; !condition() && clock.now() < end;) await clock.advance(100);
}

/** Starts a replica while the exchange is silent. */
async function start(...options: ConstructorParameters<typeof Member>) {
  const member = new Member(...options);
  await clock.advance(500);
  return member;
}

/** Starts a replay or a backfill, and says how it fared. */
function load(kind: 'replay' | 'backfill') {
  const outcome = { error: null as string | null, isLetIn: false };
  prefix.startSink({ group: kind, live: false, durable: kind === 'backfill' }).then(
    () => (outcome.isLetIn = true),
    (error) => (outcome.error = error.message),
  );
  return outcome;
}

const tradesOf = (channel: number) =>
  prefix.records
    .filter(({ isCommitted, topic }) => isCommitted && TOPICS[topic].topic === 'trades')
    .map(({ value }) => decodeEvent('trades', value))
    .filter((event) => event.channel === channel)
    .map(({ tradeId }) => Number(tradeId))
    .sort((a, b) => a - b);

async function expectEachTradeOnce(...channels: number[]) {
  await clock.advance(4000);
  for (const channel of channels) expect(tradesOf(channel)).toEqual(upTo(packet));
}

const inspect = (group: string, ...channels: (number | ListedChannel)[]) =>
  clock.until(inspectOwnership(prefix.ledgers(), group, listOf(channels)));

describe('a second group', () => {
  test.each([
    ['runs', async () => undefined],
    ['was killed', async (first: Member) => (first.kill(), clock.skip(3_600_000))],
  ])('is refused a channel, and names the first, which %s', async (_, fate) => {
    for (const isRelease of [false, true]) {
      reset();
      const first = await start('cash', [1, 2], isRelease);
      await trade(500);
      await fate(first);
      expect((await start('default', [2, 3])).error).toMatch(/^Group cash publishes channel 2\. .*`group: cash`/);
      expect(prefix.of('default').ledger).toEqual([]);
      expect(await inspect('default', 2, 3)).toMatchObject([{ isFault: true, fact: expect.stringMatching(/cash/) }]);
    }
  });

  test("is refused another of the channel's topics, and may listen to it", async () => {
    await start('cash', [{ id: 1, publish: ['trades'] }]);
    expect((await start('books', [{ id: 1, publish: ['depth'] }])).error).toMatch(/for all of its topics/);
    const listener = await start('other', [{ id: 1, publish: [] }, 2]);
    await trade(500);
    expect([listener.sink.isLeader, listener.sink.publishes(1), listener.problems]).toEqual([true, false, []]);
    await expectEachTradeOnce(1, 2);
  });

  test('that starts at the same moment: one wins, whatever Kafka loses', async () => {
    for (let seed = 1; seed <= 40; seed++) {
      reset(seed);
      const groups = ['a', 'b', 'c'];
      for (const group of groups) prefix.of(group).faultRate = seed % 2 === 0 ? 0.1 : 0;
      const rivals: Member[] = [];
      for (const group of groups) clock.after(60 * clock.random(), () => rivals.push(new Member(group, [1])));
      await until(() => rivals.filter(({ error, sink }) => error !== null || sink?.isLeader).length === groups.length);
      const winners = groups.filter((group) => prefix.of(group).checkpoints.length > 0);
      const named = rivals.flatMap(({ error }) => /^Group (\w)/.exec(error ?? '')?.[1] ?? []);
      expect([seed, winners.length, named]).toEqual([seed, 1, [winners[0], winners[0]]]);
    }
  });

  test('that died in the middle of its claim shuts nobody out', async () => {
    const claim = prefix.of('a').connect().claim(['claim', '{"format":1,"run":"dead","channels":[1]}']);
    await clock.until(claim);
    const second = await start('b', [1]);
    await clock.advance(1000);
    expect(second.sink.isLeader).toBe(true);
  });
});

describe("the release's ledgers", () => {
  test('are upgraded in a rolling restart, beside those of a dead stray and of a listener', async () => {
    const stray = await start('default', [1], true);
    stray.kill();
    clock.skip(60_000);
    await start('other', [{ id: 1, publish: [] }, 3], true);
    const old = await start('cash', [1, 2], true);
    await trade(1000);
    const upgraded = new Member('cash', [1, 2]);
    await trade(3000);
    expect([upgraded.sink.isLeader, upgraded.sink.isInStep, upgraded.problems]).toEqual([false, true, []]);
    await old.stop();
    expect(prefix.of('cash').checkpoints.at(-1).claims).toEqual([{ channel: 1 }, { channel: 2 }]);
    await expectEachTradeOnce(1, 2, 3);
  });

  test('show a stray that asks nobody', async () => {
    const cash = await start('cash', [1]);
    await trade(2000);
    expect(await inspect('cash', 1)).toEqual([]);
    const stray = await start('default', [1], true);
    await trade(500);
    expect(await inspect('cash', 1)).toMatchObject([
      { isFault: true, fact: expect.stringMatching(/default.*doubled/) },
    ]);
    await until(() => cash.problems.length > 0);
    expect(cash.problems).toEqual([expect.stringMatching(/^CHANNEL_DOUBLED: Group default publishes channel 1 too/)]);
    await stray.stop();
    await trade(2000);
    expect(cash.problems).toEqual([]);
  });

  test('give a channel away only once they are silent, and then in a format that the release refuses', async () => {
    const old = await start('cash', [1], true);
    const taker = await start('new', [{ id: 1, movedFrom: 'cash' }]);
    await trade(10_000);
    expect([old.sink.isLeader, taker.problems]).toEqual([true, [expect.stringMatching(/is upgraded or stopped/)]]);
    old.kill();
    await trade(6000);
    await expectEachTradeOnce(1);
    const last = prefix.of('cash').ledger.findLast(({ key }) => String(key) === 'checkpoint');
    expect(JSON.parse(String(last.value)).format).toBe(2);
  });
});

describe('two lists in a group:', () => {
  test('a standby that adds a channel says so, and takes the lead once it is in step', async () => {
    const old = await start('cash', [1]);
    const longer = new Member('cash', [1, 2]);
    longer.state = 'RECOVERING';
    await clock.advance(500);
    await trade(5000);
    expect(longer.problems).toEqual([expect.stringMatching(/^CHANNELS_DIFFER: .*does not publish channel 2/)]);
    longer.state = 'LIVE';
    await trade(1000);
    expect([longer.sink.isLeader, longer.problems, old.sink.isInStep]).toEqual([true, [], true]);
    expect(old.problems).toEqual([expect.stringMatching(/publishes channel 2, which this config does not/)]);
    await expectEachTradeOnce(1, 2);
  });

  test('a standby that drops a channel is in step, and keeps the lead that it is handed', async () => {
    const old = await start('cash', [1, 2]);
    const shorter = await start('cash', [1]);
    await trade(5000);
    expect([shorter.sink.isLeader, shorter.sink.isInStep]).toEqual([false, true]);
    await old.stop();
    await expectEachTradeOnce(1);
    expect([shorter.sink.stats().takeovers, old.sink.stats().takeovers, shorter.problems]).toEqual([1, 0, []]);
    expect((await start('other', [2])).error).toBeNull();
  });

  test('one with other channels leaves the leader alone, and publishes its trades before it stops', async () => {
    const first = await start('default', [1, 2]);
    const second = await start('default', [{ id: 1, publish: ['trades'] }, 3]);
    await trade(8000);
    expect([first.sink.stats().claims, second.sink.isLeader]).toEqual([1, false]);
    expect(second.problems).toEqual([expect.stringMatching(/not publish channel 3.*publishes channel 2.*`publish`/)]);
    await second.stop();
    await expectEachTradeOnce(1, 2, 3);
  });
});

describe.each(['replay', 'backfill'] as const)('a %s', (kind) => {
  test.each([false, true])('is refused where an ingest has published (the release: %s)', async (isRelease) => {
    await (await start('cash', [1], isRelease)).stop();
    const outcome = load(kind);
    await clock.advance(1000);
    expect(outcome.error).toMatch(/^An ingest \(group cash\) has published/);
  });

  test('shuts an ingest out, unless one has published there before', async () => {
    load(kind);
    await clock.advance(1000);
    expect((await start('cash', [1])).error).toMatch(`A ${kind} has published`);
    await start('cash', [1], true);
    expect((await start('cash', [1])).error).toBeNull();
  });

  test('and an ingest that start at once have one winner', async () => {
    const wins = { ingest: 0, file: 0 };
    for (let seed = 1; seed <= 40; seed++) {
      reset(seed);
      const ingest = new Member('cash', [1]);
      await clock.advance(250 * clock.random());
      const file = load(kind);
      await until(() => (ingest.error !== null || ingest.sink?.isLeader) && (file.error !== null || file.isLetIn));
      const hasPublished = prefix.of('cash').checkpoints.length > 0;
      expect([seed, file.isLetIn, ingest.error === null]).toEqual([seed, !hasPublished, hasPublished]);
      wins[hasPublished ? 'ingest' : 'file']++;
    }
    expect(Math.min(wins.ingest, wins.file)).toBeGreaterThan(0);
  });
});

describe('a channel moves', () => {
  const moved = { id: 2, movedFrom: 'cash' };

  test('from a running group, whose other channels go on, with its books and a higher term', async () => {
    const olds = [await start('cash', [1, 2]), await start('cash', [1, 2])];
    await trade(2000);
    const taker = new Member('new', [moved]);
    taker.state = 'RECOVERING';
    await trade(10_000);
    expect([taker.sink.isLeader, taker.sink.isInStep]).toEqual([false, false]);
    const { term } = olds[0].sink;
    taker.state = 'LIVE';
    await trade(4000);
    expect(taker.handovers).toMatchObject([{ books: [{ channel: 2, instrumentId: 'optiq:2', part: 'MAIN' }] }]);
    expect(taker.sink.term).toBeGreaterThan(term);
    for (const old of olds) expect(old.problems).toEqual([expect.stringMatching(/^CHANNEL_NOT_OURS: Group new .* 2/)]);
    expect((await start('cash', [1, 2])).error).toBeNull();
    await expectEachTradeOnce(1, 2);
  });

  test('with a doubt of the trades that Kafka lost of the old group meanwhile', async () => {
    const old = await start('cash', [2]);
    await trade(2000);
    const taker = new Member('new', [moved]);
    taker.state = 'RECOVERING';
    await trade(5000);
    old.kill();
    prefix.of('cash').rewind(3000);
    taker.state = 'LIVE';
    await trade(8000);
    const dropped = prefix.records
      .filter(({ topic, isCommitted }) => isCommitted && TOPICS[topic].topic === 'feed')
      .map(({ value }) => decodeEvent('feed', value))
      .filter(({ action }) => action === 'DROPPED');
    const lost = upTo(packet).filter((each) => !tradesOf(2).includes(each));
    expect(lost.length).toBeGreaterThan(0);
    expect(dropped).toMatchObject([{ channel: 2, tradesInDoubt: true }]);
    expect(lost.filter((each) => each < dropped[0].firstPacket || each > dropped[0].lastPacket)).toEqual([]);
  });

  test('from a paused group, which wakes with its trades queued', async () => {
    const old = await start('cash', [1, 2]);
    await start('new', [moved]).then((taker) => (taker.state = 'RECOVERING'));
    await trade(1000);
    old.isCutOff = true;
    await trade(8000);
    expect(tradesOf(2).length).toBeGreaterThan(tradesOf(1).length);
    old.isCutOff = false;
    await trade(3000);
    await expectEachTradeOnce(1, 2);
  });

  test('to a group that only listened to it, though that had heard more than was published', async () => {
    const old = await start('cash', [1, 2]);
    const listener = await start('new', [{ id: 2, publish: [] }, 3], true);
    await start('new', [moved, 3]).then((taker) => (taker.state = 'RECOVERING'));
    await trade(1000);
    old.kill();
    await trade(2000);
    await listener.stop();
    await trade(5000);
    await expectEachTradeOnce(2, 3);
  });

  test('with no `movedFrom` from a group that was stopped, which is then refused it', async () => {
    const old = await start('cash', [2]);
    await trade(1000);
    await old.stop();
    const taker = await start('new', [2]);
    await trade(1000);
    expect(taker.handovers).toMatchObject([{ channels: [{ channel: 2, packet: 20 }], books: [{ channel: 2 }] }]);
    expect((await start('cash', [2])).error).toMatch(/^Group new publishes channel 2/);
    await expectEachTradeOnce(2);
  });

  test('back again, and the first `movedFrom` does not undo that', async () => {
    const old = await start('cash', [1, 2]);
    const taker = await start('new', [moved, 3]);
    await trade(5000);
    expect(old.sink.publishes(2)).toBe(false);
    const back = await start('cash', [1, { id: 2, movedFrom: 'new' }]);
    await trade(15_000);
    expect([back.sink.isLeader, back.sink.publishes(2), taker.sink.publishes(2)]).toEqual([true, true, false]);
    await expectEachTradeOnce(1, 2, 3);
  });

  test('not to a replica that cannot hear it, whose other channels do not wait for long', async () => {
    await start('cash', [2]);
    await trade(1000);
    const deaf = await start('new', [moved, 3]);
    await clock.advance(8000);
    expect([deaf.sink.isLeader, deaf.problems]).toEqual([true, [expect.stringMatching(/before channel 2 could move/)]]);
    await trade(1000);
    await expectEachTradeOnce(2);
  });
});
