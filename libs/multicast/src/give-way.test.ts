import { GIVE_WAY, GiveWay } from './give-way';

function rig() {
  const state = { pressed: true, waits: [] };
  const giveWay = new GiveWay((millis) => state.pressed && state.waits.push(millis) > 0);
  return { state, giveWay };
}

test("a burst's waits end together, and a flood's are short", () => {
  const { state, giveWay } = rig();
  for (const now of [0, 100, 250, 1200, 2100]) giveWay.at(now);
  expect(state.waits).toEqual([250, 150, 20, 20, 20]);
});

test('a burst begins at its first wait, and another only after a calm', () => {
  const { state, giveWay } = rig();
  state.pressed = false;
  expect(giveWay.at(0)).toBe(false);
  state.pressed = true;
  expect(giveWay.at(200)).toBe(true);
  giveWay.at(200 + GIVE_WAY.calmMillis);
  giveWay.at(201 + 2 * GIVE_WAY.calmMillis);
  expect(state.waits).toEqual([250, 20, 250]);
});
