/**
 * For `burstMillis` decoding may wait without a break, so that Kafka and Redis have nothing to do either. That allowance
 * comes back at `refill` of the time that passes. Once it is spent they get a turn every `turnMillis`, or a flood would
 * hold up the checkpoints until a standby took over.
 */
export const GIVE_WAY = { burstMillis: 250, refill: 0.25, turnMillis: 20 } as const;

/** Where cores are shared, decoding waits while a socket is crowded: the queue holds far more. */
export class GiveWay {
  private allowance = 0;
  private lastMillis = -Infinity;

  /** `wait` blocks for so long at most, and says whether it had to. */
  constructor(
    private readonly wait: (millis: number) => boolean,
    private readonly now = (): number => performance.now(),
  ) {}

  /** Returns the time afterwards. */
  ifPressed(): number {
    const start = this.now();
    const allowance = Math.min(this.allowance + GIVE_WAY.refill * (start - this.lastMillis), GIVE_WAY.burstMillis);
    if (!this.wait(Math.max(allowance, GIVE_WAY.turnMillis))) return start;
    this.lastMillis = this.now();
    this.allowance = Math.max(allowance - (this.lastMillis - start), 0);
    return this.lastMillis;
  }
}
