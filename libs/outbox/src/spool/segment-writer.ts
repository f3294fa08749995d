import { BatchCursor } from '@tickbridge/events';
import type { BrokenBooks } from '../broken-books';
import type { Segment, SegmentList } from './segment';
import type { Spool } from './spool';

/** Facts that have waited for one whole tick are saved, however small the queue. A failed disk rests until the next. */
export const TICK_MILLIS = 1000;
/** Segments leave memory above this share of its limit. The rest is the buffer for a disk that is behind. */
const SPILL_SHARE = 0.5;
export const SAVE_AT_CLOSE_MILLIS = 8000;

export interface SegmentWriterOptions {
  list: SegmentList;
  spool: Spool;
  limitBytes: number;
  /** How many segments at the head are wanted in memory. */
  wanted(): number;
  /** Learns every book that has an event on disk. */
  atRisk: BrokenBooks;
}

/** Decides what is written and deleted next, and does one such thing at a time. */
export class SegmentWriter {
  private working: Promise<void> | null = null;
  private cancelTick: (() => void) | null = null;
  /** Segments with lower ids were there at the last tick, and at the one before. */
  private seenBelow = 0;
  private dueBelow = 0;
  private readonly resting = new Set<'save' | 'sweep'>();
  private isClosing = false;

  constructor(private readonly options: SegmentWriterOptions) {}

  /** The queue has changed. */
  wake(): void {
    this.keepTicking();
    if (this.working !== null) return;
    const job = this.startJob();
    if (job === null) return;
    this.working = job.then(() => {
      this.working = null;
      this.wake();
    });
  }

  keepTicking(): void {
    const { list, spool } = this.options;
    if (this.cancelTick !== null || this.isClosing || (list.all.length === 0 && !spool.hasGarbage)) return;
    this.cancelTick = spool.options.clock.after(TICK_MILLIS, () => {
      this.cancelTick = null;
      list.seal();
      [this.dueBelow, this.seenBelow] = [this.seenBelow, list.nextId];
      this.tryAgain();
    });
  }

  /** Saves every segment's facts, in the room that its state took if need be. True if all are saved. */
  async close(): Promise<boolean> {
    const { list, spool } = this.options;
    this.isClosing = true;
    this.cancelTick?.();
    list.seal();
    for (const segment of list.all) {
      segment.state = 'gone';
      spool.discard(segment, 'whole');
    }
    this.dueBelow = Infinity;
    this.tryAgain();
    let isLate = false;
    let cancel = (): void => undefined;
    const late = new Promise<void>((resolve) => (cancel = spool.options.clock.after(SAVE_AT_CLOSE_MILLIS, resolve)));
    void late.then(() => (isLate = true));
    while (this.working !== null && !isLate) await Promise.race([this.working, late]);
    cancel();
    this.resting.add('save').add('sweep');
    return list.all.every(({ files }) => files.facts !== null);
  }

  private tryAgain(): void {
    this.resting.clear();
    this.options.spool.isFull = false;
    this.wake();
  }

  private startJob(): Promise<void> | null {
    const { list, spool } = this.options;
    if (spool.hasGarbage && !this.resting.has('sweep')) return this.restAfterFailure('sweep', spool.sweep());
    const canSave = !this.resting.has('save') && !spool.isFull;
    let leaving = this.nextToLeave(canSave);
    for (; leaving !== null && isOnDisk(leaving); leaving = this.nextToLeave(canSave)) list.evict(leaving);
    if (!canSave) return null;
    const segment = list.all.find(({ id, files }) => id < this.dueBelow && files.facts === null) ?? leaving;
    if (segment === null) return null;
    if (segment.files.facts === null) return this.restAfterFailure('save', spool.save(segment, 'facts'));
    return this.saveWhole(segment);
  }

  private async saveWhole(segment: Segment): Promise<void> {
    await this.restAfterFailure('save', this.options.spool.save(segment, 'whole'));
    // After the write, so that it takes a turn of the event loop apart from the encoding.
    for (const batch of segment.batches ?? []) {
      for (const event = new BatchCursor(batch); event.next();) this.options.atRisk.lose(event);
    }
  }

  /** The newest that can, since it is the last to be needed again. */
  private nextToLeave(canSave: boolean): Segment | null {
    const { list, spool, limitBytes } = this.options;
    if (this.isClosing || list.residentCost <= SPILL_SHARE * limitBytes) return null;
    for (let at = list.all.length - 1, first = this.options.wanted(); at >= first; at--) {
      const segment = list.all[at];
      if (segment.batches === null || segment.isOpen || segment.isPinned) continue;
      if (isOnDisk(segment) || (canSave && (segment.state !== 'kept' || spool.hasRoomForState(segment))))
        return segment;
    }
    return null;
  }

  private async restAfterFailure(job: 'save' | 'sweep', succeeds: Promise<boolean>): Promise<void> {
    if (!(await succeeds)) this.resting.add(job);
  }
}

function isOnDisk({ files, state }: Segment): boolean {
  return files.facts !== null && (state !== 'kept' || files.whole !== null);
}
