import { GiveWay } from './give-way';

/** Each step is a time without pressure, and then how long the pressure lasts. Gives each wait's limit. */
function limits(...steps) {
  const seen = [];
  let [now, pressedFor] = [0, 0];
  const wait = (millis) => {
    if (pressedFor === 0) return false;
    seen.push(millis);
    now += Math.min(millis, pressedFor);
    return true;
  };
  const giveWay = new GiveWay(wait, () => now);
  for (const [calm, pressed] of steps) {
    [now, pressedFor] = [now + calm, pressed];
    expect(giveWay.ifPressed()).toBe(now);
  }
  return seen;
}

test("a burst's waits share one allowance, and a flood's are short", () => {
  expect(limits([0, 100], [0, Infinity], [8, Infinity], [8, Infinity])).toEqual([250, 150, 20, 20]);
});

test('brief crowds leave the allowance to a burst', () => {
  expect(limits([0, 2], [100, 0], [100, 2], [100, 200])).toEqual([250, 250, 250]);
});

test('a spent allowance comes back in a second', () => {
  expect(limits([0, Infinity], [400, Infinity], [1000, Infinity])).toEqual([250, 100, 250]);
});
