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
import { type Checkpoint, encodeCheckpoint, LEDGER_FORMAT } from './checkpoint';
import type { Clock } from './clock';
import type { GroupLog, Positions, Transaction } from './group-log';
import { LedgerReader, MARK_KEY } from './ledger-reader';
import { encodeBatch, type Encoding, resolveOffsets } from './transaction-encoder';

export interface KafkaGroupLogOptions {
  kafka: KafkaSettings;
  compression?: Compression;
  topics: readonly TopicShape[];
  routes: Encoding['routes'];
  ledger: TopicShape;
  run: string;
  live: boolean;
  /** A durable group has its ledger to itself. Replays share one, each with keys and a transactional id of its own. */
  isDurable: boolean;
  clock: Clock;
}

/** A group's transactions and ledger, on real Kafka. */
export class KafkaGroupLog implements GroupLog {
  private readonly encoding: Encoding;
  private readonly ledger: LedgerReader;
  private readonly keySuffix: string;
  private hasWritten = false;
  private claimOffset = 0n;

  private constructor(
    private readonly options: KafkaGroupLogOptions,
    private readonly producer: TransactionalProducer,
    private readonly reader: KafkaReader,
  ) {
    const { topics, ledger, routes, live, isDurable, run } = options;
    this.encoding = { records: new RecordSet([...topics, ledger]), partitions: topics[0].partitions, routes, live };
    this.keySuffix = isDurable ? '' : `:${run}`;
    this.ledger = new LedgerReader(reader, ledger.name, `checkpoint${this.keySuffix}`);
  }

  static async connect(options: KafkaGroupLogOptions): Promise<KafkaGroupLog> {
    const { kafka, compression, ledger, isDurable, run } = options;
    const transactionalId = isDurable ? ledger.name : `${ledger.name}.${run}`;
    const producer = await TransactionalProducer.connect(kafka, { transactionalId, compression });
    try {
      return new KafkaGroupLog(options, producer, await KafkaReader.connect(kafka));
    } catch (error) {
      producer.close();
      throw error;
    }
  }

  async peek(): Promise<Checkpoint | null> {
    return this.isNewReplay ? null : this.ledger.lastCheckpoint();
  }

  async claim(): Promise<Checkpoint | null> {
    const { topics, ledger, run } = this.options;
    const { records } = this.encoding;
    await this.producer.newEpoch([...topics, ledger]);
    records.reset();
    const ticket = this.addToLedger('claim', Buffer.from(JSON.stringify({ format: LEDGER_FORMAT, run })));
    await this.producer.send(records);
    await this.producer.commit();
    // Whatever an earlier epoch committed lies before the claim, so reading up to it misses nothing.
    const claimOffset = (this.claimOffset = BigInt(records.offsetOf(ticket)));
    if (!this.isNewReplay) return this.ledger.lastCheckpoint(claimOffset);
    this.ledger.floor = claimOffset;
    return null;
  }

  async marks(): Promise<Map<string, string>> {
    return this.options.isDurable ? this.ledger.marks(this.claimOffset) : new Map();
  }

  async send({ batches, leaveOut, checkpoint }: Transaction): Promise<Positions[]> {
    const { records } = this.encoding;
    const now = this.options.clock.now();
    this.hasWritten = true;
    records.reset();
    const positions = batches.map((batch) => encodeBatch(this.encoding, batch, leaveOut, now));
    if (this.options.isDurable) {
      for (const [key, value] of new Map(batches.flatMap(({ marks = [] }) => [...marks]))) {
        this.addToLedger(MARK_KEY + key, value === null ? null : Buffer.from(value));
      }
    }
    this.addToLedger('checkpoint', encodeCheckpoint(checkpoint));
    await this.producer.send(records);
    for (const each of positions) resolveOffsets(records, each);
    return positions;
  }

  commit(): Promise<void> {
    return this.producer.commit();
  }

  close(): void {
    this.producer.close();
    void this.reader.close();
  }

  /** It has no past, so it need not read the other replays' records, nor wait for their transactions. */
  private get isNewReplay(): boolean {
    return !this.options.isDurable && !this.hasWritten;
  }

  private addToLedger(key: string, value: Buffer | null): number {
    const { topics, clock } = this.options;
    const record = recordOf(key + this.keySuffix, value ?? Buffer.alloc(0));
    return this.encoding.records.add(topics.length, 0, record, value === null ? TOMBSTONE : NO_SCHEMA, clock.now());
  }
}
