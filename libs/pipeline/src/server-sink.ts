import type { IngestConfig, KafkaConfig } from '@tickbridge/config';
import type { BatchMemory, EventBatch, Sink, TopicInfo } from '@tickbridge/events';
import type { KafkaSettings } from '@tickbridge/kafka';
import { KafkaSink, type Replica } from '@tickbridge/publisher';
import { RedisWriter } from '@tickbridge/redis';
import { standingDataOf } from './committed-batches';
import type { Latencies } from './latencies';

export type Servers = Pick<IngestConfig, 'kafka' | 'registry' | 'redis' | 'prefix'>;
export type LogLevel = 'debug' | 'info' | 'warn' | 'error';

export interface ServerSinkOptions extends Servers, Pick<IngestConfig, 'queue' | 'spool'> {
  group: string;
  live: boolean;
  /** The market topics by default. With others, give no `redis`. */
  topics?: readonly TopicInfo[];
  /** Keeps a file source's marks in the group's own ledger. */
  durable?: boolean;
  /** What a live sink needs to take over from another. */
  replica?: Replica;
  /** A live sink's. */
  channels?: IngestConfig['channels'];
  /** How long a start, or a file source, may go on failing. */
  giveUpMillis?: number;
  /** How long `close` lets a live sink deliver. */
  closeMillis?: number;
  latencies?: Latencies;
  /** Never called from inside `write`, so it may publish. */
  onStateLost?(): void;
  onLog?(level: LogLevel, text: string): void;
}

export function kafkaSettingsOf({ brokers, clientId, ssl, sasl }: KafkaConfig): KafkaSettings {
  return { brokers, clientId, ssl, sasl };
}

/** Kafka, and behind it Redis, which is told only what Kafka has committed. */
export class ServerSink implements Sink {
  private constructor(
    readonly kafka: KafkaSink,
    readonly redis: RedisWriter | null,
    private readonly latencies?: Latencies,
  ) {}

  static async open(options: ServerSinkOptions): Promise<ServerSink> {
    const { kafka, registry, prefix, group, live, latencies, onLog } = options;
    let opened: KafkaSink | null = null;
    const term = (): number => opened?.term ?? 0;
    const redis = options.redis
      ? await RedisWriter.open({
          redis: options.redis,
          prefix,
          live,
          term,
          publishes: (channel) => opened?.publishes(channel) ?? true,
          onForeignBooks: () => options.onStateLost?.(),
          standingData: live ? standingDataOf({ kafka: kafkaSettingsOf(kafka), registry, prefix }) : undefined,
          onWritten: latencies?.written,
          onLog,
        })
      : null;
    try {
      opened = await KafkaSink.open({
        kafka: kafkaSettingsOf(kafka),
        registry,
        prefix,
        group,
        partitions: kafka.partitions,
        replicationFactor: kafka.replicationFactor,
        retentionMillis: kafka.retention,
        createTopics: kafka.createTopics,
        compression: kafka.compression,
        live,
        topics: options.topics,
        durable: options.durable,
        replica: options.replica,
        channels: live ? options.channels : undefined,
        queueBytes: options.queue?.maxBytes,
        spool: options.spool,
        giveUpMillis: options.giveUpMillis,
        closeMillis: options.closeMillis,
        onAcknowledged: (batch) => latencies?.reached('acknowledgement', batch),
        onCommitted: (batch, positions) => {
          latencies?.reached('commit', batch);
          redis?.committed(batch, positions);
        },
        onStandby: () => redis?.standDown(),
        onStateLost: () => queueMicrotask(() => options.onStateLost?.()),
        onLog,
      });
    } catch (error) {
      await Promise.allSettled([redis?.close()]);
      throw error;
    }
    return new ServerSink(opened, redis, latencies);
  }

  /** What a durable group had committed when this run claimed it. */
  get marks(): ReadonlyMap<string, string> {
    return this.kafka.marks;
  }

  get memory(): BatchMemory {
    return this.kafka.memory;
  }

  get congested(): boolean {
    return this.kafka.congested;
  }

  write(batch: EventBatch): void {
    this.latencies?.reached('batch', batch);
    this.kafka.write(batch);
  }

  drained(): Promise<void> {
    return this.kafka.drained();
  }

  async close(): Promise<void> {
    try {
      await this.kafka.close();
    } catch (error) {
      await Promise.allSettled([this.redis?.close()]);
      throw error;
    }
    await this.redis?.close();
  }
}
