import { type EventBatch, filterEvents } from '@tickbridge/events';
import { BrokenBooks } from '../broken-books';
import { PublishedRanges } from '../published-ranges';
import type { Shedder } from '../shedder';
import type { FileKind, Segment, SegmentFile, SegmentList } from './segment';
import { SegmentReader } from './segment-reader';
import { SegmentWriter } from './segment-writer';
import type { Spool } from './spool';

export interface PagerOptions {
  list: SegmentList;
  spool: Spool;
  shedder: Shedder;
  limitBytes: number;
  /** Puts these batches back in memory. */
  onLoaded(segment: Segment, batches: EventBatch[]): void;
  /** Its state is lost, so no later state may be published. */
  onStateLost(segment: Segment): void;
  onReady(): void;
}

/** Moves the queue's segments between memory and the spool, in the background. */
export class Pager {
  private readonly reader: SegmentReader;
  private readonly writer: SegmentWriter;
  private readonly atRisk = new BrokenBooks();
  private readonly recovered: PublishedRanges;

  constructor(private readonly options: PagerOptions) {
    const { list, spool } = options;
    this.reader = new SegmentReader({
      ...options,
      onRead: (segment, batches) => this.read(segment, batches),
      onLost: (segment, kind, file) => this.lost(segment, kind, file),
    });
    this.writer = new SegmentWriter({ ...options, wanted: () => this.reader.wanted(), atRisk: this.atRisk });
    const recovered = spool.recovered.splice(0);
    for (const segment of recovered) {
      list.all.push(segment);
      list.nextId = segment.id + 1;
      this.dropState(segment);
    }
    this.recovered = new PublishedRanges().with(recovered.flatMap(({ summary }) => summary?.packets ?? []));
  }

  /** A lagging line can bring a new process the packets that the last one spooled. */
  withoutRecovered(batch: EventBatch): EventBatch {
    const { recovered } = this;
    return recovered.isEmpty ? batch : filterEvents(batch, (event) => !recovered.holdsFact(event));
  }

  /** The queue has changed. */
  wake(): void {
    if (this.options.list.all.length === 0) this.atRisk.clear();
    this.reader.wake();
    this.writer.wake();
  }

  /** Its open segment has grown. */
  keepTicking(): void {
    this.writer.keepTicking();
  }

  /** Lets go of the segment's state on disk, uncounted. */
  dropState(segment: Segment): void {
    const { list, spool } = this.options;
    const { facts } = segment.files;
    segment.state = 'gone';
    list.doomed.delete(segment);
    spool.discard(segment, 'whole');
    if (segment.batches !== null || facts === null) return;
    list.resize(segment, facts.length - segment.length, facts.cost - segment.cost);
  }

  dropFiles(segment: Segment): void {
    this.dropState(segment);
    this.options.spool.discard(segment, 'facts');
  }

  /** True if the spool has all the queue's facts. */
  async close(): Promise<boolean> {
    this.reader.close();
    const isSaved = await this.writer.close();
    await this.options.spool.close();
    return isSaved;
  }

  private read(segment: Segment, batches: EventBatch[]): void {
    const { shedder, onLoaded, onReady } = this.options;
    if (segment.state === 'doomed') {
      for (const batch of batches) shedder.withoutState(batch);
      this.dropState(segment);
    } else onLoaded(segment, batches);
    this.writer.wake();
    onReady();
  }

  private lost(segment: Segment, kind: FileKind, { loss }: SegmentFile): void {
    const { shedder, onLoaded, onStateLost, onReady } = this.options;
    shedder.tally.adopt(loss);
    if (kind === 'facts') {
      // Its packets go unrecorded too, so the ledger never claims facts that were not published.
      onLoaded(segment, []);
      segment.isPinned = true;
    } else {
      // Which books the file had is not known, so it is every book that has been on disk.
      shedder.books.absorb(this.atRisk);
      this.dropState(segment);
      onStateLost(segment);
    }
    this.writer.wake();
    onReady();
  }
}
