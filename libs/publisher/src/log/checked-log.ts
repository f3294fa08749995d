import type { EventBatch } from '@tickbridge/events';
import { KafkaError, type Place, type TransactionStart } from '@tickbridge/kafka';
import type { GroupLog, LedgerEntry, LedgerPage, Sent } from './group-log';
import { decodeManifest, encodeManifest, type Manifest, MANIFEST_KEY } from './manifest';
import type { LogLevel } from '../commit/publisher';
import type { PlacedRecord, Transactions } from './transactions';

export interface CheckedLogOptions {
  /** Other writers share the ledger, and nobody succeeds this one, so its manifests are kept in memory. */
  isShared: boolean;
  onLog?(level: LogLevel, text: string): void;
}

/**
 * Makes transactions atomic where the broker does not. From Kafka 4.3 on, a coordinator skips the marker of a partition
 * that has no leader (KAFKA-20734). The records there stay open, and share the fate of the producer's next marker.
 *
 * - A commit counts once every partition's leader shows it ended, and no transaction begins before that. So only the
 *   last transaction can be unfinished, and an open part never mixes two.
 * - A transaction's last record is its manifest. From it, whoever takes the next epoch sees what became of each part.
 * - If any part is committed, the open ones are committed too, and any that was aborted is copied from the log.
 *   Otherwise all are aborted, and nobody has been told that they are published.
 */
export class CheckedLog implements GroupLog {
  /** The last transaction that this run wrote whole, until it is known to be whole in Kafka too. */
  private unfinished: Manifest | null = null;
  private lastSent: readonly TransactionStart[] = [];
  /** Of this epoch's last write. */
  private ledgerOffset = -1;

  constructor(
    private readonly kafka: Transactions,
    private readonly options: CheckedLogOptions,
  ) {}

  get ledgerName(): string {
    return this.kafka.ledgerName;
  }

  get writer(): string | null | undefined {
    return this.kafka.writer;
  }

  read(from: number | null, waitMillis: number): Promise<LedgerPage | null> {
    return this.kafka.read(from, waitMillis);
  }

  async claim(entry: LedgerEntry): Promise<number> {
    await this.kafka.newEpoch();
    this.ledgerOffset = -1;
    await this.finishLast();
    const offset = await this.writeLedger([this.recordOf(entry)], { starts: [], isRepair: false });
    await this.commit();
    return offset;
  }

  async send(batches: readonly EventBatch[], entries: readonly LedgerEntry[]): Promise<Sent> {
    const { starts, positions } =
      batches.length === 0 ? { starts: [], positions: [] } : await this.kafka.writeEvents(batches);
    const records = entries.map((entry) => this.recordOf(entry));
    const ledgerOffset = await this.writeLedger(records, { starts, isRepair: false });
    this.lastSent = this.unfinished?.starts ?? [];
    return { positions, ledgerOffset, starts };
  }

  async commit(): Promise<void> {
    await this.kafka.end('commit');
    await this.expectEnded(this.unfinished?.starts ?? []);
    this.unfinished = null;
  }

  async isWhereSent(): Promise<boolean> {
    return (await this.kafka.endedAt(this.lastSent)).every(({ verdict }) => verdict !== 'abort');
  }

  takeThrottle(): number {
    return this.kafka.takeThrottle();
  }

  close(): void {
    this.kafka.close();
  }

  /** Ends the transaction's writing. Returns the offset of the last of the records. */
  private async writeLedger(records: readonly PlacedRecord[], manifest: Manifest): Promise<number> {
    const isStored = manifest.starts.length > 0 || manifest.isRepair;
    const last = isStored && !this.options.isShared ? [this.recordOf(encodeManifest(manifest, records.length))] : [];
    const all = [...records, ...last];
    const { starts, offsets } = all.length === 0 ? { starts: [], offsets: [] } : await this.kafka.write(all);
    // A broker that has forgotten this producer takes any sequence number, and so would not say.
    if (offsets[0] <= this.ledgerOffset) throw new KafkaError(`Topic ${this.ledgerName} has lost its last records`);
    this.ledgerOffset = offsets.at(-1) ?? this.ledgerOffset;
    this.unfinished = { starts: [...manifest.starts, ...starts], isRepair: manifest.isRepair };
    return offsets[records.length - 1];
  }

  /** It may be cut short anywhere, by a failure or a rival's epoch: the next call then finds what is left to do. */
  private async finishLast(): Promise<void> {
    const { kafka } = this;
    const open = await kafka.openAmong();
    const { starts = [], isRepair = false } = (await this.lastManifest()) ?? {};
    const isIn = (list: readonly TransactionStart[], { topic, partition, offset }: TransactionStart): boolean =>
      list.some((each) => each.topic === topic && each.partition === partition && each.offset === offset);
    const closed = starts.filter((start) => !isIn(open, start));
    const ends = await kafka.endedAt(closed);
    const isOwed = isRepair || ends.some(({ verdict }) => verdict === 'commit');
    const owed = open.filter((start) => isOwed && isIn(starts, start));
    await this.endOpen('commit', owed);
    await this.endOpen(
      'abort',
      open.filter((start) => !owed.includes(start)),
    );
    if (!isOwed) return;
    await this.repair(
      ends.flatMap((end, at) =>
        end.verdict === 'abort' ? end.records().map((record) => ({ ...record, ...closed[at] })) : [],
      ),
    );
  }

  /** Null where something has been written since, which nobody does before the transaction is finished. */
  private async lastManifest(): Promise<Manifest | null> {
    if (this.options.isShared) return this.unfinished;
    const last = await this.kafka.lastLedgerRecord();
    return last?.key === MANIFEST_KEY ? decodeManifest(last.value, this.ledgerName, last.offset) : null;
  }

  private async endOpen(verdict: 'commit' | 'abort', places: readonly Place[]): Promise<void> {
    if (places.length === 0) return;
    await this.kafka.end(verdict, places);
    await this.expectEnded(places);
    this.options.onLog?.('warn', `Kafka left a transaction open in ${namesOf(places)}: ended it with its ${verdict}`);
  }

  private async repair(aborted: readonly PlacedRecord[]): Promise<void> {
    const isOfLedger = ({ topic }: Place): boolean => topic === this.ledgerName;
    const events = aborted.filter((record) => !isOfLedger(record));
    const entries = aborted.filter((record) => isOfLedger(record) && String(record.key) !== MANIFEST_KEY);
    if (events.length + entries.length === 0) return;
    const starts = events.length === 0 ? [] : (await this.kafka.write(events)).starts;
    await this.writeLedger(entries, { starts, isRepair: true });
    await this.commit();
    const what = `${events.length + entries.length} records of a committed transaction, in ${namesOf(aborted)}`;
    this.options.onLog?.('warn', `Kafka aborted ${what}: wrote them again`);
  }

  private async expectEnded(places: readonly Place[]): Promise<void> {
    const open = await this.kafka.openAmong(places);
    if (open.length > 0) throw new KafkaError(`Kafka has not ended a transaction in ${namesOf(open)}`);
  }

  private recordOf([key, value]: LedgerEntry): PlacedRecord {
    return {
      topic: this.ledgerName,
      partition: 0,
      key: Buffer.from(key),
      value: value === null ? null : Buffer.from(value),
    };
  }
}

function namesOf(places: readonly Place[]): string {
  return [...new Set(places.map(({ topic }) => topic))].join(', ');
}
