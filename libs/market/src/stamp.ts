import { type Envelope, Int64 } from '@tickbridge/events';

/** The last message that a piece of state reflects, so that restating it later says the same. */
export class Stamp {
  readonly marketSequence = new Int64();
  readonly eventTime = new Int64();

  take(from: Pick<Envelope, 'marketSequence' | 'eventTime'>): void {
    this.marketSequence.copy(from.marketSequence);
    this.eventTime.copy(from.eventTime);
  }

  prefetch(): number {
    return this.marketSequence.low | this.eventTime.low;
  }
}

/** Every piece of state is restated this often, changed or not, so that Kafka alone is enough for a consumer. */
export const RESTATE_UNCHANGED_MILLIS = 15 * 60_000;

/** Whether a piece of state is due for its periodic restatement. */
export class Restatement {
  changed = false;
  private lastMillis = -Infinity;

  done(now: number): void {
    this.changed = false;
    this.lastMillis = now;
  }

  /** `horizon` is the latest time at which this can be asked again. */
  due(horizon: number): boolean {
    return this.changed || horizon - this.lastMillis >= RESTATE_UNCHANGED_MILLIS;
  }
}
