/** The exchange tells of one change in several messages, so two views may differ for this long, by its own clock. */
export const PATIENCE_MILLIS = 1000;

/** Since when two views of one book have differed. */
export class Disagreement {
  private since = NaN;
  private isReported = false;

  /** Call before either changes. Gives the time since which they have differed, once that is too long, and only once. */
  overdue(now: number): bigint | null {
    if (this.isReported || !(now - this.since > PATIENCE_MILLIS)) return null;
    this.isReported = true;
    return BigInt(Math.floor(this.since)) * 1_000_000n;
  }

  /** Call after the change. */
  update(differs: boolean, now: number): void {
    if (!differs) [this.since, this.isReported] = [NaN, false];
    else if (Number.isNaN(this.since)) this.since = now;
  }
}
