import { ALL_TOPICS, BatchCursor, batchFrom, type EventBatch, filterEvents } from '@tickbridge/events';
import { BrokenBooks } from './broken-books';
import { type DropCause, DropTally } from './drop-tally';
import { OUTLASTS_STATE } from './event-filter';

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
      return `An event of ${event.key()} has ${size}, too many for max.message.bytes of the ${ALL_TOPICS[event.topic].topic} topic`;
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

  /** After a takeover, consumers hold another run's state, so what this one dropped is nothing to them. */
  forgetLostState(): void {
    this.books.clear();
    this.tally.forgetState();
  }

  /** A DROPPED event for all that went since the last notice, and a STALE for each book that it broke. */
  notice(): EventBatch {
    return batchFrom((log) => {
      this.books.report(log);
      this.tally.report(log);
    });
  }

  /** A value holds its key, so a record is less than twice its frame. */
  private mayHaveOversized({ bytes }: EventBatch): boolean {
    return 2 * bytes.length > this.smallestLimit;
  }

  private isOversized(event: BatchCursor): boolean {
    return event.keyEnd - event.keyStart + event.valueEnd - event.valueStart > this.recordLimits[event.topic];
  }

  private filter(batch: EventBatch, causeToDrop: (event: BatchCursor) => DropCause | null): EventBatch {
    return filterEvents(batch, (event) => {
      const cause = causeToDrop(event);
      if (cause === null) return true;
      this.tally.add(event, cause);
      this.books.lose(event);
      return false;
    });
  }
}
