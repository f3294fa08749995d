import { formatTime, parseDuration, parseTime } from './times';

test.each([
  ['2026-01-05', '2026-01-05T00:00:00.000000000Z'],
  ['2026-01-05 08:00', '2026-01-05T08:00:00.000000000Z'],
  ['2026-01-05 08:00:01.000000007+00:00', '2026-01-05T08:00:01.000000007Z'],
  ['2026-01-05T00:30:00.5+01:00', '2026-01-04T23:30:00.500000000Z'],
  ['2026-01-05T03:00-0530', '2026-01-05T08:30:00.000000000Z'],
  ['1691061404334437263', '2023-08-03T11:16:44.334437263Z'],
])('%s is %s', (text, utc) => expect(formatTime(parseTime(text))).toBe(utc));

test.each(['', '2026-02-30', '2026-01-05T24:00', '05/01/2026', '1691061404', '20260105', '9999-01-01'])(
  '"%s" is no time',
  (text) => expect(() => parseTime(text)).toThrow('is not a time'),
);

test('a duration needs a unit, and is never nothing', () => {
  expect(['250ms', '5m', '5', '0s'].map(parseDuration)).toEqual([250_000_000n, 300_000_000_000n, null, null]);
});
