import fc from 'fast-check';
import { Int64 } from './index';
import { anyLong } from './testing/arbitraries';

const anyValue = anyLong.filter((value) => value !== -(2n ** 63n));

test('agrees with BigInt', () => {
  fc.assert(
    fc.property(anyValue, anyValue, (a, b) => {
      const [x, y] = [Int64.of(a), Int64.of(b)];
      expect(new Int64().copy(x).toBigInt()).toBe(a);
      expect([x.isNull, x.isZero, x.equals(y), x.approximate()]).toEqual([false, a === 0n, a === b, Number(a)]);
      expect([x.compare(y) < 0, x.compare(y) > 0, x.compare(Int64.of(a))]).toEqual([a < b, a > b, 0]);
      expect(new Int64().compare(x)).toBeLessThan(0);
      expect(x.subtract(y)).toEqual(Int64.of(BigInt.asIntN(64, a - b)));
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test('the lowest value is null', () => {
  expect(
    [new Int64(), Int64.of(null), Int64.of(-(2n ** 63n)), Int64.of(1n).setNull()].map((value) => value.toBigInt()),
  ).toEqual([null, null, null, null]);
});

test('a time is exact to the nanosecond', () => {
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 2 ** 32 - 1 }), fc.nat(999_999_999), (seconds, nanos) => {
      expect(new Int64().setTime(seconds, nanos).toBigInt()).toBe(BigInt(seconds) * 1_000_000_000n + BigInt(nanos));
    }),
    { seed: 2, numRuns: 3000 },
  );
});
