import { type Envelope, Int64, NULL_HIGH } from '@tickbridge/events';

/**
 * The last message that a piece of state reflects, so that restating it later says the same. Its numbers are fields of
 * the state itself, since each further object would be one more wait for memory at every change.
 */
export class Stamp {
  private sequenceHigh = NULL_HIGH;
  private sequenceLow = 0;
  private timeHigh = NULL_HIGH;
  private timeLow = 0;

  /** A copy. */
  get marketSequence(): Int64 {
    return new Int64().set(this.sequenceHigh, this.sequenceLow);
  }

  /** A copy. */
  get eventTime(): Int64 {
    return new Int64().set(this.timeHigh, this.timeLow);
  }

  stamp({ marketSequence, eventTime }: Pick<Envelope, 'marketSequence' | 'eventTime'>): this {
    this.sequenceHigh = marketSequence.high;
    this.sequenceLow = marketSequence.low;
    this.timeHigh = eventTime.high;
    this.timeLow = eventTime.low;
    return this;
  }
}

/** Every piece of state is restated this often, changed or not, so that Kafka alone is enough for a consumer. */
export const RESTATE_UNCHANGED_MILLIS = 15 * 60_000;

/** Times of restatements are whole seconds, which V8 keeps in the object itself. This one is before any. */
export const NEVER = -1e9;

export function secondOf(millis: number): number {
  return Math.floor(millis / 1000);
}

/** `horizon` is the latest time at which this can be asked again. */
export function isDue(restatedSecond: number, horizon: number): boolean {
  return horizon - 1000 * restatedSecond >= RESTATE_UNCHANGED_MILLIS;
}

/** A piece of state that is restated periodically. */
export class Restated extends Stamp {
  /** Since it was last restated. */
  changed = false;
  private restatedSecond = NEVER;

  restated(now: number): void {
    this.changed = false;
    this.restatedSecond = secondOf(now);
  }

  due(horizon: number): boolean {
    return this.changed || isDue(this.restatedSecond, horizon);
  }
}
