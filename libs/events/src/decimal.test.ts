import fc from 'fast-check';
import { formatDecimal, parseDecimal } from './decimal';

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

test.each([
  ['000027.5600000000000', null, 2756n, 2],
  ['000027.5600000000000', 4, 275_600n, 4],
  ['27.56789', 4, 2_756_789n, 5],
  ['-0000000000.05', 2, -5n, 2],
  ['100', null, 100n, 0],
  ['100.', 1, 1000n, 1],
  ['.5', null, 5n, 1],
  ['0.000', null, 0n, 0],
  ['9007199254740993', null, 9_007_199_254_740_993n, 0],
  ['99999.9999999999999', null, 999_999_999_999_999_999n, 13],
  ['9223372036854775807', 4, 2n ** 63n - 1n, 0],
])('%s, preferring %s decimals', (text, preferred, value, decimals) => {
  expect(parseDecimal(text, preferred)).toEqual({ value, decimals });
});

test.each(['PNDG', '', '.', '-', '1e3', '1,5', '1.2.3', '0x10', '9223372036854775808', '-9223372036854775808', null])(
  '%s is no long',
  (text) => {
    expect(parseDecimal(text)).toBeNull();
  },
);

test('any long, written at any scale, is read back exactly', () => {
  fc.assert(
    fc.property(fc.bigInt({ min: 1n - 2n ** 63n, max: 2n ** 63n - 1n }), fc.nat(17), (value, decimals) => {
      const digits = (value < 0n ? -value : value).toString().padStart(20, '0');
      const text = `${value < 0n ? '-' : ''}${digits.slice(0, 20 - decimals)}.${digits.slice(20 - decimals)}00`;
      expect(parseDecimal(text, decimals)).toEqual({ value, decimals });
    }),
    { seed: 1004, numRuns: 2000 },
  );
});
