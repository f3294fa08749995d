import {
  AGAIN,
  BUY,
  CHANNEL,
  DAY,
  endOfDay,
  heartbeat,
  orders,
  retransmitted,
  Rig,
  startOfDay,
  status,
  updates,
} from '../testing/rig';

/** Packet 3 is lost on both lines; packet 4 holds number 12. */
const afterLoss = (...messages) =>
  new Rig()
    .openLevels()
    .send(4, ...(messages.length > 0 ? messages : [updates(12, [[5, 100, 12]])]))
    .wait(210);
const book = (mdsn, ...entries) => updates(mdsn, entries, AGAIN);

describe('lines', () => {
  test('the other line fills a gap, and repeats and swaps change nothing', () => {
    const rig = new Rig().openLevels();
    const [a, b, c] = [3, 4, 5].map((n) =>
      rig.packet(n, [
        updates(n + 7, [
          [24, 100, n],
          [5, 100, n],
        ]),
      ]),
    );
    for (const [packet, line] of [
      [c, 0],
      [a, 0],
      [c, 0],
      [a, 1],
    ])
      rig.deliver(packet, line);
    rig.wait(190);
    for (const packet of [b, c]) rig.deliver(packet, 1);
    expect(rig.wait(500).depth()).toEqual(['UPDATE 10 BID 100x3', 'UPDATE 11 BID 100x4', 'UPDATE 12 BID 100x5']);
    expect([rig.trades().length, rig.health(), rig.requests]).toEqual([3, [], []]);
    expect(rig.feed.status()[0].lines.map(({ wins }) => wins)).toEqual([4, 1]);
  });

  test.each([false, true])(
    'a corrupt packet counts as not received, with none of it applied (compressed: %s)',
    (compress) => {
      const rig = new Rig().openLevels();
      const good = rig.packet(3, [updates(10, [[24, 100, 1]]), updates(11, [[5, 100, 9]])], { compress });
      rig.deliver(good.subarray(0, -3));
      expect(rig.trades()).toEqual([]);
      rig.deliver(good, 1);
      expect([rig.trades(), rig.depth()]).toEqual([['100x1 UNKNOWN'], ['UPDATE 11 BID 100x9']]);
      expect(rig.feed.status()[0].corruptPackets).toBe(1);
    },
  );

  test('an unknown template is skipped and counted, and keeps its place in the sequence', () => {
    const unknown = updates(10, [[24, 1, 1]]);
    unknown.writeUInt16LE(1999, 4);
    const rig = new Rig().openLevels().send(3, unknown, updates(11, [[24, 100, 1]]));
    expect(rig.events('trades').map(({ sequence }) => sequence)).toEqual([3n * 65536n + 1n]);
    expect(rig.feed.status()[0].unknownMessages).toBe(1);
  });

  test('a packet that comes after its gap was given up still gives its trades, once, and nothing else', () => {
    const rig = new Rig().openLevels();
    const late = rig.packet(3, [
      updates(10, [
        [97, 102, 5],
        [24, 102, 5],
        [6, 102, 15],
        [2, 102, 15],
      ]),
      status(11, 3),
    ]);
    rig.send(4, heartbeat(11)).wait(210).forget();
    for (const line of [0, 1]) rig.deliver(late, line);
    expect([rig.trades(), rig.depth(), rig.bbo(), rig.events('status')]).toEqual([['102x5 BUY'], [], [], []]);
    expect(rig.batches.at(-1).packets).toEqual([{ channel: CHANNEL, tradingDay: DAY, epoch: 0, first: 3, last: 3 }]);
  });

  test('packet numbers pass 32 bits', () => {
    const rig = new Rig();
    for (const n of [-1, 0, 1]) rig.send(2 ** 32 + n, updates(10 + n, [[24, 100, 1]]));
    expect(
      rig
        .wait(210)
        .events('trades')
        .map(({ sequence }) => sequence / 65536n),
    ).toEqual([2n ** 32n - 1n, 2n ** 32n, 2n ** 32n + 1n]);
    expect(rig.health().map(({ action }) => action)).toEqual(['GAP']);
  });

  test('a dead line is reported, and the books stay trusted', () => {
    const rig = new Rig().openLevels();
    rig.deliver(rig.packet(3, [heartbeat(3)]), 1);
    for (const n of [4, 5, 6]) rig.wait(2000).send(n, heartbeat(3));
    expect([rig.health(), rig.depth()]).toMatchObject([[{ action: 'LINE_DOWN', line: 'B' }], []]);
  });
});

describe('a loss on both lines', () => {
  test('makes the book and the BBO unknown, says which times are in doubt, and holds no trade back', () => {
    const rig = afterLoss(
      updates(12, [
        [24, 100, 1],
        [5, 100, 12],
        [1, 100, 12],
      ]),
    );
    expect([rig.depth(), rig.bbo(), rig.trades()]).toEqual([
      ['STALE GAP'],
      ['nullxnull nullxnull', '100x12 nullxnull'],
      ['100x1 UNKNOWN'],
    ]);
    const [gap] = rig.health();
    expect(gap).toMatchObject({
      action: 'GAP',
      firstPacket: 3n,
      lastPacket: 3n,
      tradesInDoubt: true,
      state: 'RECOVERING',
    });
    expect(gap.fromTime).toBeLessThan(1691049600000000011n);
    expect(gap.untilTime).toBe(rig.events('trades')[0].sendTime);
  });

  test('a level deleted during the outage is gone, and the snapshot channel is joined only meanwhile', () => {
    const rig = afterLoss()
      .forget()
      .snapshot(12, book(12, [3, 100, 12], [1, 100, 12]));
    expect([rig.depth(), rig.bbo(), rig.requests]).toEqual([
      ['IMAGE 12 BID 100x12'],
      ['100x12 nullx0'],
      ['join 20089', 'leave 20089'],
    ]);
    expect(rig.events('depth')[0]).toMatchObject({ origin: 'HANDLER', reason: 'RECOVERY', sequence: 4n * 65536n });
  });

  test('a book that the snapshot lacks is empty', () => {
    expect(afterLoss().forget().snapshot(12).depth()).toEqual(['IMAGE 12']);
  });

  test('a snapshot older than the queue is skipped', () => {
    const rig = afterLoss()
      .forget()
      .snapshot(10, book(10, [3, 100, 1]));
    expect(rig.depth()).toEqual([]);
    expect(rig.snapshot(12, book(12, [3, 100, 12])).depth()).toEqual(['IMAGE 12 BID 100x12']);
  });

  test('a queued message that is also in the snapshot is dropped, and a later one is folded in', () => {
    const rig = new Rig()
      .openOrders()
      .send(4, orders(12, [[1, 7, BUY, 99, 5]]))
      .wait(210);
    const packets = rig.snapshotPackets(12, [orders(12, [[5, 7, BUY, 99, 5]], AGAIN)]);
    rig.send(5, orders(14, [[1, 8, BUY, 99, 1]]), updates(15, [[24, 1, 1]])).forget();
    for (const packet of packets) rig.deliver(packet);
    expect([rig.depth(), rig.orders(), rig.trades()]).toEqual([
      ['IMAGE 15 BID 99x6'],
      ['CLEAR', 'ADD 7', 'ADD 8 last'],
      [],
    ]);
  });

  test('a snapshot ahead of real time keeps dropping its messages, but never their trades', () => {
    const rig = afterLoss()
      .forget()
      .snapshot(14, status(14, 5, AGAIN), book(14, [3, 100, 14], [1, 100, 14]));
    rig.send(
      5,
      status(13, 3),
      updates(14, [
        [24, 100, 1],
        [5, 100, 13],
        [1, 100, 13],
      ]),
      updates(15, [[5, 100, 15]]),
    );
    expect([rig.depth(), rig.bbo(), rig.trades()]).toEqual([
      ['IMAGE 14 BID 100x14', 'UPDATE 15 BID 100x15'],
      ['100x14 nullx0'],
      ['100x1 UNKNOWN'],
    ]);
    expect(rig.events('status').map(({ state }) => state)).toEqual(['CONTINUOUS']);
  });

  test('recovery takes neither the BBO nor the status back in time', () => {
    const rig = afterLoss();
    const packets = rig.snapshotPackets(12, [status(11, 3, AGAIN), book(12, [1, 100, 12], [2, 102, 20])]);
    rig.forget().send(5, updates(13, [[1, 101, 1]]), status(14, 5));
    for (const packet of packets) rig.deliver(packet);
    expect([rig.bbo(), rig.events('status').map(({ state }) => state)]).toEqual([
      ['101x1 nullxnull', '101x1 102x20'],
      ['CONTINUOUS'],
    ]);
  });

  test('a second loss while the snapshot arrives keeps the book stale until a later one', () => {
    const rig = afterLoss();
    const packets = rig.snapshotPackets(12, [book(12, [3, 100, 12])]);
    rig.deliver(packets[0]);
    rig.send(6, updates(14, [[5, 100, 14]]));
    for (const packet of packets) rig.deliver(packet);
    expect(rig.wait(500).depth()).toEqual(['STALE GAP']);
    expect(rig.snapshot(14, book(14, [3, 100, 14])).depth()).toEqual(['STALE GAP', 'IMAGE 14 BID 100x14']);
  });

  test('a snapshot with a missing packet, or of another run, is void', () => {
    const rig = afterLoss().forget();
    const [start, , rest, end] = rig.snapshotPackets(12, [book(12, [3, 100, 12]), book(12, [4, 102, 20])]);
    for (const packet of [start, rest, end]) rig.deliver(packet);
    rig
      .wait(300)
      .restart()
      .snapshot(12, book(12, [3, 100, 12]))
      .wait(300);
    expect(rig.depth()).toEqual([]);
  });

  test('a clear makes a book trusted with no snapshot, and the snapshot then leaves it alone', () => {
    const rig = afterLoss(updates(12, [[254, null, 0]]), book(13, [3, 100, 1]), retransmitted(14));
    expect(rig.snapshot(14, book(13, [3, 100, 1])).depth()).toEqual(['STALE GAP', 'IMAGE 14 BID 100x1']);
  });

  test('a request-for-cross book, which no snapshot lists, stays STALE until its clear', () => {
    const rig = new Rig()
      .openLevels()
      .send(3, updates(10, [[74, 1, 1]]))
      .send(5, heartbeat(12))
      .wait(210)
      .snapshot(12);
    rig.send(6, updates(13, [[76, 1, 2]]), updates(14, [[78, null, 0]]));
    expect(rig.depth('RFC')).toEqual(['IMAGE 10 BID 1x1', 'STALE GAP', 'IMAGE 14']);
    expect(rig.events('notices')).toMatchObject([{ noticeType: 'RFC_LEVEL', quantity: 2n }]);
  });

  test('a late start publishes no depth before the snapshot', () => {
    const rig = new Rig().send(900, updates(50, [[5, 100, 1]])).wait(210);
    expect([rig.depth(), rig.requests]).toEqual([[], ['join 20089']]);
    expect(rig.snapshot(50, book(50, [3, 100, 1], [4, 101, 1])).depth()).toEqual(['IMAGE 50 BID 100x1 ASK 101x1']);
  });
});

describe('restarts and days', () => {
  const retransmission = [updates(0, [[254, null, 0]]), book(1, [3, 90, 9]), retransmitted(2)];

  test('a restart is a new epoch whose books need no snapshot, and the slower line still gives the old trades', () => {
    const rig = new Rig().openLevels();
    const [old, older] = [3, 4].map((n) => rig.packet(n, [updates(n + 7, [[24, 100, n]])]));
    rig
      .restart()
      .send(1, ...retransmission)
      .send(2, updates(3, [[24, 90, 1]]));
    rig.deliver(old, 1);
    rig.wait(250).deliver(older, 1);
    rig.deliver(old, 0);
    expect(rig.events('trades').map(({ epoch, quantity }) => `${epoch}:${quantity}`)).toEqual(['0:3', '1:1', '0:4']);
    expect(rig.wait(1100).depth()).toEqual(['STALE RESTART', 'IMAGE 2 BID 90x9']);
    expect(rig.health()).toMatchObject([{ action: 'RESTART', epoch: 1, tradesInDoubt: true }]);
  });

  test('a book that a restart leaves uncleared waits for a snapshot', () => {
    const rig = new Rig().openLevels().restart().send(1, heartbeat(0)).wait(1300);
    expect(rig.depth()).toEqual(['STALE RESTART']);
    expect(
      rig
        .snapshot(0, book(0, [3, 100, 10]))
        .wait(250)
        .depth(),
    ).toEqual(['STALE RESTART', 'IMAGE 0 BID 100x10']);
  });

  test('the epoch counts on past the wrap at 8', () => {
    const rig = new Rig().openLevels();
    for (let n = 1; n <= 10; n++)
      rig
        .restart()
        .send(1, updates(0, [[24, 100, n]]))
        .wait(250);
    expect(rig.events('trades').map(({ epoch }) => epoch)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
  });

  test('a sequence that returns to 1 under the same restart count is a new epoch too', () => {
    const rig = new Rig()
      .openLevels()
      .wait(500)
      .send(1, ...retransmission, updates(3, [[24, 90, 1]]))
      .wait(250);
    expect([rig.depth(), rig.events('trades')[0].epoch]).toEqual([['STALE RESTART', 'IMAGE 2 BID 90x9'], 8]);
  });

  test("starting just after a restart, the slower line's trades from before it count", () => {
    const rig = new Rig();
    const old = rig.packet(700, [updates(900, [[24, 100, 1]])]);
    rig.restart().send(1, heartbeat(0));
    for (const line of [1, 1]) rig.deliver(old, line);
    expect(rig.events('trades')).toMatchObject([{ epoch: 0 }]);
  });

  test.each([
    ['heard', 1],
    ['missed', 2],
  ])('the next day starts afresh, with its first packet %s', (_, first) => {
    const rig = new Rig()
      .openLevels()
      .restart()
      .send(1, ...retransmission)
      .wait(1300)
      .send(2, endOfDay(2))
      .forget();
    rig.wait(20 * 3_600_000);
    expect([rig.depth(), rig.health(), rig.events('feed').at(-1).state]).toEqual([[], [], 'CLOSED']);
    rig.restarts = 0;
    if (first === 1) rig.send(1, startOfDay(DAY + 1));
    rig.send(2, ...retransmission, updates(3, [[24, 90, 1]])).wait(250);
    expect(rig.depth()).toEqual(['STALE NEW_DAY', 'IMAGE 2 BID 90x9']);
    expect(rig.events('trades')).toMatchObject([{ tradingDay: '2023-08-04', epoch: 0 }]);
  });

  test('a silent channel goes STALE in 5 s, and comes back whole if nothing was lost', () => {
    const rig = new Rig().openLevels().wait(4990);
    expect(rig.depth()).toEqual([]);
    rig.wait(30).send(3, updates(10, [[5, 100, 1]]));
    expect(rig.depth()).toEqual(['STALE SILENCE', 'IMAGE 3 BID 100x10 ASK 102x20', 'UPDATE 10 BID 100x1']);
    expect(rig.bbo()).toEqual(['nullxnull nullxnull', '100x10 102x20']);
  });
});

describe('the audit', () => {
  const audited = () => new Rig({ auditIntervalMillis: 1000 }).openOrders().wait(1100);
  const resting = [
    [5, 1, BUY, 100, 10],
    [5, 2, 2, 102, 20],
  ];

  test('finds no difference in right books, though real time has moved on, and publishes no depth', () => {
    const rig = audited();
    const packets = rig.snapshotPackets(3, [orders(3, resting, AGAIN)]);
    rig.send(3, orders(10, [[4, 1, BUY, 100, 4]])).forget();
    for (const packet of packets) rig.deliver(packet);
    expect([rig.depth(), rig.health()]).toMatchObject([[], [{ action: 'AUDIT', count: 1n, differences: 0 }]]);
    expect(rig.requests).toEqual(['join 20089', 'leave 20089']);
  });

  test('waits for real time to reach a snapshot that is ahead', () => {
    const rig = audited().snapshot(10, orders(10, [[5, 1, BUY, 100, 4], resting[1]], AGAIN));
    expect(rig.health()).toEqual([]);
    rig.send(3, orders(10, [[4, 1, BUY, 100, 4]]));
    expect([rig.depth(), rig.health()]).toMatchObject([['UPDATE 10 BID 100x4'], [{ action: 'AUDIT', differences: 0 }]]);
  });

  test('counts, publishes and heals a difference', () => {
    const rig = audited().snapshot(3, orders(3, [resting[0]], AGAIN));
    expect([rig.depth(), rig.orders()]).toEqual([['IMAGE 3 BID 100x10'], ['CLEAR', 'ADD 1 last']]);
    expect(rig.health()).toMatchObject([{ action: 'AUDIT', differences: 1, subjectId: 'optiq:1110' }]);
    expect(rig.feed.status()[0]).toMatchObject({ audits: 1, auditDifferences: 1 });
  });
});
