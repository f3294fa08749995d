/** Counts observations by bucket, with no allocation. */
export class Histogram {
  sum = 0;
  /** One for each bound, then one for what is above them all. */
  private readonly counts: Float64Array;
  private readonly limits: Float64Array;

  /** `bounds` rise. Each is the greatest value of its bucket. */
  constructor(readonly bounds: readonly number[]) {
    this.limits = Float64Array.from(bounds);
    this.counts = new Float64Array(bounds.length + 1);
  }

  observe(value: number, times = 1): void {
    const { limits } = this;
    let low = 0;
    for (let high = limits.length; low < high;) {
      const middle = (low + high) >> 1;
      if (value <= limits[middle]) high = middle;
      else low = middle + 1;
    }
    this.counts[low] += times;
    // A sum that fell would look to Prometheus like a restart.
    if (value > 0) this.sum += value * times;
  }

  /** How many were at or below each bound, then how many there were in all. */
  cumulative(): number[] {
    let total = 0;
    return Array.from(this.counts, (count) => (total += count));
  }
}
