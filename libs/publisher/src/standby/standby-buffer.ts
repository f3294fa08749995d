import { BATCH_BYTES, batchOfEvent, type EventBatch, filterEvents, joinBatches, WRITERS } from '@tickbridge/events';
import { costOf, OUTLASTS_STATE } from '@tickbridge/outbox';
import { FILE_CHANNEL, type InstrumentEditions } from './instrument-editions';
import type { DuplicateFilter } from './duplicate-filter';

/** Past this size, events go to the queue instead, which keeps them only until the leader has gone past them. */
export const STANDBY_BUFFER_BYTES = 256 * 1024 * 1024;
/** How much is looked at after each checkpoint, beside twice what has come since the last. */
const THINNED_BYTES = 1024 * 1024;

const { instruments, notices } = WRITERS;

/**
 * What a standby keeps beside its queue, because no takeover would restate it and the queue would not hold it: reports
 * and standing data from snapshots and files, and the latest prices, statistics and the like.
 */
export class StandbyBuffer {
  /** An instrument's record is alone under its id, and replaces the last. The rest of a batch stays together. */
  private readonly parts = new Map<string | number, EventBatch>();
  /** Its reports that a trade retransmission was heard whole, by id, each with when it was first looked for. */
  private readonly conclusions = new Map<string, number | null>();
  private next = this.parts.entries();
  private bytes = 0;
  private serial = 0;
  private addedBytes = 0;

  constructor(private readonly published: InstrumentEditions) {}

  /** Returns what belongs in a standby's queue: its packets' facts and standing data, and the news of its losses. */
  divide(batch: EventBatch): EventBatch {
    const hasRoom = this.bytes < STANDBY_BUFFER_BYTES;
    const held: boolean[] = [];
    const queued = filterEvents(batch, (event) => {
      const { topic, index } = event;
      held[index] = false;
      if (event.book !== null) return false;
      const { note } = event;
      const isOfPacket = event.isFromFeed && event.channel !== FILE_CHANNEL;
      if (note?.kind === 'channel') return isOfPacket || note.action === 'GAP' || note.action === 'RESTART';
      if (topic === notices.number) return isOfPacket;
      if (topic === instruments.number) {
        this.delete(event.key());
        if (isOfPacket || this.published.isOutdated(event.value())) return isOfPacket;
        if (hasRoom) this.add(event.key(), batchOfEvent(event));
        return !hasRoom;
      }
      if (note?.kind === 'report' && note.reportId?.endsWith(':COMPLETE')) this.conclusions.set(note.reportId, null);
      held[index] = hasRoom && OUTLASTS_STATE[topic] !== isOfPacket;
      return OUTLASTS_STATE[topic] && !held[index];
    });
    if (held.includes(true)) {
      const { bytes, count, notes } = filterEvents(batch, ({ index }) => held[index]);
      this.add(this.serial++, { bytes, count, notes, packets: [] });
    }
    return queued;
  }

  /** Forgets some of what the leader has published. */
  thin(duplicates: DuplicateFilter): void {
    for (let left = Math.min(THINNED_BYTES + 2 * this.addedBytes, this.bytes); left > 0;) {
      const [key, part] = this.next.next().value ?? (this.next = this.parts.entries()).next().value ?? [];
      if (key === undefined || part === undefined) break;
      left -= costOf(part);
      const rest = duplicates.withoutRepeats(part, true);
      if (rest.count === 0) this.delete(key);
      else if (rest !== part) this.add(key, rest);
    }
    this.addedBytes = 0;
  }

  /** For how long it has known a trade retransmission to be whole, while Kafka has not said so. */
  concludedFor(isPublished: (reportId: string) => boolean, now: number): number {
    let longest = 0;
    for (const [id, since] of this.conclusions) {
      if (isPublished(id)) this.conclusions.delete(id);
      else if (since === null) this.conclusions.set(id, now);
      else longest = Math.max(longest, now - since);
    }
    return longest;
  }

  /** Gives up all that is still unpublished, in the order in which it came. */
  empty(duplicates: DuplicateFilter): EventBatch[] {
    const groups: EventBatch[][] = [];
    let size = Infinity;
    for (const part of this.parts.values()) {
      if (size >= BATCH_BYTES) groups.push([]);
      size = (size >= BATCH_BYTES ? 0 : size) + part.bytes.length;
      groups[groups.length - 1].push(part);
    }
    this.parts.clear();
    this.conclusions.clear();
    this.bytes = 0;
    return groups.map((parts) => duplicates.withoutRepeats(joinBatches(parts), true)).filter(({ count }) => count > 0);
  }

  private add(key: string | number, part: EventBatch): void {
    const more = costOf(part) - this.costAt(key);
    this.parts.set(key, part);
    this.bytes += more;
    this.addedBytes += more;
  }

  private delete(key: string | number): void {
    this.bytes -= this.costAt(key);
    this.parts.delete(key);
  }

  private costAt(key: string | number): number {
    const part = this.parts.get(key);
    return part === undefined ? 0 : costOf(part);
  }
}
