import {
  ALL_TOPICS,
  BatchCursor,
  decodeEvent,
  type EventBatch,
  type EventEnvelope,
  type OrderEvent,
  type Sink,
} from '@tickbridge/events';
import { type Decimals, PublicBooks } from '@tickbridge/optiq-oeg';
import type { Servers } from '@tickbridge/pipeline';
import { readToday } from './read-today';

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
  async follow(servers: Servers, signal: AbortSignal, onWarning: (text: string) => void): Promise<void> {
    const onEvent = (event: OrderEvent | null): void =>
      event === null ? this.followed.distrustAll() : this.take(this.followed, event);
    const warn = (text: string): void => onWarning(`places in the queue are null for now: ${text}`);
    await readToday(servers, 'orders', { onEvent, onWarning: warn, signal, follows: true });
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
