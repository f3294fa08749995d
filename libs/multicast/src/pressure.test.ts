import { setImmediate as turn } from 'node:timers/promises';
import { MOST_PRESSED_MILLIS, Pressure } from './pressure';

/** What was said in each turn, given how many crowds it had. */
async function changes(crowdsInEachTurn, millisATurn) {
  const said = [];
  const pressure = new Pressure(
    (pressed) => said.at(-1).push(pressed),
    () => said.length * millisATurn,
  );
  for (const crowds of crowdsInEachTurn) {
    said.push([]);
    for (let n = 0; n < crowds; n++) pressure.crowded();
    await turn();
  }
  return said;
}

test('pressure lasts from the first crowded turn to the end of the first that is not', async () => {
  expect(await changes([0, 2, 1, 0, 0, 1, 0], 1)).toEqual([[], [true], [], [false], [], [true], [false]]);
});

test('in a flood it ends, and does not come again until the flood has', async () => {
  const said = await changes([1, 1, 1, 1, 0, 1, 0], MOST_PRESSED_MILLIS / 2);
  expect(said).toEqual([[true], [], [false], [], [], [true], [false]]);
});
