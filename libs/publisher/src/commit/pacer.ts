import type { Clock } from '@tickbridge/outbox';
import type { LogLevel } from './publisher';

/** A transaction's size, unless one batch is larger. */
export const TRANSACTION_BYTES = 4 * 1024 * 1024;
const MIN_TRANSACTION_BYTES = 64 * 1024;
/** A live transaction exceeds this size only as far as the last one's speed fits this time, lest it pass for a death. */
export const SLOW = { millis: 500, bytes: 1024 * 1024 };
/** Under a quota, a transaction is sized to earn no longer a pause than this. */
const SHORT_PAUSE_MILLIS = 250;
/** A broker measures a client over about 11 s, and lets it burst within that. So the throttling is over only after this. */
export const THROTTLE_OVER_MILLIS = 30_000;

/** How much goes in a transaction, and when: less after a failure, so that a slow link meets the timeout, and within a quota. */
export class Pacer {
  /** For how long events have been held back, in all. */
  throttledMillis = 0;
  private pause = { from: 0, millis: 0 };
  private throttled: { since: number; loggedAt: number; pauseEnds: number } | null = null;

  constructor(
    private readonly clock: Clock,
    private readonly onLog: (level: LogLevel, text: string) => void,
    public transactionBytes = TRANSACTION_BYTES,
  ) {}

  /** No events may be sent now. Checkpoints still go, or a standby would take the pause for a death. */
  get isPaused(): boolean {
    return Math.abs(this.clock.now() - this.pause.from) < this.pause.millis;
  }

  problems(): { kind: string; text: string; since: number }[] {
    if (this.throttled === null || this.isOver(this.throttled)) return [];
    const text = 'Kafka throttles the publisher, so events are late. Raise the quota of its user or client id.';
    return [{ kind: 'KAFKA_THROTTLED', text, since: this.throttled.since }];
  }

  /** A transaction with so many bytes of events is committed, and the broker has asked for so long a pause. */
  committed(bytes: number, pauseMillis: number, tookMillis = 0): void {
    const now = this.clock.now();
    if (this.throttled !== null && this.isOver(this.throttled)) {
      this.throttled = null;
      this.onLog('info', 'Kafka no longer throttles this publisher');
    }
    if (pauseMillis === 0 || bytes === 0) {
      const timely = Math.max((bytes * SLOW.millis) / tookMillis, SLOW.bytes);
      if (bytes > 0 && this.throttled === null) this.resize(Math.min(2 * this.transactionBytes, timely));
      return;
    }
    this.pause = { from: now, millis: pauseMillis };
    this.throttledMillis += pauseMillis;
    if (pauseMillis > SHORT_PAUSE_MILLIS) this.resize((bytes * SHORT_PAUSE_MILLIS) / pauseMillis);
    const isDue = this.throttled === null || now - this.throttled.loggedAt >= THROTTLE_OVER_MILLIS;
    const { since = now, loggedAt = now } = this.throttled ?? {};
    this.throttled = { since, loggedAt: isDue ? now : loggedAt, pauseEnds: now + pauseMillis };
    if (!isDue) return;
    const asked = `it asks for a pause of ${pauseMillis} ms, ${this.throttledMillis} ms in all so far`;
    this.onLog('warn', `Kafka throttles this publisher: ${asked}. Events are late until its quota is raised.`);
  }

  failed(): void {
    this.resize(this.transactionBytes / 2);
  }

  private isOver({ pauseEnds }: { pauseEnds: number }): boolean {
    return this.clock.now() - pauseEnds >= THROTTLE_OVER_MILLIS;
  }

  private resize(bytes: number): void {
    this.transactionBytes = Math.min(Math.max(bytes, MIN_TRANSACTION_BYTES), TRANSACTION_BYTES);
  }
}
