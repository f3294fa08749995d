import { type BatchCursor, type BookPart, Envelope, type EventLog, WRITERS } from '@tickbridge/events';

interface Break {
  book: BookPart;
  envelope: Envelope;
}

/**
 * The books that have lost an event, and have not been restated since. Each topic's view of a book counts apart.
 * It holds at most three entries for each book of the market.
 */
export class BrokenBooks {
  private readonly broken = new Set<string>();
  private readonly unreported = new Map<string, Break>();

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
    const { book } = event;
    if (book === null) return;
    const id = idOf(event);
    if (this.broken.has(id)) return;
    this.broken.add(id);
    const envelope = new Envelope();
    envelope.readWithKey(event.bytes, event.valueStart);
    envelope.origin = 'HANDLER';
    envelope.index = 0;
    envelope.rebroadcast = false;
    // The book that consumers hold reflects some earlier message than this event's.
    envelope.marketSequence.setNull();
    this.unreported.set(id, { book, envelope });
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
    const id = this.broken.size === 0 || event.book === null ? null : idOf(event);
    if (id === null || !this.broken.has(id)) return true;
    if (!event.opensBook && !event.closesBook) return false;
    this.broken.delete(id);
    this.unreported.delete(id);
    return true;
  }

  /** Tells consumers, once for each break, to stop trusting the book. */
  report(log: EventLog): void {
    for (const { book, envelope } of this.unreported.values()) {
      if (book === 'bbo') log.append(WRITERS.bbo, envelope, {});
      else if (book === 'orders') log.append(WRITERS.orders, envelope, { action: 'STALE', last: true });
      else log.append(WRITERS.depth, envelope, { book, action: 'STALE', reason: 'DROPPED', levels: [] });
    }
    this.unreported.clear();
  }
}

function idOf(event: BatchCursor): string {
  return `${event.book} ${event.emm} ${event.key()}`;
}
