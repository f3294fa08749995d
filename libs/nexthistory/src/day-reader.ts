import type { EventLog } from '@tickbridge/events';
import { ValueFault } from '@tickbridge/files/csv';
import { addBadRow, type DayProgress, isBadRow, noProgress } from './day-progress';
import type { RestingBooks } from './mapping/lapse';
import type { FileFormat, Mapper } from './mapping/mapper';
import { RowEmitter } from './mapping/row-emitter';
import type { FileDay } from './records/file-day';
import type { Row } from './records/row';

/** Mended rows wait in memory until the rest has proved to be the file that was loaded. */
export const MAX_MENDED_ROWS = 100_000;

export interface DayListener {
  onRowFault(kind: 'row' | 'warning', row: Row, fault: ValueFault): void;
  /** Something is wrong with the whole day. */
  onFault(reason: string): void;
  /** The events so far are exactly those of `progress`, so a batch may close here. The object is reused. */
  onProgress(progress: Readonly<DayProgress>): void;
  /** Before the first events of a day's books. True if consumers no longer hold those that an earlier run left. */
  onBooksBegun(): boolean;
  /** After the last. */
  onBooksLeft(books: RestingBooks): void;
}

/**
 * One day's body records. Those that an earlier run published are read again in silence, which rebuilds the books and
 * shows whether this is the same file.
 */
export class DayReader {
  private readonly emitter: RowEmitter;
  private readonly mapper: Mapper;
  private readonly progress: DayProgress;
  /** `progress` as of the last whole message, which is all that may be committed. */
  private readonly settled: DayProgress;
  private badSinceSettled = false;
  /** Null once its rows are behind us. */
  private earlier: DayProgress | null;
  /** The digest of the rows read again, over those that the earlier run summed. */
  private earlierDigest = 0;
  private readonly mended: Row[] = [];
  private unpublishable = 0;
  private refused = false;
  private begun = false;

  constructor(
    log: EventLog,
    { name, key, day }: FileDay,
    readonly format: FileFormat,
    earlier: DayProgress | null,
    private readonly listener: DayListener,
  ) {
    // Two days' files may be made on one date, and so have one name.
    const { source, revision } = earlier ?? { source: name === key ? name : `${name}/${key.slice(-8)}`, revision: 0 };
    this.progress = noProgress(source, revision);
    this.settled = noProgress(source, revision);
    // A run that could read no row published nothing.
    const blank = earlier === null || earlier.rows === 0 || (earlier.bad[0] === 1 && earlier.bad[1] === earlier.rows);
    this.earlier = blank ? null : earlier;
    this.emitter = new RowEmitter(log, day, source, revision);
    this.emitter.silent = !blank;
    this.mapper = format.open(this.emitter, earlier?.held ?? []);
  }

  get rows(): number {
    return this.progress.rows;
  }

  take(row: Row): void {
    const { mapper } = this;
    if (!this.refused && mapper.continues?.(row) === false) this.settle(false);
    if (!this.refused) this.read(row);
    if (!this.refused && mapper.continues === undefined) this.settle(false);
  }

  /** `whole`: the footer has come. Otherwise the last message may be half of one, and is left out. */
  end(whole: boolean): void {
    if (!whole) return this.leaveBooks();
    if (!this.refused) this.settle(true);
    if (this.earlier !== null) this.refuse();
  }

  private read(row: Row): void {
    const { progress, earlier } = this;
    const digest = row.cells.digest(row.number);
    progress.rows++;
    const good = this.map(row);
    this.badSinceSettled ||= !good;
    if (good || !addBadRow(progress.bad, row.number)) progress.digest = (progress.digest + digest) | 0;
    if (earlier === null) return;
    const wasBad = isBadRow(earlier.bad, row.number);
    const asEarlier = earlier.digitsOnly ? row.cells.digitDigest(row.number) : digest;
    if (!wasBad) this.earlierDigest = (this.earlierDigest + asEarlier) | 0;
    else if (good && this.format.mendable && this.mended.length < MAX_MENDED_ROWS) this.mended.push(row.copy());
    else if (good) this.unpublishable++;
    // It may have been published, so it must not be remembered as a row that is still to be mended.
    if (!good && !wasBad && isBadRow(progress.bad, row.number)) this.refuse();
  }

  private map(row: Row): boolean {
    try {
      row.checkShape();
      this.mapper.take(row);
      if (row.warnings !== null) for (const fault of row.warnings) this.listener.onRowFault('warning', row, fault);
      return true;
    } catch (fault) {
      if (!(fault instanceof ValueFault)) throw fault;
      this.mapper.miss?.(row);
      this.listener.onRowFault('row', row, fault);
      return false;
    }
  }

  private settle(whole: boolean): void {
    const { earlier, progress, settled, mapper } = this;
    if (!this.begun && earlier === null && progress.rows > settled.rows && mapper.restingBooks !== undefined) {
      this.begun = true;
      if (this.listener.onBooksBegun()) mapper.restate?.();
    }
    mapper.endMessage?.();
    if (progress.rows === 0 && !whole) return;
    if (earlier !== null) {
      if (progress.rows < earlier.rows) return;
      if (progress.rows > earlier.rows || this.earlierDigest !== earlier.digest) return this.refuse();
      this.resume();
    }
    if (whole) {
      mapper.endDay?.();
      this.leaveBooks();
    }
    settled.rows = progress.rows;
    settled.digest = progress.digest;
    settled.held = mapper.held ?? settled.held;
    settled.whole = whole;
    if (this.badSinceSettled) settled.bad = [...progress.bad];
    this.badSinceSettled = false;
    this.listener.onProgress(settled);
  }

  private leaveBooks(): void {
    const { emitter, mapper, progress } = this;
    const books = this.begun ? mapper.restingBooks?.() : undefined;
    if (books) this.listener.onBooksLeft({ day: emitter.day, sequence: emitter.sequenceOf(progress.rows), books });
  }

  private resume(): void {
    this.earlier = null;
    this.emitter.silent = false;
    for (const row of this.mended.splice(0)) this.mapper.take(row);
    if (this.unpublishable === 0) return;
    if (this.mapper.restingBooks !== undefined) {
      this.begun = true;
      this.listener.onBooksBegun();
      this.mapper.restate?.();
    }
    this.listener.onFault(
      `${this.unpublishable} mended rows are not published, since later rows already are: to have them, load the file with --replace`,
    );
  }

  private refuse(): void {
    if (this.refused) return;
    this.refused = true;
    this.listener.onFault(
      'its rows differ from those that were loaded for that day, so none is published: if it is a correction, load it with --replace',
    );
  }
}
