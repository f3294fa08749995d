import { type Events, type Position, type Positioned, type Servers, streamEvents } from '@tickbridge/client';
import { KafkaReader, type KafkaSettings } from '@tickbridge/kafka';
import type { Report } from '../fault-log';
import { persist } from './persist';

/** How long health speaks of a record that could not be read. */
const UNREADABLE_MILLIS = 5 * 60_000;

/** The only topics that the gateway reads besides `depth`, so that it cannot serve a private one. */
export type TailedTopic = 'instruments' | 'trades' | 'status' | 'feed';

export interface TailReader<T extends TailedTopic> {
  /** How many offsets before each partition's end to start; null for the beginning. */
  lookBack: bigint | null;
  /** What follows may have been given before. */
  onStart?(): void;
  onEvent(event: Positioned<Events[T]>): void;
  /** The past has been read, and is not yet served. It must not reject. */
  beforeLoaded?(): Promise<void>;
  /** The past has been read: what follows is new. */
  onLoaded?(): void;
}

/** One topic's recent past and then its present, read once for all clients. After a failure it starts afresh. */
export class TopicTail<T extends TailedTopic> {
  /** Null once the past has been read. */
  unreadSince: number | null = Date.now();
  private skipped = { count: 0, since: 0, last: -Infinity };

  constructor(
    readonly topic: T,
    private readonly reader: TailReader<T>,
  ) {}

  get loaded(): boolean {
    return this.unreadSince === null;
  }

  /** The records that it has lately passed over, as when the registry has lost their schema. */
  unreadable(now: number): { count: number; since: number } | null {
    return now - this.skipped.last < UNREADABLE_MILLIS ? this.skipped : null;
  }

  run(servers: Servers & { prefix: string }, signal: AbortSignal, report: Report): Promise<void> {
    const onRetry = (error: Error): void => report(this.topic, error);
    const read = async (after: Map<number, bigint>, stopAtEnd: boolean): Promise<void> => {
      const positions = [...after].map(([partition, offset]) => ({ partition, offset }));
      const onUnreadable = (error: Error, { partition, offset }: Position): void => {
        const now = Date.now();
        const { count, since } = this.unreadable(now) ?? { count: 0, since: now };
        this.skipped = { count: count + 1, since, last: now };
        after.set(partition, offset);
        onRetry(error);
      };
      const options = { after: positions, stopAtEnd, signal, onRetry, onUnreadable };
      for await (const event of streamEvents(servers, this.topic, options)) {
        after.set(event.position.partition, event.position.offset);
        this.reader.onEvent(event);
      }
    };
    const job = async (): Promise<void> => {
      const after = await this.startingPoints(servers);
      this.reader.onStart?.();
      await read(after, true);
      await this.reader.beforeLoaded?.();
      this.unreadSince = null;
      this.reader.onLoaded?.();
      await read(after, false);
    };
    return persist(signal, () => job().finally(() => (this.unreadSince ??= Date.now())), onRetry);
  }

  private async startingPoints(servers: Servers & { prefix: string }): Promise<Map<number, bigint>> {
    const { lookBack } = this.reader;
    if (lookBack === null) return new Map();
    const kafka = await KafkaReader.connect(servers.kafka as KafkaSettings);
    const offsets = await kafka.offsets(`${servers.prefix}.${this.topic}`).finally(() => kafka.close());
    const deep = offsets.filter(({ earliest, latest }) => latest - lookBack > earliest);
    return new Map(deep.map(({ partition, latest }) => [partition, latest - lookBack - 1n]));
  }
}
