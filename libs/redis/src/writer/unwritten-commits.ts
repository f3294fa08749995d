import type { WriterClock } from './clock';

/** Past this many, a commit is counted with the one before it. */
export const MAX_TIMED_COMMITS = 1024;

/** When each commit that Redis still lacks was made, to tell how far behind Redis is. */
export class UnwrittenCommits {
  private readonly commits: { millis: number; events: number }[] = [];
  /** How many of them, from the oldest, the round under way will land. */
  private inRound = 0;

  constructor(
    private readonly clock: WriterClock,
    private readonly onWritten?: (millis: number, events: number) => void,
  ) {}

  get lagMillis(): number {
    return this.commits.length === 0 ? 0 : this.clock.elapsed() - this.commits[0].millis;
  }

  add(events: number): void {
    const { commits } = this;
    const isFull = commits.length >= MAX_TIMED_COMMITS;
    if (isFull) commits[commits.length - 1].events += events;
    else commits.push({ millis: this.clock.elapsed(), events });
  }

  beginRound(): void {
    this.inRound = this.commits.length;
  }

  landed(): void {
    const now = this.clock.elapsed();
    for (const { millis, events } of this.commits.splice(0, this.inRound)) this.onWritten?.(now - millis, events);
    this.inRound = 0;
  }

  clear(): void {
    this.commits.length = this.inRound = 0;
  }
}
