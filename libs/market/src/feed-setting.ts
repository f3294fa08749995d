import { Int64 } from '@tickbridge/events';
import { DEFAULT_GAP_WAIT_MILLIS, type FeedOptions, type Instant, millisOf } from '@tickbridge/feed';
import type { Market } from './market';

const DEFAULT_SILENCE_MILLIS = 5000;
const DEFAULT_RECOVERY_QUEUE_BYTES = 256 * 1024 * 1024;
/** Timers are looked at this often at most. */
const TICK_MILLIS = 1;
/** Time that goes back by more than this has been set back. */
const CLOCK_STEP_MILLIS = 500;

/** What all channels of one feed share, whatever its protocol: the market, the time, and how patient to be. */
export class FeedSetting {
  readonly now = new Int64().set(0, 0);
  readonly instant: Instant = { seconds: 0, nanos: 0 };
  /** For timers: it never goes back. */
  nowMillis = 0;
  readonly gapWaitMillis: number;
  readonly silenceMillis: number;
  readonly auditIntervalMillis: number | null;
  readonly recoveryQueueBytes: number;
  readonly service: FeedOptions['service'];
  readonly onWarning: FeedOptions['onWarning'];
  private readonly warned = new Set<string>();
  private setBackMillis = 0;
  private nextTickMillis = -Infinity;

  constructor(
    readonly market: Market,
    readonly options: FeedOptions,
  ) {
    this.gapWaitMillis = options.gapWaitMillis ?? DEFAULT_GAP_WAIT_MILLIS;
    this.silenceMillis = options.silenceMillis ?? DEFAULT_SILENCE_MILLIS;
    this.auditIntervalMillis = options.auditIntervalMillis ?? null;
    this.recoveryQueueBytes = options.recoveryQueueBytes ?? DEFAULT_RECOVERY_QUEUE_BYTES;
    this.service = options.service;
    this.onWarning = options.onWarning;
  }

  /** Moves time on, and says whether timers are to be looked at. */
  tick(now: Instant): boolean {
    const millis = millisOf(now);
    this.now.setTime((this.instant.seconds = now.seconds), (this.instant.nanos = now.nanos));
    // Timers wait out a capture's jitter, but not a clock that has been set back.
    if (millis + this.setBackMillis < this.nowMillis - CLOCK_STEP_MILLIS) this.setBackMillis = this.nowMillis - millis;
    this.nowMillis = Math.max(this.nowMillis, millis + this.setBackMillis);
    if (this.nowMillis < this.nextTickMillis) return false;
    this.nextTickMillis = this.nowMillis + TICK_MILLIS;
    return true;
  }

  /** Call for each real-time packet, once time has moved on to it. */
  heard(channel: number, line: number, won: boolean, sendMillis: number): void {
    this.options.onHeard?.(channel, line, won, this.now.approximate() / 1e6 - sendMillis);
  }

  /** Says each kind of thing once. */
  warn(kind: string, text: string): void {
    if (!this.warned.has(kind)) this.onWarning?.(text);
    this.warned.add(kind);
  }
}
