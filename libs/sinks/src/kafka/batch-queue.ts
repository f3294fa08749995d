import type { EventBatch, PacketRange } from '@tickbridge/events';
import type { Shedder } from './shedder';

export const QUEUE_BYTES = 256 * 1024 * 1024;
/** What a batch's objects cost, counted so that a flood of tiny batches is bounded too. */
const BATCH_OVERHEAD_BYTES = 384;
const RANGE_OVERHEAD_BYTES = 96;
/** Books are restated once the queue is down to this share of its limit, which leaves room for their images. */
const ROOM_AGAIN = 0.25;

/** What the publisher needs of a queue. Batches stay at its head until they are known to be committed. */
export interface Backlog {
  /** Nothing is left to publish. */
  readonly isEmpty: boolean;
  /** Holds the oldest batches, up to a size but at least one, unchanged until `remove` or `release`. */
  take(maxBytes: number): { batches: EventBatch[]; isAll: boolean };
  /** The held batches are committed. */
  remove(): void;
  /** They are not. */
  release(): void;
  /** Kafka has lost what the queued state builds on: drops it, so that the books start afresh. */
  forgetState(): void;
}

export interface BatchQueueOptions {
  limitBytes: number;
  shedder: Shedder;
  onFull(): void;
  /** State was dropped, and there is room again. */
  onRoom(): void;
}

/**
 * The batches that await their commit, in memory. When it is full it sheds: from some batch on, called the cut, it
 * keeps only facts. The cut moves back as more room is needed, so what is kept of the state is always its beginning.
 * New facts are dropped only when no state is left to drop.
 */
export class BatchQueue implements Backlog {
  bytes = 0;
  private readonly batches: EventBatch[] = [];
  private readonly notices = new WeakSet<EventBatch>();
  private held = 0;
  /** The place of the first batch that keeps only facts. Null unless shedding. */
  private cut: number | null = null;
  private readonly shedder: Shedder;

  constructor(private readonly options: BatchQueueOptions) {
    this.shedder = options.shedder;
  }

  get length(): number {
    return this.batches.length;
  }

  get isShedding(): boolean {
    return this.cut !== null;
  }

  get isEmpty(): boolean {
    return this.batches.length === 0 && !this.shedder.hasUnreported && this.cut === null;
  }

  /** An empty queue takes a batch of any size. */
  hasRoomFor(batch: EventBatch): boolean {
    return this.batches.length === 0 || this.bytes + costOf(batch) <= this.options.limitBytes;
  }

  push(batch: EventBatch): void {
    if (this.cut === null && this.hasRoomFor(batch)) {
      this.insert(this.batches.length, this.shedder.sendable(batch));
      if (this.shedder.books.hasUnreported) this.insertNotice(this.batches.length);
      return;
    }
    if (this.cut === null) this.options.onFull();
    const facts = this.shedder.withoutState(batch);
    this.moveCutBack(() => !this.hasRoomFor(facts));
    if (facts.count === 0 && this.foldIntoLast(facts)) return;
    // Its packets go unrecorded too, so the ledger never claims facts that were not published.
    if (this.hasRoomFor(facts)) this.insert(this.batches.length, facts);
    else this.shedder.dropWhole(facts);
  }

  take(maxBytes: number): { batches: EventBatch[]; isAll: boolean } {
    const { batches, cut } = this;
    // A STALE goes at the cut: after the last of its book's events, and before the trades that the book has missed.
    const end = cut === null || cut === 0 ? Infinity : cut;
    const headIsNotice = batches.length > 0 && this.notices.has(batches[0]);
    if (end === Infinity && this.shedder.hasUnreported && (!headIsNotice || this.shedder.books.hasUnreported)) {
      this.insertNotice(0);
    }
    let count = 0;
    for (let size = 0; count < Math.min(batches.length, end); count++) {
      size += costOf(batches[count]);
      if (count > 0 && size > maxBytes) break;
    }
    this.held = count;
    return { batches: batches.slice(0, count), isAll: count === batches.length && !this.shedder.hasUnreported };
  }

  remove(): void {
    for (const batch of this.batches.splice(0, this.held)) {
      this.bytes -= costOf(batch);
      this.shedder.tally.published(batch);
    }
    if (this.cut !== null) this.cut = Math.max(0, this.cut - this.held);
    this.held = 0;
    if (this.cut !== 0 || this.bytes > ROOM_AGAIN * this.options.limitBytes) return;
    if (this.shedder.hasUnreported) this.insertNotice(0);
    this.cut = null;
    this.options.onRoom();
  }

  release(): void {
    this.held = 0;
  }

  forgetState(): void {
    this.moveCutBack(() => true);
  }

  private moveCutBack(isNeeded: () => boolean): void {
    let cut = this.cut ?? this.batches.length;
    while (cut > this.held && isNeeded()) {
      const batch = this.batches[--cut];
      if (!this.notices.has(batch)) this.replace(cut, this.shedder.withoutState(batch));
    }
    this.cut = cut;
  }

  /** A batch that has lost every event still names its packets. Kept apart, such batches would crowd out facts. */
  private foldIntoLast({ packets }: EventBatch): boolean {
    const at = this.batches.length - 1;
    if (at < Math.max(this.held, this.cut ?? Infinity) || this.notices.has(this.batches[at])) return false;
    const last = this.batches[at];
    const folded = { ...last, packets: joined(last.packets, packets) };
    if (folded.packets.length > last.packets.length && this.bytes >= this.options.limitBytes) return false;
    this.replace(at, folded);
    return true;
  }

  private insertNotice(at: number): void {
    const notice = this.shedder.notice();
    this.notices.add(notice);
    this.insert(at, notice);
  }

  private insert(at: number, batch: EventBatch): void {
    this.batches.splice(at, 0, batch);
    this.bytes += costOf(batch);
  }

  private replace(at: number, batch: EventBatch): void {
    this.bytes += costOf(batch) - costOf(this.batches[at]);
    this.batches[at] = batch;
  }
}

function costOf({ bytes, packets }: EventBatch): number {
  return bytes.length + BATCH_OVERHEAD_BYTES + packets.length * RANGE_OVERHEAD_BYTES;
}

function joined(earlier: readonly PacketRange[], later: readonly PacketRange[]): PacketRange[] {
  const all = [...earlier];
  for (const range of later) {
    const at = all.findLastIndex(({ channel }) => channel === range.channel);
    const { tradingDay, epoch, last } = all[at] ?? {};
    const follows = tradingDay === range.tradingDay && epoch === range.epoch && last === range.first - 1;
    if (follows) all[at] = { ...all[at], last: range.last };
    else all.push(range);
  }
  return all;
}
