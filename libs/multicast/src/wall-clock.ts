import { performance } from 'node:perf_hooks';
import type { Instant } from '@tickbridge/feed';

export interface ClockSources {
  /** Precise, from any origin, and never stepped. */
  steadyMillis(): number;
  /** Whole milliseconds since 1970. */
  wallMillis(): number;
}

const SYSTEM: ClockSources = { steadyMillis: () => performance.now(), wallMillis: () => Date.now() };

/**
 * The time of day in nanoseconds. Node's precise clock ignores steps of the system's time, and its wall clock has only
 * milliseconds, so this reads the first and moves it by the least amount that keeps it inside the second's millisecond.
 */
export class WallClock {
  /** Times are kept relative to this, since a double cannot hold nanoseconds since 1970. */
  private readonly baseSeconds: number;
  private offsetMillis: number;

  constructor(private readonly sources = SYSTEM) {
    const wall = sources.wallMillis();
    this.baseSeconds = Math.floor(wall / 1000);
    this.offsetMillis = wall - this.baseSeconds * 1000 - sources.steadyMillis();
  }

  read<T extends Instant>(into: T): T {
    const { sources } = this;
    let steady = sources.steadyMillis();
    const wall = sources.wallMillis() - this.baseSeconds * 1000;
    if (steady + this.offsetMillis > wall + 1) this.offsetMillis = wall + 1 - steady;
    else if (steady + this.offsetMillis < wall) {
      // The process may only have been paused between the two readings.
      steady = sources.steadyMillis();
      this.offsetMillis = Math.max(this.offsetMillis, wall - steady);
    }
    const millis = steady + this.offsetMillis;
    const seconds = Math.floor(millis / 1000);
    into.seconds = this.baseSeconds + seconds;
    into.nanos = Math.min(Math.round((millis - seconds * 1000) * 1e6), 999_999_999);
    return into;
  }

  now(): Instant {
    return this.read({ seconds: 0, nanos: 0 });
  }
}
