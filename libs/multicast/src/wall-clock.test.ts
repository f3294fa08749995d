import { millisOf } from '@tickbridge/feed';
import { WallClock } from './wall-clock';

const START = 1_691_061_404_000;

function fakeHost() {
  const host = { steady: 500, step: 0, pause: 0 };
  const clock = new WallClock({
    steadyMillis: () => host.steady,
    wallMillis: () => {
      host.steady += host.pause;
      return START + Math.floor(host.steady - 500 + host.step);
    },
  });
  return { host, clock };
}

it('tells nanoseconds apart', () => {
  const { host, clock } = fakeHost();
  host.steady += 1999.999_999;
  expect(clock.now()).toEqual({ seconds: 1_691_061_405, nanos: 999_999_999 });
  host.steady += 0.000_002;
  expect(clock.now()).toEqual({ seconds: 1_691_061_406, nanos: 1 });
});

it.each([3_600_000.4, -3_600_000.4])('follows a step of %d ms at once, and closely within a millisecond', (step) => {
  const { host, clock } = fakeHost();
  host.step = step;
  const error = () => Math.abs(millisOf(clock.now()) - (START + host.steady - 500 + step));
  expect(error()).toBeLessThan(1);
  for (let n = 0; n < 100; n++, host.steady += 0.01) clock.now();
  expect(error()).toBeLessThan(0.011);
});

it('does not take a pause between its readings for a step', () => {
  const { host, clock } = fakeHost();
  host.pause = 50.25;
  clock.now();
  host.pause = 0;
  expect(clock.now()).toEqual({ seconds: 1_691_061_404, nanos: 50_250_000 });
});

it("agrees with the system's clock", () => {
  const clock = new WallClock();
  const [before, now, after] = [Date.now(), millisOf(clock.now()), Date.now()];
  expect(now).toBeGreaterThanOrEqual(before);
  expect(now).toBeLessThanOrEqual(after + 1);
});
