import fc from 'fast-check';
import { parseDecimal } from './decimals';
import { parseMaturity, parseMifidTime } from './times';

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

test('times and maturities', () => {
  expect(parseMifidTime('2023-08-03T11:16:44.334437Z')).toBe(1_691_061_404_334_437_000n);
  for (const text of [
    '2023-02-30T11:16:44.334437Z',
    '2023-08-03T24:16:44.334437Z',
    '9999-12-31T00:00:00.000000Z',
    'soon',
  ]) {
    expect(parseMifidTime(text)).toBeNull();
  }
  expect(parseMaturity('19700102')).toEqual({ expiry: 1, expiryMonth: '1970-01' });
  expect(parseMaturity('20260600')).toEqual({ expiry: null, expiryMonth: '2026-06' });
  expect(['20260631', '00000000', '20261301'].map(parseMaturity)).toEqual([null, null, null]);
});
