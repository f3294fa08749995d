import type { EventBatch, PacketRange } from '@tickbridge/events';
import type { Loss } from '../drop-tally';

/** What a batch's objects cost, counted so that a flood of tiny batches is bounded too. */
export const BATCH_OVERHEAD_BYTES = 384;
export const RANGE_OVERHEAD_BYTES = 96;

export type FileKind = 'facts' | 'whole';

export interface SegmentFile {
  readonly name: string;
  /** Of its batches. */
  readonly length: number;
  readonly cost: number;
  readonly diskBytes: number;
  /** What this description takes in memory. */
  readonly indexBytes: number;
  /** What to say if it cannot be read back. */
  readonly loss: Loss;
}

/** What stays in memory of a segment that has files. */
export interface SegmentSummary {
  readonly packets: readonly PacketRange[];
  /** Its last batch names no packet. */
  readonly endsBare: boolean;
}

/** Consecutive batches of the queue, which go to disk, come back and lose their state together. */
export class Segment {
  /** Null while they are on disk only. */
  batches: EventBatch[] | null = [];
  length = 0;
  cost = 0;
  /** Only the queue's last segment may be open to more batches. */
  isOpen = true;
  /** Doomed state is on disk and will not be published, but has yet to be read and counted. */
  state: 'kept' | 'doomed' | 'gone' = 'kept';
  /** The queue's own STALE and DROPPED events, which are never shed. */
  isNotice = false;
  /** It must stay in memory, since its files would bring back batches that have been taken. */
  isPinned = false;
  /** Queued before a takeover, or by an earlier process. */
  isInherited = false;
  isRemoved = false;
  /** Set as its first file is begun. */
  summary: SegmentSummary | null = null;
  readonly files: Record<FileKind, SegmentFile | null> = { facts: null, whole: null };

  constructor(readonly id: number) {}
}

/** The queue's segments, oldest first, and their totals. */
export class SegmentList {
  all: Segment[] = [];
  readonly doomed = new Set<Segment>();
  nextId = 1;
  batches = 0;
  /** Of all batches, and of those in memory. */
  cost = 0;
  residentCost = 0;

  constructor(private readonly onRemoved: (segment: Segment) => void) {}

  insert(at: number): Segment {
    const segment = new Segment(this.nextId++);
    if (at === this.all.length) this.seal();
    this.all.splice(at, 0, segment);
    return segment;
  }

  seal(): void {
    const last = this.all.at(-1);
    if (last !== undefined) last.isOpen = false;
  }

  append(segment: Segment, batch: EventBatch): void {
    segment.batches?.push(batch);
    this.resize(segment, 1, costOf(batch));
  }

  replaceLast(segment: Segment, batch: EventBatch): void {
    const last = segment.batches?.pop();
    if (last !== undefined) this.resize(segment, -1, -costOf(last));
    this.append(segment, batch);
  }

  fill(segment: Segment, batches: EventBatch[]): void {
    this.resize(segment, -segment.length, -segment.cost);
    segment.batches = batches;
    this.resize(segment, batches.length, costOfAll(batches));
  }

  /** Lets go of the batches, which still count as queued. */
  evict(segment: Segment): void {
    if (segment.batches !== null) this.residentCost -= segment.cost;
    segment.batches = null;
  }

  resize(segment: Segment, batches: number, cost: number): void {
    segment.length += batches;
    segment.cost += cost;
    this.batches += batches;
    this.cost += cost;
    if (segment.batches !== null) this.residentCost += cost;
  }

  removeFirst(count: number): void {
    for (const segment of this.all.splice(0, count)) this.retire(segment);
  }

  removeAll(segments: ReadonlySet<Segment>): void {
    this.all = this.all.filter((segment) => !segments.has(segment));
    for (const segment of segments) this.retire(segment);
  }

  private retire(segment: Segment): void {
    this.fill(segment, []);
    segment.isRemoved = true;
    this.onRemoved(segment);
  }
}

export function costOf({ bytes, packets }: EventBatch): number {
  return bytes.length + BATCH_OVERHEAD_BYTES + packets.length * RANGE_OVERHEAD_BYTES;
}

export function costOfAll(batches: readonly EventBatch[]): number {
  return batches.reduce((sum, batch) => sum + costOf(batch), 0);
}

export function summaryOf(batches: readonly EventBatch[]): SegmentSummary {
  return { packets: joined(batches.flatMap(({ packets }) => packets)), endsBare: !batches.at(-1)?.packets.length };
}

/** A batch that has lost every event still names its packets. Kept apart, such batches would crowd out facts. */
export function folded(batches: readonly EventBatch[]): EventBatch[] {
  const kept: EventBatch[] = [];
  for (let at = 0, end = 1; at < batches.length; at = end++) {
    while (batches[end]?.count === 0) end++;
    const batch = end === at + 1 ? batches[at] : { ...batches[at], packets: summaryOf(batches.slice(at, end)).packets };
    if (batch.count > 0 || batch.packets.length > 0) kept.push(batch);
  }
  return kept;
}

type Times = NonNullable<PacketRange['sent']>;

function joined(ranges: readonly PacketRange[]): PacketRange[] {
  const all: PacketRange[] = [];
  const latest = new Map<number, PacketRange>();
  for (const range of ranges) {
    const open = latest.get(range.channel);
    if (open?.last === range.first - 1 && open.tradingDay === range.tradingDay && open.epoch === range.epoch) {
      open.last = range.last;
      if (open.sent !== undefined) open.sent = range.sent && joinedTimes(open.sent, range.sent);
      continue;
    }
    const copy = { ...range };
    all.push(copy);
    latest.set(range.channel, copy);
  }
  return all;
}

function joinedTimes(first: Times, next: Times): Times {
  const earliest = Math.min(first.earliest ?? first.from, next.earliest ?? next.from);
  return { from: first.from, until: next.until, ...(earliest < first.from && { earliest }) };
}
