import { randomUUID } from 'node:crypto';
import { BatchCursor, type EventBatch, MILLIS_PER_DAY } from '@tickbridge/events';
import type { BatchPositions, Placed } from '../fold/origin';
import type { WriterClock } from './clock';
import { type FencedStore, FILES_CHANNEL } from './fenced-store';
import type { Keys } from './keys';
import type { InstrumentRecord, Recall } from './standing-data';
import type { Write } from './write-script';

/** A check begins no sooner than this after the last, unless Redis may have lost something. */
export const CHECK_MILLIS = 10_000;

export interface CommittedBatch {
  readonly batch: EventBatch;
  readonly positions: BatchPositions;
}

/**
 * The instruments topic from these offsets, by partition, to its present end, in batches small enough for a round. It
 * asks `wants` about every record, in order.
 */
export type StandingDataSource = (
  from: readonly number[],
  wants: (partition: number, offset: number) => boolean,
) => AsyncGenerator<CommittedBatch, void>;

/** Offsets by partition, as pairs of a first and an end. */
class OffsetRuns {
  private readonly runs: number[][] = [];

  /** One that comes out of order is left out. */
  add(partition: number, offset: number): void {
    const runs = (this.runs[partition] ??= []);
    const end = runs.at(-1) ?? -1;
    if (offset === end) runs[runs.length - 1]++;
    else if (offset > end) runs.push(offset, offset + 1);
  }

  /** Ask in rising order. */
  has(partition: number, offset: number): boolean {
    const runs = this.runs[partition] ?? [];
    while (runs[1] <= offset) runs.splice(0, 2);
    return runs[0] <= offset;
  }
}

interface Bookmark {
  /** What would change if a server lost part of its content. A whole flush takes the bookmark itself. */
  readonly history: string;
  /** Redis holds all standing data before these offsets. */
  readonly offsets: number[];
}

interface Check {
  readonly bookmark: Bookmark;
  /** The bookmark's text when it began. It moves only from there. */
  readonly found: string;
  readonly recall: Recall;
  readonly batches: AsyncGenerator<CommittedBatch, void>;
  /** Null while Kafka is being asked. */
  next: IteratorResult<CommittedBatch, void> | null;
}

export interface CheckOptions {
  readonly source: StandingDataSource;
  /** It has work for the next round. */
  onDue(): void;
  onFailure(error: Error): void;
  /** Resolves once they have landed. */
  writeRecords(records: Iterable<InstrumentRecord>, recall: Recall): Promise<void>;
  write(write: Write): Promise<void>;
}

/**
 * Gives Redis the standing data that Kafka has and it lacks, so that no publisher need hold any in memory. A bookmark in
 * Redis, which all groups share, says how far that has been seen to.
 */
export class StandingDataCheck {
  private check: Check | null = null;
  private isOwed = true;
  /** What this publisher has written itself since the last check began, and the next can pass over. */
  private written = new OffsetRuns();
  private distrustsBookmark = false;
  private beganAt = -Infinity;

  constructor(
    private readonly store: FencedStore,
    private readonly keys: Keys,
    private readonly options: CheckOptions,
    private readonly clock: WriterClock,
  ) {}

  get isDue(): boolean {
    return this.check === null
      ? this.isOwed && this.clock.elapsed() - this.beganAt >= CHECK_MILLIS
      : this.check.next !== null;
  }

  /** Standing data has been committed, and what is given here has reached Redis. */
  owe(written: readonly Placed[] = []): void {
    this.isOwed = true;
    for (const { partition, offset } of written) this.written.add(partition, offset);
  }

  /** Gives up the check that is under way. The next round begins another. */
  restart({ distrustsBookmark = false } = {}): void {
    this.check?.batches.return().catch(() => undefined);
    this.check = null;
    this.isOwed = true;
    this.written = new OffsetRuns();
    this.beganAt = -Infinity;
    this.distrustsBookmark ||= distrustsBookmark;
  }

  /** One round's share. True if that ends a check. */
  async step(): Promise<boolean> {
    const { check, options } = this;
    if (!this.isDue) return false;
    if (check?.next == null) await this.begin();
    else if (check.next.done) {
      const value = JSON.stringify(check.bookmark);
      this.check = null;
      await options.write({
        channel: FILES_CHANNEL,
        key: this.keys.bookmark,
        action: 'swap',
        value,
        extra: check.found,
      });
      return true;
    } else {
      const records = recordsOf(check.next.value);
      this.fetch(check);
      await options.writeRecords(records, check.recall);
    }
    return false;
  }

  private async begin(): Promise<void> {
    const { store, keys, options } = this;
    this.isOwed = false;
    this.beganAt = this.clock.elapsed();
    const history = await store.history();
    let found = await store.get(keys.bookmark);
    let offsets = this.distrustsBookmark ? null : offsetsIn(found, history);
    if (found === null || offsets === null) {
      // Unlike any before it, so that a check that began before a loss cannot move it.
      found = randomUUID();
      offsets = null;
      await options.write({ channel: FILES_CHANNEL, key: keys.bookmark, action: 'set', value: found });
    }
    this.distrustsBookmark = false;
    const recall = { today: Math.floor(this.clock.now() / MILLIS_PER_DAY), isIndexed: offsets !== null };
    const bookmark = { history, offsets: [...(offsets ?? [])] };
    const { written } = this;
    this.written = new OffsetRuns();
    const batches = options.source(offsets ?? [], (partition, offset) => {
      bookmark.offsets[partition] = offset + 1;
      return offsets === null || !written.has(partition, offset);
    });
    this.check = { bookmark, found, recall, batches, next: null };
    this.fetch(this.check);
  }

  private fetch(check: Check): void {
    check.next = null;
    check.batches.next().then(
      (next) => {
        check.next = next;
        this.options.onDue();
      },
      (error: Error) => {
        if (this.check !== check) return;
        this.check = null;
        this.isOwed = true;
        this.options.onFailure(error);
      },
    );
  }
}

/** Each instrument's last record. */
function recordsOf({ batch, positions }: CommittedBatch): Iterable<InstrumentRecord> {
  const records = new Map<string, InstrumentRecord>();
  for (const event = new BatchCursor(batch); event.next();) {
    const { bytes, valueStart: start, valueEnd: end, index } = event;
    const [instrumentId, partition, offset] = [event.key(), positions.partitions[index], positions.offsets[index]];
    records.set(instrumentId, { instrumentId, channel: FILES_CHANNEL, partition, offset, bytes, start, end });
  }
  return records.values();
}

function offsetsIn(text: string | null, history: string): number[] | null {
  try {
    const bookmark = JSON.parse(text ?? '') as Bookmark;
    return bookmark.history === history ? bookmark.offsets.map(Number) : null;
  } catch {
    return null;
  }
}
