import { setTimeout as sleep } from 'node:timers/promises';
import type { EventBatch } from '@tickbridge/events';
import { KafkaReader } from '@tickbridge/kafka';
import { type Servers, ServerSink } from '@tickbridge/pipeline';
import type { Target } from '../target';
import { endOffsets, refold } from './refold';

const GROUP = 'backfill';
/** Set while Redis may lack something: the offsets from which a later run must tell it the events again. */
const REDIS_BEHIND = 'redis-behind';
const POLL_MILLIS = 20;

/** Kafka, whose ledger takes the marks in the events' own transaction, and Redis behind it. */
export class ServerTarget implements Target {
  private written = 0;
  /** The value of REDIS_BEHIND, until the first events take it to Kafka. */
  private unmarked: string | null = null;

  private constructor(
    private readonly sink: ServerSink,
    private readonly hasRedis: boolean,
  ) {}

  static async open(servers: Servers, onWarning?: (text: string) => void): Promise<ServerTarget> {
    const sink = await ServerSink.open({
      ...servers,
      group: GROUP,
      live: false,
      durable: true,
      kafka: { ...servers.kafka, retention: servers.kafka.retention ?? Infinity },
      onLog: (level, text) => (level === 'warn' || level === 'error' ? onWarning?.(text) : undefined),
    });
    const target = new ServerTarget(sink, servers.redis !== undefined);
    try {
      await target.catchUpRedis(servers);
    } catch (error) {
      await Promise.allSettled([sink.close()]);
      throw error;
    }
    return target;
  }

  get marks(): ReadonlyMap<string, string> {
    return this.sink.marks;
  }

  get congested(): boolean {
    return this.sink.congested;
  }

  drained(): Promise<void> {
    return this.sink.drained();
  }

  write(batch: EventBatch): void {
    const { unmarked } = this;
    this.written += batch.count;
    if (unmarked === null || batch.count === 0) return this.sink.write(batch);
    this.unmarked = null;
    this.sink.write({ ...batch, marks: new Map([...(batch.marks ?? []), [REDIS_BEHIND, unmarked]]) });
  }

  async close(booksOpen: boolean): Promise<void> {
    const { sink } = this;
    try {
      // The rest of an open book's day is UPDATEs, which the next run's Redis writer can only apply to its IMAGE.
      if (!this.hasRedis || booksOpen || this.unmarked !== null) return;
      while (sink.kafka.events < this.written) await Promise.all([sink.drained(), sleep(POLL_MILLIS), sink.refresh()]);
      await sink.closeCache();
      sink.write({ bytes: Buffer.alloc(0), count: 0, packets: [], marks: new Map([[REDIS_BEHIND, null]]) });
    } finally {
      await sink.close();
    }
  }

  private async catchUpRedis(servers: Servers): Promise<void> {
    const { kafka, prefix } = servers;
    if (!this.hasRedis) return;
    const reader = await KafkaReader.connect(kafka);
    try {
      const behind = this.marks.get(REDIS_BEHIND);
      if (behind === undefined) this.unmarked = JSON.stringify(await endOffsets(reader, prefix));
      else await refold(reader, servers, JSON.parse(behind), (batch, positions) => this.sink.refold(batch, positions));
    } finally {
      await reader.close();
    }
  }
}
