import { decodeEvent, type TradeBody, TOPICS, WRITERS } from '@tickbridge/events';
import { CountingFeed, DAY, SimulatedClock, upTo } from '@tickbridge/outbox/testing';
import type { KafkaSink } from '../kafka-sink';
import type { ListedChannel } from '../ownership/channel-lists';
import { ModelPrefix } from '../testing/model-prefix';
import { ABANDONED_MILLIS } from './rivals';
import { RIGHT } from './rights';
import { SourceLog } from './source-log';

const TRADE = { action: 'NEW', aggressor: 'BUY', tradeType: 'CONVENTIONAL', category: 'LIT' } as const;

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
    envelope.eventTime.setBigInt(1_728_000_000_000_000_000n + BigInt(packet) * 1000n);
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

describe('the group that has the instrument', () => {
  let first: Member;
  let second: Member;

  beforeEach(async () => {
    first = await Member.start('cash', 1);
    await trade(5);
    second = await Member.start('mirror', 2);
    await trade(5);
  });

  test('is stopped, and the other has it within a second, with the whole book first', async () => {
    await first.stop();
    await trade(20);
    const resumed = traded()[10];
    expect(resumed).toBeLessThanOrEqual(20);
    expect([traded(), channelsOf('depth'), bookAtEnd()]).toEqual([[...upTo(10), ...upTo(30, resumed)], [1, 2], 30]);
    expect(second.problems).toEqual([]);
    expect(published('feed')).toHaveLength(resumed === 11 ? 0 : 1);
  });

  test('crashes, and the other names the times whose trades it had left to it', async () => {
    first.kill();
    await trade(ABANDONED_MILLIS / 100 + 20);
    const resumed = traded()[10];
    expect([resumed > 60, traded()]).toEqual([true, [...upTo(10), ...upTo(packet, resumed)]]);
    const timeOf = (packet: number) => 1_728_000_000_000_000_000n + BigInt(packet) * 1000n;
    const [doubt, ...more] = published('feed');
    expect([doubt, more]).toMatchObject([{ action: 'OVERLAP', channel: 2, otherChannel: 1, tradesInDoubt: true }, []]);
    expect([doubt.fromTime <= timeOf(11), timeOf(resumed - 1) <= doubt.untilTime]).toEqual([true, true]);
  });

  test('is cut off, and afterwards publishes only the trades that the other had left to it', async () => {
    first.isCutOff = true;
    await trade(ABANDONED_MILLIS / 100 + 20);
    expect(channelsOf('trades')).toEqual([1, 2]);
    first.isCutOff = false;
    await trade(30);
    expect([traded().sort((a, b) => a - b), channelsOf('depth'), bookAtEnd()]).toEqual([upTo(packet), [1, 2], packet]);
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
    await trade(1);
    const ids = published('trades').map(({ tradeId }) => tradeId);
    expect(ids.slice(before).sort()).toEqual(['1-11', '2024-10-04:optiq:0:1:7', '7:resent', 'retail']);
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
