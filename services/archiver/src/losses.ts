import { type Loss, MARK } from '@tickbridge/archive';

/** An event may be this much older than the moment at which it was written. */
const MARGIN_MILLIS = 60_000;
/** The unreadable records of one hour are one loss, so that a flood of them makes few. */
const HOUR_MILLIS = 3_600_000;

/** What one topic's copy has passed over, so that history can mark those times. Offsets are the archive's. */
export class Losses {
  private readonly losses = new Map<string, Loss>();
  /** By partition, a loss that its next record bounds. */
  private readonly unbounded = new Map<number, Loss>();

  constructor(
    private readonly topic: string,
    private readonly committed: ReadonlyMap<string, string>,
  ) {}

  get marks(): [string, string][] {
    return [...this.losses].map(([key, loss]) => [key, JSON.stringify(loss)]);
  }

  /** The archive has all that was written before `since`. */
  expired(partition: number, first: number, end: number, since: number): void {
    const from = Math.max(0, since - MARGIN_MILLIS);
    this.unbounded.set(partition, this.add({ topic: this.topic, partition, first, end, from, until: Date.now() }));
  }

  unreadable(partition: number, first: number, timestamp: number): void {
    const from = timestamp - (timestamp % HOUR_MILLIS) - MARGIN_MILLIS;
    this.add({ topic: this.topic, partition, first, end: first + 1, from, until: timestamp + 1 });
  }

  reached(partition: number, timestamp: number): void {
    const loss = this.unbounded.get(partition);
    if (loss !== undefined) loss.until = Math.min(loss.until, timestamp + 1);
    this.unbounded.delete(partition);
  }

  private add(loss: Loss): Loss {
    const key = MARK.loss(loss);
    const known = this.losses.get(key) ?? (JSON.parse(this.committed.get(key) ?? 'null') as Loss | null) ?? loss;
    loss.first = Math.min(loss.first, known.first);
    loss.end = Math.max(loss.end, known.end);
    loss.until = Math.max(loss.until, known.until);
    this.losses.set(key, loss);
    return loss;
  }
}
