import { AvroReader, BATCH_BYTES, type BatchCursor, Envelope, type EventBatch, WRITERS } from '@tickbridge/events';
import { filterEvents, OUTLASTS_STATE } from '@tickbridge/outbox';
import { FILE_CHANNEL } from './published-records';
import type { Sieve } from './sieve';

/** Past this size, events go to the queue instead, which keeps them only until the leader has gone past them. */
export const RESERVE_BYTES = 256 * 1024 * 1024;
/** What a frame's objects cost. */
const FRAME_OVERHEAD_BYTES = 200;
/** How many events are looked at after each checkpoint, beside as many as have come since the last. */
const THINNED_AT_A_TIME = 200;

const { bbo, depth, feed, instruments, notices, orders } = WRITERS;
const RESTATED: readonly number[] = [depth.number, orders.number, bbo.number];

/**
 * What a standby keeps beside its queue, because no takeover would restate it and the queue would not hold it: reports
 * and standing data from snapshots and files, and the latest prices, statistics and the like.
 */
export class Reserve {
  /** An instrument's record is under its id, and replaces the last. */
  private readonly frames = new Map<string | number, Buffer>();
  private next = this.frames.entries();
  private bytes = 0;
  private serial = 0;
  private added = 0;
  private readonly reader = new AvroReader();
  private readonly envelope = new Envelope();

  /** Returns what belongs in a standby's queue: its packets' facts and standing data, and the news of its losses. */
  divide(batch: EventBatch): EventBatch {
    return filterEvents(batch, (event) => {
      const { topic } = event;
      if (RESTATED.includes(topic)) return false;
      const { origin, channel } = this.envelope.readAfterKey(this.reader.reset(event.bytes, event.keyEnd));
      const isOfPacket = origin === 'FEED' && channel !== FILE_CHANNEL;
      if (topic === feed.number) return isOfPacket || ['GAP', 'RESTART'].includes(this.reader.string());
      if (topic === notices.number) return isOfPacket;
      if (topic === instruments.number) {
        this.delete(event.key());
        return isOfPacket || !this.add(event.key(), event);
      }
      if (OUTLASTS_STATE[topic]) return isOfPacket || !this.add(this.serial++, event);
      if (isOfPacket) this.add(this.serial++, event);
      return false;
    });
  }

  /** Forgets some of what the leader has published. */
  thin(sieve: Sieve): void {
    for (let left = Math.min(THINNED_AT_A_TIME + 2 * this.added, this.frames.size); left > 0; left--) {
      const entry = this.next.next().value ?? (this.next = this.frames.entries()).next().value;
      if (entry !== undefined && sieve.sift(batchOf([entry[1]]), true).count === 0) this.delete(entry[0]);
    }
    this.added = 0;
  }

  /** Gives up all that is still unpublished, in the order in which it came. */
  empty(sieve: Sieve): EventBatch[] {
    const groups: Buffer[][] = [];
    let size = Infinity;
    for (const frame of this.frames.values()) {
      if (size >= BATCH_BYTES) groups.push([]);
      size = (size >= BATCH_BYTES ? 0 : size) + frame.length;
      groups[groups.length - 1].push(frame);
    }
    this.frames.clear();
    this.bytes = 0;
    return groups.map((frames) => sieve.sift(batchOf(frames), true)).filter(({ count }) => count > 0);
  }

  private add(key: string | number, { bytes, frameStart, valueEnd }: BatchCursor): boolean {
    if (this.bytes >= RESERVE_BYTES) return false;
    // Not from Node's shared pool, where a few kept bytes would hold on to a whole slab.
    const frame = Buffer.allocUnsafeSlow(valueEnd - frameStart);
    bytes.copy(frame, 0, frameStart, valueEnd);
    this.frames.set(key, frame);
    this.bytes += frame.length + FRAME_OVERHEAD_BYTES;
    this.added++;
    return true;
  }

  private delete(key: string | number): void {
    const frame = this.frames.get(key);
    if (frame !== undefined) this.bytes -= frame.length + FRAME_OVERHEAD_BYTES;
    this.frames.delete(key);
  }
}

function batchOf(frames: Buffer[]): EventBatch {
  return { bytes: frames.length === 1 ? frames[0] : Buffer.concat(frames), count: frames.length, packets: [] };
}
