import { PartitionProgress } from './partition-progress';

let progress: PartitionProgress;
beforeEach(() => void (progress = new PartitionProgress()));

function fetch(now: number, next: number, stable: number, high: number) {
  progress.asked(now);
  progress.answered({ nextOffset: BigInt(next), lastStableOffset: BigInt(stable), highWatermark: BigInt(high) }, now);
  return progress.stalled(now);
}

test('transactions back to back are no stall, though one is always open', () => {
  expect([0, 1, 2, 3, 4].map((n) => fetch(1000 * n, 10 * n, 10 * n, 10 * n + 5))).not.toContain(true);
});

test('one that stays open is a stall after 2 s, until it ends', () => {
  expect([fetch(0, 5, 5, 6), fetch(2000, 5, 5, 9), fetch(2001, 5, 5, 9), fetch(9000, 12, 12, 12)]).toEqual([
    false,
    false,
    true,
    false,
  ]);
});

test('a backlog is a stall until the present is reached, not merely an old end', () => {
  fetch(0, 10, 100, 100);
  expect([progress.current, fetch(3000, 100, 900, 900), fetch(3100, 900, 950, 950)]).toEqual([false, true, false]);
});

test('a broker that does not answer is a stall, and a consumer that does not ask is none', () => {
  fetch(0, 5, 5, 5);
  expect(progress.stalled(60_000)).toBe(false);
  progress.asked(60_000);
  progress.asked(61_000);
  expect([progress.stalled(62_000), progress.stalled(62_001)]).toEqual([false, true]);
});
