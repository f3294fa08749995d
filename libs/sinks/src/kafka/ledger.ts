import type { EventBatch } from '@tickbridge/events';
import { KafkaError } from '@tickbridge/kafka';
import { type Checkpoint, decodeCheckpoint, encodeCheckpoint, LEDGER_FORMAT } from './checkpoint';
import type { GroupLog, LedgerEntry, Sent } from './group-log';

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

/** What a group's ledger says, as far as this run has read or written it. */
export class Ledger {
  checkpoint: Checkpoint | null = null;
  /** The run that has claimed the group since that checkpoint, if one has. */
  claimant: string | null = null;
  /** Every other key: marks and books. */
  readonly entries = new Map<string, string>();
  private position: number | null = null;
  private checkpointOffset = Infinity;
  private hasClaimed = false;
  private readonly keys: { claim: string; checkpoint: string };

  /** `isShared`: every replay writes to this ledger, each under keys of its own. */
  constructor(
    private readonly log: GroupLog,
    private readonly run: string,
    private readonly isShared: boolean,
  ) {
    const suffix = isShared ? `:${run}` : '';
    this.keys = { claim: `claim${suffix}`, checkpoint: `checkpoint${suffix}` };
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

  /** Reads all that can be read now. If that is nothing, it waits so long for more. */
  async read(waitMillis = 0): Promise<void> {
    for (let wait = waitMillis; !(await this.readPage(wait));) wait = 0;
  }

  /** Fences every other writer. Whatever they committed lies before the claim, so reading up to it misses nothing. */
  async claim(): Promise<void> {
    const { log, run } = this;
    const offset = await log.claim([this.keys.claim, JSON.stringify({ format: LEDGER_FORMAT, run })]);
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

  /** Whether the last checkpoint is still in its place. The topic may have been cut back, and have grown again. */
  private async isUnbroken(): Promise<boolean> {
    const { checkpoint, checkpointOffset } = this;
    if (checkpoint === null) return true;
    const record = (await this.log.read(checkpointOffset, 0))?.records[0];
    if (record?.offset !== checkpointOffset || record.key !== this.keys.checkpoint || !record.value) return false;
    const { run, term, batch } = this.decode(record.value, record.offset);
    return run === checkpoint.run && term === checkpoint.term && batch === checkpoint.batch;
  }

  private decode(checkpoint: Buffer, offset: number): Checkpoint {
    return decodeCheckpoint(checkpoint, `offset ${offset} of topic ${this.log.ledgerName}`);
  }

  /** True at the end. */
  private async readPage(waitMillis: number): Promise<boolean> {
    const { keys, log } = this;
    const page = await log.read(this.position, waitMillis);
    if (page === null) {
      this.forget();
      return false;
    }
    const last = page.records.findLast(({ key }) => key === keys.checkpoint);
    if (last !== undefined) {
      this.checkpoint = last.value && this.decode(last.value, last.offset);
      this.checkpointOffset = last.offset;
    }
    for (const { key, value } of page.records) {
      if (key === keys.checkpoint) this.claimant = null;
      else if (key === keys.claim) this.claimant = runOf(value);
      else if (!this.isShared) this.set(key, value && value.toString());
    }
    this.position = page.next;
    return page.isAtEnd;
  }

  private set(key: string, value: string | null): void {
    if (value === null) this.entries.delete(key);
    else this.entries.set(key, value);
  }

  private forget(): void {
    this.position = this.checkpoint = this.claimant = null;
    this.entries.clear();
  }
}

/** A claim is only a sign of life, so one that cannot be read is no error. */
function runOf(claim: Buffer | null): string {
  return /"run":"([^"]*)"/.exec(String(claim))?.[1] ?? 'unknown';
}
