import { BatchCursor, type EventBatch, EventLog, TOPICS } from '@tickbridge/events';
import { BrokenBooks } from './broken-books';
import { type DropCause, DropTally } from './drop-tally';

/** Standing data is state, but nothing would publish it again, so it is kept as long as facts are. */
const OUTLASTS_STATE = TOPICS.map(({ nature, compacted }) => nature === 'fact' || compacted);
const FULL: DropCause = "the publisher's queue was full";

/** Takes events out of batches, and keeps account of them. A batch that loses nothing is returned as it is. */
export class Shedder {
  readonly tally = new DropTally();
  readonly books = new BrokenBooks();
  private readonly smallestLimit: number;

  /** `recordLimits`: by topic, the most that a key and value may hold together. */
  constructor(private readonly recordLimits: readonly number[]) {
    this.smallestLimit = Math.min(...recordLimits);
  }

  get hasUnreported(): boolean {
    return this.tally.hasUnreported || this.books.hasUnreported;
  }

  /** Describes the batch's first event that Kafka would refuse for its size, if it has one. */
  findOversized(batch: EventBatch): string | null {
    if (!this.mayHaveOversized(batch)) return null;
    for (const event = new BatchCursor(batch); event.next();) {
      if (!this.isOversized(event)) continue;
      const size = `${event.valueEnd - event.valueStart} bytes`;
      return `An event of ${event.key()} has ${size}, too many for max.message.bytes of the ${TOPICS[event.topic].topic} topic`;
    }
    return null;
  }

  /** Without the events that Kafka would refuse, and those that build on a dropped one. */
  sendable(batch: EventBatch): EventBatch {
    if (this.books.size === 0 && !this.mayHaveOversized(batch)) return batch;
    return this.filter(batch, (event) => {
      if (this.isOversized(event)) return 'too large for the topic';
      return this.books.admits(event) ? null : 'the book had lost an event';
    });
  }

  withoutState(batch: EventBatch): EventBatch {
    return this.filter(batch, (event) => {
      if (!OUTLASTS_STATE[event.topic]) return FULL;
      return this.isOversized(event) ? 'too large for the topic' : null;
    });
  }

  dropWhole(batch: EventBatch): void {
    this.filter(batch, () => FULL);
  }

  /** A DROPPED event for all that went since the last notice, and a STALE for each book that it broke. */
  notice(): EventBatch {
    let notice: EventBatch = { bytes: Buffer.alloc(0), count: 0, packets: [] };
    const log = new EventLog((batch) => (notice = batch), 4096);
    this.books.report(log);
    this.tally.report(log);
    log.flush();
    return notice;
  }

  /** A value holds its key, so a record is less than twice its frame. */
  private mayHaveOversized({ bytes }: EventBatch): boolean {
    return 2 * bytes.length > this.smallestLimit;
  }

  private isOversized(event: BatchCursor): boolean {
    return event.keyEnd - event.keyStart + event.valueEnd - event.valueStart > this.recordLimits[event.topic];
  }

  private filter(batch: EventBatch, causeToDrop: (event: BatchCursor) => DropCause | null): EventBatch {
    const kept: number[] = [];
    let size = 0;
    let count = 0;
    for (const event = new BatchCursor(batch); event.next();) {
      const cause = causeToDrop(event);
      if (cause !== null) {
        this.tally.add(event, cause);
        this.books.lose(event);
        continue;
      }
      if (kept.at(-1) === event.frameStart) kept[kept.length - 1] = event.valueEnd;
      else kept.push(event.frameStart, event.valueEnd);
      size += event.valueEnd - event.frameStart;
      count++;
    }
    if (count === batch.count) return batch;
    // Not from Node's shared pool, where a few kept bytes would hold on to a whole slab.
    const bytes = Buffer.allocUnsafeSlow(size);
    for (let at = 0, to = 0; at < kept.length; at += 2) to += batch.bytes.copy(bytes, to, kept[at], kept[at + 1]);
    return { bytes, count, packets: batch.packets };
  }
}
