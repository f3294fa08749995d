import type { EventBatch } from '@tickbridge/events';
import {
  byTopic,
  type Compression,
  type EndedTransaction,
  KafkaReader,
  type KafkaRecord,
  type KafkaSettings,
  NO_SCHEMA,
  type Place,
  recordOf,
  RecordSet,
  TOMBSTONE,
  type TopicShape,
  TransactionalProducer,
  type TransactionStart,
} from '@tickbridge/kafka';
import type { Clock } from '@tickbridge/outbox';
import type { LedgerPage, LedgerRecord, Positions } from './group-log';
import { encodeBatch, type Encoding, resolveOffsets } from './transaction-encoder';
import type { PlacedRecord, Transactions } from './transactions';

const EMPTY = Buffer.alloc(0);

export interface KafkaTransactionsOptions {
  kafka: KafkaSettings;
  compression?: Compression;
  topics: readonly TopicShape[];
  routes: Encoding['routes'];
  ledger: TopicShape;
  transactionalId: string;
  live: boolean;
  clock: Clock;
}

/** A group's transactions and ledger, on real Kafka. */
export class KafkaTransactions implements Transactions {
  readonly ledgerName: string;
  private readonly topics: readonly TopicShape[];
  private readonly encoding: Encoding;
  /** The ledger is added with a transaction's first partitions, which spares a request. */
  private isOpen = false;

  private constructor(
    private readonly options: KafkaTransactionsOptions,
    private readonly producer: TransactionalProducer,
    private readonly reader: KafkaReader,
  ) {
    const { topics, ledger, routes, live } = options;
    this.ledgerName = ledger.name;
    this.topics = [...topics, ledger];
    this.encoding = { records: new RecordSet(this.topics), partitions: topics[0].partitions, routes, live };
  }

  static async connect(options: KafkaTransactionsOptions): Promise<KafkaTransactions> {
    const { kafka, compression, transactionalId } = options;
    const producer = await TransactionalProducer.connect(kafka, { transactionalId, compression });
    try {
      return new KafkaTransactions(options, producer, await KafkaReader.connect(kafka));
    } catch (error) {
      producer.close();
      throw error;
    }
  }

  get writer(): string | null {
    return this.producer.writer;
  }

  read(from: number | null, waitMillis: number): Promise<LedgerPage | null> {
    return readLedger(this.reader, this.ledgerName, from, waitMillis);
  }

  newEpoch(): Promise<void> {
    this.isOpen = false;
    return this.producer.newEpoch(this.topics);
  }

  async writeEvents(batches: readonly EventBatch[]): Promise<{ starts: TransactionStart[]; positions: Positions[] }> {
    const { records } = this.encoding;
    const now = this.options.clock.now();
    records.reset();
    const positions = batches.map((batch) => encodeBatch(this.encoding, batch, now));
    const starts = await this.send(records);
    for (const each of positions) resolveOffsets(records, each);
    return { starts, positions };
  }

  async write(placed: readonly PlacedRecord[]): Promise<{ starts: TransactionStart[]; offsets: number[] }> {
    const { records } = this.encoding;
    const now = this.options.clock.now();
    records.reset();
    const tickets = placed.map(({ topic, partition, key, value, timestamp = now }) => {
      const place = this.topics.findIndex(({ name }) => name === topic);
      const schemaId = value === null ? TOMBSTONE : NO_SCHEMA;
      return records.add(place, partition, recordOf(key ?? EMPTY, value ?? EMPTY), schemaId, timestamp);
    });
    const starts = await this.send(records);
    return { starts, offsets: tickets.map((ticket) => records.offsetOf(ticket)) };
  }

  async end(verdict: 'commit' | 'abort', others: readonly Place[] = []): Promise<void> {
    this.isOpen = false;
    if (others.length > 0) await this.producer.add(others);
    await this.producer.end(verdict);
  }

  openAmong(places?: readonly Place[]): Promise<TransactionStart[]> {
    const partitionsOf = ({ name, partitions }: TopicShape): Place[] =>
      Array.from({ length: partitions }, (_, partition) => ({ topic: name, partition }));
    return this.producer.openAmong(places ?? this.topics.flatMap(partitionsOf));
  }

  async endedAt(starts: readonly TransactionStart[]): Promise<EndedTransaction[]> {
    const ends = new Array<EndedTransaction>(starts.length);
    const readTopic = async (parts: (TransactionStart & { at: number })[]): Promise<void> => {
      const positions = parts.map(({ partition, offset }) => ({ partition, offset: BigInt(offset) }));
      (await this.reader.transactionsAt(parts[0].topic, positions)).forEach((end, n) => (ends[parts[n].at] = end));
    };
    await Promise.all(byTopic(starts.map((start, at) => ({ ...start, at }))).map(readTopic));
    return ends;
  }

  async lastLedgerRecord(): Promise<LedgerRecord | null> {
    const record = await this.reader.lastRecord(this.ledgerName, 0);
    return record && ledgerRecordOf(record);
  }

  takeThrottle(): number {
    return this.producer.takeThrottle();
  }

  close(): void {
    this.producer.close();
    void this.reader.close();
  }

  private async send(records: RecordSet): Promise<TransactionStart[]> {
    const filled = records.filled();
    const places: Place[] = filled.filter(({ topic }) => topic !== this.ledgerName);
    if (!this.isOpen) places.push({ topic: this.ledgerName, partition: 0 });
    if (places.length > 0) await this.producer.add(places);
    this.isOpen = true;
    await this.producer.write(records);
    return filled.map(({ topic, partition, batches }) => ({ topic, partition, offset: batches[0].baseOffset }));
  }
}

/** As `GroupLog.read`, for any group's ledger. */
export async function readLedger(
  reader: KafkaReader,
  ledgerName: string,
  from: number | null,
  waitMillis: number,
): Promise<LedgerPage | null> {
  const offset = from === null ? (await reader.offsets(ledgerName))[0].earliest : BigInt(from);
  const [fetched] = await reader.fetch(ledgerName, [{ partition: 0, offset }], waitMillis);
  if (fetched.outOfRange) return null;
  return {
    records: fetched.records.map(ledgerRecordOf),
    next: Number(fetched.nextOffset),
    isAtEnd: fetched.nextOffset >= fetched.lastStableOffset || fetched.nextOffset === offset,
  };
}

function ledgerRecordOf({ offset, key, value }: KafkaRecord): LedgerRecord {
  return { offset: Number(offset), key: String(key), value };
}
