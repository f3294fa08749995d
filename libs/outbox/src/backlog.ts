import type { EventBatch, PacketRange } from '@tickbridge/events';

/** True if another run has published the facts of every packet in the range. */
export type Covers = (range: PacketRange) => boolean;

export interface BacklogStats {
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

/** What the publisher needs of a queue. Batches stay at its head until they are known to be committed. */
export interface Backlog {
  /** Nothing is left to publish. */
  readonly isEmpty: boolean;
  /** False while it is empty, and while its head is being read from disk. */
  readonly isReady: boolean;
  /** Some of it was queued before the last `keepFactsOnly`, or by an earlier run. */
  readonly hasInherited: boolean;
  /** Holds the oldest batches, up to a size but at least one if it is ready, unchanged until `remove` or `release`. */
  take(maxBytes: number): Taken;
  /** The held batches are committed. Returns them, and keeps nothing of their bytes. */
  remove(): EventBatch[];
  /** They are not. */
  release(): void;
  /**
   * Releases, then drops the batches whose packets another run has published, wherever they are. A batch that names no
   * packet goes with a later one that is covered. What is left has holes, so `keepFactsOnly` must come before
   * the next `take`.
   */
  dropCovered(covers: Covers): void;
  /**
   * For a takeover. Releases, then forgets all queued state and heartbeats, and that any state was ever dropped. It
   * tells nobody: the caller restates every book before it queues any change.
   */
  keepFactsOnly(): void;
  /** The packets whose facts it holds, oldest first, without reading the disk. Some may be covered already. */
  heldPackets(): Iterable<PacketRange>;
  stats(): BacklogStats;
  /** Ends its use. True if no fact is lost by that: the queue is empty, or the spool has them for the next start. */
  close(): Promise<boolean>;
}
