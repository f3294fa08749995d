import { setImmediate as turn } from 'node:timers/promises';
import { Pressure } from './pressure';

test('pressure lasts from the first crowded turn to the end of the first that is not', async () => {
  const changes = [];
  const pressure = new Pressure((pressed) => changes.push(pressed));
  const after = [];
  for (const crowds of [0, 2, 1, 0, 0, 1, 0]) {
    for (let n = 0; n < crowds; n++) pressure.crowded();
    await turn();
    after.push(changes.length);
  }
  expect(after).toEqual([0, 1, 1, 2, 2, 3, 4]);
  expect(changes).toEqual([true, false, true, false]);
});
