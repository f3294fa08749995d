import {
  BATCH_BYTES,
  type BatchCursor,
  batchOfEvent,
  type EventBatch,
  filterEvents,
  joinBatches,
  WRITERS,
} from '@tickbridge/events';
import { OUTLASTS_STATE } from '@tickbridge/outbox';
import { FILE_CHANNEL, type InstrumentEditions } from './instrument-editions';
import type { DuplicateFilter } from './duplicate-filter';

/** Past this size, events go to the queue instead, which keeps them only until the leader has gone past them. */
export const STANDBY_BUFFER_BYTES = 256 * 1024 * 1024;
/** What a frame's objects cost. */
const FRAME_OVERHEAD_BYTES = 200;
/** How many events are looked at after each checkpoint, beside as many as have come since the last. */
const THINNED_AT_A_TIME = 200;

const { instruments, notices } = WRITERS;

/**
 * What a standby keeps beside its queue, because no takeover would restate it and the queue would not hold it: reports
 * and standing data from snapshots and files, and the latest prices, statistics and the like.
 */
export class StandbyBuffer {
  /** An instrument's record is under its id, and replaces the last. */
  private readonly frames = new Map<string | number, EventBatch>();
  private next = this.frames.entries();
  private bytes = 0;
  private serial = 0;
  private added = 0;

  constructor(private readonly published: InstrumentEditions) {}

  /** Returns what belongs in a standby's queue: its packets' facts and standing data, and the news of its losses. */
  divide(batch: EventBatch): EventBatch {
    return filterEvents(batch, (event) => {
      const { topic } = event;
      if (event.book !== null) return false;
      const { note } = event;
      const isOfPacket = event.isFromFeed && event.channel !== FILE_CHANNEL;
      if (note?.kind === 'channel') return isOfPacket || note.action === 'GAP' || note.action === 'RESTART';
      if (topic === notices.number) return isOfPacket;
      if (topic === instruments.number) {
        this.delete(event.key());
        return isOfPacket || !(this.published.isOutdated(event.value()) || this.add(event.key(), event));
      }
      if (OUTLASTS_STATE[topic]) return isOfPacket || !this.add(this.serial++, event);
      if (isOfPacket) this.add(this.serial++, event);
      return false;
    });
  }

  /** Forgets some of what the leader has published. */
  thin(duplicates: DuplicateFilter): void {
    for (let left = Math.min(THINNED_AT_A_TIME + 2 * this.added, this.frames.size); left > 0; left--) {
      const entry = this.next.next().value ?? (this.next = this.frames.entries()).next().value;
      if (entry !== undefined && duplicates.withoutRepeats(entry[1], true).count === 0) this.delete(entry[0]);
    }
    this.added = 0;
  }

  /** Gives up all that is still unpublished, in the order in which it came. */
  empty(duplicates: DuplicateFilter): EventBatch[] {
    const groups: EventBatch[][] = [];
    let size = Infinity;
    for (const frame of this.frames.values()) {
      if (size >= BATCH_BYTES) groups.push([]);
      size = (size >= BATCH_BYTES ? 0 : size) + frame.bytes.length;
      groups[groups.length - 1].push(frame);
    }
    this.frames.clear();
    this.bytes = 0;
    return groups
      .map((frames) => duplicates.withoutRepeats(joinBatches(frames), true))
      .filter(({ count }) => count > 0);
  }

  private add(key: string | number, event: BatchCursor): boolean {
    if (this.bytes >= STANDBY_BUFFER_BYTES) return false;
    const frame = batchOfEvent(event);
    this.frames.set(key, frame);
    this.bytes += frame.bytes.length + FRAME_OVERHEAD_BYTES;
    this.added++;
    return true;
  }

  private delete(key: string | number): void {
    const frame = this.frames.get(key);
    if (frame !== undefined) this.bytes -= frame.bytes.length + FRAME_OVERHEAD_BYTES;
    this.frames.delete(key);
  }
}
