/** Without a heartbeat for this long, a channel's open books are STALE. */
export const HEARTBEAT_MILLIS = 5000;
/** Heartbeats come this often, so an `alive` whose age cannot be told is taken to be this old. */
const PERIOD_MILLIS = 2000;
/** Redis may keep an `alive` this much longer than we would. Any more, and the publisher's clock has been set back. */
const SLACK_MILLIS = 1000;

/**
 * How long one publisher's heartbeats last, whatever its clock says. A `time` is by its clock and the rest by ours, in
 * milliseconds since 1970. The quickest arrival shows how the two differ, so a heartbeat's life runs from no later than
 * its arrival, and one that was held up has that much less of it left.
 */
export class HeartbeatLease {
  private until = -Infinity;
  /** The least that any heartbeat's arrival was after its time. */
  private quickest = Infinity;
  /**
   * The most that its clock is believed to be behind. Its heartbeats look the same as those of a publisher that has
   * fallen behind, but only one that keeps up sets `alive`.
   */
  private mostBehind = 0;
  private aliveTime = NaN;

  holds(now: number): boolean {
    const left = this.until - now;
    // More than a whole life is left only if our own clock has been set back.
    if (left <= 0 || left > HEARTBEAT_MILLIS + SLACK_MILLIS) this.end();
    return now < this.until;
  }

  /** Whether the next heartbeat should have come by now. */
  isOverdue(now: number): boolean {
    return !this.holds(now) || this.until - now < PERIOD_MILLIS;
  }

  /** `arrival` is null for a heartbeat that may have lain in Kafka for any time, as its publisher's last may have. */
  hear(time: number, arrival: number | null): void {
    if (arrival !== null) this.quickest = Math.min(this.quickest, arrival - time);
    if (this.quickest < Infinity) this.runFrom(time + Math.min(this.quickest, this.mostBehind));
  }

  /** Redis, asked at `askedAt`, still held the `alive` of the heartbeat with this time. */
  seeAlive(time: number, askedAt: number): void {
    const age = askedAt - time;
    if (age - this.quickest > HEARTBEAT_MILLIS + SLACK_MILLIS) this.quickest = Infinity;
    this.mostBehind = Math.max(0, age);
    if (this.quickest < Infinity) this.hear(time, null);
    else if (time !== this.aliveTime) this.runFrom(age >= 0 && age < HEARTBEAT_MILLIS ? time : askedAt - PERIOD_MILLIS);
    this.aliveTime = time;
  }

  /** Gives a whole life from a moment of our own clock. */
  runFrom(start: number): void {
    this.until = Math.max(this.until, start + HEARTBEAT_MILLIS);
  }

  end(): void {
    this.until = -Infinity;
  }
}
