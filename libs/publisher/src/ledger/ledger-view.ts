import { z } from 'zod';
import { type Checkpoint, decodeCheckpoint } from './checkpoint';
import type { GroupLog } from '../log/group-log';
import { BookTable } from './book-table';

export type LedgerReader = Pick<GroupLog, 'ledgerName' | 'read'>;

/** `channels` are those that a live run means to publish. */
const CLAIM = z.object({ run: z.string(), channels: z.array(z.int()).optional() });
export type Claim = z.output<typeof CLAIM>;

/** What a group's ledger says, as far as it has been read. */
export class LedgerView {
  checkpoint: Checkpoint | null = null;
  /** The last claim since that checkpoint, if there is one. */
  claimant: Claim | null = null;
  readonly books = new BookTable();
  /** Every other key, such as the marks. */
  readonly entries = new Map<string, string>();
  checkpointOffset = Infinity;
  protected readonly keys: { claim: string; checkpoint: string };

  /** From a `position`, it misses the entries before it. Replays share a ledger, each under a `keySuffix` of its own. */
  constructor(
    private readonly reader: LedgerReader,
    public position: number | null = null,
    private readonly keySuffix = '',
  ) {
    this.keys = { claim: `claim${keySuffix}`, checkpoint: `checkpoint${keySuffix}` };
  }

  /** Reads all that can be read now. If that is nothing, it waits so long for more. */
  async read(waitMillis = 0): Promise<void> {
    for (let wait = waitMillis; !(await this.readPage(wait));) wait = 0;
  }

  /** Whether the last checkpoint is still in its place. The topic may have been cut back, and have grown again. */
  protected async isUnbroken(): Promise<boolean> {
    const { checkpoint, checkpointOffset } = this;
    if (checkpoint === null) return true;
    const record = (await this.reader.read(checkpointOffset, 0))?.records[0];
    if (record?.offset !== checkpointOffset || record.key !== this.keys.checkpoint || !record.value) return false;
    const { run, term, batch } = this.decode(record.value, record.offset);
    return run === checkpoint.run && term === checkpoint.term && batch === checkpoint.batch;
  }

  /** True at the end. */
  protected async readPage(waitMillis: number): Promise<boolean> {
    const { keys, reader } = this;
    const page = await reader.read(this.position, waitMillis);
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
      else if (key === keys.claim) this.claimant = claimOf(value);
      else if (this.keySuffix === '') this.set(key, value && value.toString());
    }
    this.position = page.next;
    return page.isAtEnd;
  }

  protected set(key: string, value: string | null): void {
    if (this.books.set(key, value)) return;
    if (value === null) this.entries.delete(key);
    else this.entries.set(key, value);
  }

  protected forget(): void {
    this.position = this.checkpoint = this.claimant = null;
    this.books.clear();
    this.entries.clear();
  }

  private decode(checkpoint: Buffer, offset: number): Checkpoint {
    return decodeCheckpoint(checkpoint, `offset ${offset} of topic ${this.reader.ledgerName}`);
  }
}

/** One that cannot be read is still a sign of life. */
function claimOf(value: Buffer | null): Claim {
  try {
    return CLAIM.parse(JSON.parse(String(value)));
  } catch {
    return { run: 'unknown' };
  }
}
