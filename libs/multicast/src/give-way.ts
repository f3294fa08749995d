/**
 * For the first `burstMillis` decoding waits without a break, so Kafka and Redis have nothing to do either. After that
 * they get a turn every `turnMillis`, or a flood would hold up the checkpoints until a standby took over.
 */
export const GIVE_WAY = { burstMillis: 250, turnMillis: 20, calmMillis: 1000 } as const;

/** Where cores are shared, decoding waits while a socket is crowded: the queue holds far more. */
export class GiveWay {
  private burstEnd = -Infinity;
  private lastWait = -Infinity;

  /** `wait` blocks for so long at most, and says whether it had to. */
  constructor(private readonly wait: (millis: number) => boolean) {}

  /** True if it waited. */
  at(now: number): boolean {
    const burstEnd = now - this.lastWait > GIVE_WAY.calmMillis ? now + GIVE_WAY.burstMillis : this.burstEnd;
    if (!this.wait(Math.max(burstEnd - now, GIVE_WAY.turnMillis))) return false;
    this.burstEnd = burstEnd;
    this.lastWait = now;
    return true;
  }
}
