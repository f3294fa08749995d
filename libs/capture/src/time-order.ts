import { NIGHT_MILLIS } from '@tickbridge/feed';

/**
 * Finds the packets that belong far earlier in their file, as when days were appended in the wrong order. A handler
 * would give them the day that it has reached, or drop them as repeats.
 */
export class TimeOrder {
  /** How many there were, and the first. */
  misplaced: { count: number; offset: number; seconds: number; afterSeconds: number } | null = null;
  /** It rests on two packets, so that one wrong time does not last. */
  private reached = 0;
  private previous = 0;

  admits(seconds: number, offset: number): boolean {
    this.reached = Math.max(this.reached, Math.min(seconds, this.previous));
    const { reached } = this;
    this.previous = seconds;
    if (seconds >= reached - NIGHT_MILLIS / 1000) return true;
    this.misplaced ??= { count: 0, offset, seconds, afterSeconds: reached };
    this.misplaced.count++;
    return false;
  }
}
