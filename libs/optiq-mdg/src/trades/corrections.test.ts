import { Envelope } from '@tickbridge/events';
import fc from 'fast-check';
import { AGAIN as AGAIN_2017, DAY } from '../testing/rig';
import { message, Rig2017, TIME, updates } from '../testing/rig-2017';
import { encodeMessage } from '../wire';
import { Day } from './testing/day';
import { AGAIN, BOOKS, REPORTS, SHARE } from './testing/exchange';
import { TradeTape } from './trade-tape';

const [A, B, C] = [10, 20, 30].map((quantity) => ({ at: quantity, quantity }));
const BLOCK = { at: 15, quantity: 300, emm: 4 };
const WHOLE = [`${REPORTS} TRADE_RETRANSMISSION_START doubt`, `${REPORTS} TRADE_RETRANSMISSION_END`];

let day: Day;
beforeEach(() => {
  day = new Day();
  day.send(REPORTS, day.exchange.define());
});

test('cancels the void trades, wholesale ones too, adds the missing, and leaves those that stand or lie outside', () => {
  const [before, after] = [9, 31].map((at) => ({ at, quantity: at }));
  day.trade(before, A, BLOCK, B, after).failOver();
  const [, a, block] = day.rig.events('trades');
  day.rig.forget();
  day.retransmit(10, 30, B, C);
  const voided = { action: 'CANCEL', correction: 'VOID', origin: 'HANDLER', price: 1050n, priceDecimals: 2 };
  expect(day.rig.events('trades')).toMatchObject([
    { ...voided, channel: REPORTS, emm: 4, quantity: 300n, originalTradeId: block.tradeId },
    {
      ...voided,
      channel: BOOKS,
      quantity: 10n,
      originalTradeId: a.tradeId,
      originalEventTime: a.eventTime,
      tradeId: `${a.tradeId}:void`,
    },
    {
      action: 'NEW',
      correction: 'RESENT',
      channel: BOOKS,
      quantity: 30n,
      price: 1050n,
      category: 'LIT',
      eventTime: day.exchange.time(30),
    },
  ]);
  expect(day.news()).toEqual([...WHOLE, `${REPORTS} TRADES_CORRECTED`, `${BOOKS} TRADES_CORRECTED`]);
});

test('leaves the trades to the book channel, though a retail channel was the first to name the instrument', () => {
  const RETAIL = 10_102;
  const entry = (updateType, quantity) => {
    const Updates = [{ updateType, symbolIndex: SHARE, quantity, price: 1n }];
    return encodeMessage('MarketUpdate', { mDSeqNum: 1n, eMM: 1, Updates });
  };
  day.send(RETAIL, day.exchange.startOfDay()).send(RETAIL, entry(254, 0n)).send(BOOKS, entry(1, 5n));
  day.failOver().retransmit(10, 30, B).trade({ at: 40, quantity: 40 });
  expect(day.rig.events('trades')).toMatchObject([20n, 40n].map((quantity) => ({ channel: BOOKS, quantity })));
});

test('tells twins apart by their number, and needs no standing data to know a trade by its report', () => {
  day = new Day();
  const twins = ['a', 'b', 'c'].map((id) => ({ ...A, id }));
  day
    .trade(...twins, { ...A, id: 'dearer', price: 1060 })
    .failOver()
    .rig.forget();
  day.retransmit(0, 99, twins[2], twins[0], { ...A, id: 'dearer', price: 1060 });
  expect(day.rig.events('trades')).toMatchObject([{ action: 'CANCEL', price: 1050n }]);
});

test('a void cancellation gives its trade back, unless that is void too, and a missing one is added', () => {
  const cancel = (fill, at) => ({ ...fill, at, cancel: true });
  const brief = { at: 51, quantity: 5 };
  day.trade(A, B, cancel(A, 50), brief, cancel(brief, 52)).failOver().rig.forget();
  expect(day.retransmit(40, 99, cancel(B, 60)).trades()).toEqual(['NEW 10 VOID', 'CANCEL 20 RESENT']);
});

test('a wholesale cancellation that the failover undid counts when it is made again, once', () => {
  const [lost, redone] = [50, 200].map((at) => ({ ...BLOCK, at, cancel: true }));
  day.trade(BLOCK, lost).failOver().retransmit(40, 99).trade(redone, redone);
  expect(day.trades()).toEqual(['NEW 300', 'CANCEL 300', 'NEW 300 VOID', 'CANCEL 300']);
  expect(new Set(day.rig.events('trades').map(({ tradeId }) => tradeId)).size).toBe(4);

  const next = new Day();
  for (const report of day.rig.events('trade-reports')) next.rig.feed.learnReport(report);
  expect([next.trade(redone).trades(), next.rig.events('trade-reports')]).toEqual([[], []]);
});

test('a repeated window changes nothing, and a later one has the last word where they overlap', () => {
  day.trade(A, B).failOver().retransmit(0, 99, B, C).rig.forget();
  expect(day.retransmit(0, 99, B, C).trades()).toEqual([]);
  expect(day.failOver().retransmit(0, 25, A).trades()).toEqual(['CANCEL 20 VOID', 'NEW 10 RESENT']);
  day.failOver().retransmit(0, 15).failOver().retransmit(0, 15, A);
  const events = day.rig.events('trades');
  expect(day.trades().slice(2)).toEqual(['CANCEL 10 VOID', 'NEW 10 RESENT']);
  expect(new Set(events.map(({ tradeId }) => tradeId)).size).toBe(4);
});

describe('a retransmission that is heard in part', () => {
  test.each([0, 1, 2])('voids nothing without its packet %i, and says so; when that comes late, it does', (lost) => {
    day.trade(A, B).failOver().rig.forget();
    const packets = day.exchange.retransmission(0, 99, B).map((each) => day.withhold(REPORTS, each));
    for (const packet of packets.toSpliced(lost, 1)) day.rig.deliver(packet);
    expect(day.send(REPORTS, day.exchange.heartbeat()).settle().trades()).toEqual([]);
    const time = day.exchange.time(10);
    const last = day.rig.health().findLast(({ action }) => action.startsWith('TRADE'));
    expect([last.tradesInDoubt, last.fromTime <= time && time <= last.untilTime]).toEqual([true, true]);

    day.rig.deliver(packets[lost]);
    expect(day.settle().trades()).toEqual(['CANCEL 10 VOID']);
    expect(day.news()).toContain(WHOLE[1]);
  });

  test('or not at all, in a loss after the restart, leaves the day until then in doubt', () => {
    day
      .trade(A)
      .failOver()
      .withhold(REPORTS, ...day.exchange.retransmission(0, 99));
    day.send(REPORTS, day.exchange.heartbeat()).settle();
    expect(day.rig.health().filter(({ action }) => action.startsWith('TRADE'))).toMatchObject([
      { channel: REPORTS, tradesInDoubt: true, fromTime: null },
    ]);
  });
});

test('a short trade that comes after its window is published, and undone if it is void or was made up for', () => {
  const late = [A, B].map((fill) => day.withhold(BOOKS, day.exchange.trade(fill)));
  day.send(BOOKS, day.exchange.trade(C)).settle().failOver().retransmit(0, 99, B, C);
  for (const packet of late) day.rig.deliver(packet);
  expect(day.settle().trades()).toEqual([
    'NEW 30',
    'NEW 20 RESENT',
    'NEW 10',
    'NEW 20',
    'CANCEL 10 VOID',
    'CANCEL 20 VOID',
  ]);
});

test('a trade that is first reported after the window began stands', () => {
  day.failOver().send(BOOKS, day.exchange.trade(A));
  const [start, end] = day.exchange.retransmission(0, 99);
  expect(day.send(REPORTS, start, end, day.exchange.report(A)).settle().trades()).toEqual(['NEW 10']);
});

test('reports that are resent with a time after their window void nothing', () => {
  expect(
    day
      .trade(A)
      .failOver()
      .retransmit(0, 99, { ...A, at: 500 })
      .trades(),
  ).toEqual(['NEW 10']);
  expect(day.news().at(-1)).toBe(`${WHOLE[1]} doubt`);
});

describe('a window is only for what its channel reports', () => {
  const [OTHER_REPORTS, OTHER_BOOKS] = [10_200, 10_201];

  test("so another segment's trades stand, and a book channel's own window voids none", () => {
    const { exchange } = day;
    const theirs = { ...B, symbol: 8 };
    day.send(OTHER_REPORTS, exchange.report(theirs)).send(OTHER_BOOKS, exchange.trade(theirs)).trade(A).failOver();
    expect(
      day
        .send(BOOKS, ...exchange.retransmission(0, 99))
        .settle()
        .trades(),
    ).toEqual(['NEW 20', 'NEW 10']);
    expect(day.retransmit(0, 99).trades().slice(2)).toEqual(['CANCEL 10 VOID']);
  });

  test('and a trade that no channel is known to report is in doubt until one is', () => {
    day
      .send(BOOKS, day.exchange.trade({ ...A, symbol: 8 }))
      .failOver()
      .retransmit(0, 99);
    expect([day.trades(), day.news().at(-1)]).toEqual([['NEW 10'], `${BOOKS} TRADES_CORRECTED doubt`]);
    day.send(REPORTS, day.exchange.report({ at: 500, quantity: 1, symbol: 8 })).rig.wait(2000);
    expect(day.trades()).toEqual(['NEW 10', 'CANCEL 10 VOID']);
  });
});

test('a missing trade waits for a channel that carries its instrument', () => {
  expect(day.failOver().retransmit(0, 99, A).trades()).toEqual([]);
  day.send(BOOKS, day.exchange.trade({ at: 500, quantity: 1 })).rig.wait(2000);
  expect(day.trades()).toEqual(['NEW 1', 'NEW 10 RESENT']);
});

test('the end of the input does not wait', () => {
  day
    .trade(A)
    .send(REPORTS, ...day.exchange.retransmission(0, 99))
    .rig.feed.finish();
  expect(day.trades()).toEqual(['NEW 10', 'CANCEL 10 VOID']);
});

describe('a process that reads back what others published', () => {
  function successor(reports, trades) {
    const next = new Day();
    const { corrections } = next.rig.feed;
    corrections.readsBack = true;
    next.send(BOOKS, next.exchange.trade({ at: 500, quantity: 1 })).rig.forget();
    for (const report of reports) corrections.overhear(report);
    expect([next.settle().trades(), corrections.isDue]).toEqual([[], true]);
    const review = corrections.review();
    for (const trade of trades) review.add(trade);
    corrections.settle(review);
    return next;
  }
  const idsOf = (trades) => trades.map(({ tradeId }) => tradeId).sort();

  test('makes the corrections that are still owed, under the same ids, in whatever order it reads', () => {
    day
      .trade(A, { ...A, id: 'twin' }, BLOCK, B)
      .failOver()
      .retransmit(0, 99, A, C);
    const [reports, trades] = ['trade-reports', 'trades'].map((topic) => day.rig.events(topic));
    const [originals, corrections] = [trades.slice(0, 4), trades.slice(4)];
    expect(corrections).toHaveLength(4);
    const shuffled = (all) => fc.shuffledSubarray(all, { minLength: all.length });
    fc.assert(
      fc.property(shuffled(reports), shuffled(originals), fc.shuffledSubarray(corrections), (read, published, made) => {
        const rest = successor(read, [...made, ...published]).rig.events('trades');
        expect(idsOf([...made, ...rest])).toEqual(idsOf(corrections));
      }),
      { numRuns: 30 },
    );
  });

  test('puts the window in doubt if it stops before a review, and only then', () => {
    day.trade(A, B).failOver().retransmit(0, 99, A, B);
    const next = successor(day.rig.events('trade-reports'), day.rig.events('trades'));
    const { corrections } = next.rig.feed;
    corrections.abandon();
    expect(next.news()).toEqual([]);
    corrections.reopen();
    corrections.abandon();
    expect(next.news()).toContain(`${BOOKS} TRADES_CORRECTED doubt`);
  });

  test('cancels a void trade that another channel of the instrument published', () => {
    day.trade(A).failOver().retransmit(0, 99);
    const [trade] = day.rig.events('trades');
    const next = successor(day.rig.events('trade-reports'), [{ ...trade, channel: 10_093 }]);
    expect([next.trades(), next.news()]).toEqual([['CANCEL 10 VOID'], [`${BOOKS} TRADES_CORRECTED`]]);
  });

  test('does so once it knows the instrument, if it did not', () => {
    day.trade(A).failOver().retransmit(0, 99);
    const next = new Day();
    const { corrections } = next.rig.feed;
    corrections.readsBack = true;
    for (const report of day.rig.events('trade-reports')) corrections.overhear(report);
    const reviewed = () => {
      next.rig.wait(2000);
      const review = corrections.review();
      review.add({ ...day.rig.events('trades')[0], channel: 10_093 });
      corrections.settle(review);
      return next.trades();
    };
    expect(reviewed()).toEqual([]);
    next.send(BOOKS, next.exchange.trade({ at: 500, quantity: 1 }));
    expect(reviewed()).toEqual(['NEW 1', 'CANCEL 10 VOID']);
  });

  test('voids nothing while a resent report is unread', () => {
    day.trade(A, B).failOver().retransmit(0, 99, A, B);
    const reports = day.rig.events('trade-reports');
    const next = successor(
      reports.toSpliced(
        reports.findIndex(({ action }) => action === 'RESENT'),
        1,
      ),
      day.rig.events('trades'),
    );
    expect([next.trades(), next.news().at(-1)]).toEqual([[], `${BOOKS} TRADES_CORRECTED doubt`]);
  });
});

describe('a retransmission that two replicas have each heard in part', () => {
  /** Its packets are numbered from 2: the start, two reports and the end. Returns the replica that takes over. */
  function takeOver(
    leaderLost: number,
    ownLost: number,
    reported = [2, 3, 4, 5].filter((each) => each !== leaderLost),
    isReadable: (report) => boolean = () => true,
  ) {
    const [leader, own] = [leaderLost, ownLost].map((lost) => {
      const replica = new Day().trade(A, B, C).failOver();
      for (const [at, message] of replica.exchange.retransmission(0, 99, A, B).entries())
        replica[at + 2 === lost ? 'withhold' : 'send'](REPORTS, message);
      return replica.send(REPORTS, replica.exchange.heartbeat()).settle();
    });
    const { feed } = own.rig;
    for (const report of leader.rig.events('trade-reports'))
      if (isReadable(report)) feed.corrections.overhear(report);
      else feed.corrections.mishear(DAY);
    own.settle().rig.forget();
    const progress = { channel: REPORTS, tradingDay: DAY, epoch: 1, packet: 6, closed: false };
    const channels = [{ ...progress, reported: reported.map((each) => [each, each]) }];
    feed.takeOver({ channels, books: [] });
    feed.takeOver({ channels, books: [] });
    return own.settle();
  }

  test.each([2, 4, 5])('is whole, once, for a successor that lost packet %i', (lost) => {
    const next = takeOver(3, lost);
    expect([next.trades(), next.news()]).toEqual([['CANCEL 30 VOID'], [WHOLE[1], `${BOOKS} TRADES_CORRECTED`]]);
    expect(next.rig.events('trade-reports')).toMatchObject([{ action: 'RETRANSMISSION_COMPLETE', count: 2 }]);
  });

  test('voids nothing if a report could not be read back', () => {
    expect(takeOver(3, 4, undefined, ({ action }) => action !== 'RESENT').trades()).toEqual([]);
  });

  test('voids nothing if both lost one packet, or the ledger does not vouch for it', () => {
    expect([takeOver(3, 3).trades(), takeOver(3, 4, [2, 5]).trades()]).toEqual([[], []]);
  });
});

test('a window whose trades are no longer remembered is left in doubt', () => {
  day.trade(A).rig.feed.mapper.tape.forgottenUntil = 2n ** 62n;
  expect(day.failOver().retransmit(0, 99, A).trades()).toEqual(['NEW 10']);
  expect(day.news().at(-1)).toBe(`${BOOKS} TRADES_CORRECTED doubt`);
});

test('the tape keeps to its limit, and knows the latest time that it has dropped', () => {
  const tape = new TradeTape(() => undefined, 200_000);
  const envelope = Object.assign(new Envelope(), { instrumentId: `optiq:${SHARE}` });
  for (let time = 1n; time <= 20_000n; time++) {
    envelope.eventTime.setBigInt(time);
    tape.add(envelope, {
      action: 'NEW',
      aggressor: 'BUY',
      tradeType: 'CONVENTIONAL',
      category: 'LIT',
      tradeId: `${time}`,
    });
  }
  const kept = [];
  let bytes = 0;
  tape.read(({ eventTime }, value) => (kept.push(eventTime.toBigInt()), (bytes += value.length)));
  expect([kept[0], kept.at(-1), bytes <= 200_000]).toEqual([tape.forgottenUntil + 1n, 20_000n, true]);
});

test("a window of 2017 corrects its own instrument's trades, and no other's", () => {
  const times = { ...AGAIN_2017, retransmissionStartTime: TIME, retransmissionEndTime: TIME + 5n };
  const other = message('MarketUpdate', 2, { Updates: [{ updateType: 24, symbolIndex: 8, price: 5, quantity: 9 }] });
  const resent = (mdsn, quantity) =>
    message('FullTradeInformation', mdsn, {
      ...AGAIN,
      tradeType: 1,
      mifidExecutionID: quantity,
      mifidPrice: '27.56',
      mifidQuantity: quantity,
    });
  const rig = new Rig2017()
    .open()
    .send(
      2,
      updates(1, [
        [24, 2756, 1],
        [24, 2756, 2],
      ]),
      other,
    )
    .forget();
  rig.send(
    3,
    message('TradeRetransmissionStart', 3, times),
    resent(4, '2'),
    resent(5, '3'),
    message('TradeRetransmissionEnd', 6, times),
  );
  expect(rig.wait(500).events('trades')).toMatchObject([
    { action: 'CANCEL', quantity: 1n },
    { action: 'NEW', quantity: 3n },
  ]);
});
