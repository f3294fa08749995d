import {
  AGAIN,
  BUY,
  heartbeat,
  ID,
  orders,
  retransmitted,
  Rig,
  standingData,
  startOfDay,
  status,
  updates,
} from '../testing/rig';
import { encodeMessage } from '../wire';

const CLEAR = [254, null, 0];
const [CALL, CONTINUOUS, SUSPENDED] = [3, 5, 8];
const book = (mdsn, ...entries) => updates(mdsn, entries, AGAIN);
const states = (rig) => rig.events('status').map(({ state }) => state);
const problems = (rig) => rig.feed.status()[0].problems.map(({ kind, text }) => `${kind}: ${text}`);
/** Packet 3 is lost on both lines. */
const afterLoss = (rig, ...messages) =>
  rig
    .send(4, ...messages)
    .wait(210)
    .forget();

describe('after a loss, the number decides which snapshot will do', () => {
  test('though the first packet is a heartbeat', () => {
    const rig = afterLoss(new Rig().openLevels(), heartbeat(10)).send(5, updates(11, [[3, 99, 1]]));
    for (let n = 0; n < 2; n++) rig.snapshot(3, book(3, [3, 100, 10]));
    expect(rig.depth()).toEqual([]);
    expect(rig.snapshot(11, book(11, [3, 99, 1])).depth()).toEqual(['IMAGE 11 BID 99x1']);
  });

  test("but for a quiet channel, whose heartbeats carry another's number: two in a row, both after the loss", () => {
    const rig = new Rig().openLevels().snapshot(3, book(3, [3, 100, 10]));
    afterLoss(rig, heartbeat(500)).snapshot(3, book(3, [3, 100, 10]));
    expect(rig.snapshot(10, book(10, [3, 100, 11])).depth()).toEqual([]);
    expect(rig.snapshot(10, book(10, [3, 100, 11])).depth()).toEqual(['IMAGE 10 BID 100x11']);
  });

  test.each([
    [undefined, ['IMAGE 52 BID 100x52']],
    [1000, []],
  ])('a snapshot may take minutes, within a queue of %s bytes', (recoveryQueueBytes, depth) => {
    const rig = afterLoss(new Rig({ recoveryQueueBytes }).openLevels(), updates(12, [[5, 100, 12]]));
    const [start, ...rest] = rig.snapshotPackets(12, [book(12, [3, 100, 12])]);
    rig.deliver(start);
    for (let n = 1; n <= 40; n++) rig.wait(4000).send(4 + n, updates(12 + n, [[5, 100, 12 + n]]));
    for (const packet of rest) rig.deliver(packet);
    expect(rig.depth()).toEqual(depth);
  });
});

describe('after a restart', () => {
  const restarted = (...messages) =>
    new Rig()
      .openLevels()
      .send(3, status(10, CONTINUOUS))
      .restart()
      .send(1, ...messages)
      .wait(210)
      .forget();
  const retransmission = [updates(0, [CLEAR]), book(1, [1, 90, 9], [3, 90, 9]), retransmitted(2)];

  test('a snapshot is read for the statuses, though every book has come again', () => {
    const rig = restarted(...retransmission).wait(1500);
    expect(rig.feed.status()[0]).toMatchObject({ state: 'RECOVERING', staleBooks: 0 });
    rig.snapshot(2, status(0, SUSPENDED, AGAIN), book(1, [1, 90, 9], [3, 90, 9])).wait(250);
    expect([states(rig), rig.depth(), rig.health()]).toMatchObject([['SUSPENDED'], [], [{ state: 'LIVE' }]]);
  });

  test('a status that may have been overtaken is not restated until then', () => {
    const rig = restarted(...retransmission);
    rig.market.republish();
    expect(states(rig)).toEqual([]);
    rig.snapshot(2, status(10, CONTINUOUS, AGAIN), book(1, [3, 90, 9])).wait(250);
    expect(states(rig)).toEqual(['CONTINUOUS']);
  });

  test('nor does an empty snapshot confirm it', () => {
    const rig = restarted(startOfDay()).snapshot(0).wait(250);
    rig.market.republish();
    expect(states(rig)).toEqual([]);
  });

  test('an empty snapshot that real time has overtaken does not put off the next', () => {
    const rig = restarted(...retransmission).send(2, updates(5, [[5, 90, 8]]));
    rig.snapshot(0).wait(250);
    rig.snapshot(2, status(0, SUSPENDED, AGAIN), book(1, [1, 90, 9], [3, 90, 9])).wait(250);
    expect(states(rig)).toEqual(['SUSPENDED']);
  });

  test('nor does an empty snapshot with a number end the recovery of a channel that has no books', () => {
    const rig = new Rig().send(1, startOfDay()).restart().send(1, heartbeat(0)).wait(210).forget();
    expect(rig.snapshot(9).wait(250).feed.status()[0].state).toBe('RECOVERING');
    rig.send(2, heartbeat(44)).snapshot(44, standingData(44, 2)).wait(250);
    expect([rig.events('instruments').length, rig.feed.status()[0].state]).toEqual([1, 'LIVE']);
  });

  test('a retransmission that the old publisher left open is ended by a snapshot of the book, and not by an empty one', () => {
    const rig = new Rig().openLevels().send(3, updates(500, [CLEAR]));
    rig.restart().send(1, heartbeat(0)).wait(210).forget();
    for (let n = 2; n < 8; n++) rig.wait(2000).send(n, heartbeat(1));
    expect(rig.snapshot(1).wait(250).depth()).toEqual([]);
    rig.snapshot(1, book(0, [1, null, 0], [2, null, 0]), book(0, [3, 50, 1, 1, 7]));
    expect(rig.events('depth').filter(({ instrumentId }) => instrumentId === ID)).toMatchObject([{ action: 'IMAGE' }]);
  });

  test('empty snapshots numbered 0 make no book and no BBO trusted', () => {
    const rig = restarted(startOfDay());
    for (let n = 2; n < 5; n++) rig.wait(2000).send(n, heartbeat(0)).snapshot(0);
    expect([rig.depth(), rig.bbo(), rig.feed.status()[0].state]).toEqual([[], [], 'RECOVERING']);
    expect(rig.send(5, ...retransmission).depth()).toEqual(['IMAGE 2 BID 90x9']);
  });

  test('a snapshot whose BBO is empty says so of the book', () => {
    const rig = restarted(heartbeat(0)).snapshot(0, book(0, [1, null, 0], [2, null, 0]), book(0, [3, 50, 1, 1, 7]));
    expect(rig.wait(250).depth()).toEqual(['IMAGE 0', 'IMAGE 0 BID 50x1']);
  });

  test('a snapshot that lacks a book, and a queue that holds one side of it, do not make the book', () => {
    const rig = new Rig().openOrders().restart();
    const [bid, ask] = [
      [5, 1, BUY, 100, 10],
      [5, 2, 2, 102, 20],
    ];
    const clear = (mdsn, side) => orders(mdsn, [[3, null, side, null, 0]]);
    rig.send(1, clear(0, BUY), orders(1, [bid], AGAIN)).wait(210);
    rig.send(2, clear(2, 2), orders(3, [ask], AGAIN), retransmitted(null)).forget();
    expect(
      rig
        .snapshot(1, status(0, CONTINUOUS, AGAIN))
        .wait(250)
        .depth(),
    ).toEqual([]);
  });

  test('a book that is first heard of is not taken to have been empty, if the exchange has resent none', () => {
    const rig = new Rig().send(1, startOfDay()).restart().send(1, heartbeat(0)).wait(1000);
    expect(rig.send(2, updates(1, [[3, 100, 10]])).depth()).toEqual([]);
  });

  test('a crossed book is not blamed on a status that may have been overtaken', () => {
    const rig = restarted(updates(0, [CLEAR]), book(1, [3, 90, 9]), retransmitted(2), updates(3, [[4, 89, 1]]));
    expect(rig.wait(2000).depth()).toEqual([]);
  });

  test('a book that snapshots lack is empty only once trading has resumed', () => {
    const other = (mdsn, quantity, block) => updates(mdsn, [[3, 50, quantity, 1, 7]], block);
    const rig = restarted(updates(0, [[...CLEAR, 1, 7]]), other(1, 1, AGAIN), retransmitted(2, 7));
    const ours = () => rig.events('depth').filter(({ instrumentId }) => instrumentId === ID);
    rig.snapshot(2, other(1, 1, AGAIN)).wait(250);
    expect(ours()).toEqual([]);
    rig.send(2, other(3, 2, {})).snapshot(3, other(3, 2, AGAIN));
    expect(ours()).toMatchObject([{ action: 'IMAGE', levels: [] }]);
  });
});

test('an empty BBO says that a book is empty, though no snapshot has held any book', () => {
  const rig = afterLoss(new Rig().openLevels(), heartbeat(10));
  expect(rig.snapshot(10, book(10, [1, null, 0], [2, null, 0])).depth()).toEqual(['IMAGE 10']);
});

test("a channel's first BBO is not given under the number of an earlier clear", () => {
  const rig = new Rig().send(1, startOfDay()).send(2, orders(1, [[3, null, null, null, 0]]), updates(2, [CLEAR]));
  rig.send(3, orders(3, [[1, 1, BUY, 100, 10]]), updates(4, [[1, 100, 10]]));
  expect(rig.events('bbo')).toMatchObject([{ marketSequence: 4n, bidQuantity: 10n, askQuantity: 0n }]);
});

test('a first BBO calls no side empty that a book resent since the snapshot has levels on', () => {
  const rig = afterLoss(new Rig(), heartbeat(10)).snapshot(10, book(9, [3, 50, 1, 1, 7]));
  rig.send(5, book(11, [3, 100, 10], [4, 102, 20]), retransmitted(12)).forget();
  rig.send(
    6,
    updates(13, [
      [2, 102, 5],
      [6, 102, 5],
    ]),
  );
  expect(rig.events('bbo')).toMatchObject([{ bidQuantity: null, askQuantity: 5n }]);
});

test('a side that a snapshot caught empty is unknown once levels are resent on it, until its BBO is', () => {
  const rig = afterLoss(new Rig().openLevels(), heartbeat(10)).snapshot(10, book(10, [1, null, 0], [2, null, 0]));
  rig.forget().send(5, book(11, [3, 100, 10], [4, 102, 20]), book(12, [1, 100, 10]), book(13, [2, 102, 20]));
  expect(rig.bbo()).toEqual(['100x10 nullxnull', '100x10 102x20']);
});

test('however long a retransmission pauses, a snapshot that copies its first half does not end it', () => {
  const rig = new Rig()
    .openLevels()
    .send(3, updates(10, [CLEAR]), book(11, [5, 100, 10]))
    .forget();
  for (let n = 4; n < 14; n++)
    rig
      .wait(2000)
      .send(n, heartbeat(11))
      .snapshot(11, book(11, [3, 100, 10]));
  expect(rig.depth()).toEqual([]);
  expect(rig.send(14, book(12, [6, 102, 20]), retransmitted(13)).depth()).toEqual(['IMAGE 13 BID 100x10 ASK 102x20']);
});

describe('snapshots that hold no BBO, on a channel that gives nothing else,', () => {
  const quotes = (options = {}) =>
    new Rig(options)
      .send(1, startOfDay())
      .send(2, updates(1, [CLEAR]), book(2, [1, 100, 10], [2, 102, 20]), retransmitted(3))
      .forget();
  const collar = (mdsn) => book(mdsn, [14, 110, null]);

  test('erase no side in an audit', () => {
    const rig = quotes({ auditIntervalMillis: 1000 }).wait(1100);
    rig.send(3, updates(10, [[1, 100, 7]])).snapshot(3, collar(3));
    expect([rig.bbo(), rig.health()]).toMatchObject([['100x7 102x20'], [{ action: 'AUDIT', differences: 0 }]]);
  });

  test('leave a side unknown after a late start', () => {
    const rig = new Rig().send(900, heartbeat(50)).wait(210).snapshot(50, collar(50));
    rig.send(901, updates(51, [[1, 100, 7]]));
    expect([rig.bbo(), rig.feed.status()[0].state]).toEqual([['100x7 nullxnull'], 'LIVE']);
  });

  test('make real time skip no BBO', () => {
    const rig = afterLoss(quotes(), updates(10, [[1, 100, 7]])).snapshot(11, collar(11));
    expect(rig.send(5, updates(11, [[2, 102, 3]])).bbo()).toEqual(['100x7 102x3']);
  });
});

describe('a wrong pairing leaves the books STALE, and is named:', () => {
  const level = updates(12, [[5, 100, 12]]);
  const many = (type, first, block = {}) =>
    updates(
      12,
      [0, 1, 2, 3].map((n) => [type, 100, 1, 1, first + n]),
      block,
    );

  test.each([
    ["the BBO channel's snapshots", level, book(12, [1, 100, 12]), 'has held no book'],
    ["those of the warrants' BBO channel", level, status(12, CONTINUOUS, AGAIN), 'has held no book'],
    [
      "the order channel's",
      level,
      orders(12, [[5, 1, BUY, 100, 12]], AGAIN),
      'holds orders, but the channel gives price levels',
    ],
    ["the retail channel's", level, book(12, [16, 100, 12]), 'holds retail levels, but the channel gives price levels'],
    ["another segment's", many(3, 1), many(3, 11, AGAIN), 'holds other instruments'],
  ])('%s', (_, message, content, cause) => {
    const rig = afterLoss(new Rig().openLevels(), message).snapshot(12, content);
    expect([rig.depth(), rig.feed.status()[0].state]).toEqual([[], 'RECOVERING']);
    expect(problems(rig)).toEqual([expect.stringContaining(`WRONG_PAIRING: its snapshot channel 20089 ${cause}`)]);
    expect(rig.warnings).toEqual([expect.stringContaining(cause)]);
  });

  test('an audit erases nothing by it', () => {
    const rig = new Rig({ auditIntervalMillis: 1000 }).openLevels().wait(1100);
    for (let n = 0; n < 2; n++) rig.snapshot(3, book(3, [1, 100, 10], [2, 102, 20]));
    expect([rig.depth(), problems(rig).length, rig.feed.status()[0].auditDifferences]).toEqual([[], 1, 0]);
  });

  test("a BBO channel gives up the depth channel's books, which it would never update", () => {
    const rig = new Rig()
      .send(900, heartbeat(50))
      .wait(210)
      .snapshot(50, book(50, [3, 100, 1]));
    for (let n = 1; n <= 8; n++) rig.send(900 + n, updates(50 + n, [[1, 100, n]]));
    rig
      .wait(10)
      .send(909, heartbeat(58))
      .snapshot(58, book(58, [3, 100, 8]));
    expect(rig.depth()).toEqual(['IMAGE 50 BID 100x1', 'STALE INCONSISTENT']);
    expect(problems(rig)).toEqual([expect.stringContaining('the channel gives only the BBO')]);
  });
});

describe('the audit', () => {
  const audited = () => new Rig({ auditIntervalMillis: 1000 }).openLevels().send(3, status(4, CONTINUOUS)).wait(1100);
  const levels = (bid) => book(4, [3, 100, bid], [4, 102, 20]);

  test('counts and heals a status that differs', () => {
    const rig = audited()
      .forget()
      .snapshot(4, status(4, SUSPENDED, AGAIN), levels(10));
    expect([states(rig), rig.health()]).toMatchObject([['SUSPENDED'], [{ differences: 1, subjectId: ID }]]);
  });

  test('takes no status back in time, and repeats none', () => {
    const rig = audited().send(4, status(5, CALL)).forget();
    rig.snapshot(4, status(4, CONTINUOUS, AGAIN), levels(10));
    expect([states(rig), rig.health()]).toMatchObject([[], [{ action: 'AUDIT', differences: 0 }]]);
  });

  test('passes over a level that a conflated channel never sent', () => {
    const rig = audited().forget().snapshot(4, levels(11)).snapshot(4, levels(10));
    expect([rig.depth(), rig.health()]).toMatchObject([[], [{ action: 'AUDIT', differences: 0 }]]);
  });

  test('heals a level that the next snapshot confirms', () => {
    const rig = audited().forget().snapshot(4, levels(11)).snapshot(4, levels(11));
    expect([rig.depth(), rig.health()]).toMatchObject([['IMAGE 4 BID 100x11 ASK 102x20'], [{ differences: 1 }]]);
  });
});

describe('a book that stays crossed', () => {
  const crossed = (state) =>
    new Rig()
      .openOrders()
      .send(3, status(10, state), orders(11, [[1, 3, BUY, 103, 1]]))
      .forget()
      .wait(1500);

  test('is normal in a call', () => {
    const rig = crossed(CALL);
    expect([rig.depth(), rig.requests]).toEqual([[], []]);
  });

  test('is STALE in continuous trading, until a snapshot settles it', () => {
    const rig = crossed(CONTINUOUS);
    expect([rig.depth(), rig.health()]).toMatchObject([['STALE INCONSISTENT'], [{ action: 'INCONSISTENT' }]]);
    expect(rig.snapshot(11, orders(11, [[5, 3, BUY, 103, 1]], AGAIN)).depth()[1]).toBe('IMAGE 11 BID 103x1');
  });

  test('is left in peace if the snapshot is crossed too', () => {
    const resting = [
      [5, 2, 2, 102, 20],
      [5, 3, BUY, 103, 1],
    ];
    const rig = crossed(CONTINUOUS)
      .snapshot(11, orders(11, resting, AGAIN))
      .forget();
    rig.send(4, orders(12, [[4, 3, BUY, 103, 2]])).wait(2000);
    expect(rig.depth()).toEqual(['UPDATE 12 BID 103x2']);
  });
});

test('decimals that change under a book make it STALE until it is sent again', () => {
  const rig = new Rig().openLevels().send(3, standingData(10, 2)).forget().send(4, standingData(11, 4));
  expect([rig.depth(), rig.bbo()]).toEqual([['STALE SCALE'], ['nullxnull nullxnull']]);
  rig.snapshot(11, book(11, [3, 10000, 10]));
  expect(rig.events('depth')[1]).toMatchObject({ action: 'IMAGE', priceDecimals: 4, levels: [{ price: 10000n }] });
});

test('a peg is an order, but on no level', () => {
  const order = (mDSeqNum, entry) =>
    encodeMessage('OrderUpdate', { mDSeqNum, eMM: 1, Orders: [{ symbolIndex: 1110, orderSide: BUY, ...entry }] });
  const rig = new Rig().openOrders();
  rig.send(
    3,
    order(10n, { actionType: 1, orderPriority: 7n, orderType: 5, orderQuantity: 9n }),
    order(11n, { actionType: 1, orderPriority: 8n, orderType: 1, orderQuantity: 4n }),
  );
  rig.market.republish();
  rig.send(4, order(12n, { actionType: 2, previousPriority: 7n, orderQuantity: 0n }));
  expect(rig.depth()).toEqual(['UPDATE 11 BID nullx4', 'IMAGE 11 BID nullx4 BID 100x10 ASK 102x20']);
  expect(rig.events('orders').filter(({ orderId }) => orderId === 7n)).toMatchObject(
    ['ADD', 'ADD', 'DELETE'].map((action) => ({ action, orderType: 'PRIMARY_PEG', price: null })),
  );
});
