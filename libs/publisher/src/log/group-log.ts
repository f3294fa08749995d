import type { EventBatch } from '@tickbridge/events';
import type { TransactionStart } from '@tickbridge/kafka';

/** Where a batch's events are in Kafka, one entry an event. */
export interface Positions {
  partitions: Int32Array;
  offsets: Float64Array;
}

/** A null value deletes its key. */
export type LedgerEntry = readonly [key: string, value: string | null];

export interface LedgerRecord {
  offset: number;
  key: string;
  value: Buffer | null;
}

export interface LedgerPage {
  /** Committed ones only. */
  records: LedgerRecord[];
  next: number;
  /** Nothing more can be read now. */
  isAtEnd: boolean;
}

export interface Sent {
  /** One for each batch. They hold if the transaction is committed. */
  positions: Positions[];
  /** That of the last ledger entry. */
  ledgerOffset: number;
  /** Where its events begin in each partition. */
  starts: readonly TransactionStart[];
}

/** All that the publisher needs of Kafka, so that a model can stand in for it. After a failed write, claim again. */
export interface GroupLog {
  /** For messages. */
  readonly ledgerName: string;
  /** How the records of this run's latest claim name their writer. */
  readonly writer?: string | null;
  /** From an offset, or from the start. It waits only while there is nothing new. Null if the offset is gone. */
  read(from: number | null, waitMillis: number): Promise<LedgerPage | null>;
  /** Fences every other writer, settles any open transaction, and commits the entry. Returns its offset. */
  claim(entry: LedgerEntry): Promise<number>;
  /** Writes one whole transaction. */
  send(batches: readonly EventBatch[], entries: readonly LedgerEntry[]): Promise<Sent>;
  /** Resolves once consumers can read all of it. If it rejects, only the ledger tells, after a claim, whether they can. */
  commit(): Promise<void>;
  /** After such a claim: false if part of the transaction had to be written again, so that its `Sent` does not hold. */
  isWhereSent(): Promise<boolean>;
  /** The longest pause, in milliseconds, that a broker has asked for since the last call. */
  takeThrottle(): number;
  /** Calls in flight reject. */
  close(): void;
}
