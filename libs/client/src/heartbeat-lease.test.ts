import { HeartbeatLease } from './heartbeat-lease';

const T = 1e12;
let lease: HeartbeatLease;
beforeEach(() => void (lease = new HeartbeatLease()));
const holds = (...times: number[]) => times.map((time) => lease.holds(T + time));

describe.each([600_000, 3000, 0, -3000, -600_000])("with the publisher's clock %i ms ahead", (ahead) => {
  const hear = (sent: number, arrival: number | null) =>
    lease.hear(T + sent + ahead, arrival === null ? null : T + arrival);
  const seeAlive = (sent: number, askedAt: number) => lease.seeAlive(T + sent + ahead, T + askedAt);

  test('a heartbeat lasts 5 s from its arrival', () => {
    seeAlive(0, 100);
    hear(2000, 2000);
    expect(holds(6999, 7000)).toEqual([true, false]);
  });

  test('one that was held up has less of its life left, or none', () => {
    seeAlive(0, 100);
    hear(2000, 2000);
    hear(4000, 8000);
    expect(holds(8999, 9000)).toEqual([true, false]);
    hear(6000, 60_000);
    expect(holds(60_000)).toEqual([false]);
  });

  test("a dead publisher's last heartbeat, read afterwards, gives none", () => {
    hear(0, null);
    expect(holds(1, 60_000, 601_000)).toEqual([false, false, false]);
  });

  test('alive gives a life at once, and seeing the same one again does not prolong it', () => {
    seeAlive(0, 1000);
    expect(holds(1000)).toEqual([true]);
    seeAlive(0, 4900);
    expect(holds(5000)).toEqual([false]);
  });
});

test('old heartbeats are not put down to a slow clock until Redis shows that the publisher keeps up', () => {
  lease.hear(T - 60_000, T);
  expect(holds(0)).toEqual([false]);
  lease.seeAlive(T - 60_000, T + 500);
  expect(holds(4999, 5000)).toEqual([true, false]);
});

test("our own clock set back ends it, and the publisher's set back is learnt from Redis", () => {
  lease.hear(T, T);
  expect(holds(-60_000, 1)).toEqual([false, false]);
  lease.hear(T - 58_000, T + 2000);
  expect(holds(2000)).toEqual([false]);
  lease.seeAlive(T - 58_000, T + 2500);
  lease.hear(T - 56_000, T + 4000);
  expect(holds(8999, 9000)).toEqual([true, false]);
});
