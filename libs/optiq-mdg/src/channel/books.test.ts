import {
  AGAIN,
  BUY,
  CHANNEL,
  DAY,
  endOfDay,
  heartbeat,
  ID,
  orders,
  retransmitted,
  Rig,
  SELL,
  standingData,
  startOfDay,
  status,
  SYMBOL,
  updates,
} from '../testing/rig';
import { encodeMessage } from '../wire';

describe('books by level', () => {
  test('a retransmission is one IMAGE, at its end', () => {
    const rig = new Rig().send(1, startOfDay()).send(2, updates(1, [[254, null, 0]]));
    rig
      .send(
        3,
        updates(
          2,
          [
            [3, 100, 10],
            [3, 101, 5],
            [3, null, 7],
          ],
          AGAIN,
        ),
      )
      .send(4, updates(3, [[4, 103, 1]], AGAIN));
    expect(rig.depth()).toEqual([]);
    rig.send(5, retransmitted(4));
    expect(rig.depth()).toEqual(['IMAGE 4 BID nullx7 BID 101x5 BID 100x10 ASK 103x1']);
  });

  test('a clear and new levels in one message are one event', () => {
    const rig = new Rig().openLevels().send(
      3,
      updates(10, [
        [254, null, 0],
        [3, 98, 1],
      ]),
    );
    expect(rig.depth()).toEqual(['IMAGE 10 BID 98x1']);
  });

  test('a message that moves both sides is one event, with each level once', () => {
    const rig = new Rig().openLevels();
    rig.send(
      3,
      updates(10, [
        [1, 101, 1],
        [2, 103, 2],
        [3, 101, 9],
        [6, 102, 0],
        [4, 103, 2],
        [5, 101, 1],
      ]),
    );
    expect(rig.depth()).toEqual(['UPDATE 10 BID 101x1 ASK 102x0 ASK 103x2']);
    expect(rig.bbo()).toEqual(['101x1 103x2']);
  });

  test('the BBO never touches depth, and quantity 0 is an empty side whatever its price', () => {
    const rig = new Rig().openLevels().send(
      3,
      updates(10, [
        [1, 101, 0],
        [2, null, 4],
      ]),
    );
    expect([rig.depth(), rig.bbo()]).toEqual([[], ['nullx0 nullx4']]);
  });

  test('each EMM is a book of its own, and one first heard of intraday starts with an IMAGE', () => {
    const rig = new Rig()
      .openLevels()
      .send(3, updates(10, [[3, -5, 1]], { eMM: 8 }), updates(11, [[3, -4, 1]], { eMM: 8 }));
    expect(rig.depth()).toEqual(['IMAGE 10 BID -5x1', 'UPDATE 11 BID -4x1']);
    expect(rig.events('depth').map(({ emm }) => emm)).toEqual([8, 8]);
  });

  test('a channel that carries only the BBO, or only retail levels, never gives a main book', () => {
    for (const type of [1, 16]) {
      const rig = new Rig()
        .send(1, startOfDay())
        .send(2, updates(1, [[254, null, 0]]), retransmitted(2), updates(3, [[type, 100, 1]]));
      expect(rig.wait(2000).depth()).toEqual([]);
      expect(type === 1 ? rig.bbo().at(-1) : rig.depth('RETAIL')).toEqual(
        type === 1 ? '100x1 nullx0' : ['IMAGE 3 BID 100x1'],
      );
    }
  });

  test('the side books are kept apart', () => {
    const rig = new Rig().openLevels().send(
      3,
      updates(10, [
        [74, 1, 1],
        [87, 2, 2],
        [17, 3, 3],
      ]),
      updates(11, [
        [78, null, 0],
        [89, 2, 0],
      ]),
    );
    expect(['MAIN', 'RFC', 'RFQ', 'RETAIL'].map((book) => rig.depth(book))).toEqual([
      [],
      ['IMAGE 10 BID 1x1', 'IMAGE 11'],
      ['IMAGE 10 ASK 2x2', 'UPDATE 11 ASK 2x0'],
      ['IMAGE 10 ASK 3x3'],
    ]);
    expect(rig.events('depth').map(({ index }) => index)).toEqual([0, 1, 2, 0, 1]);
  });

  test('the first decimals force an IMAGE', () => {
    const rig = new Rig().openLevels().send(3, standingData(10, 4)).send(4, standingData(11, 4));
    expect(rig.events('depth')).toMatchObject([
      { action: 'IMAGE', reason: 'SCALE', priceDecimals: 4, origin: 'HANDLER' },
    ]);
  });

  test('a quantity beyond a signed 64-bit integer makes the book STALE, never negative', () => {
    expect(
      new Rig()
        .openLevels()
        .send(3, updates(10, [[5, 100, 2n ** 63n]]))
        .depth(),
    ).toEqual(['STALE INCONSISTENT']);
    const rig = new Rig().openOrders().send(3, orders(10, [[1, 3, BUY, 100, 2n ** 63n - 1n]]));
    expect(rig.depth()).toEqual(['STALE INCONSISTENT']);
  });
});

describe('books by order', () => {
  test('each action gives its order event and its levels', () => {
    const rig = new Rig().openOrders();
    rig.send(
      3,
      orders(10, [
        [1, 3, BUY, 100, 5],
        [4, 1, BUY, 100, 8],
      ]),
    );
    rig.send(4, orders(11, [[6, 4, BUY, 101, 5, 3]]), orders(12, [[2, null, SELL, null, 0, 2]]));
    expect(rig.depth()).toEqual(['UPDATE 10 BID 100x13', 'UPDATE 11 BID 101x5 BID 100x8', 'UPDATE 12 ASK 102x0']);
    expect(rig.orders()).toEqual(['ADD 3', 'MODIFY 1 last', 'MODIFY 4 last', 'DELETE 2 last']);
    expect(rig.events('orders').map(({ previousOrderId }) => previousOrderId)).toEqual([null, null, 3n, null]);
  });

  test('two ids that differ by 1 near 1.7e18 are two orders', () => {
    const id = 1691061386733536460n;
    const rig = new Rig().openOrders().send(
      3,
      orders(10, [
        [1, id, BUY, 99, 1],
        [1, id + 1n, BUY, 99, 2],
      ]),
      orders(11, [[2, null, BUY, null, 0, id]]),
    );
    expect(rig.depth()).toEqual(['UPDATE 10 BID 99x3', 'UPDATE 11 BID 99x2']);
    expect(rig.orders()).toEqual([`ADD ${id}`, `ADD ${id + 1n} last`, `DELETE ${id} last`]);
  });

  test('a fill lowers the quantity once: by the order, not by the trade', () => {
    const rig = new Rig().openOrders().send(3, updates(10, [[24, 100, 4]]), orders(11, [[4, 1, BUY, 100, 6]]));
    expect(rig.depth()).toEqual(['UPDATE 11 BID 100x6']);
  });

  test('a long order update does not double the book, and its firm is a notice', () => {
    const entries = [[1, 3, BUY, 100, 5]];
    const rig = new Rig().openOrders().send(3, orders(10, entries), orders(11, entries, {}, 'LongOrderUpdate'));
    expect([rig.depth(), rig.orders()]).toEqual([['UPDATE 10 BID 100x15'], ['ADD 3 last']]);
    expect(rig.events('notices')).toMatchObject([{ noticeType: 'ORDER_ATTRIBUTION', orderId: 3n, firmId: 'FIRM0042' }]);
  });

  test('the clear of limits on an order channel leaves the orders', () => {
    const rig = new Rig().openOrders().send(3, updates(10, [[254, null, 0]]), orders(11, [[4, 1, BUY, 100, 9]]));
    expect(rig.depth()).toEqual(['UPDATE 11 BID 100x9']);
  });

  test('answers to a request for quote stay out of the main book', () => {
    const rig = new Rig()
      .openOrders()
      .send(3, orders(10, [[7, 9, BUY, 101, 5]]), orders(11, [[8, null, BUY, null, 0, 9]]));
    expect([rig.depth(), rig.orders(), rig.depth('RFQ')]).toEqual([
      [],
      [],
      ['IMAGE 10 BID 101x5', 'UPDATE 11 BID 101x0'],
    ]);
  });

  test.each([
    ['deleted', [2, null, BUY, null, 0, 77]],
    ['changed', [4, 77, BUY, 100, 1]],
    ['replaced', [6, 78, BUY, 100, 1, 77]],
    ['added twice', [1, 1, BUY, 100, 1]],
    ['on no side', [1, 77, 3, 100, 1]],
    ['given an unknown action', [9, 1, BUY, 100, 1]],
  ])('an order that cannot be %s makes the book STALE until a snapshot', (_, entry) => {
    const rig = new Rig().openOrders().send(3, orders(10, [[1, 5, SELL, 103, 1], entry]));
    expect([rig.depth(), rig.orders(), rig.requests]).toEqual([['STALE INCONSISTENT'], ['STALE last'], ['join 20089']]);
    expect(rig.health()).toMatchObject([{ action: 'INCONSISTENT', subjectId: ID }]);
    rig.forget().snapshot(
      10,
      orders(
        10,
        [
          [5, 8, SELL, 104, 2],
          [5, 7, BUY, 99, 1],
        ],
        AGAIN,
      ),
    );
    expect([rig.depth(), rig.orders()]).toEqual([['IMAGE 10 BID 99x1 ASK 104x2'], ['CLEAR', 'ADD 7', 'ADD 8 last']]);
    expect(rig.requests).toEqual(['join 20089', 'leave 20089']);
  });
});

describe('trades', () => {
  test('an execution summary names the aggressor until its quantity is used up, and is no trade', () => {
    const rig = new Rig().openLevels().send(3, updates(10, [[90, 99, 7]], { eventTime: 1691049600000000012n }));
    rig.send(
      4,
      updates(11, [
        [24, 100, 3],
        [35, 100, 50],
        [24, 99, 4],
        [24, 99, 1],
        [97, 102, 2],
        [24, 102, 2],
        [7, null, 60],
      ]),
    );
    expect(rig.trades()).toEqual(['100x3 SELL', '100x50 UNKNOWN', '99x4 SELL', '99x1 UNKNOWN', '102x2 BUY']);
    expect(new Set(rig.events('trades').map(({ tradeId }) => tradeId)).size).toBe(5);
    expect(rig.events('trades')[1]).toMatchObject({
      sequence: 4n * 65536n,
      index: 1,
      marketSequence: 11n,
      origin: 'FEED',
      tradingDay: '2023-08-03',
    });
  });

  test('an instrument on two channels gives each trade once and one book, and the overlap is reported', () => {
    const rig = new Rig();
    const both = (sequence, ...messages) =>
      [CHANNEL, 10090].forEach((channel) => rig.deliver(rig.packet(sequence, messages, { channel })));
    both(1, startOfDay());
    both(
      2,
      updates(1, [
        [3, 100, 10],
        [1, 100, 10],
      ]),
    );
    both(
      3,
      updates(2, [
        [24, 100, 4],
        [5, 100, 6],
      ]),
    );
    expect([rig.trades(), rig.depth(), rig.bbo()]).toEqual([
      ['100x4 UNKNOWN'],
      ['IMAGE 1 BID 100x10', 'UPDATE 2 BID 100x6'],
      ['100x10 nullx0'],
    ]);
    expect(rig.health().filter(({ action }) => action === 'OVERLAP')).toMatchObject([
      { channel: 10090, otherChannel: CHANNEL, subjectId: ID },
    ]);
  });

  test.each([
    ['the first channel that is heard', false, ['10090 2', '10090 3', '10090 4']],
    [
      'both, for a publisher to choose',
      true,
      ['10090 2', '10090 3', `${CHANNEL} 2`, `${CHANNEL} 3`, `${CHANNEL} 4`, '10090 4'],
    ],
  ])('its trades come from %s', (_, givesEveryCopy, trades) => {
    const rig = new Rig({ givesEveryCopy, channels: [CHANNEL, 10090].map((id) => ({ id, lines: [] })) });
    const send = (channel, sequence, ...messages) => rig.deliver(rig.packet(sequence, messages, { channel }));
    const trade = (n) => {
      const Updates = [{ updateType: 24, symbolIndex: SYMBOL, price: 100n, quantity: BigInt(n) }];
      return encodeMessage('MarketUpdate', { mDSeqNum: BigInt(n), eMM: 1, eventTime: BigInt(n) * 10n ** 6n, Updates });
    };
    const level = updates(1, [[3, 100, 10]]);
    for (const channel of [CHANNEL, 10090]) send(channel, 1, startOfDay());
    send(10090, 2, trade(2), trade(3));
    send(CHANNEL, 2, level, trade(2), trade(3), trade(4));
    send(10090, 3, trade(4));
    expect(rig.events('trades').map(({ channel, quantity }) => `${channel} ${quantity}`)).toEqual(trades);
  });

  test('a channel that has moved to another group leaves its books to the one that stays', () => {
    const rig = new Rig({ channels: [CHANNEL, 10090].map((id) => ({ id, lines: [] })) });
    const both = (sequence, ...messages) =>
      [CHANNEL, 10090].forEach((channel) => rig.deliver(rig.packet(sequence, messages, { channel })));
    both(1, startOfDay(), updates(1, [[3, 100, 10]]));
    rig.forget().feed.takeOver({ channels: [], books: [], lost: [CHANNEL] });
    both(2, updates(2, [[5, 100, 6]]));
    expect(rig.events('depth')).toMatchObject(['IMAGE', 'UPDATE'].map((action) => ({ action, channel: 10090 })));
  });

  test("yesterday's channel does not withdraw a book that another has begun the day with", () => {
    const rig = new Rig();
    const send = (channel, sequence, message) => rig.deliver(rig.packet(sequence, [message], { channel }));
    send(10090, 1, startOfDay());
    send(10090, 2, updates(1, [[3, 100, 10]]));
    send(10090, 3, endOfDay(2));
    rig.wait(24 * 3_600_000).forget();
    send(CHANNEL, 1, startOfDay(DAY + 1));
    send(CHANNEL, 2, updates(1, [[3, 101, 5]]));
    rig.wait(1500);
    send(10090, 2, updates(1, [[3, 101, 5]]));
    rig.wait(300);
    send(CHANNEL, 3, updates(2, [[5, 101, 4]]));
    expect(rig.depth()).toEqual(['STALE TAKEOVER', 'IMAGE 1 BID 101x5', 'UPDATE 2 BID 101x4']);
  });

  test('config, not arrival, says which channel feeds each topic', () => {
    const rig = new Rig({
      channels: [
        { id: CHANNEL, lines: [], publish: ['depth'] },
        { id: 10090, lines: [], publish: ['trades'] },
      ],
    });
    for (const channel of [CHANNEL, 10090]) {
      rig.deliver(
        rig.packet(
          1,
          [
            startOfDay(),
            updates(1, [
              [24, 100, 4],
              [5, 100, 6],
              [1, 100, 6],
            ]),
          ],
          { channel },
        ),
      );
    }
    expect(['trades', 'depth', 'bbo'].map((topic) => rig.events(topic).map(({ channel }) => channel))).toEqual([
      [10090],
      [CHANNEL],
      [],
    ]);
    expect(new Set(rig.events('feed').map(({ channel }) => channel))).toEqual(new Set([CHANNEL, 10090]));
  });

  test('a channel that only listens publishes nothing, and does not silence the one that publishes', () => {
    const rig = new Rig({ channels: [{ id: 10090, lines: [], publish: [] }] });
    for (const channel of [10090, CHANNEL])
      rig.deliver(rig.packet(1, [startOfDay(), status(1, 5), updates(2, [[24, 100, 4]])], { channel }));
    for (const topic of ['status', 'trades', 'feed'])
      expect(new Set(rig.events(topic).map(({ channel }) => channel))).toEqual(new Set([CHANNEL]));
  });
});

describe('restating', () => {
  function keepAlive(rig, firstPacket, seconds) {
    for (let beat = 0; beat < seconds / 2; beat++) rig.wait(1999).send(firstPacket + beat, heartbeat(11));
  }

  test('a changed book, BBO and status come again within the interval, and an unchanged one within 15 minutes', () => {
    const rig = new Rig({}, { imageIntervalMillis: 60_000 })
      .openLevels()
      .send(3, status(10, 5), updates(11, [[5, 100, 7]]))
      .forget();
    const seen = () => [rig.depth(), rig.bbo(), rig.events('status').map(({ state }) => state)];
    const once = [['IMAGE 11 BID 100x7 ASK 102x20'], ['100x10 102x20'], ['CONTINUOUS']];
    keepAlive(rig, 4, 60);
    expect(seen()).toEqual(once);
    expect(rig.events('depth')[0]).toMatchObject({ reason: 'PERIODIC', origin: 'HANDLER' });
    keepAlive(rig.forget(), 34, 600);
    expect(seen()).toEqual([[], [], []]);
    keepAlive(rig, 334, 294);
    expect(seen()).toEqual(once);
  }, 30_000);

  test('republishing gives every book whole, and retiring withdraws it', () => {
    const rig = new Rig().openOrders();
    rig.market.republish();
    rig.market.retire();
    expect([rig.depth(), rig.orders()]).toEqual([
      ['IMAGE 3 BID 100x10 ASK 102x20', 'STALE SHUTDOWN'],
      ['CLEAR', 'ADD 1', 'ADD 2 last', 'STALE last'],
    ]);
  });
});
