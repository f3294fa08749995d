import type { EventBatch } from '@tickbridge/events';
import {
  type Compression,
  KafkaReader,
  type KafkaSettings,
  NO_SCHEMA,
  recordOf,
  RecordSet,
  TOMBSTONE,
  type TopicShape,
  TransactionalProducer,
} from '@tickbridge/kafka';
import type { Clock } from './clock';
import type { GroupLog, LedgerEntry, LedgerPage, Sent } from './group-log';
import { encodeBatch, type Encoding, resolveOffsets } from './transaction-encoder';

export interface KafkaGroupLogOptions {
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
export class KafkaGroupLog implements GroupLog {
  readonly ledgerName: string;
  private readonly encoding: Encoding;

  private constructor(
    private readonly options: KafkaGroupLogOptions,
    private readonly producer: TransactionalProducer,
    private readonly reader: KafkaReader,
  ) {
    const { topics, ledger, routes, live } = options;
    this.ledgerName = ledger.name;
    this.encoding = { records: new RecordSet([...topics, ledger]), partitions: topics[0].partitions, routes, live };
  }

  static async connect(options: KafkaGroupLogOptions): Promise<KafkaGroupLog> {
    const { kafka, compression, transactionalId } = options;
    const producer = await TransactionalProducer.connect(kafka, { transactionalId, compression });
    try {
      return new KafkaGroupLog(options, producer, await KafkaReader.connect(kafka));
    } catch (error) {
      producer.close();
      throw error;
    }
  }

  get writer(): string | null {
    return this.producer.writer;
  }

  async read(from: number | null, waitMillis: number): Promise<LedgerPage | null> {
    const { reader, ledgerName } = this;
    const offset = from === null ? (await reader.offsets(ledgerName))[0].earliest : BigInt(from);
    const [fetched] = await reader.fetch(ledgerName, [{ partition: 0, offset }], waitMillis);
    if (fetched.outOfRange) return null;
    return {
      records: fetched.records.map(({ offset, key, value }) => ({ offset: Number(offset), key: String(key), value })),
      next: Number(fetched.nextOffset),
      isAtEnd: fetched.nextOffset >= fetched.lastStableOffset || fetched.nextOffset === offset,
    };
  }

  async claim(entry: LedgerEntry): Promise<number> {
    await this.producer.newEpoch([...this.options.topics, this.options.ledger]);
    const { ledgerOffset } = await this.send([], [entry]);
    await this.commit();
    return ledgerOffset;
  }

  open(): Promise<void> {
    return this.producer.open(this.ledgerName, 0);
  }

  async send(batches: readonly EventBatch[], entries: readonly LedgerEntry[]): Promise<Sent> {
    const { records } = this.encoding;
    const now = this.options.clock.now();
    records.reset();
    const positions = batches.map((batch) => encodeBatch(this.encoding, batch, now));
    let ticket = 0;
    for (const [key, value] of entries) {
      const record = recordOf(key, Buffer.from(value ?? ''));
      ticket = records.add(this.options.topics.length, 0, record, value === null ? TOMBSTONE : NO_SCHEMA, now);
    }
    await this.producer.send(records);
    for (const each of positions) resolveOffsets(records, each);
    return { positions, ledgerOffset: records.offsetOf(ticket) };
  }

  commit(): Promise<void> {
    return this.producer.commit();
  }

  close(): void {
    this.producer.close();
    void this.reader.close();
  }
}
