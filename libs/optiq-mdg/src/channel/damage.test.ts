import fc from 'fast-check';
import { AGAIN, BUY, heartbeat, orders, Rig, standingData, startOfDay, status, updates } from '../testing/rig';

const RUNS = Number(process.env.FUZZ_RUNS ?? 400);

/** Real time goes on for eight seconds, with snapshots, as an exchange would. Returns the trades that it sent. */
function carryOn(rig, firstPacket) {
  const sent = [];
  for (let n = 0; n < 32; n++) {
    const mdsn = 100 + n;
    const packet = rig.wait(250).packet(firstPacket + n, [
      updates(mdsn, [
        [24, 500, mdsn],
        [5, 100, mdsn],
      ]),
    ]);
    for (const line of [0, 1]) rig.deliver(packet, line);
    sent.push(`500x${mdsn}`);
    if (n % 8 === 7) rig.snapshot(mdsn, updates(mdsn, [[3, 100, mdsn]], AGAIN));
  }
  rig.wait(300);
  return sent;
}

function bookOf(rig) {
  let levels = new Map();
  for (const event of rig
    .events('depth')
    .filter(({ instrumentId, emm, book }) => `${instrumentId} ${emm} ${book}` === 'optiq:1110 1 MAIN')) {
    if (event.action !== 'UPDATE') levels = event.action === 'IMAGE' ? new Map() : null;
    for (const { side, price, quantity } of event.levels) levels.set(`${side} ${price}`, quantity);
  }
  return levels?.get('BID 100');
}

test('one damaged packet, whichever bytes of it are hit, never stops the channel or doubles a later trade', () => {
  const bits = fc.integer({ min: 1, max: 255 });
  // A header whose number and time are both wrong can pass for a later packet. Only the UDP checksum stops that.
  const damage = fc
    .tuple(
      fc.array(fc.tuple(fc.nat(15), bits), { maxLength: 1 }),
      fc.array(fc.tuple(fc.integer({ min: 16, max: 900 }), bits), { maxLength: 3 }),
    )
    .map((hits) => hits.flat());
  fc.assert(
    fc.property(damage, fc.boolean(), fc.boolean(), (hits, compress, otherLineHasIt) => {
      const rig = new Rig({ auditIntervalMillis: 1000 }).openLevels();
      const messages = [
        updates(10, [
          [90, 1, 1],
          [5, 100, 9],
          [14, 1, 1],
          [74, 1, 1],
        ]),
        orders(11, [[7, 1, BUY, 1, 1]]),
        status(12, 5),
        standingData(13, 2),
        heartbeat(13),
      ];
      const good = rig.packet(3, messages, { compress });
      const bad = Buffer.from(good);
      for (const [at, bits] of hits) bad[at < 16 ? at : 16 + (at % (bad.length - 16))] ^= bits;
      rig.deliver(bad);
      if (otherLineHasIt) rig.deliver(good, 1);
      const sent = carryOn(rig, 4);
      expect(
        rig
          .trades()
          .map((trade) => trade.split(' ')[0])
          .filter((trade) => sent.includes(trade)),
      ).toEqual(sent);
      expect(bookOf(rig)).toBe(131n);
    }),
    { numRuns: RUNS, seed: 20230803 },
  );
});

test('random bytes are no packet, and change nothing', () => {
  const rig = new Rig().openLevels();
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.boolean(), (random, ourChannel) => {
      const bytes = Buffer.from(random);
      if (ourChannel && bytes.length >= 16) bytes.writeUInt16LE(10089, 14);
      rig.deliver(bytes);
    }),
    { numRuns: RUNS * 20, seed: 20230803 },
  );
  expect([rig.feed.status().length, rig.health(), rig.send(3, updates(10, [[5, 100, 1]])).depth()]).toEqual([
    1,
    [],
    ['UPDATE 10 BID 100x1'],
  ]);
});

test('on a channel of so many books that its packets are read ahead, damage to their bodies throws nothing', () => {
  const rig = new Rig();
  const levels = (mdsn, first) =>
    updates(
      mdsn,
      Array.from({ length: 150 }, (_, n) => [1 + (n % 4), 100, 1, 1, first + n]),
    );
  rig.send(1, startOfDay()).send(2, levels(1, 1), levels(2, 151));
  let sequence = 2;
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(250), fc.integer({ min: 1, max: 255 })), { maxLength: 4 }), (hits) => {
      const mdsn = 3 * ++sequence;
      const messages = [orders(mdsn, [[1, mdsn, BUY, 1, 1]]), levels(mdsn + 1, 1), levels(mdsn + 2, 151)];
      const good = rig.packet(sequence, messages);
      const bad = Buffer.from(good);
      for (const [at, bits] of hits) bad[16 + at] ^= bits;
      rig.deliver(bad);
      rig.deliver(good, 1);
    }),
    { numRuns: RUNS / 2, seed: 20230803 },
  );
  expect(rig.feed.status()[0].packets).toBe(sequence);
});
