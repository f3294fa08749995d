import { type BatchCursor, hashOfKey } from '@tickbridge/events';
import type { Origin, Placed } from './origin';

/** A row's 32-bit cells. The key lies within the value, and `next` is the next row of the same bucket. */
const [NEXT, HASH, EMM, START, LENGTH, ROOM, KEY, KEY_END, CHANNEL, DAY, PARTITION, FLAGS] = Array(12).keys();
/** Its 64-bit cells, which follow those. */
const [OFFSET, TERM] = [6, 7];
const [CELLS, WIDE_CELLS] = [16, 8];
const [CHANGED, INDEXED] = [1, 2];
/** Row 0 is never used, so that it can end a chain. */
const NONE = 0;
const FIRST_ROWS = 256;
/** Values differ by a few bytes from one event to the next, and are copied by whole words. */
const SLACK_BYTES = 12;

/** The last event of one instrument on one EMM, still encoded. It holds until its table next changes. */
export interface HeldEvent extends Origin, Placed {
  readonly instrumentId: string;
  readonly emm: number;
  readonly bytes: Buffer;
  readonly start: number;
  readonly end: number;
  /** Whether this pass has given it for writing on this trading day already. */
  readonly isIndexed: boolean;
}

/**
 * One topic's last event for each instrument and EMM. A market has a million statuses, so they are rows of one typed
 * array and bytes of one buffer: some 170 bytes each, where objects would take 800.
 */
export class EventTable {
  size = 0;
  /** The rows that Redis lacks, each once. */
  changed: number[] = [];
  private cells = new Int32Array(FIRST_ROWS * CELLS);
  private wide = new Float64Array(this.cells.buffer);
  private buckets = new Int32Array(FIRST_ROWS);
  private rows = 1;
  private freeRows: number[] = [];
  private bytes = Buffer.alloc(0);
  private view = new DataView(this.bytes.buffer);
  private used = 0;

  constructor(
    readonly limit: number,
    private readonly latestDayWins = false,
  ) {}

  /** False if it is one too many. */
  set(event: BatchCursor, emm: number, partition: number, offset: number, term: number): boolean {
    const hash = hashOfKey(event, emm);
    const row = this.find(event, hash, emm) || this.add(hash, emm);
    if (row === NONE) return false;
    const { cells } = this;
    const at = row * CELLS;
    const { tradingDay, valueStart } = event;
    if (tradingDay < cells[at + DAY] && this.latestDayWins) return true;
    this.copy(at, event);
    if ((cells[at + FLAGS] & CHANGED) === 0) this.changed.push(row);
    cells[at + FLAGS] = tradingDay === cells[at + DAY] ? cells[at + FLAGS] | CHANGED : CHANGED;
    cells[at + KEY] = event.keyStart - valueStart;
    cells[at + KEY_END] = event.keyEnd - valueStart;
    cells[at + CHANNEL] = event.channel;
    cells[at + DAY] = tradingDay;
    cells[at + PARTITION] = partition;
    this.wide[row * WIDE_CELLS + OFFSET] = offset;
    this.wide[row * WIDE_CELLS + TERM] = term;
    return true;
  }

  /** The events that have changed by now. Each is read when its turn comes, and then counts as written. */
  takeChanged(): Iterable<HeldEvent> {
    return this.take(this.changed.splice(0));
  }

  /** Takes it that Redis has none of them, whatever has been taken. */
  touchAll(): void {
    this.changed = [];
    for (let row = 1; row < this.rows; row++) {
      if (this.cells[row * CELLS + LENGTH] === 0) continue;
      this.cells[row * CELLS + FLAGS] = CHANGED;
      this.changed.push(row);
    }
  }

  remove(chosen: (event: HeldEvent) => boolean): void {
    const { cells, size } = this;
    for (let row = 1; row < this.rows; row++) {
      if (cells[row * CELLS + LENGTH] === 0 || !chosen(this.read(row))) continue;
      cells.fill(0, row * CELLS, (row + 1) * CELLS);
      this.freeRows.push(row);
      this.size--;
    }
    if (this.size === size) return;
    this.changed = this.changed.filter((row) => cells[row * CELLS + FLAGS] & CHANGED);
    if (this.size > 0) this.link();
    else Object.assign(this, new EventTable(this.limit, this.latestDayWins));
  }

  private *take(rows: readonly number[]): Iterable<HeldEvent> {
    for (const row of rows) {
      if ((this.cells[row * CELLS + FLAGS] & CHANGED) === 0) continue;
      const event = this.read(row);
      this.cells[row * CELLS + FLAGS] = INDEXED;
      yield event;
    }
  }

  /** A row that is not in use has no bytes. */
  read(row: number): HeldEvent {
    const { cells, wide, bytes } = this;
    const at = row * CELLS;
    const start = cells[at + START];
    return {
      instrumentId: bytes.toString('utf8', start + cells[at + KEY], start + cells[at + KEY_END]),
      emm: cells[at + EMM],
      channel: cells[at + CHANNEL],
      tradingDay: cells[at + DAY],
      partition: cells[at + PARTITION],
      offset: wide[row * WIDE_CELLS + OFFSET],
      term: wide[row * WIDE_CELLS + TERM],
      changed: cells[at + FLAGS] & CHANGED,
      isIndexed: (cells[at + FLAGS] & INDEXED) !== 0,
      bytes,
      start,
      end: start + cells[at + LENGTH],
    };
  }

  private find({ bytes, valueStart, keyEnd }: BatchCursor, hash: number, emm: number): number {
    const { cells, buckets, bytes: held } = this;
    for (let row = buckets[hash & (buckets.length - 1)]; row !== NONE; row = cells[row * CELLS + NEXT]) {
      const at = row * CELLS;
      if (cells[at + HASH] !== hash || cells[at + EMM] !== emm) continue;
      let from = valueStart;
      for (let to = cells[at + START]; from < keyEnd && bytes[from] === held[to]; to++) from++;
      if (from === keyEnd) return row;
    }
    return NONE;
  }

  private add(hash: number, emm: number): number {
    if (this.size >= this.limit) return NONE;
    const row = this.freeRows.pop() ?? this.rows++;
    if (row === this.buckets.length) {
      const { cells } = this;
      this.cells = new Int32Array(2 * cells.length);
      this.cells.set(cells);
      this.wide = new Float64Array(this.cells.buffer);
      this.link();
    }
    this.cells[row * CELLS + HASH] = hash;
    this.cells[row * CELLS + EMM] = emm;
    this.chain(row);
    this.size++;
    return row;
  }

  /** Makes the buckets afresh, one for each row that there is room for. */
  private link(): void {
    const { cells } = this;
    this.buckets = new Int32Array(cells.length / CELLS);
    for (let row = 1; row < this.rows; row++) if (cells[row * CELLS + LENGTH] > 0) this.chain(row);
  }

  private chain(row: number): void {
    const { cells, buckets } = this;
    const bucket = cells[row * CELLS + HASH] & (buckets.length - 1);
    cells[row * CELLS + NEXT] = buckets[bucket];
    buckets[bucket] = row;
  }

  private copy(at: number, { view: batch, valueStart, valueEnd }: BatchCursor): void {
    const { cells } = this;
    const length = valueEnd - valueStart;
    if (length > cells[at + ROOM]) {
      const room = length + SLACK_BYTES;
      cells[at + ROOM] = 0;
      if (this.used + room > this.bytes.length) this.compact(room);
      cells[at + START] = this.used;
      cells[at + ROOM] = room;
      this.used += room;
    }
    const { view } = this;
    const start = cells[at + START];
    // For the hundred bytes of a BBO, a loop is quicker than a call into Node. An event has more than four.
    for (let by = 0; by < length - 4; by += 4) view.setInt32(start + by, batch.getInt32(valueStart + by, true), true);
    view.setInt32(start + length - 4, batch.getInt32(valueEnd - 4, true), true);
    cells[at + LENGTH] = length;
  }

  /** Moves the values that are in use to a buffer with as much again to spare, which costs nothing until it is used. */
  private compact(needed: number): void {
    const { cells, bytes } = this;
    let live = needed;
    for (let row = 1; row < this.rows; row++) live += cells[row * CELLS + ROOM];
    this.bytes = Buffer.allocUnsafeSlow(2 * live);
    this.view = new DataView(this.bytes.buffer);
    this.used = 0;
    for (let at = CELLS; at < this.rows * CELLS; at += CELLS) {
      const start = cells[at + START];
      cells[at + START] = this.used;
      this.used += bytes.copy(this.bytes, this.used, start, start + cells[at + ROOM]);
    }
  }
}
