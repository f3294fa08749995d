import fc from 'fast-check';
import { EventLog } from '@tickbridge/events';
import { KEPT_EPOCHS, KEPT_HOLES, PublishedRanges } from './published-ranges';
import { summaryOf } from './spool/segment';

const range = (first: number, last = first, tradingDay = 10, epoch = 0) => ({
  channel: 1,
  tradingDay,
  epoch,
  first,
  last,
});

test('holds exactly the packets that were added, in any order, on both sides of 2^32', () => {
  const base = 2 ** 32 - 50;
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(100), fc.nat(8))), (added) => {
      const ranges = added.reduce(
        (all, [at, more]) => all.with([range(base + at, base + at + more)]),
        new PublishedRanges(),
      );
      const expected = Array.from({ length: 112 }, (_, n) => added.some(([at, more]) => at < n && n - 1 <= at + more));
      expect(expected.map((_, n) => ranges.holds(1, 10, 0, base + n - 1))).toEqual(expected);
      const runs = expected.filter((held, n) => held && !expected[n - 1]).length;
      expect(ranges.toJSON()[0]?.epochs[0].packets.length ?? 0).toBe(2 * runs);
    }),
  );
});

test('keeps channels, days and epochs apart, and leaves the original as it was', () => {
  const before = new PublishedRanges().with([range(5)]);
  const after = before.with([range(6)]);
  expect([before.holds(1, 10, 0, 6), after.holds(1, 10, 0, 6)]).toEqual([false, true]);
  expect([after.holds(2, 10, 0, 5), after.holds(1, 9, 0, 5), after.holds(1, 10, 1, 5)]).toEqual([false, false, false]);
});

test('a third day makes the first count as published', () => {
  const ranges = new PublishedRanges().with([range(5, 5, 10), range(5, 5, 13), range(5, 5, 14)]);
  expect(ranges.toJSON()[0].epochs.map(({ tradingDay }) => tradingDay)).toEqual([13, 14]);
  expect([ranges.holds(1, 10, 0, 99), ranges.holds(1, 13, 0, 99)]).toEqual([true, false]);
});

test('past the limits, the oldest holes and epochs count as published', () => {
  const holes = new PublishedRanges().with(Array.from({ length: KEPT_HOLES + 3 }, (_, n) => range(2 * n)));
  expect([1, 3, 5].map((packet) => holes.holds(1, 10, 0, packet))).toEqual([true, true, false]);
  const epochs = new PublishedRanges().with(Array.from({ length: KEPT_EPOCHS + 1 }, (_, n) => range(1, 1, 10, n)));
  expect([epochs.holds(1, 10, 0, 9), epochs.holds(1, 10, 1, 9)]).toEqual([true, false]);
});

it("keeps each epoch's send times through a checkpoint, with the last packet whose time is known", () => {
  const numbering = { channel: 104, tradingDay: 1, epoch: 2 };
  const ranges = new PublishedRanges().with([
    { ...numbering, first: 5, last: 6, sent: { from: 50, until: 60 } },
    { ...numbering, first: 2, last: 2, sent: { from: 20, until: 20 } },
    { ...numbering, first: 7, last: 9 },
  ]);
  expect(ranges.runs(104, 1)).toEqual([{ epoch: 2, lowest: 2, sent: { from: 20, until: 60, last: 6 } }]);
});

test('`without` gives exactly the packets that only the first holds', () => {
  const sets = fc.uniqueArray(fc.integer({ min: 1, max: 30 }), { maxLength: 30 });
  const rangesOf = (packets: number[]) => new PublishedRanges().with(packets.map((packet) => range(packet)));
  fc.assert(
    fc.property(sets, sets, (own, theirs) => {
      const rest = own.filter((packet) => !theirs.includes(packet));
      const found = rangesOf(own).without(rangesOf(theirs));
      expect(new PublishedRanges().with(found).toJSON()).toEqual(rangesOf(rest).toJSON());
    }),
  );
});

it('knows a packet that was published under another count of resets by its send time', () => {
  const run = { channel: 102, tradingDay: 1 };
  // Its publisher missed a reset between packets 50 and 70.
  const ranges = new PublishedRanges().with([
    { ...run, epoch: 0, first: 1, last: 50, sent: { from: 1000, until: 2000 } },
    { ...run, epoch: 0, first: 70, last: 90, sent: { from: 5000, until: 6000 } },
  ]);
  const held = (packet: number, millis: number) => ranges.holdsRenumbered({ ...run, epoch: 1 }, packet, millis);
  expect([held(80, 5500), held(40, 4000), held(60, 4500), held(80, 7000)]).toEqual([true, false, false, false]);
});

describe('packets from before a run whose epoch and numbers they share', () => {
  const missed = { ...range(2), sent: { from: 10_000, until: 10_000 } };
  const run = { ...range(1, 5), sent: { from: 14_000, until: 15_000 } };

  it.each([
    ['are not held', [run], false],
    ['are held once they have been added', [run, missed], true],
    [
      "are held if the run's first time is a late estimate",
      [{ ...run, sent: { ...run.sent, earliest: 10_500 } }],
      true,
    ],
    ['are held if some of the run has no times', [run, range(6)], true],
  ])('%s', (_, added, isHeld) => {
    expect(new PublishedRanges().with(added).covers(missed)).toBe(isHeld);
  });

  it('are told by the earliest time that a batch has covered', () => {
    const log = new EventLog(({ packets }) => added.push(...packets));
    const added = [];
    [14_000, 10_000, 15_000].forEach((millis, at) => log.cover(1, 10, 0, at + 1, millis));
    log.flush();
    expect(new PublishedRanges().with(summaryOf([{ packets: added } as never]).packets).covers(missed)).toBe(true);
  });
});
