import { formatDay, MILLIS_PER_DAY } from '@tickbridge/events';
import { CHANNEL, DAY, Rig, startOfDay, updates } from './testing/rig';
import { encodeMessage } from './wire';

const CONTRACT = 100;
const TRADE = 24;
const range = (first, count) => Array.from({ length: count }, (_, at) => first + at);

/** A feed that hears one morning after another. */
class Days extends Rig {
  day = DAY - 1;
  packets = 0;
  private number = 0;

  morning() {
    this.millis = ++this.day * MILLIS_PER_DAY + 2 * 3_600_000;
    this.packets = this.number = 0;
    return this.forget().send(++this.packets, startOfDay(this.day)).wait(1000);
  }

  say(name, fields) {
    return this.send(++this.packets, encodeMessage(name, { mDSeqNum: BigInt(++this.number), ...fields }));
  }

  update(type, ...symbols) {
    const entries = symbols.map((symbol) => [type, 100, 10, 1, symbol]);
    return this.send(++this.packets, updates(++this.number, entries));
  }

  list(symbols, fields = {}) {
    for (const symbolIndex of symbols)
      this.say('StandingData', { symbolIndex, optiqSegment: 4, priceDecimals: 3, quantityDecimals: 0, ...fields });
    return this;
  }

  listOptions(symbols, priceDecimals = 2) {
    this.say('ContractStandingData', { symbolIndex: CONTRACT, optiqSegment: 12, contractType: 'O', priceDecimals });
    for (const symbolIndex of symbols)
      this.say('OutrightStandingData', {
        symbolIndex,
        contractSymbolIndex: CONTRACT,
        strikePrice: BigInt(symbolIndex),
      });
    const MarketStates = [{ changeType: 0, symbolIndex: CONTRACT, bookState: 5 }];
    return this.say('MarketStatusChange', { eMM: 1, MarketStates });
  }

  decimalsOf(...symbols) {
    return this.forget()
      .update(TRADE, ...symbols)
      .events('trades')
      .map(({ priceDecimals }) => priceDecimals);
  }
}

describe('from day to day', () => {
  test('what has left the list is freed, and gets no more statuses', () => {
    const rig = new Days();
    const sizes = range(0, 12).map((day) => {
      const passing = range(1000 + 10 * day, 4);
      rig.morning().list([1, 2, 3, ...passing.slice(2)]);
      rig.listOptions([101, 102, 103, ...passing.slice(0, 2)]).update(3, 1, ...passing);
      return rig.market.instruments.all.length;
    });
    expect(sizes[11]).toBe(sizes[5]);
    const given = rig.events('status').map(({ instrumentId }) => instrumentId);
    expect(given).toContain('optiq:101');
    expect(given).not.toContain('optiq:1000');
    expect(rig.decimalsOf(2, 101, 1110, 1112, 1000, 1002)).toEqual([3, 2, 2, 3, null, null]);
  });

  test('what has left the list keeps its decimals, and its contract, while it is traded', () => {
    const rig = new Days().morning().list([1, 2, 3]).listOptions([101]).update(TRADE, 3, 101);
    for (let day = 0; day < 10; day++) {
      rig.morning().list([1, 2]).list([201, 202, 203], { optiqSegment: 12 });
      expect(rig.decimalsOf(3, 101)).toEqual([3, 2]);
    }
  });

  test('a list that is not renewed stands, bar what has expired, whatever others do and whatever is added', () => {
    const rig = new Days().morning().list([1, 2, 3]);
    rig.list([4], { maturityDate: formatDay(DAY + 2).replaceAll('-', '') });
    for (const day of range(0, 10))
      rig
        .morning()
        .list([10 + day])
        .listOptions([101, 102, 103, 104, 105]);
    expect(rig.decimalsOf(1, 10, 4)).toEqual([3, 3, null]);
  });
});

test("a contract's change publishes each of thousands of members again, whole", () => {
  const symbols = range(1000, 3000);
  const rig = new Days().morning().listOptions(symbols).forget().listOptions([], 5);
  const members = rig.events('instruments').slice(1);
  expect(members.map(({ strike, strikeDecimals }) => `${strike} ${strikeDecimals}`)).toEqual(
    symbols.map((symbol) => `${symbol} 5`),
  );
});

test('a takeover restates at once the statuses that may be news, and the mass of the rest after a rest', () => {
  const rig = new Days({}, { imageIntervalMillis: 2000 }).morning().listOptions(range(1000, 1200));
  for (let second = 0; second < 12; second++) rig.wait(1000).update(TRADE, 1);
  const progress = { channel: CHANNEL, tradingDay: DAY, epoch: 0, packet: rig.packets, closed: false };
  rig.say('MarketStatusChange', { eMM: 1, MarketStates: [{ changeType: 0, symbolIndex: 2199, bookState: 6 }] });
  rig.forget().feed.takeOver({ channels: [progress], books: [] });
  expect(rig.events('status')).toHaveLength(1001);
  expect(rig.events('status').at(-1)).toMatchObject({ instrumentId: 'optiq:2199', state: 'HALTED' });
  const goOn = (seconds) => range(0, seconds).forEach(() => rig.wait(1000).update(TRADE, 1));
  goOn(9);
  expect(rig.events('status')).toHaveLength(1001);
  goOn(4);
  const restated = rig.events('status');
  expect(new Set(restated.map(({ instrumentId }) => instrumentId)).size).toBe(1201);
});

test('a takeover restates every status that may not have reached Redis yet', () => {
  const rig = new Days({}, { imageIntervalMillis: 2000 }).morning().listOptions(range(1000, 1200)).wait(2000);
  const progress = { channel: CHANNEL, tradingDay: DAY, epoch: 0, packet: rig.packets, closed: false };
  rig.forget().feed.takeOver({ channels: [progress], books: [] });
  expect(rig.events('status')).toHaveLength(1201);
});

describe('past the limits', () => {
  const limited = (limits) => {
    const said = [];
    return Object.assign(new Days({}, { limits, onWarning: (text) => said.push(text) }).morning(), { said });
  };
  const idsOf = (events) => [...new Set(events.map(({ instrumentId }) => Number(instrumentId.slice(6))))];

  test('an instrument gets its trades and nothing else, and the others go on', () => {
    const rig = limited({ instruments: 2, listings: 10 }).list([1, 2, 3, 4]);
    rig.update(3, 1, 2, 3, 4).update(1, 1, 2, 3, 4).update(TRADE, 1, 2, 3, 4);
    for (const topic of ['instruments', 'depth', 'bbo']) expect(idsOf(rig.events(topic))).toEqual([1, 2]);
    expect(idsOf(rig.events('trades'))).toEqual([1, 2, 3, 4]);
    expect(rig.market.instruments.all).toHaveLength(2);
    expect(rig.said).toEqual([expect.stringContaining('more instruments than the 2 that one process keeps')]);
  });

  test('a book is left out all day, also of a recovery, and comes when there is room', () => {
    const rig = limited({ instruments: 10, listings: 2 }).update(3, 1, 2, 3).update(3, 3);
    expect(rig.market.limits.refusal).toBe('there are more listings than the 2 that one process keeps');
    rig.send(9, updates(9, [[3, 99, 1, 1, 1]])).wait(300);
    const levels = [4, 3, 2, 1].map((symbol) => [3, 100, 10, 1, symbol]);
    rig.snapshot(9, updates(9, levels, { rebroadcastIndicator: 1 })).wait(300);
    expect(idsOf(rig.events('depth'))).toEqual([1, 2]);
    expect(rig.depth().slice(-2)).toEqual(['IMAGE 9 BID 100x10', 'IMAGE 9 BID 100x10']);

    expect(idsOf(rig.morning().forget().update(3, 3).events('depth'))).toEqual([3]);
    expect(rig.market.limits.refusal).toBeNull();
  });

  test('a snapshot adds no more books than there is room for', () => {
    const rig = limited({ instruments: 10, listings: 2 }).update(3, 1);
    rig.send(9, updates(9, [[3, 99, 1, 1, 1]])).wait(300);
    const levels = [4, 3, 2, 1].map((symbol) => [3, 100, 10, 1, symbol]);
    rig.snapshot(9, updates(9, levels, { rebroadcastIndicator: 1 })).wait(300);
    rig.send(10, updates(10, [[3, 99, 1, 1, 3]]));
    expect(idsOf(rig.events('depth'))).not.toContain(3);
    expect(rig.events('depth').findLast(({ instrumentId }) => instrumentId === 'optiq:1').action).toBe('IMAGE');
  });
});
