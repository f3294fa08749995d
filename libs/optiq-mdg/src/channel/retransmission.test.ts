import { AGAIN, BUY, heartbeat, orders, retransmitted, Rig, SELL, startOfDay, updates } from '../testing/rig';

const CLEAR = [254, null, 0];
const book = (mdsn, ...entries) => updates(mdsn, entries, AGAIN);
const clearSide = (mdsn, side) => orders(mdsn, [[3, null, side, null, 0]]);
const resent = (mdsn, ...entry) => orders(mdsn, [[5, ...entry]], AGAIN);
const halfBuilt = () => new Rig().openLevels().send(3, updates(10, [CLEAR]), book(11, [1, 99, 1], [5, 99, 1]));

/** Heartbeats from a packet number on, with a snapshot after each. Returns the next packet number. */
function idle(rig, packet, seconds, last, ...messages) {
  for (let beat = 0; beat < seconds / 2; beat++)
    rig
      .wait(2000)
      .send(packet++, heartbeat(last))
      .snapshot(last, ...messages);
  return packet;
}

test('a cleared book and its BBO are withdrawn at the clear', () => {
  const rig = new Rig().openLevels().send(3, updates(10, [CLEAR]));
  expect([rig.depth(), rig.bbo()]).toEqual([['STALE CLEAR'], ['nullxnull nullxnull']]);
});

test('no pause ends it, nor a snapshot that copies the half-built book', () => {
  const rig = halfBuilt().forget();
  const next = idle(rig, 4, 8, 11, book(11, [1, 99, 1], [3, 99, 1]));
  expect([rig.depth(), rig.bbo()]).toEqual([[], []]);
  rig.send(next, book(12, [2, 105, 2], [6, 105, 2]), retransmitted(13)).wait(300);
  expect([rig.depth(), rig.bbo()]).toEqual([['IMAGE 13 BID 99x1 ASK 105x2'], ['99x1 105x2']]);
  expect([rig.feed.status()[0].state, rig.requests]).toEqual(['LIVE', ['join 20089', 'leave 20089']]);
});

test('its end makes a side of the BBO that it did not give empty', () => {
  expect(halfBuilt().send(4, retransmitted(12)).bbo()).toEqual([
    'nullxnull nullxnull',
    '99x1 nullxnull',
    '99x1 nullx0',
  ]);
});

test('the first live change ends it', () => {
  const rig = halfBuilt().send(4, updates(12, [[4, 105, 2]]));
  expect(rig.depth()).toEqual(['STALE CLEAR', 'IMAGE 11 BID 99x1', 'UPDATE 12 ASK 105x2']);
});

test('a live BBO, which an implied price can move, does not', () => {
  expect(
    halfBuilt()
      .send(4, updates(12, [[2, 106, 1, 0]]))
      .depth(),
  ).toEqual(['STALE CLEAR']);
});

test('a snapshot that holds more of the book ends it', () => {
  const rig = halfBuilt().forget();
  idle(rig, 4, 4, 11, book(11, [3, 99, 1], [4, 105, 2]));
  expect([rig.depth(), rig.feed.status()[0].state]).toEqual([['IMAGE 11 BID 99x1 ASK 105x2'], 'LIVE']);
});

test('a clear that nothing follows is settled by a snapshot', () => {
  const rig = new Rig().openLevels().send(3, updates(10, [CLEAR]));
  idle(rig, 4, 12, 10);
  expect([rig.depth(), rig.bbo().at(-1), rig.feed.status()[0].state]).toEqual([
    ['STALE CLEAR', 'IMAGE 10'],
    'nullx0 nullx0',
    'LIVE',
  ]);
});

test('a late starter in the middle of one waits for its end', () => {
  const rig = new Rig()
    .send(900, book(50, [5, 99, 1]))
    .wait(210)
    .snapshot(50, book(50, [3, 100, 1], [3, 99, 1]));
  expect(rig.depth()).toEqual([]);
  expect(rig.send(901, book(51, [6, 105, 2]), retransmitted(52)).depth()).toEqual([
    'IMAGE 52 BID 100x1 BID 99x1 ASK 105x2',
  ]);
});

test('a BBO that came before a loss, and is in no snapshot, is read from the book at the end', () => {
  const rig = halfBuilt()
    .send(5, book(13, [5, 98, 1]))
    .wait(210);
  rig.snapshot(13, book(13, [3, 99, 1], [3, 98, 1])).forget();
  expect(rig.send(6, retransmitted(14)).bbo()).toEqual(['99x1 nullx0']);
});

test('a retransmitted level withdraws a trusted book', () => {
  const rig = new Rig().openLevels().send(3, book(10, [6, 105, 2]));
  expect(rig.depth()).toEqual(['STALE CLEAR']);
  expect(rig.send(4, retransmitted(11)).depth().at(-1)).toBe('IMAGE 11 BID 100x10 ASK 102x20 ASK 105x2');
});

test('the clear and its end give no book on a channel that carries only the BBO', () => {
  const rig = new Rig().send(1, startOfDay()).send(2, updates(1, [CLEAR]), book(2, [1, 100, 1]), retransmitted(3));
  expect([rig.depth(), rig.bbo()]).toEqual([[], ['100x1 nullxnull', '100x1 nullx0']]);
});

describe.each([
  ['a trusted book', (rig) => [rig, 3], 'STALE CLEAR'],
  ['a book after a restart', (rig) => [rig.restart(), 1], 'STALE RESTART'],
])('clearing each side of %s apart', (_, prepare, withdrawal) => {
  const run = (...messages) => {
    const [rig, packet] = prepare(new Rig().openOrders());
    return rig.send(packet, ...messages, retransmitted(14)).wait(210);
  };
  const [bid, ask] = [(mdsn) => resent(mdsn, 7, BUY, 99, 5), (mdsn) => resent(mdsn, 8, SELL, 103, 6)];

  test.each([
    ['one after the other', [clearSide(10, BUY), clearSide(11, SELL), bid(12), ask(13)]],
    ['each before its orders', [clearSide(10, BUY), bid(11), clearSide(12, SELL), ask(13)]],
  ])('%s gives one IMAGE', (_, messages) => {
    const rig = run(...messages);
    expect(rig.depth()).toEqual([withdrawal, 'IMAGE 14 BID 99x5 ASK 103x6']);
    expect(rig.orders()).toEqual(['STALE last', 'CLEAR', 'ADD 7', 'ADD 8 last']);
  });

  test('leaves the side that is not cleared as it was', () => {
    const whole = withdrawal === 'STALE CLEAR' ? ['IMAGE 14 BID 99x5 ASK 102x20'] : [];
    expect(run(clearSide(10, BUY), bid(11)).depth()).toEqual([withdrawal, ...whole]);
  });
});

describe("a late starter's first level needs no second snapshot", () => {
  test('after a clear, though the first snapshot could not speak for the book', () => {
    const rig = new Rig()
      .restart()
      .send(5, updates(10, [CLEAR]))
      .wait(210);
    rig
      .snapshot(10, book(9, [3, 50, 1, 1, 7]))
      .wait(250)
      .forget();
    expect(rig.send(6, updates(11, [[3, 99, 1]])).depth()).toEqual(['IMAGE 10', 'UPDATE 11 BID 99x1']);
  });

  const quoted = (...bid) =>
    new Rig()
      .send(900, heartbeat(10))
      .wait(210)
      .snapshot(10, book(10, [1, ...bid], [2, null, 0]));

  test('after a snapshot of nothing but an empty BBO', () => {
    expect(
      quoted(null, 0)
        .send(901, updates(11, [[3, 99, 1]]))
        .depth(),
    ).toEqual(['IMAGE 10', 'UPDATE 11 BID 99x1']);
  });

  test('unless that BBO had a side, or a packet has been lost since', () => {
    expect(
      quoted(100, 1)
        .send(901, updates(11, [[3, 99, 1]]))
        .depth(),
    ).toEqual([]);
    expect(
      quoted(null, 0)
        .send(902, updates(12, [[3, 99, 1]]))
        .wait(210)
        .depth(),
    ).toEqual([]);
  });
});

test("the channel's first level, if retransmitted, shows no empty book for a clear that a snapshot had settled", () => {
  const rig = new Rig().send(1, startOfDay()).send(2, updates(1, [CLEAR]));
  const next = idle(rig, 3, 12, 1);
  expect(rig.send(next, book(2, [5, 99, 1]), retransmitted(3)).depth()).toEqual(['IMAGE 3 BID 99x1']);
});

test('a snapshot from before the first level was sent again does not cost a late starter its queue', () => {
  const rig = new Rig()
    .send(900, book(50, [1, 99, 1]))
    .wait(210)
    .send(901, book(51, [5, 99, 1]), retransmitted(52))
    .send(902, updates(53, [[4, 105, 2]]));
  rig.snapshot(50, book(50, [1, 99, 1])).wait(250);
  rig.snapshot(52, book(51, [1, 99, 1], [3, 99, 1])).wait(250);
  expect(rig.depth()).toEqual(['IMAGE 53 BID 99x1 ASK 105x2']);
});
