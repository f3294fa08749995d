import type { CaptureProgress } from '@tickbridge/capture';
import { EMPTY_BATCH, type EventBatch } from '@tickbridge/events';
import { LaterDays } from './later-days';
import { Marks } from './marks';
import { OvernightBooks } from './overnight-books';
import type { ReadBack } from './read-back';
import type { Target } from './target';

export interface RunOptions {
  /** The first and last trading day to load, in days since 1970. */
  from?: number;
  to?: number;
  /** Each day of the CSV files is loaded in place of what was loaded for it. */
  replace?: boolean;
  /** Stops reading. What was read is still delivered, and the next run goes on from there. */
  signal?: AbortSignal;
  onProgress?(progress: CaptureProgress, events: number): void;
  /** Some input could not be read. The text starts with its file. */
  onFault?(text: string): void;
  onWarning?(text: string): void;
}

export interface BackfillResult {
  /** Files that were read, wholly or in part. */
  files: number;
  /** Files that were passed over: an earlier run or a copy gave all their events, or their day is not wanted. */
  alreadyLoaded: number;
  outsideDates: number;
  rows: number;
  badRows: number;
  /** Faults of whole files. */
  faults: number;
  events: number;
}

/** What the loaders of one run share. */
export class Run {
  readonly marks: Marks;
  readonly overnight: OvernightBooks;
  readonly laterDays: LaterDays;
  /** The keys of the days that it has begun to load. */
  readonly loaded = new Set<string>();
  readonly result: BackfillResult = {
    files: 0,
    alreadyLoaded: 0,
    outsideDates: 0,
    rows: 0,
    badRows: 0,
    faults: 0,
    events: 0,
  };
  totalBytes = 0;
  finishedBytes = 0;

  constructor(
    readonly target: Target,
    readonly readBack: ReadBack,
    readonly options: RunOptions,
  ) {
    this.marks = new Marks(target.marks);
    this.overnight = new OvernightBooks(this.marks);
    this.laterDays = new LaterDays(readBack, this.marks.latestDay);
  }

  get stopped(): boolean {
    return this.options.signal?.aborted === true;
  }

  /** Whether that day is wanted, or any up to `last`. */
  wants(day: number, last = day): boolean {
    return last >= (this.options.from ?? -Infinity) && day <= (this.options.to ?? Infinity);
  }

  /** Sends the events, with every mark that has been set since the last call. */
  publish(batch: EventBatch = EMPTY_BATCH): void {
    const { bytes, count } = this.laterDays.withoutSuperseded(batch);
    const marks = this.marks.takeChanged();
    this.result.events += count;
    // The marks alone say what is published, so no packets are claimed.
    if (count > 0 || marks.size > 0) this.target.write({ bytes, count, packets: [], marks });
  }

  /** `bytes` of the input in hand have been read. */
  showProgress(bytes: number): void {
    const progress = { bytesRead: this.finishedBytes + bytes, totalBytes: this.totalBytes };
    this.options.onProgress?.(progress, this.result.events);
  }

  fault(text: string): void {
    this.result.faults++;
    this.options.onFault?.(text);
  }
}
