import { BatchCursor, type EventBatch, TOPICS } from '@tickbridge/events';
import { KafkaReader, type KafkaRecord, TopicCursor } from '@tickbridge/kafka';
import { KafkaSink, type KafkaSinkOptions } from '@tickbridge/publisher';
import { type Admin, Kafka, logLevel } from 'kafkajs';
import { CountingConsumer } from '../../libs/outbox/src/testing/counting-feed';
import { servers, uniquePrefix } from '../support/servers';
import { until } from '../support/wait';

export const CONFLUENT_HEADER_BYTES = 5;

export type Stored = KafkaRecord & { partition: number };

export function stockClient(broker = servers().kafka): Kafka {
  return new Kafka({ brokers: [broker], logLevel: logLevel.NOTHING, connectionTimeout: 20_000 });
}

export async function withAdmin<T>(work: (admin: Admin) => Promise<T>, broker?: string): Promise<T> {
  const admin = stockClient(broker).admin();
  await admin.connect();
  try {
    return await work(admin);
  } finally {
    await admin.disconnect();
  }
}

/** Every committed record of a topic, partition by partition, once no transaction is open in it. */
export async function readAll(topic: string, broker = servers().kafka): Promise<Stored[]> {
  const reader = await KafkaReader.connect({ brokers: [broker] });
  try {
    const all: Stored[] = [];
    const cursor = await (await TopicCursor.open(reader, topic)).endAtLastWrite();
    for await (const { partition, records } of cursor.pages()) {
      for (const record of records) all.push({ ...record, partition });
    }
    return all.sort((a, b) => a.partition - b.partition);
  } finally {
    await reader.close();
  }
}

/** One prefix's sinks, with a record of what they announced as committed. */
export class Rig {
  readonly prefix = uniquePrefix();
  readonly committed: { batch: EventBatch; partitions: Int32Array; offsets: Float64Array }[] = [];
  readonly logged: string[] = [];
  private readonly sinks: KafkaSink[] = [];

  constructor(readonly broker = servers().kafka) {}

  async open(options: Partial<KafkaSinkOptions> = {}): Promise<KafkaSink> {
    const sink = await KafkaSink.open({
      kafka: { brokers: [this.broker] },
      registry: { url: servers().registry },
      prefix: this.prefix,
      group: 'cash',
      live: true,
      partitions: 3,
      onCommitted: (batch, positions) => this.committed.push({ batch, ...positions }),
      onLog: (level, text) => this.logged.push(`${level}: ${text}`),
      ...options,
    });
    this.sinks.push(sink);
    return sink;
  }

  read(topic: string): Promise<Stored[]> {
    return readAll(`${this.prefix}.${topic}`, this.broker);
  }

  async settled(sink: KafkaSink): Promise<void> {
    await until(() => sink.ready && sink.stats().queuedBatches === 0, 'the queue to empty', 100_000);
  }

  /** Checks that Kafka holds what was announced, where it was announced and in that order, and nothing else. */
  async consume(): Promise<CountingConsumer> {
    const announced = TOPICS.map((): [partition: number, offset: number, key: string, value: Buffer][] => []);
    for (const { batch, partitions, offsets } of this.committed) {
      for (const event = new BatchCursor(batch); event.next();) {
        const { index, topic } = event;
        if (offsets[index] >= 0) announced[topic].push([partitions[index], offsets[index], event.key(), event.value()]);
      }
    }
    const consumer = new CountingConsumer();
    for (const { topic, number } of TOPICS) {
      const stored = await this.read(topic);
      expect([topic, stored.length]).toEqual([topic, announced[number].length]);
      announced[number]
        .sort((a, b) => a[0] - b[0])
        .forEach(([partition, offset, key, value], at) => {
          const record = stored[at];
          const isThere = record.partition === partition && Number(record.offset) === offset;
          if (!isThere || String(record.key) !== key || !record.value?.subarray(CONFLUENT_HEADER_BYTES).equals(value)) {
            throw new Error(`${topic}, partition ${partition}, offset ${offset} does not hold what was announced`);
          }
          consumer.take(number, value);
        });
    }
    consumer.trades.sort((a, b) => a - b);
    return consumer;
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.sinks.map((sink) => sink.close()));
  }
}

/** Gives a maker of rigs, whose sinks are closed after each test. */
export function rigs(broker: () => string = () => servers().kafka): () => Rig {
  const made: Rig[] = [];
  afterEach(() => Promise.all(made.splice(0).map((rig) => rig.close())));
  return () => made[made.push(new Rig(broker())) - 1];
}
