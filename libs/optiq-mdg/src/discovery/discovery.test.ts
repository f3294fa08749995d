import { AGAIN, BUY, CHANNEL, orders, Rig, startOfDay, SYMBOL, updates } from '../testing/rig';
import { encodeMessage } from '../wire';

const TRADE = 24;
const add = (mdsn) => orders(mdsn, [[1, mdsn, BUY, 100, 1]]);
const ordersUpTo = (mdsn) =>
  orders(
    mdsn,
    Array.from({ length: mdsn }, (_, n) => [5, n + 1, BUY, 100, 1]),
    AGAIN,
  );

/** A late start: five rounds of one message on each real-time channel, and then a snapshot on each snapshot channel. */
function replay(realTime, snapshots, options = {}) {
  const rig = new Rig(options);
  for (let mdsn = 1; mdsn <= 5; mdsn++) {
    for (const [channel, message] of Object.entries(realTime))
      rig.deliver(rig.packet(mdsn + 10, [message(mdsn)], { channel: Number(channel) }));
    rig.wait(500);
    const edge = { lastMDSeqNum: BigInt(mdsn), snapshotTime: rig.nanos };
    for (const [channel, content] of Object.entries(snapshots)) {
      const messages = [encodeMessage('StartOfSnapshot', edge), content(mdsn), encodeMessage('EndOfSnapshot', edge)];
      for (const [n, message] of messages.entries())
        rig.deliver(rig.packet(3 * mdsn + n, [message], { channel: Number(channel) }), 1);
    }
    rig.wait(500);
  }
  rig.feed.finish();
  return rig;
}

const states = (rig) => rig.feed.status().map(({ id, state }) => `${id} ${state}`);
const lastLevels = (rig) => rig.events('depth').at(-1)?.levels;

describe('snapshot pairing', () => {
  it('gives several speeds the snapshot channel that has their books, and opens no channel for it', () => {
    const rig = replay({ 10125: add, 10126: add }, { 20123: ordersUpTo });
    expect(states(rig)).toEqual(['10125 LIVE', '10126 LIVE']);
    expect(lastLevels(rig)).toMatchObject([{ side: 'BID', price: 100n, quantity: 5n }]);
    expect(rig.warnings).toContain(
      'channel 10125 takes its snapshots from channel 20123, which carries the same books',
    );
  });

  it('tells the order snapshots from the level snapshots of the same instrument', () => {
    const levels = (mdsn) => updates(mdsn, [[3, 100, 77]], AGAIN);
    const rig = replay({ 10125: add }, { 20122: levels, 20123: ordersUpTo });
    expect(lastLevels(rig)).toMatchObject([{ price: 100n, quantity: 5n }]);
    expect(rig.warnings.at(-1)).toMatch('snapshot channel 20122 was not used');
  });

  it.each([
    ['another kind of book', add, 20123, (mdsn) => updates(mdsn, [[3, 100, 77]], AGAIN)],
    [
      'another instrument',
      (mdsn) => updates(mdsn, [[3, 100, 1]]),
      20123,
      (mdsn) => updates(mdsn, [[3, 9, 9, 1, SYMBOL + 1]], AGAIN),
    ],
    [
      'only a BBO in common',
      (mdsn) => updates(mdsn, [[1, 100, 1]]),
      20123,
      (mdsn) => updates(mdsn, [[1, 100, 1]], AGAIN),
    ],
    ['another platform', add, 40123, ordersUpTo],
  ])('does not guess from %s', (_, message, snapshotId, content) => {
    const rig = replay({ 10125: message }, { [snapshotId]: content });
    expect(states(rig)).toEqual(['10125 RECOVERING']);
    expect(rig.events('depth').filter(({ action }) => action === 'IMAGE')).toEqual([]);
    expect(rig.warnings.at(-1)).toMatch(`snapshot channel ${snapshotId} was not used`);
  });

  it.each([
    ['another kind of book', (mdsn) => orders(mdsn, [[5, 1, BUY, 9, 9]], AGAIN)],
    ["another channel's instruments", (mdsn) => updates(mdsn, [[3, 9, 9, 1, SYMBOL + 1]], AGAIN)],
  ])('trusts no book from N + 10000 where that holds %s', (_, wrong) => {
    const level = (mdsn) => updates(mdsn, [[3, 100, mdsn]]);
    const alone = replay({ 10125: level }, { 20125: wrong });
    expect(alone.events('depth').filter(({ action }) => action === 'IMAGE')).toEqual([]);
    const rig = replay({ 10125: level }, { 20125: wrong, 20123: (mdsn) => updates(mdsn, [[3, 100, mdsn]], AGAIN) });
    expect(lastLevels(rig)).toMatchObject([{ price: 100n, quantity: 5n }]);
  });

  it('names the config to write', () => {
    const quote = (mdsn) => updates(mdsn, [[1, 100, 1]]);
    expect(replay({ 10125: quote }, { 20123: quote }).warnings.at(-1)).toMatch(
      'channels: [{ id: 10125, lines: ["239.255.1.1:1"], snapshot: { id: 20123, lines: ["239.255.1.2:1"] } }]',
    );
  });

  it("keeps config's pairing", () => {
    const channels = [{ id: 10125, lines: [], snapshot: { id: 20999, lines: [] } }];
    expect(states(replay({ 10125: add }, { 20123: ordersUpTo }, { channels }))).toEqual(['10125 RECOVERING']);
  });
});

describe('a second source with the same channel id', () => {
  const line = (n) => ({ address: 0xefff0101 + n, port: 1 });

  function twoSources(options) {
    const rig = new Rig(options);
    for (const n of [2, 0]) rig.deliver(rig.packet(1, [startOfDay()]), n);
    rig.deliver(rig.packet(2, [updates(1, [[TRADE, 666, 6]])]), 2);
    rig.deliver(rig.packet(2, [updates(1, [[TRADE, 100, 1]])]), 0);
    return rig;
  }

  it('is ignored where config lists the lines', () => {
    const rig = twoSources({ channels: [{ id: CHANNEL, lines: [line(0), line(1)] }] });
    expect(rig.trades()).toEqual(['100x1 UNKNOWN']);
    expect(rig.warnings).toEqual([expect.stringContaining('its packets to 239.255.1.3:1 are ignored')]);
  });

  it('gives no snapshot where config lists the lines', () => {
    const channels = [{ id: 10125, lines: [line(0)], snapshot: { id: 20125, lines: [line(5)] } }];
    expect(states(replay({ 10125: add }, { 20125: ordersUpTo }, { channels }))).toEqual(['10125 RECOVERING']);
  });

  it('is reported where there is no config', () => {
    expect(twoSources({}).warnings).toEqual([
      expect.stringContaining('the lines 239.255.1.3:1 and 239.255.1.1:1 disagree about packet 2'),
    ]);
  });

  it.each([
    [0, false],
    [50_000, true],
  ])('with numbers %d apart, is reported: %s', (apart, reported) => {
    const rig = new Rig();
    for (let n = 1; n <= 600; n++)
      for (const second of [0, 1]) rig.deliver(rig.packet(n + second * apart, [updates(n, [[TRADE, 100, 1]])]), second);
    expect(rig.warnings.some((text) => text.includes('disagree'))).toBe(reported);
  });
});

test("another venue's packets open no channel, and are no line of one", () => {
  const rig = new Rig().send(1, startOfDay());
  // NYSE Pillar: a 16-byte header that ends in nanoseconds, and a time reference.
  const pillar = Buffer.from('20000b01e92a00006f50cb6400850000' + '1000020001000000000000006f50cb64', 'hex');
  for (const channel of [4142, CHANNEL, CHANNEL + 10_000]) {
    pillar.writeUInt16LE(channel, 14);
    expect(rig.deliver(pillar, 7)).toBe(false);
  }
  expect(rig.feed.status()).toMatchObject([{ id: CHANNEL, lines: [{ name: 'A' }], corruptPackets: 0 }]);
});
