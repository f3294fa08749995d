/** Beyond this many holes the oldest is forgotten, and its packets count as repeats: better lost than doubled. */
export const MAX_HOLES = 1000;

/** The packet numbers that were given up, as rising, disjoint ranges with both ends included. */
export class Holes {
  private readonly ranges: { first: number; last: number }[] = [];

  /** The range must lie above all others. */
  add(first: number, last: number): void {
    this.ranges.push({ first, last });
    this.trim();
  }

  has(sequence: number): boolean {
    return this.find(sequence) >= 0;
  }

  fill(sequence: number): void {
    const at = this.find(sequence);
    if (at < 0) return;
    const { first, last } = this.ranges[at];
    const rest = [
      { first, last: sequence - 1 },
      { first: sequence + 1, last },
    ];
    this.ranges.splice(at, 1, ...rest.filter((range) => range.first <= range.last));
    this.trim();
  }

  /** Nearly every question is about a fresh repeat, so the search starts at the top. */
  private find(sequence: number): number {
    for (let at = this.ranges.length - 1; at >= 0 && this.ranges[at].last >= sequence; at--) {
      if (this.ranges[at].first <= sequence) return at;
    }
    return -1;
  }

  private trim(): void {
    if (this.ranges.length > MAX_HOLES) this.ranges.shift();
  }
}
