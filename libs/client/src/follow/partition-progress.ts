import type { FetchResult } from '@tickbridge/kafka';

/** A follower that has been unable to read what its partition holds for this long is stalled. */
export const STALL_MILLIS = 2000;

/** Whether a follower keeps up with its partition. An open transaction, a dead broker and a backlog all stall it. */
export class PartitionProgress {
  /** Whether the last fetch reached the present, or what was the present a moment ago. */
  current = false;
  /** An end of the log that has not been reached yet, and when it was seen. */
  private goal: { offset: bigint; seenAt: number } | null = null;
  private unansweredSince: number | null = null;
  /** Once stalled, it stays so until it has caught up, not merely until it moves. */
  private lagging = false;

  asked(now: number): void {
    this.unansweredSince ??= now;
  }

  answered(result: Pick<FetchResult, 'nextOffset' | 'lastStableOffset' | 'highWatermark'>, now: number): void {
    const { nextOffset, lastStableOffset, highWatermark } = result;
    const { goal } = this;
    const reached = goal === null || nextOffset >= goal.offset;
    const inTime = goal !== null && now - goal.seenAt <= STALL_MILLIS;
    this.current = nextOffset >= lastStableOffset || (reached && inTime);
    this.lagging = this.stalled(now) && !(reached && this.current);
    this.unansweredSince = null;
    if (reached) this.goal = nextOffset < highWatermark ? { offset: highWatermark, seenAt: now } : null;
  }

  stalled(now: number): boolean {
    return this.lagging || now - Math.min(this.goal?.seenAt ?? now, this.unansweredSince ?? now) > STALL_MILLIS;
  }
}
