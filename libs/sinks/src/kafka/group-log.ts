import type { BatchCursor, EventBatch } from '@tickbridge/events';
import type { Checkpoint } from './checkpoint';

/** Where a batch's events are in Kafka, one entry an event. An event that was not sent has offset -1. */
export interface Positions {
  partitions: Int32Array;
  offsets: Float64Array;
}

export interface Transaction {
  readonly batches: readonly EventBatch[];
  /** True for an event that must not be sent. */
  readonly leaveOut: (event: BatchCursor) => boolean;
  readonly checkpoint: Checkpoint;
}

/** All that the publisher needs of Kafka, so that a model can stand in for it. After any rejection, claim again. */
export interface GroupLog {
  /** The last checkpoint that is readable now. It disturbs no leader, and may be behind. */
  peek(): Promise<Checkpoint | null>;
  /** Fences every other writer and settles any open transaction. Returns the last checkpoint committed before that. */
  claim(): Promise<Checkpoint | null>;
  /** The marks that were committed before the last claim. */
  marks(): Promise<Map<string, string>>;
  /** Opens a transaction and writes it. The positions, one for each batch, hold if it is committed. */
  send(transaction: Transaction): Promise<Positions[]>;
  /** If this rejects, only the next claim tells whether the transaction was committed. */
  commit(): Promise<void>;
  /** Calls in flight reject. */
  close(): void;
}
