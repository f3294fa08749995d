import type { EventLog } from '@tickbridge/events';
import { addBadRow, type DayProgress, isBadRow, noProgress } from './day-progress';
import type { FileFormat, Mapper } from './mapping/mapper';
import { RowEmitter } from './mapping/row-emitter';
import type { DayName } from './records/framing';
import type { Row } from './records/row';
import { ValueFault } from './text/value-fault';

/** Mended rows wait in memory until the rest has proved to be the file that was loaded. */
export const MAX_MENDED_ROWS = 100_000;

export interface DayListener {
  onBadRow(row: Row, fault: ValueFault): void;
  /** Something is wrong with the whole day. */
  onFault(reason: string): void;
  /** The events so far are exactly those of `progress`, so a batch may close here. The object is reused. */
  onProgress(progress: Readonly<DayProgress>): void;
}

/**
 * One day's body records. Those that an earlier run published are read again in silence, which rebuilds the books and
 * shows whether this is the same file.
 */
export class DayReader {
  private readonly emitter: RowEmitter;
  private readonly mapper: Mapper;
  private readonly progress = noProgress();
  /** `progress` as of the last whole message, which is all that may be committed. */
  private readonly settled = noProgress();
  private badSinceSettled = false;
  /** Null once its rows are behind us. */
  private earlier: DayProgress | null;
  /** The digest of the rows read again, over those that the earlier run summed. */
  private earlierDigest = 0;
  private readonly mended: Row[] = [];
  private unpublishable = 0;
  private refused = false;

  constructor(
    log: EventLog,
    { name, day }: DayName,
    readonly format: FileFormat,
    earlier: DayProgress | null,
    private readonly listener: DayListener,
  ) {
    this.emitter = new RowEmitter(log, name, day);
    this.mapper = format.open(this.emitter);
    // A run that could read no row published nothing.
    const blank = earlier === null || earlier.rows === 0 || (earlier.bad[0] === 1 && earlier.bad[1] === earlier.rows);
    this.earlier = blank ? null : earlier;
    this.emitter.silent = !blank;
  }

  get rows(): number {
    return this.progress.rows;
  }

  take(row: Row): void {
    const { mapper } = this;
    if (!this.refused && mapper.holdsRows && !mapper.continues(row)) this.settle(false);
    if (!this.refused) this.read(row);
    if (!this.refused && !mapper.holdsRows) this.settle(false);
  }

  /** The footer has come. A day that is cut short needs no call: its last message may be half of one. */
  finish(): void {
    if (!this.refused) this.settle(true);
    if (this.earlier !== null) this.refuse();
  }

  private read(row: Row): void {
    const { progress, earlier } = this;
    const { digest } = row;
    progress.rows++;
    const good = this.map(row);
    this.badSinceSettled ||= !good;
    if (good || !addBadRow(progress.bad, row.number)) progress.digest = (progress.digest + digest) | 0;
    if (earlier === null) return;
    if (!isBadRow(earlier.bad, row.number)) this.earlierDigest = (this.earlierDigest + digest) | 0;
    else if (good && this.format.mendable && this.mended.length < MAX_MENDED_ROWS) this.mended.push(row.copy());
    else if (good) this.unpublishable++;
    // It may have been published, so it must not be remembered as a row that is still to be mended.
    const remembered = !good && isBadRow(progress.bad, row.number);
    if (remembered && !isBadRow(earlier.bad, row.number)) this.refuse();
  }

  private map(row: Row): boolean {
    try {
      row.checkShape();
      this.mapper.take(row);
      return true;
    } catch (fault) {
      if (!(fault instanceof ValueFault)) throw fault;
      this.mapper.miss(row);
      this.listener.onBadRow(row, fault);
      return false;
    }
  }

  private settle(whole: boolean): void {
    const { earlier, progress } = this;
    this.mapper.endMessage();
    if (progress.rows === 0 && !whole) return;
    if (earlier !== null) {
      if (progress.rows < earlier.rows) return;
      if (progress.rows > earlier.rows || this.earlierDigest !== earlier.digest) return this.refuse();
      this.resume();
    }
    const { settled } = this;
    settled.rows = progress.rows;
    settled.digest = progress.digest;
    settled.whole = whole;
    if (this.badSinceSettled) settled.bad = [...progress.bad];
    this.badSinceSettled = false;
    this.listener.onProgress(settled);
  }

  private resume(): void {
    this.earlier = null;
    this.emitter.silent = false;
    for (const row of this.mended.splice(0)) this.mapper.take(row);
    if (this.unpublishable === 0) return;
    this.mapper.restate();
    this.listener.onFault(
      `${this.unpublishable} mended rows are not published, since later rows already are: to have them, load the file under a new prefix`,
    );
  }

  private refuse(): void {
    if (this.refused) return;
    this.refused = true;
    this.listener.onFault(
      'its rows differ from those that were loaded under this name, so none is published: to have them, load the file under a new prefix',
    );
  }
}
