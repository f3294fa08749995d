import type { GroupLog } from '../log/group-log';
import { type LedgerReader, LedgerView } from '../ledger/ledger-view';

/** How many offsets from a ledger's end its last checkpoint is first looked for. */
const TAIL_OFFSETS = 16;

export interface PeerLedger extends LedgerReader {
  /** Its first offset, and the one after its last record, committed or not. */
  span(): Promise<{ start: number; end: number }>;
}

/** The ledgers of all who write under one prefix, so that a model can stand in for them. */
export interface LedgerDirectory {
  /** Every group that has a ledger. One whose claim is committed is never missing. */
  groups(): Promise<string[]>;
  ledgerOf(group: string): PeerLedger;
  /** Whether a replay has ever claimed. */
  hasReplays(): Promise<boolean>;
  close(): void;
}

export interface PrefixLedgers extends LedgerDirectory {
  /** Writes as one of that group's replicas would. */
  join(group: string): Promise<GroupLog>;
}

/** Reads only so much of a ledger as holds its last checkpoint. */
export async function readTail(log: PeerLedger): Promise<LedgerView> {
  const { start, end } = await log.span();
  for (let back = TAIL_OFFSETS; ; back *= 8) {
    const tail = new LedgerView(log, Math.max(start, end - back));
    await tail.read();
    if (tail.checkpoint !== null || end - back <= start) return tail;
  }
}
