import type { EventBatch } from '@tickbridge/events';
import { KafkaError } from '@tickbridge/kafka';
import { type Checkpoint, encodeCheckpoint, LEDGER_FORMAT } from './checkpoint';
import type { GroupLog, LedgerEntry, Sent } from '../log/group-log';
import { LedgerView } from './ledger-view';

/** How long a dead writer's open transaction may hide a claim. Kafka aborts one within about 15 s. */
export const LEDGER_WAIT_MILLIS = 30_000;
const POLL_MILLIS = 250;
const MARK = 'mark:';

/** What one transaction writes. */
export interface Transaction {
  readonly batches: readonly EventBatch[];
  readonly entries: readonly LedgerEntry[];
  readonly checkpoint: Checkpoint;
}

/** A group's ledger, as far as this run has read or written it. */
export class Ledger extends LedgerView {
  /** The channels that its claims name. */
  intent: () => number[] | undefined = () => undefined;
  private hasClaimed = false;

  /** `isShared`: every replay writes to this ledger, each under keys of its own. */
  constructor(
    private readonly log: GroupLog,
    private readonly run: string,
    private readonly isShared: boolean,
  ) {
    super(log, null, isShared ? `:${run}` : '');
  }

  marks(): Map<string, string> {
    const marks = [...this.entries].filter(([key]) => key.startsWith(MARK));
    return new Map(marks.map(([key, value]) => [key.slice(MARK.length), value]));
  }

  /** The entries that store these batches' marks. */
  markEntries(batches: readonly EventBatch[]): LedgerEntry[] {
    const marks = new Map(this.isShared ? [] : batches.flatMap(({ marks = [] }) => [...marks]));
    return [...marks].map(([key, value]) => [MARK + key, value]);
  }

  /** Fences every other writer. Whatever they committed lies before the claim, so reading up to it misses nothing. */
  async claim(): Promise<void> {
    const { log, run } = this;
    const claim = JSON.stringify({ format: LEDGER_FORMAT, run, channels: this.intent() });
    const offset = await log.claim([this.keys.claim, claim]);
    // A new replay has no past, so it need not read the others' records, nor wait for their transactions.
    if (this.isShared && !this.hasClaimed) this.position = offset + 1;
    else if ((this.position !== null && this.position > offset) || !(await this.isUnbroken())) this.forget();
    this.hasClaimed = true;
    for (let waited = 0; (this.position ?? 0) <= offset;) {
      const before = this.position;
      await this.readPage(POLL_MILLIS);
      waited = this.position === before ? waited + POLL_MILLIS : 0;
      if (waited >= LEDGER_WAIT_MILLIS) {
        throw new KafkaError(`An open transaction holds topic ${log.ledgerName} at offset ${this.position}`);
      }
    }
  }

  send({ batches, entries, checkpoint }: Transaction): Promise<Sent> {
    return this.log.send(batches, [...entries, [this.keys.checkpoint, encodeCheckpoint(checkpoint).toString()]]);
  }

  /** Whether its last checkpoint is the one that was sent. Idle checkpoints differ only in their place. */
  endsWith({ ledgerOffset }: Sent): boolean {
    return this.checkpoint !== null && this.checkpointOffset === ledgerOffset;
  }

  /** Nobody else wrote between this run's claim and its commit, so the leader need not read the ledger. */
  committed({ entries, checkpoint }: Transaction, { ledgerOffset }: Sent): void {
    for (const [key, value] of entries) this.set(key, value);
    this.checkpoint = checkpoint;
    this.claimant = null;
    this.checkpointOffset = ledgerOffset;
    this.position = ledgerOffset + 1;
  }
}
