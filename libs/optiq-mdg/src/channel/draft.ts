import { Int64 } from '@tickbridge/events';
import { BookEditor, type ChannelBooks, MAIN, Stamp } from '@tickbridge/market';
import { MarketStatusChange } from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';
import { MessageRouter, type Mapping } from './message-router';
import { isPulse } from './numbering';
import type { Snapshot } from './snapshot-channel';

/** The last number that a snapshot certainly holds. After a restart it says 0 both before and after message 0. */
export function coveredBy({ last }: Snapshot): Int64 {
  return Int64.of(last === 0n ? null : last);
}

/** A channel's books built afresh from a snapshot, beside the real ones. It publishes none of them. */
export class Draft {
  readonly books: ChannelBooks;
  /** The last message that it holds. */
  readonly stamp: Stamp;
  /** The snapshot has no message at all. */
  isBlank = true;
  holdsStatuses = false;
  private readonly router: MessageRouter;

  constructor(
    private readonly real: ChannelBooks,
    private readonly snapshot: Snapshot,
  ) {
    const books = (this.books = real.draft());
    const editor = new BookEditor(books);
    this.router = new MessageRouter(books.emitter.message, { books, editor, trades: null, mapping: null });
    this.stamp = new Stamp().stamp({ marketSequence: Int64.of(snapshot.last), eventTime: Int64.of(snapshot.time) });
    this.readSnapshot(this.router, () => true);
    books.noteUnlistedQuotes();
  }

  /** Publishes the snapshot's statuses and, unless `statusesOnly`, its prices, reports and standing data. */
  publishRest(mapping: Mapping, statusesOnly: boolean): void {
    const { books } = this;
    const router = new MessageRouter(books.emitter.message, { books, editor: null, trades: null, mapping });
    this.readSnapshot(router, (templateId) => !statusesOnly || templateId === MarketStatusChange.templateId);
  }

  /** Gives a book to each listing whose BBO the snapshot says is empty, for where its silence proves nothing. */
  addEmptyBooks(): void {
    const { books } = this;
    const { orders, levels } = books.carries;
    for (const listing of orders || levels ? books.listings : []) {
      if (listing.main !== null || !listing.quote?.isEmpty) continue;
      const book = books.book(listing, MAIN);
      book.empty(!levels);
      book.trust = 'live';
    }
  }

  /** Applies the queued messages that the snapshot does not hold. */
  catchUp(queue: Iterable<Packet>): void {
    const { router } = this;
    const { message } = router;
    const covered = coveredBy(this.snapshot);
    for (const packet of queue) {
      eachMessage(router, packet, packet.start, packet.end, (frame, templateId) => {
        if (message.marketSequence.compare(covered) <= 0) return;
        message.eventTime.copy(packet.sendTime);
        router.apply(packet, frame, templateId, false);
        this.stamp.stamp(message);
      });
    }
    // The queue may hold the clear of one side, and the snapshot nothing of the other.
    for (const book of this.books.books()) if (book.unknownSide !== null) this.books.distrust(book, 'CLEAR');
  }

  private readSnapshot(router: MessageRouter, isWanted: (templateId: number) => boolean): void {
    for (const { packet, from, to } of this.snapshot.parts) {
      eachMessage(router, packet, from, to, (frame, templateId) => {
        this.isBlank = false;
        this.holdsStatuses ||= templateId === MarketStatusChange.templateId;
        if (isWanted(templateId)) router.apply(packet, frame, templateId, false);
      });
      this.real.emitter.log.boundary();
    }
  }
}

function eachMessage(
  router: MessageRouter,
  packet: Packet,
  from: number,
  to: number,
  visit: (frame: number, templateId: number) => void,
): void {
  router.message.sendTime.copy(packet.sendTime);
  for (let frame = from; frame < to; frame = packet.after(frame)) {
    const templateId = packet.templateAt(frame);
    if (!isPulse(templateId) && router.begin(packet, frame, templateId)) visit(frame, templateId);
  }
}
