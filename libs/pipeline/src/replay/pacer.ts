import { type Instant, millisOf } from '@tickbridge/feed';

/** Maps capture time onto the clock. Times count from the first packet, so that late timers add up to no drift. */
export class Pacer {
  private firstCapture = NaN;
  private firstClock = 0;

  constructor(
    private readonly speed: number,
    private readonly clock: () => number = () => performance.now(),
  ) {}

  /** Negative for a packet that is overdue. */
  millisUntil(packet: Instant): number {
    const now = this.clock();
    if (Number.isNaN(this.firstCapture)) {
      this.firstCapture = millisOf(packet);
      this.firstClock = now;
    }
    return (millisOf(packet) - this.firstCapture) / this.speed - (now - this.firstClock);
  }
}
