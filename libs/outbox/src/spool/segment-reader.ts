import type { EventBatch } from '@tickbridge/events';
import type { FileKind, Segment, SegmentFile, SegmentList } from './segment';
import { DamagedFile, type Spool } from './spool';

/** Two transactions' worth, or a quarter of the memory limit. */
export const READ_AHEAD_BYTES = 8 * 1024 * 1024;
/** A read is tried this often, this far apart, before its file counts as lost. */
export const READ_ATTEMPTS = 5;
export const READ_RETRY_MILLIS = 1000;

export interface SegmentReaderOptions {
  list: SegmentList;
  spool: Spool;
  limitBytes: number;
  onRead(segment: Segment, batches: EventBatch[]): void;
  onLost(segment: Segment, kind: FileKind, file: SegmentFile): void;
}

/** Reads one file at a time: the queue's head before it is needed, and then doomed state. */
export class SegmentReader {
  private isWorking = false;
  private isClosed = false;
  private cancelRetry: (() => void) | null = null;

  constructor(private readonly options: SegmentReaderOptions) {}

  /** How many segments at the head belong in memory. */
  wanted(): number {
    const { list, limitBytes } = this.options;
    let count = 0;
    for (let left = Math.min(READ_AHEAD_BYTES, limitBytes / 4); count < list.all.length && left > 0; count++) {
      if (!list.all[count].isNotice) left -= list.all[count].cost;
    }
    return count;
  }

  /** The queue has changed. */
  wake(): void {
    if (this.isWorking || this.isClosed) return;
    const { list } = this.options;
    const segment = list.all.slice(0, this.wanted()).find(({ batches }) => batches === null) ?? first(list.doomed);
    if (segment === undefined) return;
    this.isWorking = true;
    void this.read(segment, segment.state === 'gone' ? 'facts' : 'whole').then(() => {
      this.isWorking = false;
      this.wake();
    });
  }

  close(): void {
    this.isClosed = true;
    this.cancelRetry?.();
  }

  private async read(segment: Segment, kind: FileKind): Promise<void> {
    const { spool, onRead, onLost } = this.options;
    const file = segment.files[kind];
    if (file === null) throw new Error(`Segment ${segment.id} is neither in memory nor on disk`);
    const isMoot = (): boolean => this.isClosed || segment.files[kind] !== file;
    for (let attempt = 1; !isMoot(); attempt++) {
      const outcome = await spool.read(file).catch((error: unknown) => ({ error }));
      if (isMoot()) return;
      if (Array.isArray(outcome)) return onRead(segment, outcome);
      spool.faults++;
      if (outcome.error instanceof DamagedFile || attempt === READ_ATTEMPTS) {
        const what = kind === 'facts' ? 'facts are' : 'state is';
        spool.log(
          'error',
          `Cannot read ${spool.pathOf(file.name)}, so its ${what} lost: ${(outcome.error as Error).message}`,
        );
        return onLost(segment, kind, file);
      }
      await new Promise<void>((resolve) => (this.cancelRetry = spool.options.clock.after(READ_RETRY_MILLIS, resolve)));
    }
  }
}

function first<T>([item]: Iterable<T>): T | undefined {
  return item;
}
