import { AvroReader, type BatchCursor, type DepthBody, Envelope, type EventLog, WRITERS } from '@tickbridge/events';

const { bbo: BBO, depth: DEPTH, orders: ORDERS } = WRITERS;

interface Break {
  topic: number;
  book: DepthBody['book'];
  envelope: Envelope;
}

/**
 * The books that have lost an event, and have not been restated since. Each topic's view of a book counts apart.
 * It holds at most three entries for each book of the market.
 */
export class BrokenBooks {
  private readonly broken = new Set<string>();
  private readonly unreported = new Map<string, Break>();
  private readonly reader = new AvroReader();
  private readonly envelope = new Envelope();
  private book: DepthBody['book'] = 'MAIN';

  get size(): number {
    return this.broken.size;
  }

  get hasUnreported(): boolean {
    return this.unreported.size > 0;
  }

  clear(): void {
    this.broken.clear();
    this.unreported.clear();
  }

  lose(event: BatchCursor): void {
    const id = this.identify(event);
    if (id === null || this.broken.has(id)) return;
    this.broken.add(id);
    const envelope = new Envelope().readAfterKey(this.reader.reset(event.bytes, event.keyEnd));
    envelope.instrumentId = event.key();
    envelope.origin = 'HANDLER';
    envelope.index = 0;
    envelope.rebroadcast = false;
    // The book that consumers hold reflects some earlier message than this event's.
    envelope.marketSequence.setNull();
    this.unreported.set(id, { topic: event.topic, book: this.book, envelope });
  }

  /** Those books are broken too. */
  absorb(other: BrokenBooks): void {
    for (const [id, each] of other.unreported) {
      if (!this.broken.has(id)) this.unreported.set(id, each);
      this.broken.add(id);
    }
  }

  /** False for an event that builds on one that was lost. One that needs nothing before it mends its book. */
  admits(event: BatchCursor): boolean {
    const id = this.broken.size === 0 ? null : this.identify(event);
    if (id === null || !this.broken.has(id)) return true;
    if (!this.standsAlone(event.topic)) return false;
    this.broken.delete(id);
    this.unreported.delete(id);
    return true;
  }

  /** Tells consumers, once for each break, to stop trusting the book. */
  report(log: EventLog): void {
    for (const { topic, book, envelope } of this.unreported.values()) {
      if (topic === DEPTH.number) log.append(DEPTH, envelope, { book, action: 'STALE', reason: 'DROPPED', levels: [] });
      else if (topic === ORDERS.number) log.append(ORDERS, envelope, { action: 'STALE', last: true });
      else log.append(BBO, envelope, {});
    }
    this.unreported.clear();
  }

  /** Null for an event of no book. Leaves the reader at a depth or order event's action. */
  private identify(event: BatchCursor): string | null {
    const { topic } = event;
    if (topic !== DEPTH.number && topic !== ORDERS.number && topic !== BBO.number) return null;
    const { emm } = this.envelope.readAfterKey(this.reader.reset(event.bytes, event.keyEnd));
    this.book = topic === DEPTH.number ? (this.reader.string() as DepthBody['book']) : 'MAIN';
    return `${topic} ${emm} ${this.book} ${event.key()}`;
  }

  private standsAlone(topic: number): boolean {
    if (topic === BBO.number) return true;
    const { reader } = this;
    const action = reader.string();
    if (action !== 'CLEAR') return action === 'IMAGE' || action === 'STALE';
    if (reader.branch()) reader.skipNumber(); // orderId
    if (reader.branch()) reader.skipNumber(); // previousOrderId
    const hasSide = reader.branch();
    return !hasSide;
  }
}
