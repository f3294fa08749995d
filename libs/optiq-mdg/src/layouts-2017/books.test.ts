import fc from 'fast-check';
import { everyField, frame2017, SPECIFIED } from '../testing/frames-2017';
import * as today from '../testing/rig';
import { AGAIN, BUY, DAY, SELL } from '../testing/rig';
import { message, orders, Rig2017, updates } from '../testing/rig-2017';

const RUNS = Number(process.env.FUZZ_RUNS ?? 300);
const CLEAR = [254, null, 0];
const REFERENCE = 2016010100054342n;

/** Packet 3 and number 10 are next. */
const opened = (...messages) =>
  new Rig2017()
    .send(1, frame2017('StartOfDay', { mDSeqNum: 0, sessionTradingDay: DAY }), ...messages)
    .wait(1100)
    .send(2, message('HealthStatus', 2))
    .wait(10)
    .forget();
const withLevels = () =>
  opened(
    updates(1, [CLEAR]),
    updates(
      2,
      [
        [1, 100, 10],
        [5, 100, 10],
      ],
      AGAIN,
    ),
  );
const withOrders = () =>
  opened(
    orders(1, [[3, null, null, null, 0]]),
    orders(
      2,
      [
        [5, 1, BUY, 100, 10, 501],
        [5, 2, BUY, 100, 20, 502],
      ],
      AGAIN,
    ),
  );
const queue = (rig) => rig.events('orders').map((e) => `${e.action} ${e.orderId} ${e.priorityTime}`);
const notices = (rig) => rig.events('notices').map((e) => `${e.noticeType} ${e.noticeTypeCode} ${e.side}`);

describe('1001', () => {
  test('a retransmission has no end marker, and levels have no order count', () => {
    const rig = new Rig2017().open().send(2, updates(1, [CLEAR]), updates(2, [[5, -100, 10]], AGAIN));
    expect(rig.depth()).toEqual([]);
    rig.send(
      3,
      updates(3, [
        [4, 102, 2n ** 62n + 1n],
        [2, 102, 7],
      ]),
    );
    expect(rig.depth()).toEqual(['IMAGE 2 BID -100x10', `UPDATE 3 ASK 102x${2n ** 62n + 1n}`]);
    expect(rig.events('depth')[1].levels[0].orders).toBeNull();
    expect(rig.events('bbo').at(-1)).toMatchObject({ askQuantity: 7n, askOrders: null });
  });

  test("20 to 23 are an internaliser's levels: no trade, and no book", () => {
    const rig = withLevels().send(
      3,
      updates(
        10,
        [20, 21, 22, 23].map((code) => [code, 101, 5]),
      ),
      updates(11, [CLEAR], { eMM: 50 }),
    );
    expect([rig.trades(), rig.depth().filter((line) => line.startsWith('UPDATE'))]).toEqual([[], []]);
    expect(notices(rig).join()).toBe(
      'INTERNALISER_LEVEL 20 BID,INTERNALISER_LEVEL 21 ASK,INTERNALISER_LEVEL 22 BID,INTERNALISER_LEVEL 23 ASK,INTERNALISER_CLEAR 254 null',
    );
  });

  test('47, 62 and wholesale trades are trades, and codes that came later mean nothing', () => {
    const rig = withLevels().send(
      3,
      updates(10, [
        [90, 100, 9],
        [24, 100, 1],
        [47, 100, 2],
        [62, 100, 3],
        [79, 100, 4],
      ]),
      updates(11, [[27, 100, 5]], { eMM: 4 }),
    );
    expect(rig.events('trades').map((e) => `${e.tradeType} ${e.category} ${e.quantity} ${e.aggressor}`)).toEqual([
      'CONVENTIONAL LIT 1 UNKNOWN',
      'SYSTEMATIC_INTERNALISER OFF_BOOK 2 UNKNOWN',
      'HIDDEN_QUANTITY LIT 3 UNKNOWN',
      'LARGE_IN_SCALE OFF_BOOK 5 UNKNOWN',
    ]);
    expect(notices(rig)).toEqual(['OTHER 90 null', 'OTHER 79 null']);
  });

  test("an internaliser's channel keeps its trades, though another has the instrument's", () => {
    const rig = withLevels().send(3, updates(10, [[24, 100, 1]]));
    rig.deliver(rig.packet(1, [updates(11, [[47, 100, 2]])], { channel: 10090 }));
    expect(rig.trades()).toEqual(['100x1 UNKNOWN', '100x2 UNKNOWN']);
  });

  test("implied prices are outside the BBO, and only the next morning's clear withdraws them", () => {
    const rig = withLevels().send(3, updates(10, [[8, 101, 5]]));
    const prices = () => rig.events('prices').map((e) => `${e.action} ${e.priceType}`);
    expect([rig.bbo(), prices()]).toEqual([[], ['SET IMPLIED_BID']]);
    rig.send(4, updates(11, [CLEAR]));
    expect(prices()).toEqual(['SET IMPLIED_BID']);
    rig
      .wait(86_400_000)
      .open(DAY + 1)
      .send(2, updates(1, [CLEAR]))
      .wait(300);
    expect(rig.events('prices')[1]).toMatchObject({ action: 'CLEAR', tradingDay: '2023-08-04', epoch: 0 });
  });

  test('a late packet gives its trades once, and no level', () => {
    const rig = withLevels();
    const late = rig.packet(3, [
      updates(10, [
        [24, 100, 1],
        [5, 100, 9],
      ]),
    ]);
    rig.send(4, updates(11, [[24, 100, 2]])).wait(300);
    for (const line of [0, 1]) rig.deliver(late, line);
    expect([rig.trades(), rig.depth()]).toEqual([['100x2 UNKNOWN', '100x1 UNKNOWN'], ['STALE GAP']]);
  });

  test('a snapshot ahead of real time drops its levels, but not its trades', () => {
    const rig = withLevels()
      .send(4, updates(11, [[5, 100, 8]]))
      .wait(300);
    rig.snapshot(12, updates(12, [[5, 100, 7]], AGAIN)).send(
      5,
      updates(12, [
        [24, 100, 1],
        [5, 100, 7],
      ]),
    );
    expect([rig.trades(), rig.depth()]).toEqual([['100x1 UNKNOWN'], ['STALE GAP', 'IMAGE 12 BID 100x7']]);
  });
});

describe('1002', () => {
  test('an order keeps its reference number at a new price, and is deleted by it', () => {
    const rig = withOrders().send(
      3,
      orders(10, [[1, REFERENCE, SELL, 105, 5, 503]]),
      orders(11, [[4, REFERENCE, SELL, 104, 6, 504]]),
      orders(12, [[4, REFERENCE, SELL, 104, 3, null]]),
      orders(13, [[2, REFERENCE, null, null, 0, null]]),
    );
    expect(rig.depth()).toEqual([
      'UPDATE 10 ASK 105x5',
      'UPDATE 11 ASK 104x6 ASK 105x0',
      'UPDATE 12 ASK 104x3',
      'UPDATE 13 ASK 104x0',
    ]);
    expect(queue(rig)).toEqual(
      ['ADD # 503', 'MODIFY # 504', 'MODIFY # 504', 'DELETE # null'].map((line) => line.replace('#', `${REFERENCE}`)),
    );
  });

  test('a recovery lists the orders by priority, not by reference number', () => {
    const rig = withOrders()
      .send(4, orders(11, [[1, 3, BUY, 100, 1, 600]]))
      .send(5, orders(12, [[4, 1, BUY, 100, 11, 601]]));
    rig
      .wait(300)
      .forget()
      .snapshot(
        11,
        orders(
          11,
          [
            [5, 1, BUY, 100, 10, 501],
            [5, 2, BUY, 100, 20, 502],
            [5, 3, BUY, 100, 1, 600],
          ],
          AGAIN,
        ),
      );
    expect(queue(rig)).toEqual(['CLEAR null null', 'ADD 2 502', 'ADD 3 600', 'ADD 1 601']);
  });

  test('a clear of one side leaves the other with its priorities', () => {
    const rig = withOrders().send(3, orders(10, [[1, 3, SELL, 105, 5, 400]]), orders(11, [[3, null, SELL, null, 0]]));
    rig.forget().wait(1500).send(4, message('HealthStatus', 11)).wait(10);
    expect(queue(rig)).toEqual(['CLEAR null null', 'ADD 1 501', 'ADD 2 502']);
  });

  test.each([
    ['an unknown order', [4, 9, BUY, 100, 1, 1]],
    ['a cross', [1, 9, 3, 100, 1, 1]],
    ['no reference number', [1, null, BUY, 100, 1, 1]],
    ["today's action 6", [6, 1, BUY, 100, 1, 9]],
    ['a clear of no known side', [3, null, 3, null, 0]],
  ])('%s makes the book STALE until a snapshot', (_, entry) => {
    const rig = withOrders().send(3, orders(10, [entry]));
    expect([rig.depth(), rig.requests.at(-1)]).toEqual([['STALE INCONSISTENT'], 'join 20089']);
  });
});

test('a restart is epoch 1, and its retransmission ends by time, with no snapshot', () => {
  const rig = withLevels().restart();
  rig
    .send(
      1,
      updates(0, [CLEAR]),
      updates(
        1,
        [
          [1, 99, 4],
          [5, 99, 4],
        ],
        AGAIN,
      ),
    )
    .wait(1500)
    .send(2, message('HealthStatus', 1))
    .wait(1100);
  expect(rig.events('depth').at(-1)).toMatchObject({ action: 'IMAGE', epoch: 1, levels: [{ price: 99n }] });
  expect(rig.feed.status()[0].staleBooks).toBe(0);
});

describe('the choice of layouts', () => {
  const trade = [[24, 100, 1]];
  const asVersion = (frame, version) => (frame.writeUInt16LE(version, 8), frame);

  test.each([
    ['auto', updates(1, trade, {}, { version: 99 })],
    ['auto', updates(1, trade, {}, { appended: 4 })],
    ['2017', updates(1, trade, {}, { version: 300 })],
    ['2017', updates(1, trade, {}, { appended: 2 })],
    ['current', asVersion(today.updates(1, trade), 7)],
  ])('%s reads what it should', (layouts, frame) => {
    expect(new Rig2017({ layouts }).send(1, frame).trades()).toEqual(['100x1 UNKNOWN']);
  });

  test("today's entries under a low version are never misread, and the warning names the way out", () => {
    const rig = new Rig2017()
      .send(1, asVersion(today.updates(1, trade), 69))
      .send(2, asVersion(today.orders(2, [[1, 1, BUY, 1, 1]]), 69));
    expect([rig.feed.status(), rig.warnings]).toEqual([[], [expect.stringContaining('mdgLayouts')]]);
  });

  test('a packet that mixes the two is corrupt, and each knows only its own templates', () => {
    const rig = withLevels().send(3, updates(10, trade), today.heartbeat(10));
    rig.send(3, asVersion(today.retransmitted(10), 1)).send(4, asVersion(message('ExchangeAnnouncement', 11), 367));
    expect([rig.trades(), rig.feed.status()[0]]).toMatchObject([[], { corruptPackets: 1, unknownMessages: 2 }]);
  });
});

test('damage to any of the 22 messages never stops the channel, nor loses or doubles a later trade', () => {
  const hits = fc.array(fc.tuple(fc.nat(1100), fc.integer({ min: 1, max: 255 })), { maxLength: 6 });
  const books = [
    updates(10, [[5, 100, 9], [24, 1, 1], [20, 1, 1], CLEAR]),
    orders(
      10,
      [
        [1, 1, BUY, 1, 1, 1],
        [3, null, SELL],
      ],
      { eMM: 2 },
    ),
  ];
  const frames = [
    ...books,
    ...books,
    ...SPECIFIED.map(({ name }) => frame2017(name, { ...everyField(name), mDSeqNum: 10, sessionTradingDay: DAY })),
  ];
  fc.assert(
    fc.property(fc.constantFrom(...frames), hits, fc.boolean(), (frame, hits, compress) => {
      const rig = new Rig2017({ auditIntervalMillis: 500 }).open().send(2, updates(1, [CLEAR]));
      const bad = rig.packet(3, [frame], { compress });
      for (const [at, bits] of hits) bad[16 + (at % (bad.length - 16))] ^= bits;
      rig.deliver(bad);
      const sent = Array.from({ length: 12 }, (_, n) => {
        rig.wait(300).send(
          4 + n,
          updates(100 + n, [
            [24, 500, 100 + n],
            [5, 100, 100 + n],
          ]),
        );
        if (n % 3 === 2) rig.snapshot(100 + n, updates(100 + n, [[5, 100, 100 + n]], AGAIN));
        return `500x${100 + n} UNKNOWN`;
      });
      expect(rig.trades().filter((trade) => sent.includes(trade))).toEqual(sent);
      rig.forget().market.republish();
      expect(rig.depth()).toContain('IMAGE 111 BID 100x111');
    }),
    { numRuns: RUNS, seed: 20170101 },
  );
});
