import { parseMaturity, parseMifidTime } from './times';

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
