import fc from 'fast-check';
import { Clock } from './clock';

test('tasks run by time, and at one time in the order given', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(20), { maxLength: 200 }), (times) => {
      const clock = new Clock(0);
      const ran: number[][] = [];
      times.forEach((time, place) => clock.at(time, () => ran.push([clock.now, place])));
      while (clock.step());
      expect(ran).toEqual(times.map((time, place) => [time, place]).sort((a, b) => a[0] - b[0]));
    }),
  );
});

test('stamps of one instant differ by 1, beyond what a double holds', () => {
  const clock = new Clock(1_767_600_000_000_001);
  const first = clock.stamp();
  expect(first / 1000n).toBe(1_767_600_000_000_001n);
  expect(clock.stamp()).toBe(first + 1n);
});
