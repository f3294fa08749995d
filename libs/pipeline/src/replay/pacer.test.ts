import { Pacer } from './pacer';

it('counts from the first packet, so that a late timer is made up for', () => {
  let now = 700;
  const pacer = new Pacer(4, () => now);
  expect(pacer.millisUntil({ seconds: 100, nanos: 0 })).toBe(0);
  expect(pacer.millisUntil({ seconds: 101, nanos: 0 })).toBe(250);
  now += 300;
  expect(pacer.millisUntil({ seconds: 101, nanos: 0 })).toBe(-50);
  expect(pacer.millisUntil({ seconds: 102, nanos: 0 })).toBe(200);
});
