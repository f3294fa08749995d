import { once } from 'node:events';
import { EventDecoder } from '@tickbridge/client';
import {
  ALL_TOPICS,
  BatchCursor,
  decodeEvent,
  type EventBatch,
  type EventEnvelope,
  MILLIS_PER_DAY,
  type OrderEvent,
  type Sink,
} from '@tickbridge/events';
import type { loadParts, Servers } from '@tickbridge/ingest';
import { KafkaReader } from '@tickbridge/kafka';
import { type Decimals, PublicBooks } from '@tickbridge/optiq-oeg';

export type Parts = Awaited<ReturnType<typeof loadParts>>;

/** The decimals of further instruments stay null. */
export const MAX_INSTRUMENTS = 2_000_000;

/** What the tap learns from the public feed. It is the end of the public pipeline, and publishes nothing. */
export class PublicFeed implements Sink {
  readonly congested = false;
  /** The two sources may be far apart in time, so each has books of its own. */
  readonly captured = new PublicBooks();
  readonly followed = new PublicBooks();
  readonly decimals = new Map<string, Decimals>();
  orderEvents = 0;

  constructor(private readonly onOrder: () => void) {}

  write(batch: EventBatch): void {
    for (const cursor = new BatchCursor(batch); cursor.next();) {
      const { topic } = ALL_TOPICS[cursor.topic];
      if (topic === 'orders') this.take(this.captured, decodeEvent(topic, cursor.value()));
      else if (topic === 'instruments') this.learn(decodeEvent(topic, cursor.value()));
    }
  }

  drained(): Promise<void> {
    return Promise.resolve();
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  /** Reads the public orders from the start of the day, where each book's CLEAR is, until the signal aborts. */
  async follow(parts: Parts, servers: Servers, signal: AbortSignal, onWarning: (text: string) => void): Promise<void> {
    const reader = await KafkaReader.connect(parts.kafkaSettingsOf(servers.kafka));
    const decoder = new EventDecoder(servers, 'orders');
    const follower = new parts.TopicFollower({
      reader,
      topic: `${servers.prefix}.orders`,
      since: Math.floor(Date.now() / MILLIS_PER_DAY) * MILLIS_PER_DAY,
      onValue: async (value) => {
        const event = await decoder.read(value);
        if (typeof event === 'string') this.followed.distrustAll();
        else if (!signal.aborted) this.take(this.followed, event);
      },
      onWarning: (text) => onWarning(`places in the queue are null for now: ${text}`),
      signal,
    });
    const stopped = signal.aborted ? Promise.resolve() : once(signal, 'abort');
    await Promise.race([stopped, follower.catchUp().then(() => follower.follow())]).finally(() => reader.close());
  }

  private take(books: PublicBooks, event: OrderEvent): void {
    this.orderEvents++;
    this.learn(event);
    books.apply(event);
    if (event.last) this.onOrder();
  }

  private learn({ instrumentId, priceDecimals, quantityDecimals }: EventEnvelope): void {
    const { decimals } = this;
    if (priceDecimals === null && quantityDecimals === null) return;
    if (decimals.size < MAX_INSTRUMENTS || decimals.has(instrumentId))
      decimals.set(instrumentId, { priceDecimals, quantityDecimals });
  }
}
