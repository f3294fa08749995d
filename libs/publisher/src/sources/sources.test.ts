import { decodeEvent, type TradeBody, TOPICS, WRITERS } from '@tickbridge/events';
import { CountingFeed, DAY, SimulatedClock, upTo } from '@tickbridge/outbox/testing';
import type { KafkaSink } from '../kafka-sink';
import type { ListedChannel } from '../ownership/channel-lists';
import { ModelPrefix } from '../testing/model-prefix';
import { ABANDONED_MILLIS } from './rivals';
import { RIGHT } from './rights';
import { SourceLog } from './source-log';

const TRADE = { action: 'NEW', aggressor: 'BUY', tradeType: 'CONVENTIONAL', category: 'LIT' } as const;
const UNTIL_REPLACED = ABANDONED_MILLIS / 100 + 20;
const timeOf = (packet: number) => 1_728_000_000_000_000_000n + BigInt(packet) * 1_000_000n;

let clock: SimulatedClock;
let prefix: ModelPrefix;
let members: Member[];
let packet: number;
let day: number;

beforeEach(() => {
  prefix = new ModelPrefix((clock = new SimulatedClock(1, 1_728_000_000_000)));
  [members, packet, day] = [[], 0, DAY];
});

/** A replica whose channels all carry one instrument. Its first gives the book, and each gives every trade. */
class Member {
  sink: KafkaSink;
  isCutOff = false;
  unheard: number | null = null;
  private readonly feed = new CountingFeed((batch) => this.sink.write(batch));

  private constructor(private readonly channels: ListedChannel[]) {}

  static async start(group: string, ...listed: (number | ListedChannel)[]): Promise<Member> {
    const member = new Member(listed.map((id) => (typeof id === 'number' ? { id } : id)));
    const onStateLost = () => member.book('IMAGE');
    const options = { group, live: true, channels: member.channels, onStateLost };
    member.sink = await clock.until(prefix.startSink(options, { isCutOff: () => member.isCutOff }));
    members.push(member);
    onStateLost();
    return member;
  }

  get problems(): string[] {
    return this.sink.problems().map(({ kind, text }) => `${kind}: ${text}`);
  }

  hear(): void {
    for (const { id, publish } of this.channels) {
      if (id === this.unheard) continue;
      if (publish?.includes('trades') ?? true) this.trade(id, { tradeId: `${id}-${packet}`, quantity: BigInt(packet) });
      this.feed.log.cover(id, day, 0, packet);
    }
    this.book('UPDATE');
  }

  trade(channel: number, fields: Partial<TradeBody>): void {
    const envelope = this.at(channel, fields.correction ? 'HANDLER' : 'FEED');
    this.feed.log.append(WRITERS.trades, envelope, { ...TRADE, tradeId: '', ...fields });
  }

  book(action: 'IMAGE' | 'UPDATE' | 'STALE', channel = this.channels[0].id): void {
    const levels = action === 'STALE' ? [] : [{ side: 'BID' as const, price: 1n, quantity: BigInt(packet) }];
    this.feed.log.append(WRITERS.depth, this.at(channel, 'HANDLER'), { book: 'MAIN', action, levels });
    this.feed.flush();
  }

  kill(): void {
    this.isCutOff = true;
    members.splice(members.indexOf(this), 1);
  }

  stop(): Promise<void> {
    members.splice(members.indexOf(this), 1);
    return clock.until(this.sink.close());
  }

  private at(channel: number, origin: 'FEED' | 'HANDLER') {
    this.feed.packet = packet;
    const envelope = Object.assign(this.feed.at(0, origin), { channel, tradingDay: day });
    envelope.eventTime.setBigInt(timeOf(packet));
    return envelope;
  }
}

async function trade(packets: number) {
  for (let left = packets; left > 0; left--) {
    packet++;
    for (const member of members) member.hear();
    await clock.advance(100);
  }
}

function published<T extends 'trades' | 'depth' | 'feed'>(name: T) {
  const records = prefix.records.filter(({ topic, isCommitted }) => isCommitted && TOPICS[topic].topic === name);
  return records.map(({ value }) => decodeEvent(name, value));
}

const traded = () => published('trades').map(({ quantity }) => Number(quantity));
const channelsOf = (name) =>
  published(name).flatMap(({ channel }, at, all) => (channel === all[at - 1]?.channel ? [] : channel));

/** The consumer throws at a change that does not follow from the book that it has. */
const bookAtEnd = () => prefix.of('cash').consume().depth.get('optiq:0');

test('a standby that hears the other channel first goes on with the one that the leader chose', async () => {
  const leader = await Member.start('cash', 1, 2);
  await Member.start('cash', 2, 1);
  await trade(10);
  leader.kill();
  await trade(40);
  expect([traded(), channelsOf('trades'), bookAtEnd()]).toEqual([upTo(50), [1], 50]);
  expect(channelsOf('depth')).toEqual([1, 2]);
});

test('a book may pass from channel to channel of a group within one transaction', async () => {
  const member = await Member.start('cash', 1, 2);
  await trade(1);
  for (const channel of [2, 1, 2]) member.book('IMAGE', channel);
  await clock.advance(100);
  expect([channelsOf('depth'), member.sink.stats().failures]).toEqual([[1, 2, 1, 2], 0]);
});

test('of two groups with one instrument, one publishes its trades and book, and the other says so', async () => {
  const groups = await clock.until(Promise.all([Member.start('cash', 1), Member.start('mirror', 2)]));
  await trade(20);
  const [source] = channelsOf('trades');
  expect([traded(), channelsOf('trades').length, channelsOf('depth').length, bookAtEnd()]).toEqual([
    upTo(20),
    1,
    1,
    20,
  ]);
  const other = 3 - source;
  expect(groups[other - 1].problems).toEqual([
    expect.stringMatching(`^CHANNEL_DOUBLED: Group .* of channel ${other} from channel ${source}, such as optiq:0,`),
  ]);
});

test.each([
  ['a new config drops its channel', [2], [1, 2]],
  ['a new config gives its trades to the other channel', [{ id: 1, publish: ['depth'] }, 2], [1]],
])('no trade is lost or doubled when %s', async (_, channels, books) => {
  const old = await Member.start('cash', 1, 2);
  await trade(10);
  await old.stop();
  await Member.start('cash', ...channels);
  await trade(10);
  expect([traded(), channelsOf('trades'), channelsOf('depth'), bookAtEnd()]).toEqual([upTo(20), [1, 2], books, 20]);
});

test('a new config drops a channel that was behind the other, whose standby has the trades between', async () => {
  const old = await Member.start('cash', 1, 2);
  await trade(5);
  await Member.start('cash', 2);
  await trade(5);
  old.unheard = 1;
  await trade(3);
  await old.stop();
  await trade(10);
  expect(traded()).toEqual(upTo(23));
});

describe('the group that has the instrument', () => {
  let first: Member;
  let second: Member;

  beforeEach(async () => {
    first = await Member.start('cash', 1);
    await trade(5);
    second = await Member.start('mirror', 2);
    await trade(5);
  });

  const everyTradeOnce = () => expect(traded().sort((a, b) => a - b)).toEqual(upTo(packet));

  test('is stopped, and the other has it within a second, with every trade and the whole book', async () => {
    await first.stop();
    await trade(10);
    expect([traded(), channelsOf('depth'), bookAtEnd()]).toEqual([upTo(20), [1, 2], 20]);
    expect(second.problems).toEqual([]);
  });

  test('crashes, and the other publishes what it had left to it, and doubts only the last moment before', async () => {
    first.kill();
    await trade(UNTIL_REPLACED);
    expect([traded(), channelsOf('trades')]).toEqual([upTo(packet), [1, 2]]);
    const [doubt, ...more] = published('feed');
    expect([doubt, more]).toMatchObject([{ action: 'OVERLAP', channel: 2, otherChannel: 1, tradesInDoubt: true }, []]);
    expect([doubt.fromTime < timeOf(10), timeOf(10) <= doubt.untilTime, doubt.untilTime < timeOf(11)]).toEqual([
      true,
      true,
      true,
    ]);
  });

  test('is cut off, and afterwards publishes none of the trades that the other has', async () => {
    first.isCutOff = true;
    await trade(UNTIL_REPLACED);
    first.isCutOff = false;
    await trade(30);
    expect([traded(), channelsOf('trades'), channelsOf('depth'), bookAtEnd()]).toEqual([
      upTo(packet),
      [1, 2],
      [1, 2],
      packet,
    ]);
  });

  test('crashes, and so does the leader of the other, whose standby publishes what both had left, though trading ends', async () => {
    await Member.start('mirror', 2);
    await trade(5);
    first.kill();
    await trade(20);
    second.kill();
    await clock.advance(2 * ABANDONED_MILLIS);
    expect(traded()).toEqual(upTo(packet));
    expect(published('feed').map(({ untilTime }) => untilTime >= timeOf(packet))).toEqual([true]);
  });

  test('is cut off, and keeps the trades that the other has forgotten in a restart', async () => {
    first.isCutOff = true;
    await trade(20);
    await second.stop();
    await Member.start('mirror', 2);
    await trade(UNTIL_REPLACED);
    expect(traded()).toEqual([...upTo(10), ...upTo(packet, 31)]);
    expect(published('feed').map(({ untilTime }) => untilTime >= timeOf(30))).toEqual([true]);
    first.isCutOff = false;
    await trade(30);
    everyTradeOnce();
  });

  test.each([0, 10, 20, 30, 50])('is replaced, and the leader that did it dies %d ms later', async (millis) => {
    await Member.start('mirror', 2);
    await trade(5);
    first.kill();
    prefix.onSource = ({ key }) =>
      void (key === 'revoke' && members.includes(second) && clock.after(millis, () => second.kill()));
    await trade(UNTIL_REPLACED + 30);
    everyTradeOnce();
    expect([members.includes(second), published('feed').length]).toEqual([false, 1]);
  });

  test('crashes, and two other groups have left the same trades to it', async () => {
    await Member.start('third', 3);
    await trade(5);
    first.kill();
    await trade(UNTIL_REPLACED);
    everyTradeOnce();
  });

  test('is replaced by one that is then replaced by it', async () => {
    first.isCutOff = true;
    await trade(UNTIL_REPLACED);
    first.isCutOff = false;
    await trade(30);
    second.kill();
    await trade(UNTIL_REPLACED);
    expect([traded(), channelsOf('trades')]).toEqual([upTo(packet), [1, 2, 1]]);
  });

  test('keeps it while Kafka is down for both', async () => {
    for (const kafka of prefix.models) kafka.isDown = true;
    await trade(100);
    for (const kafka of prefix.models) kafka.isDown = false;
    await trade(30);
    expect([traded(), channelsOf('trades')]).toEqual([upTo(packet), [1]]);
  });

  test('does not keep it tomorrow, nor withdraws the book that the other has begun the day with', async () => {
    day++;
    second.book('IMAGE');
    await clock.advance(100);
    first.book('STALE');
    await trade(5);
    expect([channelsOf('depth'), bookAtEnd()]).toEqual([[1, 2], packet]);
  });

  test('leaves the other its retail and reported trades, and a correction comes once', async () => {
    const before = published('trades').length;
    second.trade(2, { tradeId: 'retail', tradeType: 'BEST_OF_BOOK' });
    second.trade(2, { tradeId: '2024-10-04:optiq:0:1:7', tradeType: 'BLOCK' });
    [first, second].forEach((member, at) => member.trade(at + 1, { tradeId: '7:resent', correction: 'RESENT' }));
    [first, second].forEach((member, at) => member.trade(at + 1, { tradeId: '8:void', correction: 'VOID' }));
    await trade(1);
    const ids = published('trades').map(({ tradeId }) => tradeId);
    expect(ids.slice(before).sort()).toEqual(['1-11', '2024-10-04:optiq:0:1:7', '7:resent', '8:void', 'retail']);
  });
});

describe('the log of sources', () => {
  const claim = (channel: number, day = DAY) =>
    ({ kind: 'claim', opened: -1, claims: [{ day, channel, rights: [['optiq:0', 1, 1 << RIGHT.trades]] }] }) as const;
  const logOf = () => new SourceLog(prefix.sourceTopic(prefix.replays));
  const holderIn = (log: SourceLog) => log.days[0].holder(0, RIGHT.trades);
  const write = async (log: SourceLog, ...records) => {
    for (const record of records) await clock.until(log.write(record));
  };

  test('voids a revocation of a channel that has been opened since its writer looked', async () => {
    const log = logOf();
    const revoke = { kind: 'revoke', channel: 1, rights: 1 << RIGHT.trades, until: 0, seen: 1 };
    await write(log, claim(1), { kind: 'open', channels: [1] }, revoke, claim(2));
    expect(holderIn(log)).toBe(1);
    await write(log, { ...revoke, seen: log.position }, claim(2));
    expect(holderIn(log)).toBe(2);
  });

  test('keeps two days, and passes over a record that is not ours', async () => {
    const log = logOf();
    prefix.sources.push({ offset: 0, key: 'claim', value: Buffer.from('hello') });
    await write(log, ...[0, 1, 4].map((later) => claim(1, DAY + later)));
    expect(log.days.map(({ day }) => day - DAY)).toEqual([4, 1]);
  });

  test('is read afresh when it has lost its records', async () => {
    const log = logOf();
    await write(log, claim(1), claim(1));
    prefix.sources.length = 0;
    await write(log, claim(2));
    expect(holderIn(log)).toBe(2);
  });
});
