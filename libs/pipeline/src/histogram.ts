/** Counts observations by bucket, with no allocation. One thread may count, and another read. */
export class Histogram {
  private readonly limits: Float64Array;

  /**
   * `bounds` rise. Each is the greatest value of its bucket. `cells` has a count for each, one for what is above them
   * all, and the sum.
   */
  constructor(
    readonly bounds: readonly number[],
    readonly cells: Float64Array = new Float64Array(new SharedArrayBuffer(8 * (bounds.length + 2))),
  ) {
    this.limits = Float64Array.from(bounds);
  }

  get sum(): number {
    return this.cells[this.bounds.length + 1];
  }

  observe(value: number, times = 1): void {
    const { limits } = this;
    let low = 0;
    for (let high = limits.length; low < high;) {
      const middle = (low + high) >> 1;
      if (value <= limits[middle]) high = middle;
      else low = middle + 1;
    }
    this.cells[low] += times;
    // A sum that fell would look to Prometheus like a restart.
    if (value > 0) this.cells[limits.length + 1] += value * times;
  }

  /** How many were at or below each bound, then how many there were in all. */
  cumulative(): number[] {
    let total = 0;
    return Array.from(this.cells.subarray(0, -1), (count) => (total += count));
  }
}
