/** An id's first digit is its platform's: odd for real time, and the next for snapshots. */
const PLATFORM_STEP = 10_000;

export function isSnapshotId(id: number): boolean {
  const firstDigit = Math.floor(id / PLATFORM_STEP);
  return firstDigit > 0 && firstDigit % 2 === 0;
}

/** Where a channel's snapshots are, unless config or the packets say otherwise. */
export function assumedSnapshotId(id: number): number {
  return id + PLATFORM_STEP;
}

/** Production and the test platforms have the same instruments, but not the same books. */
export function sharePlatform(id: number, snapshotId: number): boolean {
  return Math.floor(snapshotId / PLATFORM_STEP) === Math.floor(id / PLATFORM_STEP) + 1;
}
