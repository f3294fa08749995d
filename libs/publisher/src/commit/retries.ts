import { isPermanent, messageOf } from '@tickbridge/kafka';
import type { Clock } from '@tickbridge/outbox';
import type { LogLevel } from './publisher';

const FIRST_BACKOFF_MILLIS = 20;
const LONGEST_BACKOFF_MILLIS = 1000;
/** While failures go on, one is logged in this time. */
const REPEAT_LOG_MILLIS = 10_000;

/** A run of failures: what is said of it, how long to wait, and when to give up. */
export class Retries {
  inARow = 0;
  private last = { text: '', loggedAt: -Infinity };
  private cancelGiveUp: (() => void) | null = null;

  constructor(
    private readonly clock: Clock,
    private readonly onLog: (level: LogLevel, text: string) => void,
  ) {}

  /** Why the last attempt failed. Empty while all is well. */
  get fault(): string {
    return this.inARow === 0 ? '' : this.last.text;
  }

  /** At random, so that two runs that claim at once stop fencing each other. */
  get pauseMillis(): number {
    const longest = Math.min(FIRST_BACKOFF_MILLIS * 2 ** (this.inARow - 1), LONGEST_BACKOFF_MILLIS);
    return longest * (0.5 + this.clock.random() / 2);
  }

  failed(error: unknown): void {
    const now = this.clock.now();
    const text = messageOf(error);
    const isDue = this.inARow++ === 0 || Math.abs(now - this.last.loggedAt) >= REPEAT_LOG_MILLIS;
    this.last = { text, loggedAt: isDue ? now : this.last.loggedAt };
    if (isDue) this.onLog(isPermanent(error) ? 'error' : 'warn', `Cannot publish, and will try again. ${text}`);
  }

  /** Counts from the first call since the last `end`. */
  giveUpAfter(millis: number, giveUp: (error: Error) => void): void {
    this.cancelGiveUp ??= this.clock.after(millis, () => {
      giveUp(new Error(`Gave up after ${millis / 1000} s without a commit. ${this.last.text}`));
    });
  }

  end(): void {
    this.inARow = 0;
    this.cancelGiveUp?.();
    this.cancelGiveUp = null;
  }
}
