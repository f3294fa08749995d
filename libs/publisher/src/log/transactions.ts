import type { EventBatch } from '@tickbridge/events';
import type { EndedTransaction, Place, TransactionStart } from '@tickbridge/kafka';
import type { GroupLog, LedgerRecord, Positions } from './group-log';

export interface PlacedRecord extends Place {
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  /** Now, if left out. */
  readonly timestamp?: number;
}

/**
 * One transactional id's requests, as a broker answers them, so that a model can stand in for it. A write opens a
 * transaction if need be. After any failure, only `newEpoch` and the reads work.
 */
export interface Transactions extends Pick<GroupLog, 'ledgerName' | 'writer' | 'read' | 'takeThrottle' | 'close'> {
  /** Fences every other writer, and has the coordinator end its transaction. Refused while a partition has no leader. */
  newEpoch(): Promise<void>;
  writeEvents(batches: readonly EventBatch[]): Promise<{ starts: TransactionStart[]; positions: Positions[] }>;
  write(records: readonly PlacedRecord[]): Promise<{ starts: TransactionStart[]; offsets: number[] }>;
  /** Resolves once the coordinator is done. Its markers also go to `others`, and end what is open there. */
  end(verdict: 'commit' | 'abort', others?: readonly Place[]): Promise<void>;
  /** Asks the partitions' own leaders; by default, all of the group's. Refused once a later epoch has been there. */
  openAmong(places?: readonly Place[]): Promise<TransactionStart[]>;
  /** In their order. None may be open. */
  endedAt(starts: readonly TransactionStart[]): Promise<EndedTransaction[]>;
  /** Committed or not. */
  lastLedgerRecord(): Promise<LedgerRecord | null>;
}
