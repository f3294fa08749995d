import { checkClock } from './clock';

it.each([
  [[], 'unknown', 'No packet'],
  [[Infinity, 900, 0.42], 'ok', 'came 0.4 ms after'],
  [[-2], 'ok', '-2.0 ms'],
  [[-2.1, 3], 'warning', 'at least 2.1 ms behind'],
  [[50], 'ok', '50.0 ms'],
  [[50.1], 'warning', '50.1 ms ahead'],
])('goes by the least of the lags %j', (lags, level, text) => {
  const verdicts = checkClock(lags.map((leastLagMillis) => ({ leastLagMillis })));
  expect(verdicts).toMatchObject([{ level, text: expect.stringContaining(text) }]);
});
