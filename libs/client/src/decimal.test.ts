import fc from 'fast-check';
import { formatDecimal } from './decimal';

test.each([
  [3090500n, 4, '309.0500'],
  [5n, 4, '0.0005'],
  [-5n, 4, '-0.0005'],
  [-10000n, 4, '-1.0000'],
  [0n, 2, '0.00'],
  [-7n, 0, '-7'],
  [7n, -2, '700'],
  [2n ** 63n - 1n, 9, '9223372036.854775807'],
  [-123n, null, '-123'],
  [null, 4, null],
])('%p with %p decimals is %p', (value, decimals, text) => {
  expect(formatDecimal(value, decimals)).toBe(text);
});

test('agrees with Intl, which takes a decimal string exactly', () => {
  fc.assert(
    fc.property(fc.bigInt(-(2n ** 63n), 2n ** 63n), fc.nat(20), (value, decimals) => {
      const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
      const format = new Intl.NumberFormat('en', { ...digits, useGrouping: false });
      expect(formatDecimal(value, decimals)).toBe(format.format(`${value}e-${decimals}` as never));
    }),
  );
});

test('refuses decimals that are not whole', () => {
  expect(() => formatDecimal(1n, 1.5)).toThrow('decimals must be a whole number, not 1.5');
});
