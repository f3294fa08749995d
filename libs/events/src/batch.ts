import type { Note } from './notes';

/** Consecutive real-time packets of one channel, day and epoch. Both ends are included. */
export interface PacketRange {
  readonly channel: number;
  readonly tradingDay: number;
  readonly epoch: number;
  readonly first: number;
  last: number;
  /** When the first and the last were sent, in milliseconds. Given where a packet does not name its epoch. */
  sent?: {
    from: number;
    until: number;
    /** Of any of them, if that is before `from`: a retransmitted packet's time may be an estimate. */
    earliest?: number;
  };
}

/** Encoded events in publishing order, as plain data. Each is a frame: a `FRAME` header, then the Avro value. */
export interface EventBatch {
  readonly bytes: Buffer;
  readonly count: number;
  /** The packets whose facts are all in this batch, including those that gave no event. */
  readonly packets: readonly PacketRange[];
  /** In the order of their events. Left out if there are none. */
  readonly notes?: readonly Note[];
  /** How far the source has come, by key; null deletes a key. Kafka commits them with the events, or not at all. */
  readonly marks?: ReadonlyMap<string, string | null>;
}

export const EMPTY_BATCH: EventBatch = { bytes: Buffer.alloc(0), count: 0, packets: [] };

/** Where batches go. */
export interface Sink {
  /** Takes the batch at once and never blocks: a live source cannot wait. The writer must not read its bytes again. */
  write(batch: EventBatch): void;
  /** True while a source that can wait, such as a file, should await `drained`. */
  readonly congested: boolean;
  /** Resolves once the sink is no longer congested; rejects if it has failed for good. */
  drained(): Promise<void>;
  /** Delivers all that it holds, then lets go of its resources. Rejects if anything could not be delivered. */
  close(): Promise<void>;
}
