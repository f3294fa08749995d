import type { EventBatch, PacketRange } from '@tickbridge/events';
import { inheritanceOf } from './event-filter';
import type { Covers } from './published-ranges';
import type { Shedder } from './shedder';
import { coveredSegments, uncovered } from './spool/covered-segments';
import { Pager } from './spool/pager';
import { costOf, folded, type Segment, SegmentList } from './spool/segment';
import type { Spool } from './spool/spool';

export const QUEUE_BYTES = 256 * 1024 * 1024;
/** A segment closes at this size, or at a sixteenth of the limit. It bounds the work that is done in one go. */
export const SEGMENT_BYTES = 2 * 1024 * 1024;
/** Books are restated once the queue is down to this share of its limit, which leaves room for their images. */
const ROOM_AGAIN = 0.25;
/** State on disk takes time to drop, so with a spool the shedding aims for this share of the limit. */
const SHED_AHEAD = 0.75;

export interface QueueStats {
  /** In memory and on disk. */
  queuedBatches: number;
  /** In memory. */
  queuedBytes: number;
  /** What the spool's files take. */
  spooledBytes: number;
  /** Reads, writes and deletions that failed. */
  spoolFaults: number;
  droppedFacts: number;
  droppedState: number;
  shedding: boolean;
}

export interface Taken {
  batches: EventBatch[];
  /** Those of them that are inherited. */
  inherited: Set<EventBatch>;
  /** Nothing is left behind. */
  isAll: boolean;
}

export interface BatchQueueOptions {
  /** For what is in memory. */
  limitBytes: number;
  spool?: Spool;
  shedder: Shedder;
  onFull(): void;
  /** State was dropped, and there is room again. */
  onRoom(): void;
  /** A read from disk has ended, so `isReady` may have changed. */
  onReady?(): void;
}

/**
 * The batches that await their commit, in memory and in the spool if there is one. When it is full it sheds: from some
 * segment on, called the cut, it keeps only facts. The cut moves back as more room is needed, so what is kept of the
 * state is always its beginning. New facts are dropped only when no state is left to drop.
 */
export class BatchQueue {
  private readonly list = new SegmentList((segment) => this.pager?.dropFiles(segment));
  private readonly pager: Pager | null = null;
  /** How many segments are held whole, and how many batches of the next. */
  private held = { segments: 0, batches: 0 };
  /** The place of the first segment that keeps only facts. Null unless shedding. */
  private cut: number | null = null;
  private closing: Promise<boolean> | null = null;
  /** The last `dropCovered`, for the segments that it could not look into. */
  private covered: { covers: Covers; belowId: number } = { covers: () => false, belowId: 0 };
  private readonly shedder: Shedder;
  private readonly segmentBytes: number;

  constructor(private readonly options: BatchQueueOptions) {
    this.shedder = options.shedder;
    this.segmentBytes = Math.min(SEGMENT_BYTES, options.limitBytes / 16);
    const { spool } = options;
    if (spool === undefined) return;
    this.pager = new Pager({
      ...options,
      spool,
      list: this.list,
      onLoaded: (segment, batches) => this.fill(segment, batches),
      onStateLost: ({ id }) => this.moveCutBack((segment) => segment.id >= id),
      onReady: () => options.onReady?.(),
    });
    this.pager.wake();
  }

  /** In memory. */
  get bytes(): number {
    return this.list.residentCost;
  }

  get length(): number {
    return this.list.batches;
  }

  get isShedding(): boolean {
    return this.cut !== null;
  }

  /** Nothing is left to publish. */
  get isEmpty(): boolean {
    return this.list.all.length === 0 && !this.shedder.hasUnreported && this.cut === null;
  }

  /** False while it is empty, and while its head is being read from disk. */
  get isReady(): boolean {
    return !this.isEmpty && this.list.all[0]?.batches !== null;
  }

  /** Some of it was queued before the last `keepFactsOnly`, or by an earlier run. */
  get hasInherited(): boolean {
    return this.list.all.some(({ isInherited }) => isInherited);
  }

  /** An empty queue takes a batch of any size. */
  hasRoomFor(batch: EventBatch): boolean {
    return this.bytes === 0 || this.bytes + costOf(batch) <= this.options.limitBytes;
  }

  push(batch: EventBatch): void {
    this.admit(this.pager?.withoutRecovered(batch) ?? batch);
    if (this.list.all.at(-1)?.isOpen && this.list.doomed.size === 0) this.pager?.keepTicking();
    else this.pager?.wake();
  }

  /** Holds the oldest batches, up to a size but at least one if it is ready, unchanged until `remove` or `release`. */
  take(maxBytes: number): Taken {
    const { cut, shedder } = this;
    const { all } = this.list;
    // A STALE goes at the cut: after the last of its book's events, and before the trades that the book has missed.
    const end = cut === null || cut === 0 ? Infinity : cut;
    if (end === Infinity && shedder.hasUnreported && (!all[0]?.isNotice || shedder.books.hasUnreported)) {
      this.insertNotice(0);
    }
    const batches: EventBatch[] = [];
    const inherited = new Set<EventBatch>();
    const held = (this.held = { segments: 0, batches: 0 });
    for (let size = 0; held.segments < Math.min(all.length, end); held.segments++, held.batches = 0) {
      const segment = all[held.segments];
      if (segment.batches === null) break;
      for (const batch of segment.batches) {
        size += costOf(batch);
        if (batches.length > 0 && size > maxBytes) return { batches, inherited, isAll: false };
        segment.isOpen = false;
        segment.isPinned = true;
        batches.push(batch);
        if (segment.isInherited) inherited.add(batch);
        held.batches++;
      }
    }
    return { batches, inherited, isAll: held.segments === all.length && !shedder.hasUnreported };
  }

  /** The held batches are committed. Returns them, and keeps nothing of their bytes. */
  remove(): EventBatch[] {
    const { list, held, shedder } = this;
    const removed = list.all.slice(0, held.segments).flatMap(({ batches }) => batches ?? []);
    list.removeFirst(held.segments);
    if (held.batches > 0) {
      const batches = list.all[0].batches ?? [];
      list.fill(list.all[0], batches.slice(held.batches));
      for (let at = 0; at < held.batches; at++) removed.push(batches[at]);
    }
    for (const batch of removed) shedder.tally.published(batch);
    if (this.cut !== null) this.cut = Math.max(0, this.cut - held.segments);
    this.release();
    this.pager?.wake();
    if (this.cut !== 0 || !this.hasRoomAgain || list.doomed.size > 0) return removed;
    if (shedder.hasUnreported) this.insertNotice(0);
    list.seal();
    this.cut = null;
    this.options.onRoom();
    return removed;
  }

  /** They are not. */
  release(): void {
    this.held = { segments: 0, batches: 0 };
  }

  /**
   * Releases, then drops the batches whose packets another run has published, wherever they are. A batch that names no
   * packet goes with a later one that is covered. What is left has holes, so `keepFactsOnly` must come before
   * the next `take`.
   */
  dropCovered(covers: Covers): void {
    const { list, cut } = this;
    this.release();
    this.covered = { covers, belowId: list.nextId };
    this.shedder.tally.forgetCovered(covers);
    const covered = coveredSegments(list, covers);
    if (cut !== null) this.cut = list.all.slice(0, cut).filter((segment) => !covered.has(segment)).length;
    list.removeAll(covered);
    if (cut !== null && this.hasRoomAgain) this.keepFactsOnly();
    this.pager?.wake();
  }

  /**
   * For a takeover. Releases, then forgets all queued state and heartbeats, and that any state was ever dropped. It
   * tells nobody: the caller restates every book before it queues any change.
   */
  keepFactsOnly(): void {
    this.release();
    this.cut = null;
    this.shedder.forgetLostState();
    for (const segment of this.list.all) {
      Object.assign(segment, { isOpen: false, isInherited: true, state: 'gone' });
      this.pager?.dropState(segment);
      if (segment.batches !== null) this.fill(segment, segment.batches);
    }
    this.pager?.wake();
  }

  /** The packets whose facts it holds, oldest first, without reading the disk. Some may be covered already. */
  *heldPackets(): Iterable<PacketRange> {
    for (const { batches, summary } of this.list.all) {
      for (const { packets } of batches ?? (summary === null ? [] : [summary])) yield* packets;
    }
  }

  stats(): QueueStats {
    const { facts, state } = this.shedder.tally.totals;
    return {
      queuedBatches: this.length,
      queuedBytes: this.bytes,
      spooledBytes: this.options.spool?.bytes ?? 0,
      spoolFaults: this.options.spool?.faults ?? 0,
      droppedFacts: facts,
      droppedState: state,
      shedding: this.isShedding,
    };
  }

  /** Ends its use. True if no fact is lost by that: the queue is empty, or the spool has them for the next start. */
  close(): Promise<boolean> {
    if (this.pager === null) return Promise.resolve(this.isEmpty);
    if (this.shedder.hasUnreported) this.insertNotice(this.list.all.length);
    return (this.closing ??= this.pager.close());
  }

  private get hasRoomAgain(): boolean {
    return this.list.cost <= ROOM_AGAIN * this.options.limitBytes;
  }

  private admit(batch: EventBatch): void {
    if (this.cut === null && this.hasRoomFor(batch)) {
      this.append(this.shedder.sendable(batch));
      if (this.shedder.books.hasUnreported) this.insertNotice(this.list.all.length);
      return;
    }
    if (this.cut === null) this.options.onFull();
    const facts = this.shedder.withoutState(batch);
    this.moveCutBack(() => !this.hasRoomFor(facts));
    if (this.pager !== null && this.bytes > SHED_AHEAD * this.options.limitBytes && this.list.doomed.size === 0) {
      // One segment at a time, so that no push takes long and no more goes than must.
      let steps = 0;
      this.moveCutBack(() => steps++ === 0);
    }
    if (facts.count === 0 && this.foldIntoLast(facts)) return;
    // Its packets go unrecorded too, so the ledger never claims facts that were not published.
    if (this.hasRoomFor(facts)) this.append(facts);
    else this.shedder.dropWhole(facts);
  }

  private moveCutBack(isNeeded: (segment: Segment) => boolean): void {
    const { all } = this.list;
    const firstFree = this.held.segments + Math.min(this.held.batches, 1);
    if (this.cut === null) this.list.seal();
    this.cut ??= all.length;
    while (this.cut > firstFree && isNeeded(all[this.cut - 1])) this.shed(all[--this.cut]);
  }

  private shed(segment: Segment): void {
    if (segment.isNotice || segment.state !== 'kept') return;
    if (segment.batches === null) {
      segment.state = 'doomed';
      this.list.doomed.add(segment);
      return;
    }
    segment.state = 'gone';
    this.pager?.dropState(segment);
    this.list.fill(segment, folded(segment.batches.map((batch) => this.shedder.withoutState(batch))));
  }

  private fill(segment: Segment, batches: EventBatch[]): void {
    if (!segment.isInherited) return this.list.fill(segment, batches);
    const { covers, belowId } = this.covered;
    this.list.fill(segment, folded((segment.id < belowId ? uncovered(batches, covers) : batches).map(inheritanceOf)));
  }

  private append(batch: EventBatch): void {
    const { list } = this;
    let last = list.all.at(-1);
    if (!last?.isOpen) {
      last = list.insert(list.all.length);
      if (this.cut !== null) last.state = 'gone';
    }
    list.append(last, batch);
    if (last.cost >= this.segmentBytes) this.list.seal();
  }

  private foldIntoLast(empty: EventBatch): boolean {
    if (empty.packets.length === 0) return true;
    const segment = this.list.all.at(-1);
    const last = segment?.batches?.at(-1);
    if (!segment?.isOpen || last === undefined) return false;
    const [both] = folded([last, empty]);
    if (both.packets.length > last.packets.length && this.bytes >= this.options.limitBytes) return false;
    this.list.replaceLast(segment, both);
    if (segment.cost >= this.segmentBytes) this.list.seal();
    return true;
  }

  private insertNotice(at: number): void {
    const segment = Object.assign(this.list.insert(at), { isOpen: false, isNotice: true, isPinned: true });
    this.list.append(segment, this.shedder.notice());
  }
}
