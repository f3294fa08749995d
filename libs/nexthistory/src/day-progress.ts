/** With more runs of bad rows than this in one day, the later ones are not remembered, and so cannot be mended. */
export const MAX_BAD_RUNS = 1000;

/** How far one day of one file has been published. It is committed with the events, and a later run goes on from it. */
export interface DayProgress {
  /** What its trades' ids start with. */
  source: string;
  /** How often the day has been replaced. */
  revision: number;
  /** So many body records have given all their events, but for those of `held`. */
  rows: number;
  /** The sum of those rows' digests, but for the bad ones. */
  digest: number;
  /** It is the sum of their `digitDigest` instead. */
  digitsOnly?: boolean;
  /** The rows whose CANCEL still waits for its time. */
  held: readonly number[];
  /** The rows that could not be read, as runs: first, last, first, last… */
  bad: number[];
  /** The footer has been read. */
  whole: boolean;
}

export function noProgress(source: string, revision: number): DayProgress {
  return { source, revision, rows: 0, digest: 0, held: [], bad: [], whole: false };
}

/** Adds a row after all the others. False if there is no room. */
export function addBadRow(runs: number[], row: number): boolean {
  if (runs.at(-1) === row - 1) runs[runs.length - 1] = row;
  else if (runs.length < 2 * MAX_BAD_RUNS) runs.push(row, row);
  else return false;
  return true;
}

export function isBadRow(runs: readonly number[], row: number): boolean {
  let [low, high] = [0, runs.length / 2];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (runs[2 * middle + 1] < row) low = middle + 1;
    else high = middle;
  }
  return 2 * low < runs.length && runs[2 * low] <= row;
}
