/** How long a takeover may wait at one place before it says so. */
export const HOLD_UP_MILLIS = 3000;

/** Tells when a takeover has waited at one place for long, and why. */
export class HoldUp {
  private since = performance.now();
  private cause = 'Kafka has not answered';
  private told: string | null = null;

  constructor(
    private place: string,
    private readonly onWarning: (text: string) => void,
  ) {}

  /** Null while the wait is short. */
  get reason(): string | null {
    const isLong = performance.now() - this.since >= HOLD_UP_MILLIS;
    return isLong ? `the takeover waits for ${this.place}: ${this.cause}` : null;
  }

  /** Warns once of a long wait, and again if its cause changes. */
  note(place: string, cause: string): void {
    if (place !== this.place) this.since = performance.now();
    this.place = place;
    this.cause = cause;
    const { reason } = this;
    if (reason !== null && reason !== this.told) this.onWarning(reason);
    this.told = reason;
  }
}
